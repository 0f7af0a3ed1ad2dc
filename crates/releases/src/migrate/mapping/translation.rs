//! The EXPRESS of a mapping as a schema of its own, which is resolved beside the source schema like a user's rules.
//!
//! Each expression becomes a function of `SELF`. The target's entities are unknown there, so each constructor becomes
//! one of a *carrier*: an entity that only holds the constructor's number and its arguments.

use std::collections::BTreeSet;

use super::syntax::{Constructor, FormulaName, Making, Name};
use super::tokens::Token;
use ifc_express_schema::Problem;
use ifc_express_schema::source::Span;

pub(super) const PARAMETER: &str = "mapped_value";

pub(super) struct Translation<'a> {
    original: &'a str,
    file: u32,
    pub text: String,
    /// Where each piece of `text` starts, and what it stands for in the original.
    pieces: Vec<(u32, Span)>,
    /// The end of the last token that was copied.
    copied_to: u32,
    formula_count: usize,
    carrier_sizes: BTreeSet<usize>,
    pub constructors: Vec<Constructor>,
}

impl<'a> Translation<'a> {
    pub fn new(original: &'a str, file: u32) -> Self {
        Self {
            original,
            file,
            text: format!("SCHEMA mapping_{file};"),
            pieces: Vec::new(),
            copied_to: 0,
            formula_count: 0,
            carrier_sizes: BTreeSet::new(),
            constructors: Vec::new(),
        }
    }

    /// Adds text that stands for a token. What stood between two tokens stays, since `1.5` is three of them.
    fn put(&mut self, text: &str, span: Span) {
        if span.start != self.copied_to {
            let skipped = self
                .original
                .get(self.copied_to as usize..span.start as usize)
                .unwrap_or_default();
            self.text.extend(skipped.matches('\n').chain([" "]));
        }
        self.pieces.push((self.text.len() as u32, span));
        self.text += text;
        self.copied_to = self.copied_to.max(span.end);
    }

    /// Where a span of the translation is in the original.
    pub fn original_span(&self, span: Span) -> Span {
        let piece_at = |offset| {
            self.pieces
                .partition_point(|&(start, _)| start <= offset)
                .checked_sub(1)
        };
        let [first, last] = [span.start, span.end.max(span.start + 1) - 1]
            .map(|offset| piece_at(offset).map(|at| self.pieces[at].1));

        first.zip(last).map_or(
            Span {
                file: self.file,
                start: 0,
                end: 0,
            },
            |(first, last)| first.to(last),
        )
    }

    pub fn add_formula(
        &mut self,
        sources: &[Name],
        tokens: &[Token],
    ) -> Result<FormulaName, Problem> {
        self.formula_count += 1;
        let name = format!("mapping_{}_formula_{}", self.file, self.formula_count);
        self.text += &format!(" FUNCTION {name} ({PARAMETER} : ");
        self.pieces.push((self.text.len() as u32, sources[0].span));
        self.text += if let [only] = sources {
            &only.text
        } else {
            "GENERIC"
        };
        self.text += ") : GENERIC; RETURN (";
        self.add_tokens(tokens, true)?;
        self.text += "); END_FUNCTION;";
        Ok(name)
    }

    pub fn add_tokens(&mut self, tokens: &[Token], has_self: bool) -> Result<(), Problem> {
        // For each open bracket, the constructor whose arguments it holds.
        let mut open: Vec<Option<usize>> = Vec::new();
        let mut rest = tokens;
        while let [token, after @ ..] = rest {
            rest = after;
            match (making(token, after), after) {
                (Some(making), [target, _, arguments @ ..]) => {
                    open.push(Some(self.constructors.len()));
                    self.start_constructor(making, target, arguments);
                    rest = arguments;
                }
                (_, [next, value @ ..])
                    if next.is(":=") && open.last().is_some_and(Option::is_some) =>
                {
                    let name = Name {
                        text: token.text.to_owned(),
                        span: token.span,
                    };
                    self.constructors[open.last().copied().flatten().unwrap_or_default()]
                        .attributes
                        .push(name);
                    rest = value;
                }
                _ if token.is("SELF") && has_self => self.put(PARAMETER, token.span),
                _ => {
                    if token.is("(") || token.is("[") {
                        open.push(None);
                    } else if token.is(")") || token.is("]") {
                        open.pop();
                    }
                    self.put(token.text, token.span);
                }
            }

            if open.len() > ifc_express_schema::limits::NESTING {
                return Err(Problem::error(
                    token.span,
                    format!(
                        "brackets nest past the limit of {}",
                        ifc_express_schema::limits::NESTING
                    ),
                ));
            }
        }
        Ok(())
    }

    fn start_constructor(&mut self, making: Making, target: &Token, arguments: &[Token]) {
        let argument_count = count_arguments(arguments);
        self.carrier_sizes.insert(argument_count);
        let comma = if argument_count > 0 { "," } else { "" };
        let file = self.file;
        let number = self.constructors.len();
        self.put(
            &format!("mapping_{file}_carrier_{argument_count}({file}, {number}{comma}"),
            target.span,
        );

        let target = Name {
            text: target.text.to_owned(),
            span: target.span,
        };
        self.constructors.push(Constructor {
            making,
            target,
            attributes: Vec::new(),
            argument_count,
        });
    }

    pub fn finish(&mut self) {
        for size in &self.carrier_sizes {
            let arguments: String = (0..*size)
                .map(|number| format!(" carried_{number} : GENERIC;"))
                .collect();
            self.text += &format!(
                "\nENTITY mapping_{}_carrier_{size}; carried_file, carried_number : INTEGER;{arguments} END_ENTITY;",
                self.file
            );
        }
        self.text += "\nEND_SCHEMA;";
    }
}

fn making(token: &Token, after: &[Token]) -> Option<Making> {
    let [target, bracket, ..] = after else {
        return None;
    };
    match token.text.to_ascii_uppercase().as_str() {
        _ if !target.is_name() || !bracket.is("(") => None,
        "NEW" => Some(Making::New),
        "SHARED" => Some(Making::Shared),
        "COPY" if target.is("OF") => Some(Making::Copy),
        _ => None,
    }
}

/// Of the tokens after an opening bracket.
fn count_arguments(tokens: &[Token]) -> usize {
    let mut depth = 0;
    let mut count = 0;
    for token in tokens {
        match token.text {
            ")" | "]" if depth == 0 => break,
            ")" | "]" => depth -= 1,
            "(" | "[" => depth += 1,
            "," if depth == 0 => count += 1,
            _ => {}
        }
        count = count.max(1);
    }
    count
}
