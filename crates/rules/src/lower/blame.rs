//! Where the form of a rule shows which instances break it.

use std::collections::BTreeSet;

use ifc_express_runtime::Logical;

use super::builder::{Block, Builder};
use super::conditions::emptiness;
use super::plan::{self, Condition, Test, Truth};
use ifc_express_schema::resolved::{
    AlgorithmId, Builtin, Expr, ExprKind, Literal, Operator, Repeat, SchemaSet, Statement, Type,
};

/// The functions that a clause of a global rule hands whole populations to, for its verdict.
pub(super) fn verdict_functions(schema: &SchemaSet) -> BTreeSet<AlgorithmId> {
    let clauses = schema
        .algorithms
        .iter()
        .flat_map(|algorithm| algorithm.rules());
    let mut pending: Vec<_> = clauses.map(|clause| &*clause.condition).collect();
    let mut functions = BTreeSet::new();
    while let Some(alternative) = pending.pop() {
        match &alternative.kind {
            ExprKind::Binary(Operator::Or, operands) => pending.extend(operands.iter()),
            ExprKind::Call(id, arguments)
                if arguments
                    .iter()
                    .any(|argument| matches!(argument.kind, ExprKind::Population(_))) =>
            {
                functions.insert(*id);
            }
            _ => {}
        }
    }
    functions
}

/// The first `aggregate[counter]` in a loop.
fn element_of(repeat: &Repeat) -> Option<&Expr> {
    let (counter, [_, last, _]) = repeat.counter.as_ref()?;
    let aggregate = last
        .argument_of(Builtin::HiIndex)
        .or(last.argument_of(Builtin::SizeOf))?;

    let mut pending: Vec<_> = repeat
        .body
        .iter()
        .flat_map(Statement::all_expressions)
        .collect();
    while let Some(expression) = pending.pop() {
        if matches!(&expression.kind, ExprKind::Index(operands) if operands[0] == *aggregate && operands[1].is_variable(*counter))
        {
            return Some(expression);
        }
        pending.extend(expression.operands());
    }
    None
}

impl<'s> Builder<'_, 's> {
    /// A WHERE clause, which is false only if it is violated. Then each of its alternatives is.
    pub(super) fn clause(&mut self, clause: &'s Expr) -> Condition<'s> {
        match clause.operands_of(Operator::Or) {
            Some(operands) => Condition::Either(Box::new(
                operands.each_ref().map(|operand| self.clause(operand)),
            )),
            None => self.demand(clause),
        }
    }

    /// A part of a clause that violates it by being false.
    fn demand(&mut self, demand: &'s Expr) -> Condition<'s> {
        if let Some(operands) = demand.operands_of(Operator::And) {
            return Condition::Both(Box::new(
                operands.each_ref().map(|operand| self.demand(operand)),
            ));
        }

        if let Some((
            Expr {
                kind: ExprKind::Query(variable, operands),
                ..
            },
            true,
        )) = emptiness(demand)
        {
            return Condition::Test(
                Test::MayBeTrue,
                Truth::NoneToBlame(self.query(*variable, operands)),
            );
        }

        let condition = self.condition(demand, Test::MayBeTrue);
        match self.too_many(demand) {
            Some(all) => {
                Condition::Either(Box::new([condition, Condition::Blame(self.value(all))]))
            }
            None => condition,
        }
    }

    /// The aggregate, if the demand is one of a global rule, and is broken only by its having too many elements.
    fn too_many(&self, demand: &'s Expr) -> Option<&'s Expr> {
        self.algorithm?;
        if let Some((aggregate, true)) = emptiness(demand) {
            return Some(aggregate);
        }
        let [size, _] = demand
            .operands_of(Operator::LessOrEqual)
            .or(demand.operands_of(Operator::Less))?;
        size.argument_of(Builtin::SizeOf)
    }

    /// What a violation inside this loop is to name: its element, in an algorithm that gives just one verdict.
    pub(super) fn suspect_in(&self, repeat: &'s Repeat) -> Option<&'s Expr> {
        let id = self.algorithm?;
        let gives_one_verdict =
            self.schema[id].rules().len() == 1 || self.plan.verdicts.contains(&id);
        let is_instance = |element: &&Expr| matches!(element.ty, Type::Named(_));
        self.suspect.or_else(|| {
            gives_one_verdict
                .then(|| element_of(repeat))
                .flatten()
                .filter(is_instance)
        })
    }

    /// Blames the suspect if `statement` is one by which a loop settles on a violation.
    pub(super) fn blame_before(&mut self, statement: &Statement, block: &mut Block<'s>) {
        let (Some(suspect), Some(id)) = (self.suspect, self.algorithm) else {
            return;
        };

        let is_false =
            |value: &Expr| value.kind == ExprKind::Literal(Literal::Logical(Logical::False));
        let settles = match (statement, self.schema[id].rules()) {
            (Statement::Return(Some(value)), _) => is_false(value),
            (Statement::Assign(flag, value), [clause]) => {
                *clause.condition == *flag && is_false(value)
            }
            (Statement::Escape, [clause]) => !clause
                .condition
                .contains(&mut |kind| matches!(kind, ExprKind::Query(..))),
            _ => false,
        };

        if settles {
            block.push(plan::Statement::Blame(self.value(suspect)));
        }
    }
}
