//! One pass that makes a schema cheap and safe to parse, with every byte left in its place.
//!
//! Remarks and white space become blanks, reserved words upper case, names lower case, and the
//! insides of strings `x`. Nesting is bounded here, so that the parser's recursion is too.

use crate::diagnostic::Problem;
use crate::limits;
use crate::source::Span;

#[derive(Default)]
pub struct Normalized {
    /// ASCII, and as long as the source.
    pub text: String,
    /// With their delimiters, in order.
    pub remarks: Vec<Span>,
}

#[rustfmt::skip]
const RESERVED_WORDS: &[&str] = &[
    "ABSTRACT", "AGGREGATE", "ALIAS", "AND", "ANDOR", "ARRAY", "AS", "BAG", "BEGIN", "BINARY", "BOOLEAN", "BY", "CASE",
    "CONSTANT", "DERIVE", "DIV", "ELSE", "END", "END_ALIAS", "END_CASE", "END_CONSTANT", "END_ENTITY", "END_FUNCTION",
    "END_IF", "END_LOCAL", "END_PROCEDURE", "END_REPEAT", "END_RULE", "END_SCHEMA", "END_SUBTYPE_CONSTRAINT",
    "END_TYPE", "ENTITY", "ENUMERATION", "ESCAPE", "FIXED", "FOR", "FROM", "FUNCTION", "GENERIC", "IF", "IN", "INTEGER",
    "INVERSE", "LIKE", "LIST", "LOCAL", "LOGICAL", "MOD", "NOT", "NUMBER", "OF", "ONEOF", "OPTIONAL", "OR", "OTHERWISE",
    "PROCEDURE", "QUERY", "REAL", "REFERENCE", "REPEAT", "RETURN", "RULE", "SCHEMA", "SELECT", "SET", "SKIP", "STRING",
    "SUBTYPE", "SUPERTYPE", "THEN", "TO", "UNIQUE", "UNTIL", "USE", "VAR", "WHERE", "WHILE", "XOR",
];

/// For each first byte, a bit for each length that a reserved word has. It rules out most names at once.
static RESERVED_LENGTHS: [u32; 256] = {
    let mut lengths = [0; 256];
    let mut position = 0;
    while position < RESERVED_WORDS.len() {
        let word = RESERVED_WORDS[position].as_bytes();
        lengths[word[0].to_ascii_lowercase() as usize] |= 1 << word.len();
        position += 1;
    }
    lengths
};

/// Each byte of a word in lower case, and zero for any other.
static WORD_BYTES: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0_u8;
    while byte < 128 {
        if byte.is_ascii_alphanumeric() || byte == b'_' {
            table[byte as usize] = byte.to_ascii_lowercase();
        }
        byte += 1;
    }
    table
};

pub(super) fn is_word_byte(byte: u8) -> bool {
    WORD_BYTES[usize::from(byte)] != 0
}

/// `word` is in lower case.
fn reserved_word(word: &[u8]) -> Option<&'static str> {
    if word.len() >= 32 || RESERVED_LENGTHS[usize::from(word[0])] & 1 << word.len() == 0 {
        return None;
    }
    let order = |reserved: &&str| {
        reserved
            .bytes()
            .cmp(word.iter().map(u8::to_ascii_uppercase))
    };
    RESERVED_WORDS
        .binary_search_by(order)
        .ok()
        .map(|position| RESERVED_WORDS[position])
}

struct Scanner<'s> {
    source: &'s [u8],
    file: u32,
    out: Vec<u8>,
    remarks: Vec<Span>,
    /// Open brackets, and `OF`s, since the last semicolon.
    brackets: usize,
    element_types: usize,
    blocks: usize,
}

pub fn normalize(source: &str, file: u32) -> Result<Normalized, Problem> {
    let out = vec![b' '; source.len()];
    let mut scanner = Scanner {
        source: source.as_bytes(),
        file,
        out,
        remarks: Vec::new(),
        brackets: 0,
        element_types: 0,
        blocks: 0,
    };

    let mut at = 0;
    while at < source.len() {
        let end = scanner.token(at)?;
        if scanner
            .brackets
            .max(scanner.element_types)
            .max(scanner.blocks)
            > limits::NESTING
        {
            return Err(scanner.too_deep(at, end));
        }
        at = end;
    }

    let text = String::from_utf8(scanner.out).expect("only ASCII is written");
    Ok(Normalized {
        text,
        remarks: scanner.remarks,
    })
}

impl Scanner<'_> {
    fn span(&self, start: usize, end: usize) -> Span {
        Span {
            file: self.file,
            start: start as u32,
            end: end as u32,
        }
    }

    fn too_deep(&self, start: usize, end: usize) -> Problem {
        Problem::error(
            self.span(start, end),
            format!("this nests past the limit of {} levels", limits::NESTING),
        )
    }

    fn run(&self, start: usize, goes_on: impl Fn(u8) -> bool) -> usize {
        start
            + self.source[start..]
                .iter()
                .take_while(|&&byte| goes_on(byte))
                .count()
    }

    /// Handles what starts at `start`, and gives its end.
    fn token(&mut self, start: usize) -> Result<usize, Problem> {
        let end = match self.source[start..] {
            [b' ' | b'\t'..=b'\r' | 0x1A | 0, ..] => {
                return Ok(self.run(start + 1, |byte| matches!(byte, b' ' | b'\t' | b'\n')));
            }

            // A no-break space, or the byte-order mark of a file that was appended.
            [0xC2, 0xA0, ..] => return Ok(start + 2),
            [0xEF, 0xBB, 0xBF, ..] => return Ok(start + 3),
            [b'(', b'*', ..] => self.embedded_remark(start)?,
            [b'-', b'-', ..] => self.run(start, |byte| byte != b'\n'),
            [quote @ (b'\'' | b'"'), ..] => return self.string(start, quote),
            [b'0'..=b'9', ..] => return Ok(self.number(start)),
            [byte, ..] if is_word_byte(byte) => return Ok(self.word(start)),
            _ => return Ok(self.symbol(start)),
        };

        self.remarks.push(self.span(start, end));
        Ok(end)
    }

    fn symbol(&mut self, at: usize) -> usize {
        let byte = self.source[at];
        match byte {
            b'(' | b'[' | b'{' => self.brackets += 1,
            b')' | b']' | b'}' => self.brackets = self.brackets.saturating_sub(1),
            b';' => (self.brackets, self.element_types) = (0, 0),
            _ => {}
        }
        self.out[at] = if byte.is_ascii_graphic() { byte } else { b'~' };
        at + 1
    }

    fn embedded_remark(&self, start: usize) -> Result<usize, Problem> {
        let mut depth = 0;
        let mut at = start;
        while let Some(pair) = self.source.get(at..at + 2) {
            match pair {
                b"(*" if depth == limits::NESTING => return Err(self.too_deep(at, at + 2)),
                b"(*" => (depth, at) = (depth + 1, at + 2),
                b"*)" if depth == 1 => return Ok(at + 2),
                b"*)" => (depth, at) = (depth - 1, at + 2),
                _ => at += 1,
            }
        }

        let problem = Problem::error(self.span(start, start + 2), "this remark is never closed");
        Err(problem.with_help("remarks nest, so each `(*` needs its own `*)`".to_owned()))
    }

    fn string(&mut self, start: usize, quote: u8) -> Result<usize, Problem> {
        let mut close = self.run(start + 1, |byte| byte != quote);
        while quote == b'\'' && self.source.get(close + 1) == Some(&quote) {
            close = self.run(close + 2, |byte| byte != quote);
        }

        if close == self.source.len() {
            return Err(Problem::error(
                self.span(start, start + 1),
                "this string is never closed",
            ));
        }

        self.out[start..close].fill(b'x');
        (self.out[start], self.out[close]) = (quote, quote);
        Ok(close + 1)
    }

    fn number(&mut self, start: usize) -> usize {
        let digits = |at| self.run(at, |byte| byte.is_ascii_digit());
        let whole = digits(start);
        let mantissa = if self.source.get(whole) == Some(&b'.') {
            digits(whole + 1)
        } else {
            whole
        };

        let end = match self.source[mantissa..] {
            [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => {
                digits(mantissa + 2)
            }
            _ => mantissa,
        };
        self.out[start..end].copy_from_slice(&self.source[start..end]);
        self.out[start..end].make_ascii_uppercase();
        end
    }

    fn word(&mut self, start: usize) -> usize {
        let mut end = start;
        for (out, &byte) in self.out[start..].iter_mut().zip(&self.source[start..]) {
            if !is_word_byte(byte) {
                break;
            }
            *out = WORD_BYTES[usize::from(byte)];
            end += 1;
        }

        let Some(reserved) = reserved_word(&self.out[start..end]) else {
            return end;
        };

        self.out[start..end].copy_from_slice(reserved.as_bytes());
        match reserved {
            "OF" => self.element_types += 1,
            "IF" | "CASE" | "REPEAT" | "BEGIN" | "ALIAS" | "FUNCTION" | "PROCEDURE" | "RULE" => {
                self.blocks += 1
            }
            "END_IF" | "END_CASE" | "END_REPEAT" | "END" | "END_ALIAS" | "END_FUNCTION"
            | "END_PROCEDURE" | "END_RULE" => {
                self.blocks = self.blocks.saturating_sub(1);
            }
            _ => {}
        }
        end
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reserved_words_are_sorted_for_searching() {
        assert!(RESERVED_WORDS.is_sorted());
    }

    #[test]
    fn every_byte_keeps_its_place() {
        let normalized = normalize(
            "Entity Not_Set; (* é (* b *) -- *) x := 'it''s' + 1.e-5; -- z",
            0,
        )
        .unwrap();
        assert_eq!(
            normalized.text,
            "ENTITY not_set;                     x := 'xxxxx' + 1.E-5;     "
        );
        assert_eq!(normalized.remarks.len(), 2);
    }
}
