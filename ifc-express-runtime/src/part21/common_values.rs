//! The commonest values in their commonest forms, read from a window of fixed size.
//!
//! Nine values in ten are a short reference, a `$` or a short number with a `,` or a `)` right after it. Inside a window
//! of known size, reading one needs no check of bounds and no state. Whatever has another form is left to the
//! scanner, which reads these forms too, and gives the same cells for them.

use super::words::{POWERS_OF_TEN, WHOLE_POWERS_OF_TEN, leading_digits};
use crate::store::Cell;

/// Room for a sign, seven digits, a point, fifteen more digits and a separator, with a whole word after each.
pub(super) const WINDOW: usize = 40;

/// A value, and the separator that follows it.
pub(super) struct Common {
    pub cell: Cell,
    /// With the separator.
    pub length: usize,
    pub is_last: bool,
}

/// The value that the window starts with.
#[inline(always)]
pub(super) fn common_value(window: &[u8; WINDOW]) -> Option<Common> {
    let (cell, end) = match window[0] {
        b'#' => {
            let (count, id) = few_digits(window, 1)?;
            (Cell::short_reference(id), 1 + count)
        }
        b'$' => (Cell::UNSET, 1),
        b'0'..=b'9' | b'-' => number(window)?,
        _ => return None,
    };

    let separator = window[end];
    matches!(separator, b',' | b')').then_some(Common {
        cell,
        length: end + 1,
        is_last: separator == b')',
    })
}

#[inline(always)]
fn digits(window: &[u8; WINDOW], start: usize) -> Option<(usize, u64)> {
    Some(leading_digits(u64::from_le_bytes(
        *window.get(start..)?.first_chunk()?,
    )))
}

/// One to seven digits: how many, and their value.
#[inline(always)]
fn few_digits(window: &[u8; WINDOW], start: usize) -> Option<(usize, u64)> {
    digits(window, start).filter(|(count, _)| (1..8).contains(count))
}

#[inline(always)]
fn number(window: &[u8; WINDOW]) -> Option<(Cell, usize)> {
    let is_negative = window[0] == b'-';
    let start = usize::from(is_negative);
    let (count, whole) = few_digits(window, start)?;

    let point = start + count;
    if window[point] != b'.' {
        let integer = whole as i64;
        return Some((
            Cell::short_integer(if is_negative { -integer } else { integer }),
            point,
        ));
    }

    let (mut decimals, fraction) = digits(window, point + 1)?;
    let mut all_digits = whole * WHOLE_POWERS_OF_TEN[decimals] + fraction;
    if decimals == 8 {
        let (more, rest) = digits(window, point + 9).filter(|&(more, _)| more < 8)?;
        all_digits = all_digits
            .checked_mul(WHOLE_POWERS_OF_TEN[more])?
            .checked_add(rest)?;
        decimals += more;
    }

    // Both numbers are exact as reals, so the one division rounds rightly.
    if all_digits >= 1 << 53 {
        return None;
    }
    let real = all_digits as i64 as f64 / POWERS_OF_TEN[decimals];
    Some((
        Cell::real(if is_negative { -real } else { real }),
        point + 1 + decimals,
    ))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;
    use crate::store::{Content, Segment};

    fn read(text: &str) -> Option<(Content, usize)> {
        let padded = format!("{text:<WINDOW$}");
        let common = common_value(padded.as_bytes().first_chunk()?)?;
        Some((Segment::default().content(common.cell), common.length))
    }

    #[test]
    fn other_forms_are_left_to_the_scanner() {
        for text in [
            "#12345678,",
            "#,",
            "1.E3,",
            "1.5 ,",
            "-,",
            "+1,",
            "'a',",
            "12;",
            "0.1234567890123456,",
        ] {
            assert!(read(text).is_none(), "{text}");
        }
    }

    #[test]
    fn references_and_integers_keep_their_numbers() {
        assert!(matches!(
            read("#9999999)"),
            Some((Content::Reference(9_999_999), 9))
        ));
        assert!(matches!(read("-42,"), Some((Content::Integer(-42), 4))));
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn a_real_is_what_the_standard_library_parses(text in r"-?[0-9]{1,7}\.[0-9]{0,15}") {
            let expected: f64 = text.parse().unwrap();

            match read(&format!("{text},")) {
                Some((Content::Real(real), length)) => {
                    prop_assert_eq!((real.to_bits(), length), (expected.to_bits(), text.len() + 1));
                }
                other => prop_assert!(other.is_none() && text.len() > 16),
            }
        }
    }
}
