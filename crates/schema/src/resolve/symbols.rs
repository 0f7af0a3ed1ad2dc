//! What each scope declares and imports.

use crate::resolved::{AlgorithmId, ConstantId, TypeId, VariableId};
use crate::syntax::ast;
use crate::syntax::ast::Name;
use std::collections::BTreeMap;

pub(super) type ScopeId = usize;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Symbol {
    Type(TypeId),
    Algorithm(AlgorithmId),
    Constant(ConstantId),
    Variable(VariableId),
    /// Its declaration or its import has a mistake, which is already reported.
    Broken,
}

#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub symbol: Symbol,
    pub spelling: &'a str,
    /// The import that brings it, unless it is declared here.
    pub import: Option<usize>,
    /// Whether two whole schemas each bring something of this name.
    pub is_ambiguous: bool,
}

#[derive(Default)]
pub(super) struct Scope<'a> {
    pub parent: Option<ScopeId>,
    pub names: BTreeMap<&'a str, Entry<'a>>,
    /// Whether a mistake hides some of its names.
    pub is_open: bool,
}

impl<'a> Scope<'a> {
    pub fn declare(&mut self, name: Name<'a>, symbol: Symbol) {
        self.names.insert(
            name.key,
            Entry {
                symbol,
                spelling: name.text,
                import: None,
                is_ambiguous: false,
            },
        );
    }
}

#[derive(Clone, Copy)]
pub(super) struct Import<'a> {
    pub(super) into: ScopeId,
    pub(super) from: Option<ScopeId>,
    pub(super) interface: &'a ast::Interface<'a>,
    /// The name there and the name here. None stands for the whole schema.
    pub(super) names: Option<(Name<'a>, Name<'a>)>,
    pub is_used: bool,
}
