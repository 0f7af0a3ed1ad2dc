//! Saying why an item does not parse, and finding where the next one starts.

use std::sync::{Mutex, PoisonError};

use pest::Parser;

use super::ast::Name;
use super::builder::Builder;
use super::normalize::is_word_byte;
use super::{Grammar, Rule};
use crate::diagnostic::{Problem, did_you_mean};

const ALGORITHMS: [&str; 3] = ["FUNCTION", "PROCEDURE", "RULE"];
const DECLARATIONS: [&str; 6] = [
    "ENTITY",
    "type",
    "FUNCTION",
    "PROCEDURE",
    "RULE",
    "subtype_constraint",
];

/// A token that stands for a whole kind of thing, that thing, and the other tokens that start it.
const KINDS: [(&str, &str, &str); 5] = [
    (
        "BOOLEAN",
        "a type",
        "a..z ARRAY LIST BAG SET AGGREGATE STRING BINARY REAL INTEGER NUMBER LOGICAL GENERIC generic_entity",
    ),
    (
        "ESCAPE",
        "a statement",
        "a..z IF RETURN REPEAT CASE BEGIN ALIAS SKIP ; ENTITY type FUNCTION PROCEDURE RULE subtype_constraint",
    ),
    ("QUERY", "an expression", "a..z NOT - + ( ' \" 0..9 [ { % ?"),
    (
        "XOR",
        "an operator",
        "AND OR + - ** * / DIV MOD || = IN <> <= >= < > :=: :<>: LIKE . \\ [ (",
    ),
    (
        "PROCEDURE",
        "a declaration",
        "ENTITY type FUNCTION RULE subtype_constraint USE REFERENCE CONSTANT SCHEMA",
    ),
];

/// The furthest offset that the parser reached, and the tokens that it tried there.
fn attempts(text: &str) -> (usize, Vec<String>) {
    // Tracking slows parsing and is a global switch, so it is on only for this second parse.
    static SWITCH: Mutex<()> = Mutex::new(());
    let _guard = SWITCH.lock().unwrap_or_else(PoisonError::into_inner);
    pest::set_error_detail(true);
    let attempts = Grammar::parse(Rule::item, text)
        .err()
        .and_then(|error| error.parse_attempts());
    pest::set_error_detail(false);

    attempts
        .map(|found| {
            (
                found.max_position,
                found
                    .expected_tokens()
                    .iter()
                    .map(ToString::to_string)
                    .collect(),
            )
        })
        .unwrap_or_default()
}

fn describe(mut tokens: Vec<String>) -> String {
    let mut kinds = Vec::new();
    for (mark, kind, others) in KINDS {
        if tokens.iter().any(|token| token == mark) {
            tokens.retain(|token| token != mark && !others.split(' ').any(|other| other == token));
            kinds.push(kind.to_owned());
        }
    }

    let mut all: Vec<_> = tokens
        .iter()
        .filter_map(|token| match token.as_str() {
            " .. " | "_" | "0..9" | "E" | "self" | "\"" => None,
            "a..z" => Some("a name".to_owned()),
            "'" => Some("a string".to_owned()),
            _ => Some(format!("`{}`", token.to_ascii_uppercase())),
        })
        .chain(kinds)
        .collect();

    let last = all.pop().unwrap_or_else(|| "something else".to_owned());
    if all.is_empty() {
        last
    } else {
        format!("{} or {last}", all.join(", "))
    }
}

/// Each word of normalized text, with its offset.
pub(super) fn words(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let pieces = text.split(|character| !is_word_byte(character as u8));
    pieces
        .scan(0, |at, word| {
            Some((std::mem::replace(at, *at + word.len() + 1), word))
        })
        .filter(|(_, word)| !word.is_empty())
}

/// Where the item after the broken one at the start of `text` begins.
fn next_item(text: &str) -> usize {
    let mut open_algorithms = 0;
    for (at, word) in words(text) {
        let starts_item = match word {
            "ENTITY" | "FUNCTION" | "PROCEDURE" | "RULE" | "CONSTANT" => open_algorithms == 0,
            "USE" | "REFERENCE" => words(&text[at..])
                .nth(1)
                .is_some_and(|(_, next)| next == "FROM"),
            "type" | "subtype_constraint" => {
                open_algorithms == 0
                    && text[..at].trim_end().ends_with(';')
                    && !text[at + word.len()..].trim_start().starts_with(':')
            }
            _ => matches!(word, "SCHEMA" | "END_SCHEMA"),
        };

        // A reserved word that is misused as an attribute's name starts nothing.
        if starts_item
            && at > 0
            && !text[at + word.len()..]
                .trim_start()
                .starts_with([':', ',', ')'])
        {
            return at;
        }
        open_algorithms += i32::from(ALGORITHMS.contains(&word));
        if word
            .strip_prefix("END_")
            .is_some_and(|kind| ALGORITHMS.contains(&kind))
        {
            open_algorithms = (open_algorithms - 1).max(0);
        }
    }
    text.len()
}

impl<'s> Builder<'s> {
    /// Reports the item at the offset. Gives its length, and its name if it is a declaration.
    pub(super) fn report_broken_item(&mut self, is_in_schema: bool) -> (usize, Option<Name<'s>>) {
        let text = &self.normalized.text[self.offset..];
        let (mut at, mut tokens) = attempts(text);
        at = text.len() - text[at..].trim_start().len();

        if !is_in_schema && at == 0 {
            tokens = vec!["SCHEMA".to_owned()];
        }

        // Right after a name, a letter would only lengthen it.
        let follows_name = words(&text[..at]).last().is_some_and(|(start, word)| {
            start + word.len() == at && word.starts_with(char::is_lowercase)
        });
        tokens.retain(|token| !follows_name || token != "a..z");
        let problem = self.unexpected(text, at, tokens);
        self.problems.push(problem);
        let mut head = words(text);
        let is_declaration = head
            .next()
            .is_some_and(|(at, word)| at == 0 && DECLARATIONS.contains(&word));
        let name = head.next().filter(|(_, word)| {
            is_declaration && word.starts_with(|first: char| first.is_ascii_lowercase())
        });

        (
            next_item(text),
            name.map(|(at, word)| self.name_at(self.span_of(at, at + word.len()))),
        )
    }

    fn unexpected(&self, text: &str, at: usize, tokens: Vec<String>) -> Problem {
        let expected = describe(tokens.clone());
        if at == text.len() {
            let end = text.trim_end().len();
            return Problem::error(
                self.span_of(end.saturating_sub(1), end),
                format!("the file ends here; expected {expected}"),
            );
        }

        // The parser may have matched the start of a longer reserved word.
        let is_mid_word = is_word_byte(text.as_bytes()[at])
            && text[..at].ends_with(|last: char| last.is_ascii_uppercase());
        let at = if is_mid_word {
            text[..at]
                .trim_end_matches(|last| is_word_byte(last as u8))
                .len()
        } else {
            at
        };

        let rest = self.source.get(self.offset + at..).unwrap_or_default();
        let word = rest
            .split(|character: char| !character.is_ascii() || !is_word_byte(character as u8))
            .next()
            .unwrap_or_default();
        let found: String = if word.is_empty() {
            rest.chars().take(1).flat_map(char::escape_debug).collect()
        } else {
            word.chars().take(60).collect()
        };
        let span = self.span_of(at, at + word.len().max(1));
        if is_mid_word {
            return Problem::error(span, format!("`{found}` cannot stand here"));
        }

        let is_reserved = text[at..].starts_with(|first: char| first.is_ascii_uppercase());
        let wants_name = tokens.iter().any(|token| token == "a..z")
            && text[at + word.len()..]
                .trim_start()
                .starts_with([':', ',', ';', ')']);
        let previous = words(&text[..at])
            .last()
            .filter(|(start, word)| text[start + word.len()..at].trim().is_empty());

        let help = match previous {
            _ if is_reserved && wants_name && !text[at..].starts_with("END_") => Some(format!(
                "`{found}` is a reserved word, and cannot be a name"
            )),
            Some((_, word))
                if word.len() > 4
                    && !word.starts_with(|first: char| first.is_ascii_uppercase()) =>
            {
                did_you_mean(
                    word,
                    [
                        "END_ENTITY",
                        "END_TYPE",
                        "END_IF",
                        "END_REPEAT",
                        "END_CASE",
                        "END_LOCAL",
                        "DERIVE",
                        "INVERSE",
                        "WHERE",
                        "OPTIONAL",
                    ],
                )
            }
            _ => None,
        };

        let help = help.or_else(|| {
            did_you_mean(
                word,
                tokens
                    .iter()
                    .map(String::as_str)
                    .filter(|token| token.len() > 2 && !is_reserved && !word.is_empty()),
            )
        });
        Problem::error(span, format!("expected {expected}, found `{found}`")).with_help(help)
    }
}
