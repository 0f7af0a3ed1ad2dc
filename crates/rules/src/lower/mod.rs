//! [`SchemaSet`] to a plan: the tables, and each rule with every decision and optimisation made.
//!
//! `emit` prints the plan and `interpret` runs it. Neither decides anything, so they cannot drift apart.

mod algorithms;
mod assignments;
mod blame;
mod builder;
mod by_type;
mod conditions;
mod conversions;
mod expressions;
mod idioms;
mod outline;
pub mod plan;
mod queries;
mod searches;
mod shown;
mod sorts;
mod statements;
mod subset;
pub mod tables;
mod value_sorts;
mod whole;

pub use subset::Subset;
pub use value_sorts::Sorts;

use builder::Builder;
use ifc_express_schema::resolved::{
    AlgorithmId, ConstantId, Expr, ExprKind, Role, SchemaSet, Type,
};
use plan::{Algorithm, Condition, Expression, Routine, Sort, Value};
pub use subset::Choices;
use tables::{Computed, Tables};
pub use whole::Plan;

impl<'s> Plan<'s> {
    pub fn new(schema: &'s SchemaSet, choices: &Choices) -> Self {
        let captured = schema
            .variables
            .iter()
            .filter(|variable| variable.is_captured);
        Self {
            schema,
            tables: Tables::new(schema, choices),
            is_plain: choices.is_plain,
            sharing: captured.filter_map(|variable| variable.owner).collect(),
            verdicts: blame::verdict_functions(schema),
        }
    }

    /// The WHERE rule of this number in the tables. Its condition is false only if it is violated.
    pub fn rule(&self, number: usize) -> Routine<'s, Condition<'s>> {
        let mut builder = Builder::new(self, None);
        let (owner, rule) = self.tables.rules[number];
        builder.subject = Some(owner);

        let condition = builder.clause(&rule.condition);
        builder.finish(None, condition)
    }

    /// The paths from `SELF` whose values a finding of that rule shows, between spaces.
    pub fn shown_paths(&self, number: usize) -> String {
        let (owner, rule) = self.tables.rules[number];
        shown::shown_paths(self.schema, owner, rule)
    }

    /// The derivation or the bound of this number in the tables.
    pub fn expression(&self, number: usize) -> Routine<'s, Expression<'s>> {
        let mut builder = Builder::new(self, None);
        let source = self.source_of(number);
        let (origin, sort, value) = match self.tables.expressions[number] {
            Computed::Derived(id) => {
                let attribute = &self.schema[id];
                let name = format!(
                    "{}.{}",
                    self.schema.name_of(attribute.owner),
                    attribute.published_name()
                );
                builder.subject = Some(attribute.owner);

                (
                    (name, self.schema.line_of(attribute.span)),
                    Sort::of(self.schema, &attribute.ty),
                    builder.converted_with_bounds(source, &attribute.ty),
                )
            }
            Computed::Bound(_, _, span) => (
                ("a bound".to_owned(), self.schema.line_of(span)),
                Sort::Integer,
                builder.value(source),
            ),
        };

        builder.finish(
            Some(origin),
            Expression {
                site: None,
                sort,
                value,
            },
        )
    }

    /// The EXPRESS behind [`Self::expression`].
    pub fn source_of(&self, number: usize) -> &'s Expr {
        match self.tables.expressions[number] {
            Computed::Bound(id, ..) => &self.schema[id],
            Computed::Derived(id) => match &self.schema[id].role {
                Role::Derived(value) => value,
                _ => unreachable!("the tables number only attributes that are derived"),
            },
        }
    }

    pub fn constant(&self, id: ConstantId) -> Routine<'s, Expression<'s>> {
        let constant = &self.schema[id];
        let mut builder = Builder::new(self, None);
        let value = builder.converted_with_bounds(&constant.value, &constant.ty);
        let sort = Sort::of(self.schema, &constant.ty);
        if matches!(constant.value.kind, ExprKind::Literal(_)) {
            return builder.finish(
                None,
                Expression {
                    site: None,
                    sort,
                    value,
                },
            );
        }

        let origin = (
            constant.head.name.clone(),
            self.schema.line_of(constant.head.span),
        );
        let site = 2 * self.schema.algorithms.len() + id.0;
        builder.finish(
            Some(origin),
            Expression {
                site: Some(site as u32),
                sort,
                value,
            },
        )
    }

    pub fn algorithm(&self, id: AlgorithmId) -> Routine<'s, Algorithm<'s>> {
        Builder::new(self, Some(id)).algorithm(id)
    }

    /// A call of a function with arguments of unknown types, which are the routine's locals in their order.
    pub fn outside_call(&self, id: AlgorithmId) -> Routine<'s, Value<'s>> {
        let mut builder = Builder::new(self, None);
        let mut arguments = Vec::new();
        for &parameter in &self.schema[id].parameters {
            let local = builder.new_local(
                &self.schema[parameter].name,
                Sort::Generic,
                plan::Holding::Reference,
            );
            let argument = builder.local(local);
            arguments.push(builder.convert(argument, &Type::Generic, &self.schema[parameter].ty));
        }
        let call = Value::Call(builder.callee(id), arguments);
        builder.finish(None, call)
    }
}
