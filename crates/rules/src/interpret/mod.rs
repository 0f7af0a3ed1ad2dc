//! A plan as a schema that the runtime can use at once. It decides nothing, and calls what generated code would.

mod conditions;
mod program;
mod scope;
mod statements;
mod tables;
mod typed;
mod values;

use ifc_express_runtime as runtime;
use ifc_express_schema::resolved::{AlgorithmId, SchemaSet};
use runtime::backend::{Code, Cx, Val};

pub use program::Program;

use crate::lower::{Choices, Plan};
use program::Loaded;
use scope::Scope;

/// A schema that lives as long as the process.
#[derive(Clone, Copy)]
pub struct Interpreted {
    pub schema: &'static runtime::Schema,
    pub program: &'static Program,
}

pub fn load(schema: &'static SchemaSet, choices: &Choices) -> Interpreted {
    let plan = &*Box::leak(Box::new(Plan::new(schema, choices)));
    let program = &*Box::leak(Box::new(Program::new(plan)));
    let schema = runtime::Schema::new(tables::load(&plan.tables), program)
        .reporting(plan.tables.reporting().leak());

    Interpreted {
        schema: Box::leak(Box::new(schema)),
        program,
    }
}

impl Program {
    /// A function of the schema, for arguments of any type.
    pub fn function(
        &'static self,
        id: AlgorithmId,
    ) -> impl Fn(&Cx, &[Val]) -> Val + Send + Sync + use<> {
        let call = Loaded::new(self.plan, self.plan.outside_call(id));

        move |cx, arguments| {
            let scope = Scope {
                locals: arguments,
                ..Scope::new(self, cx, &call.targets, &Val::Unset)
            };
            scope.value(&call.body)
        }
    }
}

impl Code for Program {
    fn is_plain(&self) -> bool {
        self.plan.is_plain
    }

    fn rule(&self, cx: &Cx, number: u32, this: &Val) -> bool {
        let rule = self.domain_rule(number);
        let typed = rule.body_if_small().filter(|_| !self.plan.is_plain);

        typed.is_some_and(|body| typed::is_sure_to_hold(self, cx, body, this))
            || Scope::new(self, cx, &rule.targets, this).holds(&rule.body)
    }

    fn shown_paths(&self, number: u32) -> Option<String> {
        Some(self.plan.shown_paths(number as usize))
    }

    fn expression(&self, cx: &Cx, number: u32, this: &Val) -> Val {
        values::evaluate(self, cx, self.derivation(number), this)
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
