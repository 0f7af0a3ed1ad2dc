//! Single values as text: as Part 21 writes them, and as messages quote them.

use crate::Binary;

const SHOWN_CHARACTERS: usize = 60;

/// Writes what stands between the quotes of a string.
pub(crate) type Escape<'a> = &'a dyn Fn(&mut Vec<u8>, &str);

/// Whether a terminal or a browser would obey the character instead of showing it.
pub fn is_invisible_control(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
}

/// A string in quotes, on one line, and cut if it is long.
pub(crate) fn quoted(text: &str) -> String {
    let mut shown = String::from("'");
    for character in text.chars().take(SHOWN_CHARACTERS) {
        if is_invisible_control(character) {
            shown.extend(character.escape_default())
        } else {
            shown.push(character)
        }
    }

    shown
        + if text.chars().nth(SHOWN_CHARACTERS).is_some() {
            "...'"
        } else {
            "'"
        }
}

#[inline(always)]
pub(crate) fn write_list<T>(
    out: &mut Vec<u8>,
    elements: &[T],
    write_element: impl Fn(&mut Vec<u8>, &T),
) {
    let mut separator = b'(';
    for element in elements {
        out.push(std::mem::replace(&mut separator, b','));
        write_element(out, element);
    }
    if elements.is_empty() {
        out.push(b'(');
    }
    out.push(b')');
}

#[inline]
pub(crate) fn write_string(out: &mut Vec<u8>, text: &str, escape: Escape) {
    out.push(b'\'');
    escape(out, text);
    out.push(b'\'');
}

pub(crate) fn write_binary(out: &mut Vec<u8>, bits: &Binary) {
    write_between(out, b'"', &bits.to_digits());
}

#[inline]
pub(crate) fn write_between(out: &mut Vec<u8>, delimiter: u8, text: &str) {
    out.push(delimiter);
    out.extend_from_slice(text.as_bytes());
    out.push(delimiter);
}

#[inline]
pub(crate) fn write_reference(out: &mut Vec<u8>, id: u64) {
    out.push(b'#');
    out.extend_from_slice(itoa::Buffer::new().format(id).as_bytes());
}

/// The shortest digits that read back as the finite `real`, with a point and a capital E.
#[inline]
pub(crate) fn write_real(out: &mut Vec<u8>, real: f64) {
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format_finite(real).as_bytes();
    let Some(exponent) = text.iter().rev().take(5).position(|&byte| byte == b'e') else {
        return out.extend_from_slice(&text[..text.len() - usize::from(text.ends_with(b".0"))]);
    };
    let digits = &text[..text.len() - exponent - 1];
    let exponent = &text[text.len() - exponent..];
    out.extend_from_slice(digits);
    out.extend_from_slice(if digits.contains(&b'.') { b"E" } else { b".E" });
    out.extend_from_slice(exponent.strip_prefix(b"+").unwrap_or(exponent));
}
