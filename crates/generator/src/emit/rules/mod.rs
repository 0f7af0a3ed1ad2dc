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
mod routines;
mod scope;
mod statements;
mod targets;
mod values;
mod variables;

use ifc_express_schema::resolved::{AlgorithmId, ConstantId, TypeId};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::BTreeMap;

use super::Emitter;
use super::layout::Items;
use algorithms::Functions;
pub(super) use globals::{Global, Globals};
pub(super) use methods::MethodPaths;
use routines::Rules;

/// The code of a schema's rules, by module, and the paths by which the tables name it.
pub(super) struct RuleCode {
    pub rules: Items,
    pub algorithms: Items,
    pub calls: Items,
    pub constants: Items,
    pub paths: MethodPaths,
}

/// A declaration of any kind.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Owner {
    Type(TypeId),
    Algorithm(AlgorithmId),
    Constant(ConstantId),
}

impl Emitter<'_> {
    /// The code of each declaration that has any, by itself.
    pub(super) fn rule_bodies(&self) -> BTreeMap<Owner, String> {
        let mut rules = Rules::new(self);
        let mut bodies = BTreeMap::new();
        for (id, methods) in rules.methods().0 {
            let (handle, code) = (rules.handles.handle(id), methods.code);
            bodies.insert(
                Owner::Type(id),
                Items::from_iter([quote!(impl #handle { #code })]),
            );
        }
        for (global, functions) in rules.functions() {
            match global {
                Global::Algorithm(id) => bodies.insert(Owner::Algorithm(id), functions.algorithms),
                Global::Constant(id) => bodies.insert(Owner::Constant(id), functions.constants),
                Global::Bound(_) => None,
            };
        }
        let text = |(owner, items): (_, Items)| (owner, items.print_after(TokenStream::new()));
        bodies.into_iter().map(text).collect()
    }

    pub(super) fn rule_code(&self) -> RuleCode {
        let mut rules = Rules::new(self);
        let (methods, paths) = rules.methods();
        let mut functions = Functions::default();
        for one in rules.functions().into_values() {
            functions.algorithms.append(one.algorithms);
            functions.calls.append(one.calls);
            functions.constants.append(one.constants);
        }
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
