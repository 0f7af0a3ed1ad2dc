//! What an expression can see.

use std::rc::Rc;

use ifc_express_runtime::backend::rules::Captured;
use ifc_express_runtime::backend::tables::Type;
use ifc_express_runtime::backend::{Cx, Invariants, Val};

use super::program::Program;
use crate::lower::plan::LocalId;

#[derive(Clone, Copy)]
pub(super) struct Scope<'a, 'm> {
    pub program: &'a Program,
    pub cx: &'a Cx<'m>,
    pub targets: &'a [Type],
    pub this: &'a Val,
    pub locals: &'a [Val],
    pub shared: &'a [Rc<Captured>],
    /// That of the innermost query.
    pub binding: Option<&'a Binding<'a>>,
}

/// The element that a query or a search has come to.
pub(super) struct Binding<'a> {
    local: LocalId,
    pub element: &'a Val,
    pub invariants: &'a Invariants,
    outer: Option<&'a Binding<'a>>,
}

impl<'a, 'm> Scope<'a, 'm> {
    #[inline]
    pub fn new(program: &'a Program, cx: &'a Cx<'m>, targets: &'a [Type], this: &'a Val) -> Self {
        Self {
            program,
            cx,
            targets,
            this,
            locals: &[],
            shared: &[],
            binding: None,
        }
    }

    #[inline]
    pub fn with_element<T>(
        &self,
        local: LocalId,
        element: &Val,
        invariants: &Invariants,
        run: impl FnOnce(&Scope) -> T,
    ) -> T {
        let binding = Binding {
            local,
            element,
            invariants,
            outer: self.binding,
        };
        run(&Scope {
            binding: Some(&binding),
            ..*self
        })
    }

    #[inline]
    pub fn binding_of(&self, local: LocalId) -> &'a Binding<'a> {
        let mut bindings = std::iter::successors(self.binding, |binding| binding.outer);
        bindings
            .find(|binding| binding.local == local)
            .expect("an element is read only inside its query")
    }
}
