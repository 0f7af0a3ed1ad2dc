//! The names of the routines that are no methods: algorithms, constants and bounds.

use std::collections::BTreeMap;

use ifc_express_rules::lower::Plan;
use ifc_express_rules::lower::tables::Computed;
use ifc_express_schema::resolved::{AlgorithmId, ConstantId, Head, SchemaSet};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::emit::names::{self, PrivateNames};

/// These sort as the generated table of routines lists them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::emit) enum Global {
    Algorithm(AlgorithmId),
    Constant(ConstantId),
    /// By its number among the expressions of the plan.
    Bound(usize),
}

pub(in crate::emit) struct Globals {
    names: BTreeMap<Global, Ident>,
    adapters: Vec<Ident>,
}

impl Globals {
    pub fn new(schema: &SchemaSet, plan: &Plan) -> Self {
        let wish = |head: &Head| match head.parent {
            Some(parent) => format!("{}_{}", schema[parent].head.name, head.name),
            None => head.name.clone(),
        };
        let algorithms = schema
            .algorithm_ids()
            .map(|id| (Global::Algorithm(id), wish(&schema[id].head)));
        let constants = (0..schema.constants.len())
            .map(ConstantId)
            .map(|id| (Global::Constant(id), wish(&schema[id].head)));
        let bounds = plan
            .tables
            .expressions
            .iter()
            .enumerate()
            .filter_map(|(number, computed)| {
                let Computed::Bound(_, owner, _) = *computed else {
                    return None;
                };
                let wish = format!("{}_bound", schema.name_of(owner));
                Some((Global::Bound(number), wish))
            });

        let mut taken = PrivateNames::default();
        let names = algorithms
            .chain(constants)
            .chain(bounds)
            .map(|(global, wish)| (global, taken.fresh(&wish, |_| false)))
            .collect();
        let adapters = schema
            .algorithm_ids()
            .map(|id| taken.fresh(&format!("{}_for_user", schema[id].head.name), |_| false))
            .collect();
        Self { names, adapters }
    }

    pub fn all(&self) -> impl Iterator<Item = Global> {
        self.names.keys().copied()
    }

    /// Its function in the module `algorithms`, `call` or `constant`.
    pub fn name(&self, global: Global) -> &Ident {
        &self.names[&global]
    }

    /// The function in the module `call` through which a user's call reaches this one.
    pub fn adapter(&self, id: AlgorithmId) -> &Ident {
        &self.adapters[id.0]
    }

    /// The constant for its position in the table of routines.
    pub fn position_name(&self, global: Global) -> Ident {
        format_ident!("{}", names::unraw(self.name(global)).to_ascii_uppercase())
    }

    pub fn position(&self, global: Global) -> TokenStream {
        let name = self.position_name(global);
        quote!(routine::#name)
    }
}
