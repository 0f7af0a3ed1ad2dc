//! Logical expressions. Where only one of the three truth values matters, they become Rust's own `bool`, `&&` and `||`.

use ifc_express_runtime::Logical;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Rules;
use crate::schema::*;

/// What is asked of a truth value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Test {
    True,
    False,
    NotTrue,
    NotFalse,
}

impl Test {
    /// The same question, of the operand of a NOT.
    fn through_not(self) -> Self {
        match self {
            Self::True => Self::False,
            Self::False => Self::True,
            Self::NotTrue => Self::NotFalse,
            Self::NotFalse => Self::NotTrue,
        }
    }

    fn passes_true(self) -> bool {
        matches!(self, Self::True | Self::NotFalse)
    }
}

pub(in crate::emit) fn truth(truth: Logical) -> TokenStream {
    let variant = format_ident!("{truth:?}");
    quote!(Logical::#variant)
}

/// Whether the expression is one that only ever gives a truth value.
pub(super) fn is_logical(expression: &Expr) -> bool {
    match &expression.kind {
        ExprKind::Literal(Literal::Logical(_)) | ExprKind::Prefix(Prefix::Not, _) | ExprKind::Interval(..) => true,
        ExprKind::Binary(operator, _) => {
            operator.precedence() == 0 || matches!(operator, Operator::And | Operator::Or | Operator::Xor)
        }
        ExprKind::Builtin(builtin, _) => {
            matches!(builtin, Builtin::Exists | Builtin::Odd | Builtin::ValueIn | Builtin::ValueUnique)
        }
        _ => false,
    }
}

impl<'a> Rules<'a> {
    /// A `bool`.
    pub(super) fn condition(&mut self, expression: &'a Expr, test: Test) -> TokenStream {
        self.condition_within(expression, test, false)
    }

    fn condition_within(&mut self, expression: &'a Expr, test: Test, is_in_conjunction: bool) -> TokenStream {
        match &expression.kind {
            ExprKind::Prefix(Prefix::Not, operand) => {
                self.condition_within(operand, test.through_not(), is_in_conjunction)
            }
            ExprKind::Binary(operator @ (Operator::And | Operator::Or), operands) => {
                let is_conjunction = (*operator == Operator::And) == test.passes_true();
                let [left, right] =
                    self.cheaper_first(operands).map(|operand| self.condition_within(operand, test, is_conjunction));
                match (is_conjunction, is_in_conjunction) {
                    (true, _) => quote!(#left && #right),
                    (false, true) => quote!((#left || #right)),
                    (false, false) => quote!(#left || #right),
                }
            }
            _ => match self.two_valued(expression) {
                Some(flag) if test.passes_true() => flag,
                Some(flag) => quote!(!#flag),
                None => {
                    let (logical, is_negated) = self.signed_logical(expression);
                    match if is_negated { test.through_not() } else { test } {
                        Test::True => quote!(#logical.is_true()),
                        Test::False => quote!(#logical.is_false()),
                        Test::NotTrue => quote!(!#logical.is_true()),
                        Test::NotFalse => quote!(!#logical.is_false()),
                    }
                }
            },
        }
    }

    /// A global rule asks of each pair of instances, so there a plain comparison goes before a call that it may spare.
    fn cheaper_first(&self, [left, right]: &'a [Expr; 2]) -> [&'a Expr; 2] {
        let may_cost_or_fail = |kind: &ExprKind| match kind {
            ExprKind::Attribute(_, id) => !self.schema[*id].is_explicit(),
            ExprKind::Builtin(builtin, _) => !matches!(builtin, Builtin::HiIndex | Builtin::SizeOf),
            ExprKind::Binary(operator, _) => operator.precedence() > 0,
            other => !matches!(other, ExprKind::Literal(_) | ExprKind::Variable(_)),
        };
        let is_in_global_rule = self.frame.algorithm.is_some_and(|id| !self.schema[id].rules().is_empty());
        let is_swapped =
            is_in_global_rule && matches!(left.kind, ExprKind::Call(..)) && !right.contains(&mut { may_cost_or_fail });
        if is_swapped { [right, left] } else { [left, right] }
    }

    /// A `bool`, for what is never UNKNOWN.
    fn two_valued(&mut self, expression: &'a Expr) -> Option<TokenStream> {
        if let Some(operand) = expression.argument_of(Builtin::Exists) {
            let operand = self.value(operand).receiver();
            return Some(quote!(#operand.exists()));
        }
        let ExprKind::Binary(Operator::In, operands) = &expression.kind else { return None };
        let (&ExprKind::TypeName(_, id), Some(subject)) = (&operands[0].kind, operands[1].argument_of(Builtin::TypeOf))
        else {
            return None;
        };
        let (subject, id) = (self.borrowed(subject), self.type_number(id));
        Some(quote!(cx.is(#subject, #id)))
    }

    /// A `Logical`.
    pub(super) fn logical(&mut self, expression: &'a Expr) -> TokenStream {
        if let Some(flag) = self.two_valued(expression) {
            return quote!(Logical::from(#flag));
        }
        let (logical, is_negated) = self.signed_logical(expression);
        if is_negated { quote!(#logical.not()) } else { logical }
    }

    /// A `Logical`, and whether the expression is its negation.
    fn signed_logical(&mut self, expression: &'a Expr) -> (TokenStream, bool) {
        let logical = match &expression.kind {
            ExprKind::Literal(Literal::Logical(value)) => truth(*value),
            ExprKind::Prefix(Prefix::Not, operand) => return (self.logical(operand), true),
            ExprKind::Binary(operator @ (Operator::And | Operator::Or | Operator::Xor), operands) => {
                let [left, right] = operands.each_ref().map(|operand| self.logical(operand));
                match operator {
                    Operator::And => quote!(#left.and(&|| #right)),
                    Operator::Or => quote!(#left.or(&|| #right)),
                    _ => quote!(#left.bitxor(#right)),
                }
            }
            ExprKind::Binary(operator, operands) if operator.precedence() == 0 => {
                return self.comparison(*operator, operands);
            }
            ExprKind::Interval(operands, [includes_low, includes_high]) => {
                let [low, item, high] = operands.each_ref().map(|operand| self.borrowed(operand));
                quote!(cx.within(#low, #includes_low, #item, #includes_high, #high))
            }
            ExprKind::Builtin(builtin, arguments) if is_logical(expression) => {
                self.runtime_call(&builtin.name().to_ascii_lowercase(), arguments)
            }
            _ => {
                let value = self.value(expression).receiver();
                quote!(#value.truth())
            }
        };
        (logical, false)
    }

    fn comparison(&mut self, operator: Operator, operands: &'a [Expr; 2]) -> (TokenStream, bool) {
        let [left, right] = operands;
        if let Some(found) = self.emptiness(operator, left, right) {
            return found;
        }
        let method = match (operator, right.argument_of(Builtin::TypeOf), right.elements()) {
            (Operator::In, Some(subject), _) => return (self.runtime_call("is_named", [left, subject]), false),
            (Operator::In, _, Some(candidates)) => {
                let (element, candidates) = (self.borrowed(left), self.all_borrowed(candidates));
                return (quote!(cx.is_among(#element, &[#(#candidates),*])), false);
            }
            (Operator::In, ..) => "is_in",
            (Operator::Equal | Operator::NotEqual, ..) => "eq",
            (Operator::Same | Operator::NotSame, ..) => "same",
            (Operator::Less, ..) => "lt",
            (Operator::Greater, ..) => "gt",
            (Operator::LessOrEqual, ..) => "le",
            (Operator::GreaterOrEqual, ..) => "ge",
            _ => "like",
        };
        (self.runtime_call(method, operands), matches!(operator, Operator::NotEqual | Operator::NotSame))
    }

    /// `SIZEOF(QUERY(..)) = 0` and its kin, as a search that stops at the first element that passes.
    fn emptiness(&mut self, operator: Operator, left: &'a Expr, right: &Expr) -> Option<(TokenStream, bool)> {
        let ExprKind::Literal(Literal::Integer(count)) = right.kind else { return None };
        let is_negated = match (operator, count) {
            (Operator::Equal | Operator::LessOrEqual, 0) | (Operator::Less, 1) => false,
            (Operator::NotEqual | Operator::Greater, 0) | (Operator::GreaterOrEqual, 1) => true,
            _ => return None,
        };
        Some((self.query("none", left.argument_of(Builtin::SizeOf)?)?, is_negated))
    }
}
