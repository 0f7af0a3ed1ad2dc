//! Printing a [`Truth`] or a [`Condition`].

use ifc_express_rules::lower::plan::{Comparison, Condition, Sort, Test, Truth, Value};
use proc_macro2::TokenStream;
use quote::quote;

use super::brackets::{Precedence, after_prefix, before_dot};
use super::operand::{Form, call, method};
use super::scope::Scope;
use crate::emit::rust_types::logical_literal;

impl Scope<'_, '_> {
    /// A `bool`.
    pub fn condition(&mut self, condition: &Condition) -> TokenStream {
        match condition {
            Condition::Test(test, truth) => self.test(*test, truth),
            Condition::Exists(value) => method(self.receiver(value), "exists", []),
            Condition::Is(value, ty) => {
                let value = self.receiver(value);
                let ty = self.handles.declared(*ty);
                quote!(#value.is::<#ty>())
            }
            Condition::Not(operand) => self.negation(operand),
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

    /// The `bool` that is true where the condition is not.
    pub fn negation(&mut self, condition: &Condition) -> TokenStream {
        match condition {
            Condition::Not(operand) => self.condition(operand),
            Condition::Test(test, truth) => self.test(opposite(*test), truth),
            _ => {
                let condition = after_prefix(self.condition(condition));
                quote!(!#condition)
            }
        }
    }

    fn test(&mut self, test: Test, truth: &Truth) -> TokenStream {
        if let Truth::Compare(comparison, _, operands) = truth
            && let Some(short) = self.short_comparison(test, *comparison, operands)
        {
            return short;
        }
        let subject = match truth {
            Truth::Of(value) => self.receiver(value),
            _ => self.truth(truth),
        };
        let question = match test {
            Test::IsTrue => "is_true",
            Test::IsFalse => "is_false",
            Test::MayBeTrue => "may_be_true",
            Test::MayBeFalse => "may_be_false",
        };
        method(subject, question, [])
    }

    /// A comparison and its test in one, where there is an operator or a method for that.
    ///
    /// An operator is true only where EXPRESS gives TRUE, but for `!=`, which Rust makes the negation of `==`.
    fn short_comparison(
        &mut self,
        test: Test,
        comparison: Comparison,
        operands: &[Value; 2],
    ) -> Option<TokenStream> {
        use Comparison::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
        use Test::{IsFalse, IsTrue, MayBeFalse, MayBeTrue};

        let (comparison, [left, right]) = with_literal_last(comparison, operands);
        let sort = self.sort_of(left);
        let is_number = matches!(sort, Sort::Integer | Sort::Real);
        let has_equality = self.handles.is_copy(&sort) || sort == Sort::Text;
        let operator = match (test, comparison) {
            (IsTrue, Equal) | (IsFalse, NotEqual) if has_equality => quote!(==),
            (MayBeTrue, NotEqual) | (MayBeFalse, Equal) if has_equality => quote!(!=),
            (IsTrue, Less) if is_number => quote!(<),
            (IsTrue, Greater) if is_number => quote!(>),
            (IsTrue, LessOrEqual) if is_number => quote!(<=),
            (IsTrue, GreaterOrEqual) if is_number => quote!(>=),
            (MayBeTrue, Equal) | (MayBeFalse, NotEqual) => {
                return Some(self.method_on("may_equal", [left, right]));
            }
            (MayBeTrue, NotEqual) | (MayBeFalse, Equal) => {
                return Some(self.method_on("may_differ", [left, right]));
            }
            _ => return None,
        };
        let left = self.operand(left);
        let left = if left.is_exactly(&sort, self.handles) {
            left.place()
        } else {
            left.owned_with_type(&sort, self.handles)
        };
        let right = self.operand(right);
        let right = match right.form {
            Form::Wrapper => right.tokens,
            _ => right.place(),
        };
        let [left, right] = [left, right].map(|operand| Precedence::Sum.operand(operand));
        Some(quote!(#left #operator #right))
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
                let (comparison, operands) = with_literal_last(*comparison, operands);
                self.method_on(name_of(comparison), operands)
            }
            Truth::Unary(operation, operand) => method(self.receiver(operand), operation.name, []),
            // `types.contains("A")` for `'A' IN types`, since a literal has no methods.
            Truth::Binary(operation, [name @ Value::Text(_), other])
                if matches!(operation.name, "is_in" | "is_named") =>
            {
                let mirrored = if operation.name == "is_in" {
                    "contains"
                } else {
                    "has_type"
                };
                self.method_on(mirrored, [other, name])
            }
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

fn opposite(test: Test) -> Test {
    match test {
        Test::IsTrue => Test::MayBeFalse,
        Test::IsFalse => Test::MayBeTrue,
        Test::MayBeTrue => Test::IsFalse,
        Test::MayBeFalse => Test::IsTrue,
    }
}

/// `x > 0` for `0 < x`, since a literal has no methods.
fn with_literal_last<'v, 's>(
    comparison: Comparison,
    [left, right]: &'v [Value<'s>; 2],
) -> (Comparison, [&'v Value<'s>; 2]) {
    if !matches!(left, Value::Integer(_) | Value::Real(_) | Value::Text(_)) {
        return (comparison, [left, right]);
    }
    let mirrored = match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::Greater => Comparison::Less,
        Comparison::LessOrEqual => Comparison::GreaterOrEqual,
        Comparison::GreaterOrEqual => Comparison::LessOrEqual,
        symmetric => symmetric,
    };
    (mirrored, [right, left])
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
