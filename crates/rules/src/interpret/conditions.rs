//! Evaluating a [`Truth`] or a [`Condition`].

use ifc_express_runtime::Logical;
use ifc_express_runtime::backend::Val;
use ifc_express_runtime::backend::rules::{is_false, is_true, may_be_false, may_be_true};

use super::scope::Scope;
use super::values::{apart, references};
use crate::lower::plan::{Comparison, Condition, Test, Truth};

impl Scope<'_, '_> {
    pub(super) fn holds(&self, condition: &Condition<'static>) -> bool {
        let cx = self.cx;
        match condition {
            Condition::Test(Test::IsTrue, truth) => is_true(self.truth(truth)),
            Condition::Test(Test::IsFalse, truth) => is_false(self.truth(truth)),
            Condition::Test(Test::MayBeTrue, truth) => may_be_true(self.truth(truth)),
            Condition::Test(Test::MayBeFalse, truth) => may_be_false(self.truth(truth)),
            Condition::Exists(value) => self.with(value, Val::exists),
            Condition::Is(value, ty) => self.with(value, |value| cx.is(value, ty.0 as u16)),
            Condition::Not(operand) => !self.holds(operand),
            Condition::Both(operands) => {
                cx.has_stack_left() && self.holds(&operands[0]) && self.holds(&operands[1])
            }
            Condition::Either(operands) => {
                cx.has_stack_left() && (self.holds(&operands[0]) || self.holds(&operands[1]))
            }
            Condition::Blame(value) => apart(|| cx.blame(&self.value(value))),
        }
    }

    pub(super) fn truth(&self, truth: &Truth<'static>) -> Logical {
        let cx = self.cx;
        match truth {
            Truth::Compare(comparison, _, operands) => {
                self.with_both(operands, |left, right| match comparison {
                    Comparison::Equal => cx.eq(left, right),
                    Comparison::NotEqual => cx.ne(left, right),
                    Comparison::Same => cx.same(left, right),
                    Comparison::NotSame => cx.not_same(left, right),
                    Comparison::Less => cx.lt(left, right),
                    Comparison::Greater => cx.gt(left, right),
                    Comparison::LessOrEqual => cx.le(left, right),
                    Comparison::GreaterOrEqual => cx.ge(left, right),
                })
            }
            Truth::Binary(method, operands) => {
                self.with_both(operands, |left, right| (method.run)(cx, left, right))
            }
            Truth::Of(value) => self.with(value, Val::truth),
            Truth::Literal(truth) => *truth,
            Truth::Flag(condition) => self.holds(condition).into(),
            Truth::Not(operand) => !self.inner_truth(operand),
            Truth::And(operands) => self
                .inner_truth(&operands[0])
                .and(|| self.inner_truth(&operands[1])),
            Truth::Or(operands) => self
                .inner_truth(&operands[0])
                .or(|| self.inner_truth(&operands[1])),
            Truth::Xor(operands) => self.inner_truth(&operands[0]) ^ self.inner_truth(&operands[1]),
            Truth::Unary(method, operand) => apart(|| (method.run)(cx, &self.value(operand))),
            Truth::Within(operands, [includes_low, includes_high]) => apart(|| {
                let [low, item, high] = operands.each_ref().map(|operand| self.value(operand));
                cx.within(&low, *includes_low, &item, *includes_high, &high)
            }),
            Truth::Among(element, candidates) => {
                apart(|| cx.is_among(&self.value(element), &references(&self.values(candidates))))
            }
            Truth::None(query) => self.over(query, |source, keep| cx.none(source, keep)),
            Truth::NoneToBlame(query) => {
                self.over(query, |source, keep| cx.none_to_blame(source, keep))
            }
        }
    }

    fn inner_truth(&self, truth: &Truth<'static>) -> Logical {
        if self.cx.has_stack_left() {
            self.truth(truth)
        } else {
            Logical::Unknown
        }
    }
}
