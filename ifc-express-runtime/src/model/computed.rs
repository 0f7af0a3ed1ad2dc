//! The entity values that derived attributes have made, and that are in no file.

use crate::dictionary::tables::AttributeId;
use crate::eval::{Built, Val};
use foldhash::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Entity values that accessors have handed out as instances. The model holds them so that instances stay `Copy`.
#[derive(Default)]
pub(super) struct Computed(Mutex<Handouts>);

#[derive(Default)]
pub(super) struct Handouts {
    pub(super) entities: Vec<Arc<Built>>,
    pub(super) positions: HashMap<usize, u32>,
    /// The derived attributes that gave them, so that a second read gives the same ones.
    pub(super) derived: HashMap<(u32, AttributeId), Val>,
}

impl Computed {
    pub(super) fn lock(&self) -> MutexGuard<'_, Handouts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// An edit outdates them, and no instance that was handed out outlives an edit.
    pub fn clear(&mut self) {
        *self = Self::default();
    }
}

impl Clone for Computed {
    fn clone(&self) -> Self {
        Self::default()
    }
}
