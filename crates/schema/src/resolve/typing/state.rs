//! What the resolver notes down for the checks that come after it.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::HashMap;

use crate::resolved::{AttributeId, TypeId, VariableId};
use crate::source::Span;

#[derive(Default)]
pub(in crate::resolve) struct State {
    /// Each attribute that redeclares another, and that other.
    pub redeclarations: Vec<(AttributeId, AttributeId)>,
    /// Each inverse attribute, the one after its `FOR`, and where that is named.
    pub inverses: Vec<(AttributeId, AttributeId, Span)>,
    /// What happens to variables, in the order of the text.
    pub uses: Vec<Use>,
    /// The expressions that have a warning. Whatever uses one of them gets none, since it would only follow from that.
    pub(super) warned: foldhash::HashSet<Span>,
    /// For each select that was asked about, what its values can be.
    pub(super) alternatives: RefCell<HashMap<TypeId, Rc<[TypeId]>>>,
    /// For each entity that was asked about, one entity that stands for its whole graph of supertypes and subtypes.
    pub(super) graphs: RefCell<HashMap<TypeId, TypeId>>,
}

#[derive(Clone, Copy)]
pub(in crate::resolve) enum Use {
    Read(VariableId, Span),
    /// From here on the variable may have a value.
    Write(VariableId),
    LoopStart,
    LoopEnd,
}
