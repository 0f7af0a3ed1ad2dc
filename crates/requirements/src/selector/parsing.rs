//! Text to filters.

use std::ops::Range;

use ifc_express_schema::did_you_mean;
use regex::RegexBuilder;

use super::syntax::{Comparison, Filter, Form, SelectorError, Subject, Word};

type Result<T> = std::result::Result<T, SelectorError>;

const KEYWORDS: [&str; 6] = [
    "type",
    "material",
    "classification",
    "location",
    "parent",
    "group",
];

/// Each longer one stands before any that it starts with.
const COMPARISONS: [(&str, Comparison); 6] = [
    ("*=", Comparison::Contains),
    (">=", Comparison::GreaterOrEqual),
    ("<=", Comparison::LessOrEqual),
    ("=", Comparison::Equal),
    (">", Comparison::Greater),
    ("<", Comparison::Less),
];

struct Parser<'a> {
    text: &'a str,
    at: usize,
}

pub(super) fn parse(text: &str) -> Result<Vec<Vec<Filter>>> {
    let mut parser = Parser { text, at: 0 };
    let mut groups = Vec::new();

    loop {
        let mut filters = vec![parser.filter()?];
        while parser.take(",") {
            filters.push(parser.filter()?);
        }
        groups.push(filters);

        if parser.rest().is_empty() {
            return Ok(groups);
        }
        if !parser.take("+") {
            return Err(parser.error_here(
                "expected `,` or `+`; a value with a space or a sign in it needs double quotes",
            ));
        }
    }
}

impl<'a> Parser<'a> {
    /// What is left, from the next character that is no space.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn take(&mut self, mark: &str) -> bool {
        let is_there = self.rest().starts_with(mark);
        if is_there {
            self.at += mark.len();
        }
        is_there
    }

    fn error(&self, place: Range<usize>, message: impl Into<String>) -> SelectorError {
        SelectorError {
            selector: self.text.to_owned(),
            place,
            message: message.into(),
        }
    }

    fn error_here(&self, message: &str) -> SelectorError {
        self.error(self.at..self.at, message)
    }

    fn filter(&mut self) -> Result<Filter> {
        if self.take("!") {
            return Ok(Filter::Named {
                name: self.word("an entity or a GlobalId", true)?,
                is_negated: true,
            });
        }
        if self.rest().starts_with("query:") {
            return Err(self.error(self.at..self.at + 6, "`query:` is not supported"));
        }

        let first = self.word("an entity, a GlobalId or a comparison", true)?;
        let property = if self.take(".") {
            Some(self.word("the name of a property", true)?)
        } else {
            None
        };
        let is_negated = self.take("!");
        let Some((_, comparison)) = COMPARISONS.into_iter().find(|(mark, _)| self.take(mark))
        else {
            if is_negated || property.is_some() || !matches!(first.form, Form::Bare(_)) {
                return Err(self.error_here(
                    "expected one of `=`, `!=`, `*=`, `!*=`, `<`, `<=`, `>` and `>=`",
                ));
            }
            return Ok(Filter::Named {
                name: first,
                is_negated: false,
            });
        };

        let subject = match property {
            Some(property) => Subject::Property(first, property),
            None => self.subject(first)?,
        };
        let value = self.word("a value", false)?;
        if matches!(value.form, Form::Pattern(_))
            && !matches!(comparison, Comparison::Equal | Comparison::Contains)
        {
            return Err(self.error(value.place, "a pattern has no order; use `=` or `!=`"));
        }
        Ok(Filter::Test {
            subject,
            comparison,
            is_negated,
            value,
        })
    }

    fn subject(&self, word: Word) -> Result<Subject> {
        Ok(match word.text().unwrap_or_default() {
            "type" => Subject::Type,
            "material" => Subject::Material,
            "classification" => Subject::Classification,
            "location" => Subject::Location,
            "parent" => Subject::Parent,
            "group" => Subject::Group,
            name if name.starts_with(char::is_uppercase) => Subject::Attribute(word),
            name => {
                let help = did_you_mean(
                    name,
                    KEYWORDS.into_iter().chain(["Name", "Tag", "Description"]),
                );
                let help = help.unwrap_or_else(|| {
                    format!(
                        "expected an attribute, `Set.Property`, or one of {}",
                        KEYWORDS.join(", ")
                    )
                });
                return Err(self.error(
                    word.place.clone(),
                    format!("`{name}` cannot be compared; {help}"),
                ));
            }
        })
    }

    /// A dot ends a name, but may stand inside a value such as `0.9`.
    fn word(&mut self, expected: &str, is_name: bool) -> Result<Word> {
        let rest = self.rest();
        let start = self.at;

        let form = match rest.chars().next() {
            Some('"') => Form::Quoted(self.delimited('"')?),
            Some('/') => {
                let pattern = self.delimited('/')?;
                let compiled = RegexBuilder::new(&format!("^(?:{pattern})"))
                    .size_limit(16 << 20)
                    .build()
                    .map_err(|error| {
                        let cause = error
                            .to_string()
                            .lines()
                            .last()
                            .unwrap_or_default()
                            .trim_start_matches("error: ")
                            .to_owned();
                        self.error(
                            start..self.at,
                            format!("the pattern cannot be used: {cause}"),
                        )
                    });
                Form::Pattern(compiled?)
            }
            _ => {
                let ends = |next: char| {
                    next.is_whitespace() || ",+=<>*!\"".contains(next) || is_name && next == '.'
                };

                let length = rest.find(ends).unwrap_or(rest.len());
                if length == 0 {
                    return Err(self.error_here(&format!("expected {expected}")));
                }
                self.at += length;
                Form::Bare(rest[..length].to_owned())
            }
        };
        Ok(Word {
            form,
            place: start..self.at,
        })
    }

    /// The text up to the next `mark` that has no backslash before it.
    fn delimited(&mut self, mark: char) -> Result<String> {
        let start = self.at;
        let mut text = String::new();
        let mut characters = self.text[start..].char_indices().skip(1);

        while let Some((offset, character)) = characters.next() {
            if character == mark {
                self.at = start + offset + 1;
                return Ok(text);
            }
            match (character, characters.clone().next()) {
                ('\\', Some((_, escaped))) => {
                    characters.next();
                    let keeps_backslash = escaped != mark && (mark == '/' || escaped != '\\');
                    text.extend(keeps_backslash.then_some('\\').into_iter().chain([escaped]));
                }
                _ => text.push(character),
            }
        }
        Err(self.error(start..start + 1, format!("this `{mark}` is never closed")))
    }
}
