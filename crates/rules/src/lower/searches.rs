//! Putting the runtime's searches in the place of the [`Idiom`]s that they stand in for.

use super::builder::{Block, Builder};
use super::idioms::{Idiom, Over, recognise};
use super::plan::{Condition, Holding, Link, Search, Statement, Test, Truth, Value, method};
use ifc_express_schema::resolved::{AlgorithmId, Expr, ExprKind, Operator, Role, VariableId};

impl<'s> Builder<'_, 's> {
    fn link(&mut self, Over(variable, expression): Over<'s>) -> Link<'s> {
        let outer_local = self.variables.get(&variable).copied();
        let outer_queries = std::mem::take(&mut self.queries);
        let link = Link {
            instance: self.declare(variable, Holding::Element),
            value: self.value(expression),
        };
        self.queries = outer_queries;
        self.variables
            .extend(outer_local.map(|local| (variable, local)));
        link
    }

    fn gathering(
        &mut self,
        function: AlgorithmId,
        start: Value<'s>,
        own: Over<'s>,
        next: Over<'s>,
    ) -> Search<'s> {
        Search::Gather {
            site: function.0 as u32,
            start,
            own: self.link(own),
            next: self.link(next),
        }
    }

    /// If the function is an idiom, starts it with the search, whose result stands unless it is `?`.
    pub(super) fn try_search_first(&mut self, id: AlgorithmId, block: &mut Block<'s>) -> bool {
        let Some(idiom) = recognise(self.schema, id) else {
            return false;
        };

        let start = self.local(0);
        let search = match idiom {
            Idiom::Reach { next } => Search::Reach {
                start,
                avoided: self.local(1),
                next: self.link(next),
            },
            Idiom::Gather { own, next } | Idiom::Meet { own, next, .. } => {
                self.gathering(id, start, own, next)
            }
            Idiom::Acyclic { key, next } => Search::IsAcyclic {
                site: id.0 as u32,
                context: (2..self.schema[id].parameters.len())
                    .map(|parameter| self.local(parameter))
                    .collect(),
                start,
                avoided: self.local(1),
                key: self.link(key),
                next: self.link(next),
            },
        };

        let found = self.fix("found", Value::Search(Box::new(search)), block);
        let mut result = self.local(found);
        if let Idiom::Meet { wanted, .. } = idiom {
            let overlaps =
                Truth::Binary(method!(overlaps(left, right)), [result, self.value(wanted)]);
            result = Value::Truth(Box::new(Truth::Flag(Box::new(Condition::Test(
                Test::IsTrue,
                overlaps,
            )))));
        }

        block.push(Statement::If(
            Condition::Exists(self.local(found)),
            vec![Statement::Return(Some(result))],
            Vec::new(),
        ));
        true
    }

    /// For `QUERY(y <* population | f(x, y) AND ..)`, where `f` meets an inverse of `y`: only those `y` that can pass.
    pub(super) fn narrowed_source(
        &mut self,
        element: VariableId,
        source: &'s Expr,
        condition: &'s Expr,
    ) -> Option<Value<'s>> {
        let first = std::iter::successors(Some(condition), |both| {
            Some(&both.operands_of(Operator::And)?[0])
        })
        .last()?;
        let (&ExprKind::Population(entity), ExprKind::Call(id, arguments)) =
            (&source.kind, &first.kind)
        else {
            return None;
        };

        let [item, other] = &arguments[..] else {
            return None;
        };
        if self.plan.is_plain
            || !other.is_variable(element)
            || !matches!(item.kind, ExprKind::Variable(id) if id != element)
        {
            return None;
        }

        let Idiom::Meet { own, next, wanted } = recognise(self.schema, *id)? else {
            return None;
        };
        let ExprKind::Attribute(holder, inverse) = &wanted.kind else {
            return None;
        };
        if !matches!(
            (&holder.kind, &self.schema[*inverse].role),
            (ExprKind::Variable(_), Role::Inverse { .. })
        ) {
            return None;
        }

        let start = self.value(item);
        let members = Value::Search(Box::new(self.gathering(*id, start, own, next)));
        Some(Value::Search(Box::new(Search::Holders {
            members,
            inverse: *inverse,
            population: Value::Population(entity),
        })))
    }
}
