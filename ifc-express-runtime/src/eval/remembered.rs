//! All that an evaluation keeps from one rule to the next. `memory`, `lookalikes`, `graphs`, `misfits` and `columns` say
//! how each part is used.

use super::value::Built;
use super::{Key, Val};
use crate::dictionary::tables::AttributeId;
use crate::dictionary::{Column, Shape};
use crate::store::{Span, Symbol};
use foldhash::{HashMap, HashSet};
use std::cell::Cell;
use std::rc::Rc;

pub(super) struct Entry {
    pub(super) value: Val,
    pub(super) flaw: Option<u64>,
    pub(super) is_costly: bool,
    /// Whether it holds entity values, of which each use must get its own.
    pub(super) has_entities: bool,
}

#[derive(Default)]
pub(super) struct Memory {
    pub(super) results: Vec<HashMap<Box<[u64]>, Entry>>,
    /// The sites with results that are not costly.
    pub(super) cheap_sites: HashSet<usize>,
    pub(super) weight: usize,
    pub(super) key: Vec<u64>,
    pub stored_keys: HashMap<ListKey, Option<Rc<HashSet<Key>>>>,
    pub type_names: HashMap<*const Shape, Val>,
    pub graphs: Graphs,
    pub lookalikes: Lookalikes,
    pub misfits: Vec<Val>,
    /// By their fingerprints.
    pub misfit_positions: HashMap<Vec<u64>, u32>,
}

#[derive(Default)]
pub(super) struct Graphs {
    pub(super) gatherings: HashMap<u32, Gathering>,
    /// By the site and the other arguments.
    pub(super) cycle_searches: HashMap<Vec<u64>, HashMap<u32, Visit>>,
}

#[derive(Default)]
pub(super) struct Gathering {
    /// For each instance, one of the two states below, or [`FIRST_SET`] plus the position of its set.
    pub(super) states: Vec<u32>,
    pub(super) sets: Vec<(Vec<u32>, Val)>,
    pub(super) numbers: HashMap<Vec<u32>, u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Visit {
    Open,
    /// No cycle can be reached, and the longest path from it has this length.
    Height(u32),
    Cyclic,
    Unsure,
}

#[derive(Default)]
pub(super) struct Lookalikes {
    pub(super) results: HashMap<Box<[u64]>, Val>,
    /// Those that have had a result.
    pub(super) sites: HashSet<u32>,
    pub(super) key: Vec<u64>,
    /// The entity values of constants, for which no copy can stand in.
    pub(super) constants: HashSet<*const Built>,
}

/// A stored list: its segment and its cells.
pub(super) type ListKey = (u16, Span);

const RECENT_COLUMNS: usize = 32;

#[derive(Default)]
pub(super) struct RecentColumns([Cell<Option<Recent>>; RECENT_COLUMNS]);

#[derive(Clone, Copy)]
pub(super) struct Recent {
    pub kind: Symbol,
    pub attribute: AttributeId,
    pub column: &'static Column,
}

impl RecentColumns {
    #[inline(always)]
    pub fn place_for(&self, kind: Symbol, attribute: AttributeId) -> &Cell<Option<Recent>> {
        &self.0[(usize::from(attribute) + 5 * usize::from(kind)) % RECENT_COLUMNS]
    }
}
