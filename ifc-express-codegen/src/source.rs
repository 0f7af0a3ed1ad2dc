//! Schema files as text, and places in them.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use ifc_express_runtime::__private::command::describe_foreign_file;

use crate::{Error, limits};

/// A range of bytes in one of the files of a set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A file's text, decoded, with `\n` between lines.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub path: PathBuf,
    pub text: String,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    pub fn new(path: PathBuf, text: &str) -> Result<Self, Error> {
        if text.len() as u64 > limits::SCHEMA_BYTES {
            return Err(too_large(&path));
        }
        let text = text.trim_start_matches('\u{FEFF}').trim_end_matches(['\0', '\u{1A}']);
        let (mut plain, mut done) = (String::with_capacity(text.len()), 0);
        for at in memchr::memchr_iter(b'\r', text.as_bytes()) {
            plain += &text[done..at];
            done = at + 1;
            if !text[done..].starts_with('\n') {
                plain.push('\n');
            }
        }
        Ok(Self { path, text: plain + &text[done..], line_starts: OnceLock::new() })
    }

    pub fn read(path: &Path) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        let read = File::open(path).and_then(|file| file.take(limits::SCHEMA_BYTES + 1).read_to_end(&mut bytes));
        read.map_err(|cause| Error::io(path, cause))?;
        let text = match encoding_rs::Encoding::for_bom(&bytes) {
            Some((encoding, _)) => encoding.decode(&bytes).0,
            None => str::from_utf8(&bytes).map_or_else(|_| encoding_rs::WINDOWS_1252.decode(&bytes).0, Into::into),
        };
        match describe_foreign_file(text.as_bytes()) {
            Some(what) if what != "an EXPRESS schema" => {
                Err(Error::not_a_schema(path, format!("the file is {what}; expected an EXPRESS schema")))
            }
            _ if bytes.len() as u64 > limits::SCHEMA_BYTES => Err(too_large(path)),
            _ => Self::new(path.to_owned(), &text),
        }
    }

    /// The line that holds `offset`, from 1, and the offset at which it starts.
    pub fn line_of(&self, offset: u32) -> (usize, usize) {
        let breaks = memchr::memchr_iter(b'\n', self.text.as_bytes());
        let starts = self.line_starts.get_or_init(|| [0].into_iter().chain(breaks.map(|at| at as u32 + 1)).collect());
        let line = starts.partition_point(|&start| start <= offset);
        (line, starts[line - 1] as usize)
    }
}

fn too_large(path: &Path) -> Error {
    Error::not_a_schema(path, format!("the file is past the limit of {} MiB for a schema", limits::SCHEMA_BYTES >> 20))
}

/// `path` if it is a file, or else the `.exp` files directly in it, by name.
pub(crate) fn schema_files(path: &Path) -> Result<Vec<PathBuf>, Error> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.map_err(|cause| Error::io(path, cause))?;
    files.retain(|file| {
        file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("exp")) && file.is_file()
    });
    files.sort();
    if files.is_empty() {
        return Err(Error::io(path, std::io::Error::other("this is a folder with no `.exp` file in it")));
    }
    Ok(files)
}
