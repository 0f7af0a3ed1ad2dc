//! The words, strings and marks of a mapping. Remarks and strings are those of EXPRESS.

use ifc_express_schema::Problem;
use ifc_express_schema::source::Span;

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    /// Empty at the end of the file.
    pub text: &'a str,
    pub span: Span,
}

impl Token<'_> {
    pub fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub fn is_name(&self) -> bool {
        self.text
            .starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
    }
}

pub(super) fn tokens(text: &str, file: u32) -> Result<Vec<Token<'_>>, Problem> {
    let mut tokens = Vec::new();
    let mut start = 0;
    let span = |start: usize, length: usize| Span {
        file,
        start: start as u32,
        end: (start + length) as u32,
    };
    let is_in_word = |character: char| character.is_ascii_alphanumeric() || character == '_';

    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let never_closed =
            |what| Problem::error(span(start, 1), format!("this {what} is never closed"));
        let (length, is_token) = match first {
            _ if first.is_whitespace() => (first.len_utf8(), false),
            _ if rest.starts_with("--") => (rest.find('\n').unwrap_or(rest.len()), false),
            _ if rest.starts_with("(*") => (
                remark_length(rest).ok_or_else(|| never_closed("remark"))?,
                false,
            ),
            _ if rest.starts_with(":=") && !rest.starts_with(":=:") => (2, true),
            _ if rest.starts_with(":=:") => (3, true),
            '\'' => (
                string_length(rest).ok_or_else(|| never_closed("string"))?,
                true,
            ),
            _ if is_in_word(first) => (
                rest.find(|character| !is_in_word(character))
                    .unwrap_or(rest.len()),
                true,
            ),
            _ => (first.len_utf8(), true),
        };

        if is_token {
            tokens.push(Token {
                text: &rest[..length],
                span: span(start, length),
            });
        }
        start += length;
    }

    tokens.push(Token {
        text: "",
        span: span(start, 0),
    });
    Ok(tokens)
}

fn remark_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let mut length = 0;
    loop {
        match text.as_bytes().get(length..length + 2)? {
            b"(*" => (depth, length) = (depth + 1, length + 2),
            b"*)" if depth == 1 => return Some(length + 2),
            b"*)" => (depth, length) = (depth - 1, length + 2),
            _ => length += 1,
        }
    }
}

fn string_length(text: &str) -> Option<usize> {
    let mut length = 0;
    while text[length..].starts_with('\'') {
        length += text[length + 1..].find('\'')? + 2;
    }
    Some(length)
}
