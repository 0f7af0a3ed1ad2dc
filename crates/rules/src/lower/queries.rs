//! `QUERY`, in which what does not depend on the element is evaluated once.

use ifc_express_runtime::backend::Invariants;

use super::builder::{Builder, OpenQuery};
use super::by_type::asks_only_for_type;
use super::plan::{Holding, Query, Test, Value};
use ifc_express_schema::resolved::{Expr, ExprKind, VariableId};

impl<'s> Builder<'_, 's> {
    pub(super) fn query(
        &mut self,
        variable: VariableId,
        [source, condition]: &'s [Expr; 2],
    ) -> Box<Query<'s>> {
        let source = self
            .narrowed_source(variable, source, condition)
            .unwrap_or_else(|| self.value(source));
        let is_by_type =
            !self.plan.is_plain && asks_only_for_type(self.schema, variable, condition);
        let element = self.declare_as(variable, self.sort_of(&source).element(), Holding::Element);
        self.queries.push(OpenQuery {
            variable,
            element,
            invariants: 0,
        });
        let condition = self.condition(condition, Test::IsTrue);
        self.queries.pop();

        Box::new(Query {
            source,
            element,
            condition,
            is_by_type,
        })
    }

    /// The expression as one that the innermost query evaluates once, if it can be and that is worth it.
    pub(super) fn invariant(&mut self, expression: &'s Expr) -> Option<Value<'s>> {
        let element = self
            .queries
            .last()
            .filter(|query| query.invariants < Invariants::COUNT)?
            .variable;
        let is_cheap = |operand: &&Expr| operand.operands().is_empty();
        let is_worth_it = matches!(expression.kind, ExprKind::Call(..) | ExprKind::Provided(..))
            || !expression.operands().iter().all(is_cheap);

        // An inner algorithm can change the variables that it shares.
        let mut varies = |kind: &ExprKind| match *kind {
            ExprKind::Variable(id) => id == element || self.schema[id].is_captured,
            ExprKind::Call(id, _) => self.plan.sharing_levels(id) > 0,
            _ => false,
        };
        if self.plan.is_plain || !is_worth_it || expression.contains(&mut varies) {
            return None;
        }

        let query = self.queries.pop()?;
        let invariant = Value::Invariant(
            query.element,
            query.invariants,
            Box::new(self.value(expression)),
        );
        self.queries.push(OpenQuery {
            invariants: query.invariants + 1,
            ..query
        });
        Some(invariant)
    }
}
