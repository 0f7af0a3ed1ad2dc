//! The routines of a loaded schema, each lowered when it is first run.

use std::sync::OnceLock;

use ifc_express_runtime::backend::tables::{Origin, Type};
use ifc_express_schema::limits;
use ifc_express_schema::resolved::{self, AlgorithmId, ConstantId, Expr, Statement};
use ifc_express_schema::stack::with_stack_for;

use super::tables;
use crate::lower::Plan;
use crate::lower::plan::{Algorithm, Condition, Expression, Routine};

/// A routine with more expressions than this may nest too deeply for the stack of whoever runs it.
const SMALL_ROUTINE: usize = 120;

/// A routine, with what the runtime wants of it for good.
pub(super) struct Loaded<Body> {
    pub origin: Option<&'static Origin>,
    pub targets: Vec<Type>,
    pub locals: usize,
    pub body: Body,
    is_small: bool,
}

impl<Body> Loaded<Body> {
    pub fn new(plan: &Plan, routine: Routine<'static, Body>) -> Self {
        let origin = routine
            .origin
            .map(|(name, line)| &*Box::leak(Box::new((&*name.leak(), line))));
        let targets = routine
            .targets
            .iter()
            .map(|target| tables::ty(&plan.tables, target))
            .collect();

        Self {
            origin,
            targets,
            locals: routine.locals.len(),
            body: routine.body,
            is_small: false,
        }
    }

    /// The body, if it can be walked with no eye on the stack.
    #[inline]
    pub fn body_if_small(&self) -> Option<&Body> {
        self.is_small.then_some(&self.body)
    }
}

/// How many expressions there are in it, with itself.
fn size_of_expression(expression: &Expr) -> usize {
    let mut count = 0;
    expression.contains(&mut |_| {
        count += 1;
        false
    });
    count
}

fn size_of_algorithm(algorithm: &resolved::Algorithm) -> usize {
    let initial = algorithm.locals.iter().flat_map(|(_, initial)| initial);
    let body = algorithm.body.iter().flat_map(Statement::all_expressions);
    let clauses = algorithm.rules().iter().map(|rule| &*rule.condition);

    initial
        .chain(body)
        .chain(clauses)
        .map(size_of_expression)
        .sum()
}

/// Routines by their numbers.
struct Routines<Body>(Vec<OnceLock<Box<Loaded<Body>>>>);

impl<Body: Send> Routines<Body> {
    fn new(count: usize) -> Self {
        Self(std::iter::repeat_with(OnceLock::new).take(count).collect())
    }

    #[inline]
    fn get(
        &self,
        number: usize,
        plan: &Plan<'static>,
        size: impl Fn() -> usize,
        lower: impl Fn() -> Routine<'static, Body> + Sync,
    ) -> &Loaded<Body> {
        self.0[number].get_or_init(|| {
            let count = size();
            let is_small = count <= SMALL_ROUTINE;

            let routine = if is_small {
                lower()
            } else {
                with_stack_for(count + limits::NESTING, &lower)
            };
            Box::new(Loaded {
                is_small,
                ..Loaded::new(plan, routine)
            })
        })
    }
}

pub struct Program {
    pub(super) plan: &'static Plan<'static>,
    rules: Routines<Condition<'static>>,
    expressions: Routines<Expression<'static>>,
    constants: Routines<Expression<'static>>,
    algorithms: Routines<Algorithm<'static>>,
}

impl Program {
    pub(super) fn new(plan: &'static Plan<'static>) -> Self {
        Self {
            plan,
            rules: Routines::new(plan.tables.rules.len()),
            expressions: Routines::new(plan.tables.expressions.len()),
            constants: Routines::new(plan.schema.constants.len()),
            algorithms: Routines::new(plan.schema.algorithms.len()),
        }
    }

    #[inline]
    pub(super) fn domain_rule(&self, number: u32) -> &Loaded<Condition<'static>> {
        let number = number as usize;
        let size = || size_of_expression(&self.plan.tables.rules[number].1.condition);

        self.rules
            .get(number, self.plan, size, || self.plan.rule(number))
    }

    /// A derived attribute or a bound.
    #[inline]
    pub(super) fn derivation(&self, number: u32) -> &Loaded<Expression<'static>> {
        let number = number as usize;
        let size = || size_of_expression(self.plan.source_of(number));

        self.expressions
            .get(number, self.plan, size, || self.plan.expression(number))
    }

    pub(super) fn constant(&self, id: ConstantId) -> &Loaded<Expression<'static>> {
        let size = || size_of_expression(&self.plan.schema[id].value);

        self.constants
            .get(id.0, self.plan, size, || self.plan.constant(id))
    }

    #[inline]
    pub(super) fn algorithm(&self, id: AlgorithmId) -> &Loaded<Algorithm<'static>> {
        let size = || size_of_algorithm(&self.plan.schema[id]);

        self.algorithms
            .get(id.0, self.plan, size, || self.plan.algorithm(id))
    }
}
