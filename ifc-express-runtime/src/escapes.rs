//! The escapes inside a string (ISO 10303-21, 6.4.3).

use encoding_rs::Encoding;

/// What decoding met besides well-formed escapes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Oddities {
    pub lone_backslash: bool,
    pub lower_case_hex: bool,
    pub malformed: bool,
}

/// Decodes the content of a string whose quotes are already single. What is no escape stays as it is.
///
/// `code_page` is that of `\S\` until a `\P` names one; without it, ISO 8859-1.
pub(crate) fn decode(
    content: &str,
    code_page: Option<&'static Encoding>,
    out: &mut String,
) -> Oddities {
    let oddities = decode_pass(content, code_page, out, false);
    if !oddities.lone_backslash {
        return oddities;
    }

    // The writer did not escape its backslashes, so `\\server` and `C:\N\a` are paths.
    out.clear();
    decode_pass(content, code_page, out, true)
}

fn decode_pass(
    content: &str,
    mut page: Option<&'static Encoding>,
    out: &mut String,
    is_path: bool,
) -> Oddities {
    let mut oddities = Oddities::default();

    let mut rest = content;
    if is_path && content.starts_with(r"\\") {
        out.push('\\');
    }
    while let Some(at) = memchr::memchr(b'\\', rest.as_bytes()) {
        out.push_str(&rest[..at]);
        rest = &rest[at..];
        let length = match *rest.as_bytes() {
            [_, b'\\', ..] => {
                out.push('\\');
                Some(2)
            }
            [_, b'S', b'\\', low @ b' '..=b'~', ..] => {
                out.push(upper_half(page, low + 0x80));
                Some(4)
            }
            [_, b'P', letter @ b'A'..=b'I', b'\\', ..] if !is_path || content.contains(r"\S\") => {
                page = code_page(letter);
                Some(4)
            }
            [_, b'N' | b'F', b'\\', ..] if !is_path => Some(3),
            [_, b'X', b'\\', ..] | [_, b'X', b'0' | b'2' | b'4', b'\\', ..] => {
                let sound = hexadecimal(rest, out);
                oddities.malformed |= sound.is_none_or(|(_, has_stray_digits)| has_stray_digits);
                let length = sound.map(|(length, _)| length);
                oddities.lower_case_hex |= rest[..length.unwrap_or(0)]
                    .bytes()
                    .any(|byte| byte.is_ascii_lowercase());
                length
            }
            _ => {
                oddities.lone_backslash = true;
                None
            }
        };

        if length.is_none() {
            out.push('\\');
        }
        rest = &rest[length.unwrap_or(1)..];
    }
    out.push_str(rest);
    oddities
}

/// Decodes the `\X` escape that `text` starts with. Gives its length, and whether digits were left over after the last
/// whole character, as some exporters pad with.
fn hexadecimal(text: &str, out: &mut String) -> Option<(usize, bool)> {
    let number = |digits: &[u8]| {
        digits.iter().try_fold(0, |sum, &digit| {
            Some(sum << 4 | char::from(digit).to_digit(16)?)
        })
    };
    let bytes = text.as_bytes();
    let width = match bytes[2] {
        b'\\' => {
            out.push(char::from_u32(number(bytes.get(3..5)?)?)?);
            return Some((5, false));
        }
        b'2' => 4,
        b'4' => 8,
        _ => return None,
    };

    let count = bytes[4..]
        .iter()
        .take_while(|byte| byte.is_ascii_hexdigit())
        .count();
    if (1..width).contains(&count) || !bytes[4 + count..].starts_with(br"\X0\") {
        return None;
    }

    let units = bytes[4..4 + count].chunks_exact(width).filter_map(number);
    let before = out.len();
    let push = |character: Option<char>| character.map(|character| out.push(character));
    let decoded = match width {
        4 => char::decode_utf16(units.map(|unit| unit as u16))
            .map(Result::ok)
            .try_for_each(push),
        _ => units.map(char::from_u32).try_for_each(push),
    };

    if decoded.is_none() {
        out.truncate(before);
    }
    decoded.map(|()| (count + 8, count % width != 0))
}

/// ISO 8859-2 (page B) to ISO 8859-9 (page I); none for ISO 8859-1 (page A).
fn code_page(letter: u8) -> Option<&'static Encoding> {
    Some(match letter {
        b'B' => encoding_rs::ISO_8859_2,
        b'C' => encoding_rs::ISO_8859_3,
        b'D' => encoding_rs::ISO_8859_4,
        b'E' => encoding_rs::ISO_8859_5,
        b'F' => encoding_rs::ISO_8859_6,
        b'G' => encoding_rs::ISO_8859_7,
        b'H' => encoding_rs::ISO_8859_8,
        b'I' => encoding_rs::WINDOWS_1254,
        _ => return None,
    })
}

fn upper_half(page: Option<&'static Encoding>, byte: u8) -> char {
    let Some(encoding) = page else {
        return char::from(byte);
    };
    encoding
        .decode_without_bom_handling(&[byte])
        .0
        .chars()
        .next()
        .unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// Writes what stands between the quotes, in printable ASCII.
pub(crate) fn encode(out: &mut Vec<u8>, text: &str) {
    if text
        .bytes()
        .all(|byte| matches!(byte, b' '..=b'~') && byte != b'\'' && byte != b'\\')
    {
        return out.extend_from_slice(text.as_bytes());
    }

    let mut open_digits = 0;
    for character in text.chars() {
        let code = u32::from(character);
        let digits = match code {
            0x20..=0x7E => 0,
            0x1_0000.. => 8,
            _ => 4,
        };

        if digits != open_digits {
            if open_digits != 0 {
                out.extend_from_slice(br"\X0\");
            }
            if digits != 0 {
                out.extend_from_slice(if digits == 4 { br"\X2\" } else { br"\X4\" });
            }
            open_digits = digits;
        }

        match character {
            '\'' | '\\' => out.extend([code as u8; 2]),
            ' '..='~' => out.push(code as u8),
            _ => out.extend(
                (0..digits)
                    .rev()
                    .map(|digit| b"0123456789ABCDEF"[(code >> (4 * digit) & 15) as usize]),
            ),
        }
    }

    if open_digits != 0 {
        out.extend_from_slice(br"\X0\");
    }
}
