//! Pairs to expressions, with the precedence of ISO 10303-11, 12.1.

use super::Rule;
use super::ast::{Expr, ExprKind};
use super::builder::{Builder, Pair, Parts};
use crate::limits;
use crate::resolved::{Literal, Operator, Prefix};
use crate::source::Span;

impl<'s> Builder<'s> {
    pub(super) fn expression(&mut self, pair: Pair<'s>) -> Expr<'s> {
        self.operations(&mut Parts::of(pair), 0)
    }

    pub(super) fn expressions(&mut self, pairs: impl Iterator<Item = Pair<'s>>) -> Vec<Expr<'s>> {
        pairs.map(|pair| self.expression(pair)).collect()
    }

    /// An operand with all following operations that bind at least as tightly as `least`.
    fn operations(&mut self, parts: &mut Parts<'s>, least: u8) -> Expr<'s> {
        let mut left = self.operand(parts);
        while let Some(operator) = parts
            .peek()
            .and_then(|pair| Operator::from_symbol(pair.as_str()))
            .filter(|operator| operator.precedence() >= least)
        {
            parts.next();
            let right = self.operations(parts, operator.precedence() + 1);
            left = self.node(
                left.span.to(right.span),
                ExprKind::Binary(operator, Box::new([left, right])),
            );
        }
        left
    }

    fn operand(&mut self, parts: &mut Parts<'s>) -> Expr<'s> {
        let prefixes: Vec<_> = parts.repeated(Rule::prefix).collect();
        let mut value = self.primary(parts);
        while let Some(qualifier) = [Rule::attribute, Rule::group, Rule::index]
            .into_iter()
            .find_map(|rule| parts.optional(rule))
        {
            let rule = qualifier.as_rule();
            let span = value.span.to(self.span(&qualifier));
            let base = Box::new(value);
            let mut inner = Parts::of(qualifier);
            let kind = match rule {
                Rule::attribute => ExprKind::Attribute(base, self.name(inner.required())),
                Rule::group => ExprKind::Group(base, self.name(inner.required())),
                _ => ExprKind::Index(base, self.expressions(inner)),
            };
            value = self.node(span, kind);
        }

        prefixes.iter().rev().fold(value, |value, pair| {
            let prefix = match pair.as_str() {
                "NOT" => Prefix::Not,
                "-" => Prefix::Minus,
                _ => return value,
            };
            self.node(
                self.span(pair).to(value.span),
                ExprKind::Prefix(prefix, Box::new(value)),
            )
        })
    }

    fn primary(&mut self, parts: &mut Parts<'s>) -> Expr<'s> {
        let pair = parts.required();
        let mut span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::expression => {
                return Expr {
                    is_bracketed: true,
                    ..self.expression(pair)
                };
            }
            Rule::name => match parts.optional(Rule::arguments) {
                Some(arguments) => {
                    span = span.to(self.span(&arguments));
                    ExprKind::Call(self.name(pair), self.expressions(Parts::of(arguments)))
                }
                None => ExprKind::Name(self.name(pair)),
            },
            Rule::query => {
                let mut parts = Parts::of(pair);
                ExprKind::Query(
                    self.name(parts.required()),
                    Box::new([(); 2].map(|()| self.expression(parts.required()))),
                )
            }
            Rule::aggregate => {
                let element = |mut parts: Parts<'s>| {
                    (
                        self.expression(parts.required()),
                        parts.next().map(|count| self.expression(count)),
                    )
                };
                ExprKind::Aggregate(pair.into_inner().map(Parts::of).map(element).collect())
            }
            Rule::interval => {
                let parts: Vec<_> = pair.into_inner().collect();
                ExprKind::Interval(
                    Box::new([0, 2, 4].map(|at| self.expression(parts[at].clone()))),
                    [1, 3].map(|at| parts[at].as_str() == "<="),
                )
            }
            rule => ExprKind::Literal(literal(rule, &self.source[span.range()]).unwrap_or_else(
                |message| {
                    self.error(span, message);
                    Literal::Indeterminate
                },
            )),
        };
        self.node(span, kind)
    }

    /// A tree past the limit is cut off, so that no later pass recurses further.
    fn node(&mut self, span: Span, kind: ExprKind<'s>) -> Expr<'s> {
        let deepest = |operands: &[Expr]| {
            operands
                .iter()
                .map(|operand| operand.depth)
                .max()
                .unwrap_or(0)
        };

        let depth = 1 + match &kind {
            ExprKind::Literal(_) | ExprKind::Name(_) => 0,
            ExprKind::Attribute(base, _) | ExprKind::Group(base, _) | ExprKind::Prefix(_, base) => {
                base.depth
            }
            ExprKind::Index(base, indexes) => base.depth.max(deepest(indexes)),
            ExprKind::Call(_, arguments) => deepest(arguments),
            ExprKind::Binary(_, operands) | ExprKind::Query(_, operands) => deepest(&**operands),
            ExprKind::Interval(operands, _) => deepest(&**operands),
            ExprKind::Aggregate(elements) => elements
                .iter()
                .map(|(element, count)| element.depth.max(deepest(count.as_slice())))
                .max()
                .unwrap_or(0),
        };

        if depth == limits::EXPRESSION_DEPTH + 1 {
            self.error(
                span,
                format!(
                    "this expression is past the limit of {} operations one upon another",
                    limits::EXPRESSION_DEPTH
                ),
            );
        }

        Expr {
            kind: if depth > limits::EXPRESSION_DEPTH {
                ExprKind::Literal(Literal::Indeterminate)
            } else {
                kind
            },
            span,
            depth,
            is_bracketed: false,
        }
    }
}

fn literal(rule: Rule, text: &str) -> Result<Literal, &'static str> {
    match rule {
        Rule::integer => text
            .parse()
            .map(Literal::Integer)
            .map_err(|_| "this integer does not fit in 64 bits"),
        Rule::real => text
            .parse()
            .ok()
            .filter(|real: &f64| real.is_finite())
            .map(Literal::Real)
            .ok_or("this real is too large"),
        Rule::binary => Ok(Literal::Binary(text[1..].to_owned())),
        Rule::string if text.starts_with('\'') => {
            Ok(Literal::String(text[1..text.len() - 1].replace("''", "'")))
        }
        Rule::string => {
            let character = |digits: &[u8]| {
                let digits = str::from_utf8(digits)
                    .ok()
                    .filter(|digits| digits.len() == 8 && !digits.starts_with('+'))?;
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)
            };

            let decoded: Option<String> = text.as_bytes()[1..text.len() - 1]
                .chunks(8)
                .map(character)
                .collect();
            decoded.map(Literal::String).ok_or("a string in double quotes holds eight hexadecimal digits for each character; plain text takes single quotes")
        }
        _ => Ok(Literal::Indeterminate),
    }
}
