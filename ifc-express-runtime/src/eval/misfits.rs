//! Values that stand where another type is declared, such as a text in the place of a number.
//!
//! A rule takes such a value as it is. The small types of compiled rules have no room for one, so the evaluation
//! keeps it, and they hold its position.

use super::memory::fingerprint;
use super::{Cx, Val};

/// It is valid until the next rule starts.
#[derive(Clone, Copy)]
pub struct Misfit(pub(crate) u32);

impl Cx<'_> {
    /// None if the rule has met more of them than it may keep.
    #[cold]
    pub(crate) fn keep_misfit(&self, value: Val) -> Option<Misfit> {
        // A loop may read the same value a million times.
        let mut key = Vec::new();
        let has_key = fingerprint(&value, &mut key);
        let count = self.memory().misfits.len();
        if has_key && let Some(&position) = self.memory().misfit_positions.get(&key) {
            return Some(Misfit(position));
        }
        if !self.may_build(count + 1) {
            return None;
        }

        self.has_notes.set(true);
        let memory = &mut *self.memory();
        memory.misfits.push(value);
        if has_key {
            memory.misfit_positions.insert(key, count as u32);
        }
        Some(Misfit(count as u32))
    }

    #[cold]
    pub(crate) fn misfit(&self, Misfit(position): Misfit) -> Val {
        self.memory().misfits[position as usize].clone()
    }
}
