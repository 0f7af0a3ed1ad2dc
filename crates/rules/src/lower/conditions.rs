//! Logical expressions. Where only one of the three truth values matters, they become plain conditions.

use super::builder::Builder;
use super::plan::{Comparison, Condition, Sort, Test, Truth, Value, method};
use ifc_express_schema::resolved::{Builtin, Expr, ExprKind, Literal, Operator, Prefix};

impl Test {
    /// The same question, of the operand of a NOT.
    pub(super) fn through_not(self) -> Self {
        match self {
            Self::IsTrue => Self::IsFalse,
            Self::IsFalse => Self::IsTrue,
            Self::MayBeFalse => Self::MayBeTrue,
            Self::MayBeTrue => Self::MayBeFalse,
        }
    }

    fn passes_true(self) -> bool {
        matches!(self, Self::IsTrue | Self::MayBeTrue)
    }
}

/// Whether the expression is one that only ever gives a truth value.
pub(super) fn is_logical(expression: &Expr) -> bool {
    match &expression.kind {
        ExprKind::Literal(Literal::Logical(_))
        | ExprKind::Prefix(Prefix::Not, _)
        | ExprKind::Interval(..) => true,
        ExprKind::Binary(operator, _) => {
            operator.precedence() == 0
                || matches!(operator, Operator::And | Operator::Or | Operator::Xor)
        }
        ExprKind::Builtin(builtin, _) => {
            matches!(
                builtin,
                Builtin::Exists | Builtin::Odd | Builtin::ValueIn | Builtin::ValueUnique
            )
        }
        _ => false,
    }
}

/// For `SIZEOF(x) = 0` and its kin: `x`, and whether it is to be empty.
pub(super) fn emptiness(comparison: &Expr) -> Option<(&Expr, bool)> {
    let ExprKind::Binary(operator, operands) = &comparison.kind else {
        return None;
    };
    let ExprKind::Literal(Literal::Integer(count)) = operands[1].kind else {
        return None;
    };
    let is_empty = match (operator, count) {
        (Operator::Equal | Operator::LessOrEqual, 0) | (Operator::Less, 1) => true,
        (Operator::NotEqual | Operator::Greater, 0) | (Operator::GreaterOrEqual, 1) => false,
        _ => return None,
    };
    Some((operands[0].argument_of(Builtin::SizeOf)?, is_empty))
}

fn negated_if(is_negated: bool, truth: Truth<'_>) -> Truth<'_> {
    if is_negated {
        Truth::Not(Box::new(truth))
    } else {
        truth
    }
}

impl<'s> Builder<'_, 's> {
    pub(super) fn condition(&mut self, expression: &'s Expr, test: Test) -> Condition<'s> {
        match &expression.kind {
            ExprKind::Prefix(Prefix::Not, operand) => self.condition(operand, test.through_not()),
            ExprKind::Binary(operator @ (Operator::And | Operator::Or), operands) => {
                let operands = Box::new(
                    operands
                        .each_ref()
                        .map(|operand| self.condition(operand, test)),
                );
                let needs_both = (*operator == Operator::And) == test.passes_true();
                if needs_both {
                    Condition::Both(operands)
                } else {
                    Condition::Either(operands)
                }
            }
            _ => match self.truth(expression) {
                Truth::Flag(flag) if test.passes_true() => *flag,
                Truth::Flag(flag) => Condition::Not(flag),
                Truth::Not(truth) => Condition::Test(test.through_not(), *truth),
                truth => Condition::Test(test, truth),
            },
        }
    }

    pub(super) fn truth(&mut self, expression: &'s Expr) -> Truth<'s> {
        match &expression.kind {
            ExprKind::Literal(Literal::Logical(truth)) => Truth::Literal(*truth),
            ExprKind::Prefix(Prefix::Not, operand) => Truth::Not(Box::new(self.truth(operand))),
            ExprKind::Binary(Operator::And, operands) => Truth::And(self.truths(operands)),
            ExprKind::Binary(Operator::Or, operands) => Truth::Or(self.truths(operands)),
            ExprKind::Binary(Operator::Xor, operands) => Truth::Xor(self.truths(operands)),
            ExprKind::Binary(Operator::In, operands) => self.membership(operands),
            ExprKind::Binary(operator, operands) if operator.precedence() == 0 => self
                .early_exit(expression)
                .unwrap_or_else(|| self.comparison(*operator, operands)),
            ExprKind::Interval(operands, inclusive) => {
                Truth::Within(Box::new(self.each(operands)), *inclusive)
            }
            ExprKind::Builtin(builtin, arguments) if is_logical(expression) => {
                let first = self.value(&arguments[0]);
                match builtin {
                    Builtin::Exists => Truth::Flag(Box::new(Condition::Exists(first))),
                    Builtin::Odd => Truth::Unary(method!(odd(value)), first),
                    Builtin::ValueUnique => Truth::Unary(method!(value_unique(aggregate)), first),
                    _ => Truth::Binary(
                        method!(value_in(aggregate, value)),
                        [first, self.value(&arguments[1])],
                    ),
                }
            }
            _ => Truth::Of(self.value(expression)),
        }
    }

    fn truths(&mut self, operands: &'s [Expr; 2]) -> Box<[Truth<'s>; 2]> {
        Box::new(operands.each_ref().map(|operand| self.truth(operand)))
    }

    fn membership(&mut self, operands: &'s [Expr; 2]) -> Truth<'s> {
        let [element, aggregate] = operands;
        match (
            &element.kind,
            aggregate.argument_of(Builtin::TypeOf),
            aggregate.elements(),
        ) {
            (&ExprKind::TypeName(_, id), Some(subject), _) => {
                Truth::Flag(Box::new(Condition::Is(self.value(subject), id)))
            }
            (_, Some(subject), _) => Truth::Binary(
                method!(is_named(name, value)),
                [self.value(element), self.value(subject)],
            ),
            (_, _, Some(candidates)) => Truth::Among(self.value(element), self.values(candidates)),
            _ => Truth::Binary(method!(is_in(element, aggregate)), self.each(operands)),
        }
    }

    fn comparison(&mut self, operator: Operator, operands: &'s [Expr; 2]) -> Truth<'s> {
        let comparison = match operator {
            Operator::Equal => Comparison::Equal,
            Operator::NotEqual => Comparison::NotEqual,
            Operator::Same => Comparison::Same,
            Operator::NotSame => Comparison::NotSame,
            Operator::Less => Comparison::Less,
            Operator::Greater => Comparison::Greater,
            Operator::LessOrEqual => Comparison::LessOrEqual,
            Operator::GreaterOrEqual => Comparison::GreaterOrEqual,
            Operator::Like => {
                return Truth::Binary(method!(like(text, pattern)), self.each(operands));
            }
            _ => unreachable!("the other operators are no comparisons, or IN"),
        };

        let are_groups = operands
            .iter()
            .all(|operand| matches!(operand.kind, ExprKind::Group(..)));
        if are_groups && matches!(operator, Operator::Equal | Operator::NotEqual) {
            let operands = operands.each_ref().map(|operand| self.partial(operand));
            return self.compared(comparison, operands);
        }

        let operands = self.each(operands);
        self.compared(comparison, operands)
    }

    pub(super) fn compared(&self, comparison: Comparison, operands: [Value<'s>; 2]) -> Truth<'s> {
        let sort = match self.sort_of(&operands[0]) {
            Sort::Generic => self.sort_of(&operands[1]),
            sort => sort,
        };
        Truth::Compare(comparison, sort, operands)
    }

    /// A test of whether a query or an intersection is empty, as a search that stops at its first element.
    fn early_exit(&mut self, comparison: &'s Expr) -> Option<Truth<'s>> {
        let (aggregate, is_empty) = emptiness(comparison)?;
        if let ExprKind::Query(variable, operands) = &aggregate.kind {
            return Some(negated_if(
                !is_empty,
                Truth::None(self.query(*variable, operands)),
            ));
        }

        let operands = aggregate
            .operands_of(Operator::Multiply)
            .filter(|_| !self.plan.is_plain)?;
        let overlap = match self.count_of_types(aggregate) {
            Some(count) => self.compared(Comparison::Greater, [count, Value::Integer(0)]),
            None => Truth::Binary(method!(overlaps(left, right)), self.each(operands)),
        };
        Some(negated_if(is_empty, overlap))
    }
}
