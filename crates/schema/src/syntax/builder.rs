//! The state that turning pest's pairs into a tree needs: where they stand, and what went wrong.

use std::iter::Peekable;

use super::ast::Name;
use super::{Normalized, Rule};
use crate::diagnostic::Problem;
use crate::source::Span;

pub(super) type Pair<'s> = pest::iterators::Pair<'s, Rule>;

pub(super) struct Builder<'s> {
    pub source: &'s str,
    pub normalized: &'s Normalized,
    pub file: u32,
    /// Where the text that pest was given starts.
    pub offset: usize,
    pub problems: Vec<Problem>,
    /// For each remark, whether a declaration has taken it.
    pub is_placed: Vec<bool>,
}

/// The parts of a pair, taken in the order of the grammar.
pub(super) struct Parts<'s>(Peekable<pest::iterators::Pairs<'s, Rule>>);

impl<'s> Parts<'s> {
    pub fn of(pair: Pair<'s>) -> Self {
        Self(pair.into_inner().peekable())
    }

    /// A part that the grammar requires.
    pub fn required(&mut self) -> Pair<'s> {
        self.0.next().expect("the grammar requires this part")
    }

    pub fn optional(&mut self, rule: Rule) -> Option<Pair<'s>> {
        self.0.next_if(|pair| pair.as_rule() == rule)
    }

    pub fn has(&mut self, rule: Rule) -> bool {
        self.optional(rule).is_some()
    }

    pub fn repeated(&mut self, rule: Rule) -> impl Iterator<Item = Pair<'s>> {
        std::iter::from_fn(move || self.optional(rule))
    }

    pub fn peek(&mut self) -> Option<&Pair<'s>> {
        self.0.peek()
    }
}

impl<'s> Iterator for Parts<'s> {
    type Item = Pair<'s>;

    fn next(&mut self) -> Option<Pair<'s>> {
        self.0.next()
    }
}

impl<'s> Builder<'s> {
    pub fn new(source: &'s str, normalized: &'s Normalized, file: u32) -> Self {
        Self {
            source,
            normalized,
            file,
            offset: 0,
            problems: Vec::new(),
            is_placed: vec![false; normalized.remarks.len()],
        }
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>) {
        self.problems.push(Problem::error(span, message));
    }

    pub fn span_of(&self, start: usize, end: usize) -> Span {
        Span {
            file: self.file,
            start: (self.offset + start) as u32,
            end: (self.offset + end) as u32,
        }
    }

    pub fn span(&self, pair: &Pair) -> Span {
        let span = pair.as_span();
        self.span_of(span.start(), span.start() + span.as_str().trim_end().len())
    }

    pub fn name_at(&self, span: Span) -> Name<'s> {
        Name {
            text: &self.source[span.range()],
            key: &self.normalized.text[span.range()],
            span,
        }
    }

    pub fn name(&self, pair: Pair) -> Name<'s> {
        self.name_at(self.span(&pair))
    }

    pub fn names(&self, pair: Pair<'s>) -> Vec<Name<'s>> {
        pair.into_inner().map(|name| self.name(name)).collect()
    }

    /// The source without remarks, with one blank wherever there was space.
    pub fn text_on_one_line(&self, span: Span) -> String {
        let mut line = String::new();
        let mut start = span.start as usize;
        for token in self.normalized.text[span.range()].split(' ') {
            if !token.is_empty() {
                line += if line.is_empty() { "" } else { " " };
                let text = self.source[start..start + token.len()].chars();
                line.extend(text.map(|character| {
                    if character.is_control() {
                        ' '
                    } else {
                        character
                    }
                }));
            }
            start += token.len() + 1;
        }
        line
    }
}
