//! The routines of a plan as Rust.
//!
//! The rules and derived attributes of an entity or a type become methods of its handle, and algorithms and constants
//! become functions. For a subset, only what its rules reach is printed.
//!
//! The statements of an algorithm first become [`actions`], which are reshaped to read as Rust that a person wrote.
//! That never changes what is evaluated, or in which order.

mod actions;
mod algorithms;
mod brackets;
mod conditions;
mod conversions;
mod flow;
mod globals;
mod handles;
mod methods;
mod operand;
mod queries;
mod reads;
mod reshaping;
mod scope;
mod statements;
mod targets;
mod values;
mod variables;

use ifc_express_rules::lower::plan::Routine;
use ifc_express_schema::resolved::AttributeId;
use proc_macro2::TokenStream;
use std::collections::BTreeMap;

use super::Emitter;
use super::layout::Items;
pub(super) use globals::{Global, Globals};
use handles::Handles;
use scope::Scope;

/// The code of a schema's rules, by module, and the paths by which the tables name it.
pub(super) struct RuleCode {
    pub rules: Items,
    pub algorithms: Items,
    pub calls: Items,
    pub constants: Items,
    pub paths: MethodPaths,
}

#[derive(Default)]
pub(super) struct MethodPaths {
    /// By the numbers that the plan gives to WHERE rules.
    pub rules: Vec<TokenStream>,
    pub derivations: BTreeMap<AttributeId, TokenStream>,
}

/// What all routines of a schema share while they are printed.
struct Rules<'a> {
    emitter: &'a Emitter<'a>,
    handles: Handles<'a>,
    /// Those that something calls, and that may not have been printed yet.
    pending: Vec<Global>,
}

impl<'a> Rules<'a> {
    fn open<Body>(&mut self, routine: Routine<'a, Body>) -> (Scope<'_, 'a>, Body) {
        Scope::open(routine, self.emitter, &mut self.handles, &mut self.pending)
    }
}

impl Emitter<'_> {
    pub(super) fn rule_code(&self) -> RuleCode {
        let mut rules = Rules {
            emitter: self,
            handles: Handles::new(self),
            pending: Vec::new(),
        };
        let (methods, paths) = rules.methods();
        let mut functions = rules.functions();
        functions
            .constants
            .append(rules.handles.targets.constants());
        RuleCode {
            rules: rules.handles.finish(methods),
            algorithms: functions.algorithms,
            calls: functions.calls,
            constants: functions.constants,
            paths,
        }
    }
}
