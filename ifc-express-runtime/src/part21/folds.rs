//! A block without its line ends, which count for nothing, inside a token too (ISO 10303-21, 5.6).

use super::departure::Place;

/// Where a line starts, without the line ends and with them.
#[derive(Clone, Copy, Default)]
struct Fold {
    unfolded: usize,
    original: usize,
}

/// The starts of all lines but the first.
#[derive(Default)]
pub(super) struct Folds(Vec<Fold>);

pub(super) fn unfold(text: &[u8]) -> (Vec<u8>, Folds) {
    let mut unfolded = Vec::with_capacity(text.len());
    let mut folds = Vec::new();
    let mut done = 0;
    for at in memchr::memchr2_iter(b'\n', b'\r', text) {
        unfolded.extend_from_slice(&text[done..at]);
        done = at + 1;
        if !text[at..].starts_with(b"\r\n") {
            folds.push(Fold {
                unfolded: unfolded.len(),
                original: done,
            });
        }
    }

    unfolded.extend_from_slice(&text[done..]);
    (unfolded, Folds(folds))
}

impl Folds {
    /// The number and the start of the last line that starts at or before a place.
    fn line(&self, has_started: impl Fn(&Fold) -> bool) -> (usize, Fold) {
        let line = self.0.partition_point(has_started);
        (
            line,
            line.checked_sub(1)
                .map_or_else(Fold::default, |last| self.0[last]),
        )
    }

    pub fn place(&self, unfolded: usize) -> Place {
        let (line, start) = self.line(|fold| fold.unfolded <= unfolded);
        Place {
            line: line as u32,
            column: unfolded - start.unfolded,
        }
    }

    pub fn original(&self, unfolded: usize) -> usize {
        let (_, start) = self.line(|fold| fold.unfolded <= unfolded);
        start.original + unfolded - start.unfolded
    }

    pub fn unfolded(&self, original: usize) -> usize {
        let (_, start) = self.line(|fold| fold.original <= original);
        start.unfolded + original - start.original
    }
}
