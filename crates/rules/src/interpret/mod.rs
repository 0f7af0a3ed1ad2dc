//! A plan as a schema that the runtime can use at once. It decides nothing, and calls what generated code would.

mod conditions;
mod scope;
mod statements;
mod tables;
mod values;

use std::sync::OnceLock;

use ifc_express_runtime as runtime;
use runtime::backend::tables::{Origin, Type};
use runtime::backend::{Code, Cx, Val};

use crate::lower::plan::{Algorithm, Condition, Expression, Routine};
use crate::lower::{Choices, Plan};
use ifc_express_schema::resolved::{AlgorithmId, ConstantId, ExprKind, SchemaSet};
use ifc_express_schema::stack::on_large_stack;
use scope::Scope;

/// A routine with more expressions than this may nest too deeply to be lowered on the stack of whoever first runs it.
const SMALL_ROUTINE: usize = 120;

/// A routine, with what the runtime wants of it for good.
struct Loaded<Body> {
    origin: Option<&'static Origin>,
    targets: Vec<Type>,
    locals: usize,
    body: Body,
}

impl<Body> Loaded<Body> {
    fn new(plan: &Plan, routine: Routine<'static, Body>) -> Self {
        Self {
            origin: routine
                .origin
                .map(|(name, line)| &*Box::leak(Box::new((&*name.leak(), line)))),
            targets: routine
                .targets
                .iter()
                .map(|target| tables::ty(&plan.tables, target))
                .collect(),
            locals: routine.locals.len(),
            body: routine.body,
        }
    }
}

/// Routines by their numbers, each lowered when it is first run.
struct Routines<Body>(Vec<OnceLock<Box<Loaded<Body>>>>);

impl<Body: Send> Routines<Body> {
    fn new(count: usize) -> Self {
        Self(std::iter::repeat_with(OnceLock::new).take(count).collect())
    }

    /// `contains` searches the routine's EXPRESS.
    #[inline]
    fn get(
        &self,
        number: usize,
        plan: &Plan<'static>,
        contains: impl Fn(&mut dyn FnMut(&ExprKind) -> bool) -> bool,
        lower: impl Fn() -> Routine<'static, Body> + Sync,
    ) -> &Loaded<Body> {
        self.0[number].get_or_init(|| {
            let mut count = 0;
            let is_large = contains(&mut |_| {
                count += 1;
                count > SMALL_ROUTINE
            });
            Box::new(Loaded::new(
                plan,
                if is_large {
                    on_large_stack(&lower)
                } else {
                    lower()
                },
            ))
        })
    }
}

pub struct Program {
    plan: &'static Plan<'static>,
    rules: Routines<Condition<'static>>,
    expressions: Routines<Expression<'static>>,
    constants: Routines<Expression<'static>>,
    algorithms: Routines<Algorithm<'static>>,
}

/// A schema that lives as long as the process.
#[derive(Clone, Copy)]
pub struct Interpreted {
    pub schema: &'static runtime::Schema,
    pub program: &'static Program,
}

pub fn load(schema: &'static SchemaSet, choices: &Choices) -> Interpreted {
    let plan = &*Box::leak(Box::new(Plan::new(schema, choices)));
    let program = &*Box::leak(Box::new(Program {
        plan,
        rules: Routines::new(plan.tables.rules.len()),
        expressions: Routines::new(plan.tables.expressions.len()),
        constants: Routines::new(schema.constants.len()),
        algorithms: Routines::new(schema.algorithms.len()),
    }));

    let schema = runtime::Schema::new(tables::load(&plan.tables), program)
        .reporting(plan.tables.reporting().leak());
    Interpreted {
        schema: Box::leak(Box::new(schema)),
        program,
    }
}

impl Program {
    #[inline]
    fn algorithm(&self, id: AlgorithmId) -> &Loaded<Algorithm<'static>> {
        let source = &self.plan.schema[id];
        let contains = |mut test: &mut dyn FnMut(&ExprKind) -> bool| {
            source.contains(&mut test)
                || source
                    .rules()
                    .iter()
                    .any(|rule| rule.condition.contains(&mut test))
        };
        self.algorithms
            .get(id.0, self.plan, contains, || self.plan.algorithm(id))
    }

    fn constant(&self, cx: &Cx, id: ConstantId) -> Val {
        let source = &self.plan.schema[id].value;
        let constant = self.constants.get(
            id.0,
            self.plan,
            |mut test| source.contains(&mut test),
            || self.plan.constant(id),
        );
        self.evaluate(cx, constant, &Val::Unset)
    }

    #[inline]
    fn evaluate(&self, cx: &Cx, routine: &Loaded<Expression<'static>>, this: &Val) -> Val {
        let _frame = match routine.origin.map(|origin| cx.enter(origin)) {
            Some(None) => return Val::Unset,
            frame => frame,
        };
        let scope = Scope::new(self, cx, &routine.targets, this);
        match routine.body.site {
            Some(site) => cx.remember(site, &[], &|| scope.value(&routine.body.value)),
            None => scope.value(&routine.body.value),
        }
    }

    /// A function of the schema, for arguments of any type.
    pub fn function(
        &'static self,
        id: AlgorithmId,
    ) -> impl Fn(&Cx, &[Val]) -> Val + Send + Sync + use<> {
        let call = Loaded::new(self.plan, self.plan.outside_call(id));
        move |cx, arguments| {
            Scope {
                locals: arguments,
                ..Scope::new(self, cx, &call.targets, &Val::Unset)
            }
            .value(&call.body)
        }
    }
}

impl Code for Program {
    fn is_plain(&self) -> bool {
        self.plan.is_plain
    }
    fn rule(&self, cx: &Cx, number: u32, this: &Val) -> bool {
        let number = number as usize;
        let contains = |mut test: &mut dyn FnMut(&ExprKind) -> bool| {
            self.plan.tables.rules[number]
                .1
                .condition
                .contains(&mut test)
        };
        let rule = self
            .rules
            .get(number, self.plan, contains, || self.plan.rule(number));
        Scope::new(self, cx, &rule.targets, this).holds(&rule.body)
    }

    fn expression(&self, cx: &Cx, number: u32, this: &Val) -> Val {
        let number = number as usize;
        let contains = |mut test: &mut dyn FnMut(&ExprKind) -> bool| {
            self.plan.source_of(number).contains(&mut test)
        };
        self.evaluate(
            cx,
            self.expressions
                .get(number, self.plan, contains, || self.plan.expression(number)),
            this,
        )
    }

    fn global_rule(&self, cx: &Cx, number: usize, clause: usize) -> bool {
        statements::global_rule(
            self,
            cx,
            self.algorithm(self.plan.tables.global_rules[number].id),
            clause,
        )
    }
}
