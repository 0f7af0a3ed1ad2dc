//! Sequences of bits, and their Part 21 form (ISO 10303-21, 6.4.6).

use std::fmt;

/// An EXPRESS `BINARY`: a sequence of bits, not always a whole number of bytes.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Binary(Vec<bool>);

impl Binary {
    /// Eight bits for each byte, the most significant first.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        bytes
            .iter()
            .flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1))
            .collect()
    }

    /// The bits as bytes, with zeros in front of the first where they fall short of a byte.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.rchunks(8).rev().map(number).collect()
    }

    /// The bits, from the first to the last.
    pub fn bits(&self) -> &[bool] {
        &self.0
    }

    /// The number of bits in the digits between the quotes, if they are well formed.
    pub(crate) fn length_of(digits: &[u8]) -> Option<usize> {
        let (&padding @ b'0'..=b'3', rest) = digits.split_first()? else {
            return None;
        };
        rest.iter().all(u8::is_ascii_hexdigit).then_some(())?;
        (rest.len() * 4).checked_sub(usize::from(padding - b'0'))
    }

    pub(crate) fn from_digits(digits: &str) -> Self {
        let mut nibbles = digits.chars().filter_map(|digit| digit.to_digit(16));
        let padding = nibbles.next().unwrap_or(0) as usize;
        nibbles
            .flat_map(|nibble| (0..4).rev().map(move |bit| nibble >> bit & 1 == 1))
            .skip(padding)
            .collect()
    }

    pub(crate) fn to_digits(&self) -> String {
        let padding = (self.0.len().next_multiple_of(4) - self.0.len()) as u8;
        let nibbles = std::iter::once(padding).chain(self.0.rchunks(4).rev().map(number));
        nibbles
            .map(|nibble| char::from(b"0123456789ABCDEF"[usize::from(nibble)]))
            .collect()
    }
}

fn number(bits: &[bool]) -> u8 {
    bits.iter().fold(0, |sum, &bit| sum << 1 | u8::from(bit))
}

impl FromIterator<bool> for Binary {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        Self(bits.into_iter().collect())
    }
}

/// Prints as an EXPRESS literal, such as `%0101`.
impl fmt::Display for Binary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("%")?;
        self.0
            .iter()
            .try_for_each(|&bit| f.write_str(if bit { "1" } else { "0" }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_carry_the_count_of_padding_bits() {
        for (digits, bits) in [
            ("0", "%"),
            ("30", "%0"),
            ("31", "%1"),
            ("23B", "%111011"),
            ("092A", "%100100101010"),
        ] {
            let binary = Binary::from_digits(digits);
            assert_eq!(binary.to_string(), bits);
            assert_eq!(binary.to_digits(), digits);
            assert_eq!(Binary::length_of(digits.as_bytes()), Some(bits.len() - 1));
        }

        assert_eq!(Binary::length_of(b"3"), None);
        assert_eq!(Binary::from_bytes(&[0x12, 0xFE]).to_bytes(), [0x12, 0xFE]);
    }
}
