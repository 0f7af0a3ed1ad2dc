//! A selector as it is written.

use std::fmt;
use std::ops::Range;

use ifc_express_schema::markup::harmless;
use regex::Regex;

/// A mistake in a selector. It displays with the selector, and a mark under the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SelectorError {
    pub(super) selector: String,
    pub(super) place: Range<usize>,
    pub(super) message: String,
}

impl fmt::Display for SelectorError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |text: &str| harmless(text).chars().count();
        let indent = " ".repeat(width(&self.selector[..self.place.start]));
        let marks = "^".repeat(width(&self.selector[self.place.clone()]).max(1));
        write!(
            f,
            "{}\n  {}\n  {indent}{marks}",
            self.message,
            harmless(&self.selector)
        )
    }
}

impl std::error::Error for SelectorError {}

/// A name or a value, with its place in the selector.
#[derive(Debug)]
pub(super) struct Word {
    pub form: Form,
    pub place: Range<usize>,
}

#[derive(Debug)]
pub(super) enum Form {
    Bare(String),
    Quoted(String),
    /// It must match at the start of a text.
    Pattern(Regex),
}

impl Word {
    pub fn text(&self) -> Option<&str> {
        match &self.form {
            Form::Bare(text) | Form::Quoted(text) => Some(text),
            Form::Pattern(_) => None,
        }
    }

    pub fn is_keyword(&self, keyword: &str) -> bool {
        matches!(&self.form, Form::Bare(text) if text == keyword)
    }

    pub fn matches(&self, name: &str) -> bool {
        match &self.form {
            Form::Pattern(pattern) => pattern.is_match(name),
            _ => self.text() == Some(name),
        }
    }
}

#[derive(Debug)]
pub(super) enum Filter {
    /// An entity or a GlobalId, whose instances are added or taken away.
    Named { name: Word, is_negated: bool },
    Test {
        subject: Subject,
        comparison: Comparison,
        is_negated: bool,
        value: Word,
    },
}

#[derive(Debug)]
pub(super) enum Subject {
    Attribute(Word),
    Property(Word, Word),
    Type,
    Material,
    Classification,
    Location,
    Parent,
    Group,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Comparison {
    Equal,
    Contains,
    Greater,
    GreaterOrEqual,
    Less,
    LessOrEqual,
}
