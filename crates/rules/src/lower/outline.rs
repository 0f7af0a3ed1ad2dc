//! A small function with its helper variables and needless guards seen through, so that its shape can be matched.

use std::collections::HashMap;

use super::conditions::emptiness;
use ifc_express_schema::resolved::{
    AggregateKind, AlgorithmId, Builtin, Expr, ExprKind, Literal, Repeat, SchemaSet, Statement,
    Type, VariableId,
};

/// Any function of a known shape is far smaller.
const MOST_EXPRESSIONS: usize = 150;

#[derive(Clone, Copy)]
pub(super) struct Each<'s> {
    pub counter: VariableId,
    /// The aggregate as the loop names it, and what that stands for.
    pub named: &'s Expr,
    pub source: &'s Expr,
}

pub(super) enum Step<'s> {
    /// A loop over all elements of an aggregate.
    Each(Each<'s>, Vec<Self>),
    When(&'s Expr, Vec<Self>),
    /// An assignment to a variable that grows.
    Set(VariableId, &'s Expr),
    Return(&'s Expr),
}

pub(super) struct Outline<'s> {
    schema: &'s SchemaSet,
    /// What each variable that is assigned once, before the last loop, stands for in that loop.
    helpers: HashMap<VariableId, &'s Expr>,
    pub steps: Vec<Step<'s>>,
}

impl<'s> Outline<'s> {
    /// None if the function does anything that a [`Step`] cannot say.
    pub fn of(schema: &'s SchemaSet, id: AlgorithmId) -> Option<Self> {
        let function = &schema[id];
        let mut count = 0;
        let is_large = function.contains(&mut |_| {
            count += 1;
            count > MOST_EXPRESSIONS
        });
        if is_large
            || function
                .parameters
                .iter()
                .any(|&parameter| schema[parameter].is_assigned)
        {
            return None;
        }

        let assignments: Vec<_> = function
            .body
            .iter()
            .flat_map(Statement::with_nested)
            .filter_map(Statement::assignment)
            .collect();
        let growing = assignments
            .iter()
            .filter(|(variable, value)| value.mentions(*variable))
            .map(|(variable, _)| *variable);

        let mut reader = Reader {
            schema,
            growing: growing.collect(),
            known: HashMap::new(),
            last_known: HashMap::new(),
        };
        let mut steps = Vec::new();
        for (local, initial) in &function.locals {
            if let Some(initial) = initial {
                reader.assign(*local, initial, &mut steps)?;
            }
        }

        reader.read(&function.body, &mut steps)?;
        let is_assigned_once = |variable: &VariableId| {
            assignments
                .iter()
                .filter(|(other, _)| other == variable)
                .count()
                <= 1
        };

        let mut helpers = reader.last_known;
        helpers.retain(|variable, _| is_assigned_once(variable));
        Some(Self {
            schema,
            helpers,
            steps,
        })
    }

    /// The expression, or what it stands for if it is a helper variable.
    pub fn meaning(&self, expression: &'s Expr) -> &'s Expr {
        match expression.kind {
            ExprKind::Variable(id) => self.helpers.get(&id).copied().unwrap_or(expression),
            _ => expression,
        }
    }

    /// Whether the expression is a pure function of these variables alone.
    pub fn depends_only_on(&self, expression: &Expr, is_given: &dyn Fn(&Expr) -> bool) -> bool {
        fn check(
            schema: &SchemaSet,
            expression: &Expr,
            is_given: &dyn Fn(&Expr) -> bool,
            bound: &mut Vec<VariableId>,
        ) -> bool {
            match expression.kind {
                _ if is_given(expression) => return true,
                ExprKind::Variable(id) => return bound.contains(&id),
                ExprKind::Query(element, _) => bound.push(element),
                ExprKind::Call(id, _) if schema[id].head.parent.is_some() => return false,
                _ => {}
            }
            expression
                .operands()
                .into_iter()
                .all(|operand| check(schema, operand, is_given, bound))
        }
        check(self.schema, expression, is_given, &mut Vec::new())
    }
}

impl Each<'_> {
    pub fn is_element(&self, expression: &Expr) -> bool {
        matches!(&expression.kind, ExprKind::Index(operands) if operands[0] == *self.named && operands[1].is_variable(self.counter))
    }
}

struct Reader<'s> {
    schema: &'s SchemaSet,
    /// The variables that are assigned from themselves.
    growing: Vec<VariableId>,
    /// What each other variable holds at the statement that is being read.
    known: HashMap<VariableId, &'s Expr>,
    /// What was known where the last loop started.
    last_known: HashMap<VariableId, &'s Expr>,
}

impl<'s> Reader<'s> {
    fn assign(
        &mut self,
        variable: VariableId,
        value: &'s Expr,
        steps: &mut Vec<Step<'s>>,
    ) -> Option<()> {
        // Any other type could change a value, or where its indexes start.
        let Type::Aggregate(aggregate) = &self.schema[variable].ty else {
            return None;
        };
        if aggregate.kind == AggregateKind::Array {
            return None;
        }

        if self.growing.contains(&variable) {
            steps.push(Step::Set(variable, value));
        } else {
            self.known.insert(variable, value);
        }
        Some(())
    }

    fn read(&mut self, statements: &'s [Statement], steps: &mut Vec<Step<'s>>) -> Option<()> {
        for statement in statements {
            match statement {
                Statement::Assign(
                    Expr {
                        kind: ExprKind::Variable(variable),
                        ..
                    },
                    value,
                ) => self.assign(*variable, value, steps)?,
                Statement::Return(Some(value)) => steps.push(Step::Return(value)),
                Statement::Repeat(repeat) => {
                    let each = self.each(repeat)?;

                    // What the loop assigns has its earlier value only in the first turn.
                    let assigned: Vec<_> = repeat
                        .body
                        .iter()
                        .flat_map(Statement::assigned_variables)
                        .collect();
                    self.last_known.clone_from(&self.known);
                    self.last_known
                        .retain(|variable, _| !assigned.contains(variable));
                    steps.push(Step::Each(each, self.nested(&repeat.body)?));
                }
                Statement::If(guard, then, otherwise)
                    if otherwise.is_empty() && is_needless(guard, then) =>
                {
                    self.read(then, steps)?
                }
                Statement::If(condition, then, otherwise)
                    if otherwise.is_empty() || then.iter().any(Statement::diverges) =>
                {
                    steps.push(Step::When(condition, self.nested(then)?));
                    self.read(otherwise, steps)?;
                }
                _ => return None,
            }
        }
        Some(())
    }

    /// Statements that may run any number of times, so what they assign is not known before or after.
    fn nested(&mut self, statements: &'s [Statement]) -> Option<Vec<Step<'s>>> {
        let assigned: Vec<_> = statements
            .iter()
            .flat_map(Statement::assigned_variables)
            .collect();
        let mut steps = Vec::new();
        self.known
            .retain(|variable, _| !assigned.contains(variable));
        self.read(statements, &mut steps)?;
        self.known
            .retain(|variable, _| !assigned.contains(variable));
        Some(steps)
    }

    fn each(&self, repeat: &'s Repeat) -> Option<Each<'s>> {
        let (counter, named) = whole_range(repeat)?;
        let ExprKind::Variable(variable) = named.kind else {
            return None;
        };

        let is_reassigned = repeat
            .body
            .iter()
            .flat_map(Statement::assigned_variables)
            .any(|other| other == variable);
        let source = self.known.get(&variable).copied().unwrap_or(named);
        (!is_reassigned).then_some(Each {
            counter,
            named,
            source,
        })
    }
}

/// The counter and the aggregate of `REPEAT i := 1 TO HIINDEX(aggregate);`.
fn whole_range(repeat: &Repeat) -> Option<(VariableId, &Expr)> {
    let (counter, [first, last, step]) = repeat.counter.as_ref()?;
    let is_one = |limit: &Expr| limit.kind == ExprKind::Literal(Literal::Integer(1));
    let is_plain = is_one(first)
        && is_one(step)
        && repeat.while_condition.is_none()
        && repeat.until_condition.is_none();
    let aggregate = last
        .argument_of(Builtin::HiIndex)
        .or(last.argument_of(Builtin::SizeOf))?;
    is_plain.then_some((*counter, aggregate))
}

/// Whether the guard only keeps a loop from having no turns.
fn is_needless(guard: &Expr, guarded: &[Statement]) -> bool {
    let ([Statement::Repeat(repeat)], Some((aggregate, false))) = (guarded, emptiness(guard))
    else {
        return false;
    };
    whole_range(repeat).is_some_and(|(_, other)| other == aggregate)
}
