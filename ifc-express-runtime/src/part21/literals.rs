//! The values that hold no other: numbers, references, items, strings and binaries.

use std::borrow::Cow;

use super::departure::Departure;
use super::scanner::{Fault, Scan, Scanner, Stop, is_blank};
use super::words::{self, POWERS_OF_TEN, WHOLE_POWERS_OF_TEN};
use crate::store::{Cell, Tag};
use crate::{Binary, escapes};

/// Reads bytes as UTF-8 if they are that, and otherwise as Windows-1252.
pub(super) fn text_of(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(
        |_| {
            encoding_rs::WINDOWS_1252
                .decode_without_bom_handling(bytes)
                .0
        },
        Cow::Borrowed,
    )
}

impl Scanner<'_, '_> {
    /// Appends the digits at `at` to `sum`, wrapping on overflow, and gives their end.
    #[inline(always)]
    fn digits(&self, mut at: usize, sum: &mut u64) -> usize {
        while let Some(word) = words::at(self.text, at) {
            let (count, value) = words::leading_digits(word);
            *sum = sum
                .wrapping_mul(WHOLE_POWERS_OF_TEN[count])
                .wrapping_add(value);
            at += count;
            if count < 8 {
                return at;
            }
        }

        while let Some(digit @ 0..=9) = self.text.get(at).map(|byte| byte.wrapping_sub(b'0')) {
            *sum = sum.wrapping_mul(10).wrapping_add(digit.into());
            at += 1;
        }
        at
    }

    #[inline(always)]
    fn token_ends_at(&self, at: usize) -> bool {
        self.text.get(at).is_some_and(|&byte| {
            byte == b',' || byte == b')' || byte == b'/' || byte == b'\\' || is_blank(byte)
        })
    }

    /// The number after the `#` at the cursor, and its end.
    #[inline(always)]
    pub fn id(&self) -> Option<(u64, usize)> {
        let start = self.at + 1;
        let mut id = 0;
        let end = self.digits(start, &mut id);
        match end - start {
            1..=19 => Some((id, end)),
            _ => Some((
                str::from_utf8(&self.text[start..end]).ok()?.parse().ok()?,
                end,
            )),
        }
    }

    #[inline(always)]
    pub fn reference(&mut self) -> Scan<Cell> {
        match self.id() {
            Some((id, end)) if self.token_ends_at(end) => {
                self.at = end;
                Ok(self.work.segment.add_reference(id))
            }
            _ => self.faulty(),
        }
    }

    /// The common forms, whose digits and power of ten are both exact, so that one division rounds rightly.
    #[inline(always)]
    pub fn number(&mut self) -> Scan<Cell> {
        let is_negative = self.text[self.at] == b'-';
        let start = self.at + usize::from(is_negative);
        let mut digits = 0;
        let point = self.digits(start, &mut digits);
        let is_real = self.text.get(point) == Some(&b'.');
        let end = if is_real {
            self.digits(point + 1, &mut digits)
        } else {
            point
        };
        if point == start || end - start > 19 || digits >= 1 << 53 || !self.token_ends_at(end) {
            return self.uncommon_number();
        }

        self.at = end;
        if is_real {
            let real = digits as i64 as f64 / POWERS_OF_TEN[end - point - 1];
            Ok(Cell::real(if is_negative { -real } else { real }))
        } else {
            Ok(self.work.segment.add_integer(if is_negative {
                -(digits as i64)
            } else {
                digits as i64
            }))
        }
    }

    fn uncommon_number(&mut self) -> Scan<Cell> {
        let rest = &self.text[self.at..];
        let length = rest
            .iter()
            .take_while(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'E' | b'e' | b'+' | b'-'))
            .count();
        let (Ok(token), true) = (
            str::from_utf8(&rest[..length]),
            self.token_ends_at(self.at + length),
        ) else {
            return self.faulty();
        };

        let after_digits = token
            .trim_start_matches(['+', '-'])
            .bytes()
            .enumerate()
            .find(|(_, byte)| !byte.is_ascii_digit());
        let cell = match after_digits {
            None => token
                .parse()
                .ok()
                .map(|integer| self.work.segment.add_integer(integer)),
            Some(_) => token
                .parse()
                .ok()
                .filter(|real: &f64| real.is_finite())
                .map(Cell::real),
        };

        let Some(cell) = cell else {
            return self.faulty();
        };

        if !matches!(after_digits, None | Some((1.., b'.'))) || token.contains('e') {
            self.depart(Departure::Number);
        }

        self.at += length;
        Ok(cell)
    }

    pub fn item(&mut self) -> Scan<Cell> {
        if let Some((name, end)) = self.recent_name(self.at + 1, b'.') {
            self.at = end + 1;
            return Ok(Cell::item(name));
        }
        let end = self.name_end(self.at + 1);
        if end == self.at + 1 || self.text.get(end) != Some(&b'.') {
            return self.uncommon_number();
        }
        self.at += 1;
        let name = self.name_to(end)?;
        self.at += 1;
        Ok(Cell::item(name))
    }

    pub fn binary(&mut self) -> Scan<Cell> {
        let rest = &self.text[self.at + 1..];
        let length = rest
            .iter()
            .take_while(|&&byte| byte.is_ascii_hexdigit() || is_blank(byte))
            .count();
        let digits: Vec<u8> = rest[..length]
            .iter()
            .copied()
            .filter(|&byte| !is_blank(byte))
            .collect();
        if rest.get(length) != Some(&b'"') || Binary::length_of(&digits).is_none() {
            return self.faulty();
        }

        if digits.iter().any(u8::is_ascii_lowercase) {
            self.depart(Departure::LowerCaseHex);
        }

        self.advance_to(self.at + length + 2);
        Ok(self
            .work
            .segment
            .add_text(Tag::Binary, &text_of(&digits).to_ascii_uppercase()))
    }

    /// Keeps a token that is no value, so that the rest of its instance can be read.
    #[cold]
    pub fn faulty(&mut self) -> Scan<Cell> {
        let rest = &self.text[self.at..];
        let is_end = |&byte: &u8| b",()';=/".contains(&byte) || is_blank(byte);
        let mut length = rest.iter().position(is_end).ok_or(Stop::Incomplete)?;

        // The C runtime of Windows prints NaN so.
        if let Some(suffix) = [&b"(ind)"[..], b"(snan)"]
            .into_iter()
            .find(|suffix| rest[length..].starts_with(suffix))
        {
            length += suffix.len();
            length += rest[length..]
                .iter()
                .position(is_end)
                .ok_or(Stop::Incomplete)?;
        }

        if length == 0 {
            return Err(self.unexpected("a value"));
        }

        let token = text_of(&rest[..length]);
        self.fault(super::faults::describe_token(&token));
        self.at += length;
        Ok(self.work.segment.add_text(Tag::Faulty, &token))
    }

    fn fault(&mut self, cause: String) {
        self.faults.push(Fault {
            place: self.place(),
            instance: self.instance,
            cause,
        });
    }

    #[inline]
    pub fn string(&mut self) -> Scan<Cell> {
        let start = self.at + 1;
        let end = words::end_of_plain_text(self.text, start);
        let ([b'\'', b',' | b')', ..], false) = (
            &self.text[end..],
            self.is_recovering() && self.text[start..end].contains(&b';'),
        ) else {
            return self.uncommon_string();
        };
        let Some(text) = self
            .valid
            .get(start..end)
            .or_else(|| str::from_utf8(&self.text[start..end]).ok())
        else {
            return self.uncommon_string();
        };

        self.at = end + 1;
        Ok(self.work.segment.add_text(Tag::Text, text))
    }

    fn uncommon_string(&mut self) -> Scan<Cell> {
        let unquoted = unquote(&self.text[self.at + 1..]);
        if self.is_recovering()
            && unquoted
                .as_ref()
                .is_none_or(|(bytes, _)| memchr::memmem::find(bytes, b");").is_some())
        {
            let end = unquoted
                .as_ref()
                .map_or(self.text.len(), |(_, length)| self.at + length);
            self.runaway_string.get_or_insert(self.at..end);
        }

        let (bytes, length) = unquoted.ok_or(Stop::Incomplete)?;
        let content = text_of(&bytes);
        let mut text = String::with_capacity(content.len());
        let oddities = escapes::decode(&content, self.work.code_page, &mut text);
        let is_code_page = matches!(content, Cow::Owned(_));

        for (departure, was_met) in [
            (Departure::RawCodePage, is_code_page),
            (Departure::RawUtf8, !is_code_page && !content.is_ascii()),
            (
                Departure::LoneBackslash,
                oddities.lone_backslash && !oddities.malformed,
            ),
            (Departure::LowerCaseHex, oddities.lower_case_hex),
        ] {
            if was_met {
                self.depart(departure);
            }
        }

        let cell = if oddities.malformed {
            self.fault(super::faults::MALFORMED_ESCAPE.into());
            self.work
                .segment
                .add_odd_text(&text, &content.replace('\'', "''"))
        } else {
            self.work.segment.add_text(Tag::Text, &text)
        };

        match bytes {
            Cow::Borrowed(_) => self.at += 1 + length,
            Cow::Owned(_) => self.advance_to(self.at + 1 + length),
        }
        Ok(cell)
    }
}

/// The content of the string that `text` is inside, without line breaks and with its quotes made
/// single, and the length up to and with the closing quote. It is borrowed only if it is on one line.
fn unquote(text: &[u8]) -> Option<(Cow<'_, [u8]>, usize)> {
    let is_break = |byte: u8| byte == b'\n' || byte == b'\r';
    let first = memchr::memchr3(b'\'', b'\n', b'\r', text)?;
    if matches!(text[first..], [b'\'', b',' | b')', ..]) && !ends_in_page_escape(&text[..first]) {
        return Some((text[..first].into(), first + 1));
    }

    let mut content = Vec::new();
    let mut at = 0;
    loop {
        let quote = at + memchr::memchr(b'\'', &text[at..])?;
        match memchr::memchr2(b'\n', b'\r', &text[at..quote]) {
            None => content.extend_from_slice(&text[at..quote]),
            Some(_) => content.extend(text[at..quote].iter().filter(|&&byte| !is_break(byte))),
        }
        at = quote
            + text[quote..]
                .iter()
                .position(|&byte| byte != b'\'' && !is_break(byte))?;
        let mut quotes = text[quote..at]
            .iter()
            .filter(|&&byte| byte == b'\'')
            .count();
        // Writers differ on whether the quote in `\S\'` is doubled. What follows tells which.
        if ends_in_page_escape(&content) {
            let looks_closed = quotes > 1 && matches!(text[at], b',' | b')');
            quotes += usize::from(looks_closed != (quotes % 2 == 1));
        }
        content.extend(std::iter::repeat_n(b'\'', quotes / 2));
        if quotes % 2 == 1 {
            return Some((content.into(), at));
        }
    }
}

/// Whether `content` ends in a `\S\` that is an escape, and not the tail of `\\S\`.
fn ends_in_page_escape(content: &[u8]) -> bool {
    let Some(before) = content.strip_suffix(br"\S\") else {
        return false;
    };

    let backslashes = before
        .iter()
        .rev()
        .take_while(|&&byte| byte == b'\\')
        .count();
    let closes_escape = matches!(
        before[..before.len() - backslashes],
        [.., b'\\', b'X', b'0'] | [.., b'\\', b'P', _]
    );
    backslashes % 2 == usize::from(closes_escape)
}
