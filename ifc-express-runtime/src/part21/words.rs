//! Scanning eight bytes at a time, in a `u64` whose lowest byte is the first.

use crate::store::Symbol;

/// The powers of ten that a real holds exactly.
pub(super) const POWERS_OF_TEN: [f64; 19] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18,
];

pub(super) const WHOLE_POWERS_OF_TEN: [u64; 9] = [
    1,
    10,
    100,
    1000,
    10_000,
    100_000,
    1_000_000,
    10_000_000,
    100_000_000,
];

const fn each(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

#[inline(always)]
pub(super) fn at(text: &[u8], start: usize) -> Option<u64> {
    text.get(start..)?
        .first_chunk()
        .map(|&bytes| u64::from_le_bytes(bytes))
}

/// The high bit of each byte that is below `limit`, which is at most 128. Only the first is sure.
#[inline(always)]
fn below(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(each(limit)) & !word & each(0x80)
}

#[inline(always)]
fn equal(word: u64, byte: u8) -> u64 {
    below(word ^ each(byte), 1)
}

#[inline(always)]
fn first_marked(marks: u64) -> usize {
    marks.trailing_zeros() as usize / 8
}

/// How many digits the word starts with, and their value.
#[inline(always)]
pub(super) fn leading_digits(word: u64) -> (usize, u64) {
    let values = word ^ each(b'0');
    let count = first_marked((values.wrapping_add(each(0x80 - 10)) | values) & each(0x80));

    // With the digits at the far end, neighbours join into pairs, fours and eights.
    let digits = values.checked_shl(64 - 8 * count as u32).unwrap_or(0);
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    (count, fours.wrapping_mul(10_000 << 32 | 1) >> 32)
}

/// The first quote, backslash or byte that is no printable ASCII, or else a place near the end of the text.
#[inline(always)]
pub(super) fn end_of_plain_text(text: &[u8], mut start: usize) -> usize {
    while let Some(word) = at(text, start) {
        let marks = equal(word, b'\'') | equal(word, b'\\') | below(word, b' ') | word & each(0x80);
        if marks != 0 {
            return start + first_marked(marks);
        }
        start += 8;
    }
    start
}

const WINDOW_WORDS: usize = 5;

/// A short run of bytes, padded with zeros.
#[derive(Clone, Copy)]
pub(super) struct Window {
    words: [u64; WINDOW_WORDS],
    pub length: usize,
}

impl Window {
    /// What stands before `terminator`, if that is near.
    #[inline(always)]
    pub fn up_to(terminator: u8, text: &[u8]) -> Option<Self> {
        let text = text.first_chunk::<{ 8 * WINDOW_WORDS }>()?;
        let mut words = [0; WINDOW_WORDS];
        for (position, kept) in words.iter_mut().enumerate() {
            *kept = at(text, 8 * position)?;
            let marks = equal(*kept, terminator);
            if marks != 0 {
                *kept &= (1 << (8 * first_marked(marks))) - 1;
                return Some(Self {
                    words,
                    length: 8 * position + first_marked(marks),
                });
            }
        }
        None
    }

    /// `==` would call `memcmp`.
    #[inline(always)]
    fn equals(&self, other: &Self) -> bool {
        self.length == other.length
            && self
                .words
                .iter()
                .zip(&other.words)
                .fold(0, |differences, (a, b)| differences | a ^ b)
                == 0
    }

    #[inline(always)]
    fn slot(&self) -> usize {
        let mixed = self
            .words
            .iter()
            .fold(0, |mixed: u64, word| mixed.rotate_left(23) ^ word);
        (mixed.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOT_BITS)) as usize
    }
}

const SLOT_BITS: u32 = 9;

/// Names in upper case that were read lately. To find one here is to know that it is well formed.
pub(super) struct RecentNames(Vec<(Window, Symbol)>);

impl RecentNames {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    #[inline(always)]
    pub fn get(&self, window: &Window) -> Option<Symbol> {
        self.0
            .get(window.slot())
            .filter(|(known, _)| known.equals(window))
            .map(|&(_, symbol)| symbol)
    }

    pub fn insert(&mut self, window: Window, symbol: Symbol) {
        self.0.resize(1 << SLOT_BITS, (window, symbol));
        self.0[window.slot()] = (window, symbol);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_agree_with_a_scan_of_bytes_wherever_any_byte_stands() {
        for (position, byte) in
            (0..8).flat_map(|position| (0..=255).map(move |byte| (position, byte)))
        {
            let mut text = *b"90817263'-------";
            text[position] = byte;
            let digits: Vec<_> = text[..8]
                .iter()
                .take_while(|byte| byte.is_ascii_digit())
                .collect();
            let value = digits
                .iter()
                .fold(0, |value, &digit| 10 * value + u64::from(digit - b'0'));
            assert_eq!(leading_digits(at(&text, 0).unwrap()), (digits.len(), value));
            let end = text
                .iter()
                .position(|byte| !(b' '..0x80).contains(byte) || b"'\\".contains(byte));
            assert_eq!(Some(end_of_plain_text(&text, 0)), end);
        }
    }
}
