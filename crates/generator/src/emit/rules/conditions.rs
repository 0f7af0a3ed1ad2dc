//! Printing a [`Truth`] or a [`Condition`].

use ifc_express_rules::lower::plan::{Comparison, Condition, Test, Truth, Value};
use proc_macro2::TokenStream;
use quote::quote;

use super::brackets::{Precedence, after_prefix, before_dot};
use super::operand::{call, method};
use super::scope::Scope;
use crate::emit::rust_types::logical_literal;

impl Scope<'_, '_> {
    /// A `bool`.
    pub fn condition(&mut self, condition: &Condition) -> TokenStream {
        match condition {
            Condition::Test(Test::MayBeTrue, Truth::Compare(Comparison::Equal, _, operands)) => {
                self.method_on("may_equal", operands)
            }
            Condition::Test(Test::MayBeTrue, Truth::Compare(Comparison::NotEqual, _, operands)) => {
                self.method_on("may_differ", operands)
            }
            Condition::Test(test, truth) => {
                let truth = before_dot(self.truth(truth));
                match test {
                    Test::IsTrue => quote!(#truth.is_true()),
                    Test::IsFalse => quote!(#truth.is_false()),
                    Test::MayBeTrue => quote!(#truth.may_be_true()),
                    Test::MayBeFalse => quote!(#truth.may_be_false()),
                }
            }
            Condition::Exists(value) => method(self.receiver(value), "exists", []),
            Condition::Is(value, ty) => {
                let value = self.receiver(value);
                let ty = self.handles.declared(*ty);
                quote!(#value.is::<#ty>())
            }
            Condition::Not(operand) => {
                let operand = after_prefix(self.condition(operand));
                quote!(!#operand)
            }
            Condition::Both(_) => {
                let operands = self
                    .chained(condition)
                    .into_iter()
                    .map(|operand| Precedence::And.operand(operand));
                quote!(#(#operands)&&*)
            }
            Condition::Either(_) => {
                let operands = self.chained(condition);
                quote!(#(#operands)||*)
            }
            Condition::Blame(value) => method(self.receiver(value), "blame", []),
        }
    }

    /// The operands of `a && (b && c)` or of `a || (b || c)`, which need no brackets.
    fn chained(&mut self, chain: &Condition) -> Vec<TokenStream> {
        let mut printed = Vec::new();
        let mut pending = vec![chain];

        while let Some(condition) = pending.pop() {
            match (chain, condition) {
                (Condition::Both(_), Condition::Both(operands))
                | (Condition::Either(_), Condition::Either(operands)) => {
                    pending.extend(operands.iter().rev());
                }
                _ => printed.push(self.condition(condition)),
            }
        }
        printed
    }

    /// A `Logical`.
    pub fn truth(&mut self, truth: &Truth) -> TokenStream {
        match truth {
            Truth::Literal(truth) => logical_literal(*truth),
            Truth::Flag(condition) => call(quote!(Logical::from), [self.condition(condition)]),
            Truth::Of(value) => method(self.receiver(value), "truth", []),

            Truth::Not(operand) => {
                let operand = after_prefix(self.truth(operand));
                quote!(!#operand)
            }
            Truth::And(operands) => {
                let left = before_dot(self.truth(&operands[0]));
                let right = self.truth(&operands[1]);
                quote!(#left.and(|| #right))
            }
            Truth::Or(operands) => {
                let left = before_dot(self.truth(&operands[0]));
                let right = self.truth(&operands[1]);
                quote!(#left.or(|| #right))
            }
            Truth::Xor(operands) => {
                let left = Precedence::Xor.operand(self.truth(&operands[0]));
                let right = Precedence::Sum.operand(self.truth(&operands[1]));
                quote!(#left ^ #right)
            }

            Truth::Compare(comparison, _, operands) => {
                self.method_on(name_of(*comparison), operands)
            }
            Truth::Unary(operation, operand) => method(self.receiver(operand), operation.name, []),
            Truth::Binary(operation, operands) => self.method_on(operation.name, operands),
            Truth::Within(operands, is_inclusive) => self.interval(operands, *is_inclusive),
            Truth::Among(element, candidates) => method(
                self.receiver(element),
                "is_among",
                [self.of_one_type(candidates)],
            ),

            Truth::None(query) => self.query("has_none", query),
            Truth::NoneToBlame(query) => self.query("must_have_none", query),
        }
    }

    fn interval(&mut self, [low, item, high]: &[Value; 3], is_inclusive: [bool; 2]) -> TokenStream {
        // The method evaluates the item before the lower limit, which only a literal cannot tell.
        if is_inclusive == [true; 2] && matches!(low, Value::Integer(_) | Value::Real(_)) {
            return method(
                self.receiver(item),
                "is_between",
                [self.argument(low), self.argument(high)],
            );
        }

        let [below, above] = is_inclusive.map(|is_inclusive| {
            if is_inclusive {
                quote!(Order::LessOrEqual)
            } else {
                quote!(Order::Less)
            }
        });
        let [low, item, high] = [low, item, high].map(|operand| self.argument(operand));
        quote!(interval(#low, #below, #item, #above, #high))
    }
}

fn name_of(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "equals",
        Comparison::NotEqual => "differs",
        Comparison::Same => "is_same",
        Comparison::NotSame => "is_not_same",
        Comparison::Less => "less_than",
        Comparison::Greater => "more_than",
        Comparison::LessOrEqual => "at_most",
        Comparison::GreaterOrEqual => "at_least",
    }
}
