//! What the routines of a schema share while they are printed.

use ifc_express_rules::lower::plan::Routine;

use super::globals::Global;
use super::handles::Handles;
use super::scope::Scope;
use crate::emit::Emitter;

pub(super) struct Rules<'a> {
    pub emitter: &'a Emitter<'a>,
    pub handles: Handles<'a>,
    /// Those that something calls, and that may not have been printed yet.
    pub pending: Vec<Global>,
}

impl<'a> Rules<'a> {
    pub fn new(emitter: &'a Emitter<'a>) -> Self {
        Self {
            emitter,
            handles: Handles::new(emitter),
            pending: Vec::new(),
        }
    }

    pub fn open<Body>(&mut self, routine: Routine<'a, Body>) -> (Scope<'_, 'a>, Body) {
        Scope::open(routine, self.emitter, &mut self.handles, &mut self.pending)
    }
}
