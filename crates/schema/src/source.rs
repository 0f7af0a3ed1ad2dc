//! Schema files as text, and places in them.

use std::path::PathBuf;
use std::sync::OnceLock;

/// A range of bytes in one of the files of a set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "compiled", derive(serde::Serialize, serde::Deserialize))]
pub struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn to(self, last: Self) -> Self {
        Self {
            end: last.end,
            ..self
        }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A file's text, decoded, with `\n` between lines.
#[derive(Clone, Debug)]
pub struct Source {
    pub path: PathBuf,
    pub text: String,
    /// The folder in which a set that starts with this file may be kept in its resolved form.
    pub compiled_in: OnceLock<PathBuf>,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    pub fn new(path: PathBuf, text: &str) -> Self {
        let text = text
            .trim_start_matches('\u{FEFF}')
            .trim_end_matches(['\0', '\u{1A}']);
        let mut plain = String::with_capacity(text.len());
        let mut done = 0;
        for at in memchr::memchr_iter(b'\r', text.as_bytes()) {
            plain += &text[done..at];
            done = at + 1;
            if !text[done..].starts_with('\n') {
                plain.push('\n');
            }
        }

        Self {
            path,
            text: plain + &text[done..],
            compiled_in: OnceLock::new(),
            line_starts: OnceLock::new(),
        }
    }

    /// The line that holds `offset`, from 1, and the offset at which it starts.
    pub fn line_of(&self, offset: u32) -> (usize, usize) {
        let breaks = memchr::memchr_iter(b'\n', self.text.as_bytes());
        let starts = self.line_starts.get_or_init(|| {
            [0].into_iter()
                .chain(breaks.map(|at| at as u32 + 1))
                .collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        (line, starts[line - 1] as usize)
    }
}
