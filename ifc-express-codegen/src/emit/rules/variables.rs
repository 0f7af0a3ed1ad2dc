//! How each variable of the function being compiled is held, read and changed.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Rules;
use super::expressions::Operand;
use crate::emit::layout::number;
use crate::emit::names::PrivateNames;
use crate::schema::{AlgorithmId, Expr, VariableId};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Holding {
    Owned,
    Reference,
    MutableReference,
}

struct Local {
    name: Ident,
    holding: Holding,
    is_used: bool,
    is_changed: bool,
}

#[derive(Default)]
pub(super) struct Frame<'a> {
    pub algorithm: Option<AlgorithmId>,
    /// The UNTIL of the innermost loop, which a SKIP must still test.
    pub until: Option<&'a Expr>,
    pub queries: Vec<super::queries::OpenQuery>,
    locals: HashMap<VariableId, Local>,
    taken: PrivateNames,
}

impl Rules<'_> {
    pub(super) fn temporary(&mut self, wish: &str) -> Ident {
        self.frame.taken.fresh(wish, |name| self.taken.contains(name))
    }

    pub(super) fn declare(&mut self, id: VariableId, holding: Holding) -> Ident {
        let name = self.temporary(&self.schema[id].name);
        self.frame.locals.insert(id, Local { name: name.clone(), holding, is_used: false, is_changed: false });
        name
    }

    /// From here on the variable is a copy of its own, under the same name.
    pub(super) fn redeclare_as_owned(&mut self, id: VariableId) {
        self.frame.locals.entry(id).and_modify(|local| local.holding = Holding::Owned);
    }

    /// The pattern that binds a variable. Ask once all that uses it is compiled.
    pub(super) fn pattern(&self, id: VariableId) -> TokenStream {
        let Local { name, holding, is_used, is_changed } = &self.frame.locals[&id];
        let name = if *is_used { name.clone() } else { format_ident!("_{name}") };
        if *is_changed && *holding == Holding::Owned { quote!(mut #name) } else { quote!(#name) }
    }

    pub(super) fn name_of(&self, id: VariableId) -> Ident {
        self.frame.locals[&id].name.clone()
    }

    pub(super) fn is_used(&self, id: VariableId) -> bool {
        self.frame.locals[&id].is_used
    }

    /// The algorithms around `id` that share variables with those inside them, outermost first.
    pub(super) fn sharing_ancestors(&self, id: AlgorithmId) -> Vec<AlgorithmId> {
        let ancestors = std::iter::successors(self.schema[id].head.parent, |&parent| self.schema[parent].head.parent);
        let mut sharing: Vec<_> = ancestors.filter(|ancestor| self.captured.contains(ancestor)).collect();
        sharing.reverse();
        sharing
    }

    /// What holds the shared variables of `owner`.
    pub(super) fn shared(&self, owner: AlgorithmId) -> Ident {
        format_ident!("_shared_{}", self.sharing_ancestors(owner).len())
    }

    fn shared_slot(&self, id: VariableId) -> Option<(Ident, TokenStream)> {
        let owner = self.schema[id].owner.filter(|_| self.schema[id].is_captured)?;
        let slot = number(
            id.0 - self.schema[owner]
                .parameters
                .first()
                .or(self.schema[owner].locals.first().map(|(first, _)| first))?
                .0,
        );
        Some((self.shared(owner), quote!(#slot)))
    }

    pub(super) fn read(&mut self, id: VariableId) -> Operand {
        if let Some((shared, slot)) = self.shared_slot(id) {
            return Operand::Temporary(quote!(#shared.get(#slot)));
        }
        // A local that an earlier one's initial value reads has no value yet.
        let Some(local) = self.frame.locals.get_mut(&id) else { return Operand::Temporary(quote!(Val::Unset)) };
        local.is_used = true;
        let name = &local.name;
        if local.holding == Holding::Owned { Operand::Place(quote!(#name)) } else { Operand::Reference(quote!(#name)) }
    }

    /// The name of a variable that is about to change, and its `&mut`. None if it is shared.
    pub(super) fn borrow_mutably(&mut self, id: VariableId) -> Option<(Ident, TokenStream)> {
        let local = self.frame.locals.get_mut(&id).filter(|_| !self.schema[id].is_captured)?;
        (local.is_used, local.is_changed) = (true, true);
        let name = local.name.clone();
        let borrow = if local.holding == Holding::Owned { quote!(&mut #name) } else { quote!(#name) };
        Some((name, borrow))
    }

    pub(super) fn write(&mut self, id: VariableId, value: TokenStream) -> TokenStream {
        match (self.shared_slot(id), self.borrow_mutably(id)) {
            (Some((shared, slot)), _) => quote!(#shared.set(#slot, #value);),
            (None, Some((name, _))) => quote!(#name.set(#value);),
            (None, None) => unreachable!("a variable is declared before any statement"),
        }
    }

    /// Lets `change` act on a `&mut` of the variable.
    pub(super) fn change(&mut self, id: VariableId, change: impl FnOnce(&TokenStream) -> TokenStream) -> TokenStream {
        if let Some((_, borrow)) = self.borrow_mutably(id) {
            return change(&borrow);
        }
        let (copy, value) = (self.temporary("copy"), self.read(id).owned());
        let (change, write) = (change(&quote!(&mut #copy)), self.write(id, quote!(#copy)));
        quote!(let mut #copy = #value; #change #write)
    }
}
