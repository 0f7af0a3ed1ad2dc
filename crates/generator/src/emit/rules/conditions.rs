//! Printing a [`Truth`] or a [`Condition`].

use ifc_express_runtime::Logical;
use proc_macro2::TokenStream;
use quote::quote;

use super::Rules;
use super::values::call;
use ifc_express_rules::lower::plan::{Condition, Test, Truth};

pub(in crate::emit) fn logical(truth: Logical) -> TokenStream {
    match truth {
        Logical::False => quote!(Logical::False),
        Logical::Unknown => quote!(Logical::Unknown),
        Logical::True => quote!(Logical::True),
    }
}

impl Rules<'_> {
    /// A `bool`.
    pub(super) fn condition(&mut self, condition: &Condition) -> TokenStream {
        match condition {
            Condition::Test(Test::IsTrue, truth) => call(quote!(is_true), [self.truth(truth)]),
            Condition::Test(Test::IsFalse, truth) => call(quote!(is_false), [self.truth(truth)]),
            Condition::Test(Test::MayBeTrue, truth) => {
                call(quote!(may_be_true), [self.truth(truth)])
            }
            Condition::Test(Test::MayBeFalse, truth) => {
                call(quote!(may_be_false), [self.truth(truth)])
            }
            Condition::Exists(value) => {
                let value = self.value(value).receiver();
                quote!(#value.exists())
            }
            Condition::Is(value, ty) => {
                call(quote!(cx.is), [self.borrowed(value), self.type_number(*ty)])
            }
            Condition::Not(operand) => {
                let operand = self.condition(operand);
                quote!(!#operand)
            }
            Condition::Both(operands) => {
                let [left, right] =
                    operands
                        .each_ref()
                        .map(|operand| match (operand, self.condition(operand)) {
                            (Condition::Either(_), either) => quote!((#either)),
                            (_, other) => other,
                        });
                quote!(#left && #right)
            }
            Condition::Either(operands) => {
                let [left, right] = operands.each_ref().map(|operand| self.condition(operand));
                quote!(#left || #right)
            }
            Condition::Blame(value) => call(quote!(cx.blame), [self.borrowed(value)]),
        }
    }

    /// A `Logical`.
    pub(super) fn truth(&mut self, truth: &Truth) -> TokenStream {
        match truth {
            Truth::Literal(truth) => logical(*truth),
            Truth::Flag(condition) => call(quote!(Logical::from), [self.condition(condition)]),
            Truth::Of(value) => {
                let value = self.value(value).receiver();
                quote!(#value.truth())
            }
            Truth::Not(operand) => {
                let operand = self.truth(operand);
                quote!(#operand.not())
            }
            Truth::And(operands) => {
                let [left, right] = self.truths(operands);
                quote!(#left.and(&|| #right))
            }
            Truth::Or(operands) => {
                let [left, right] = self.truths(operands);
                quote!(#left.or(&|| #right))
            }
            Truth::Xor(operands) => {
                let [left, right] = self.truths(operands);
                quote!(#left.bitxor(#right))
            }
            Truth::Unary(method, operand) => {
                self.method_call(method.name, std::slice::from_ref(operand))
            }
            Truth::Binary(method, operands) => self.method_call(method.name, operands),
            Truth::Within(operands, [includes_low, includes_high]) => {
                let [low, item, high] = operands.each_ref().map(|operand| self.borrowed(operand));
                quote!(cx.within(#low, #includes_low, #item, #includes_high, #high))
            }
            Truth::Among(element, candidates) => call(
                quote!(cx.is_among),
                [self.borrowed(element), self.slice(candidates)],
            ),
            Truth::None(query) => call(quote!(cx.none), self.query(query)),
            Truth::NoneToBlame(query) => call(quote!(cx.none_to_blame), self.query(query)),
        }
    }

    fn truths(&mut self, operands: &[Truth; 2]) -> [TokenStream; 2] {
        operands.each_ref().map(|operand| self.truth(operand))
    }
}
