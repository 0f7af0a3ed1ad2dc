//! From an instance's id to its position among the records.

use foldhash::{HashMap, HashSet};

/// A table for ids that are near the count of instances, and a hash map for the rest, so that
/// memory does not depend on how large an id is.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ids {
    dense: Vec<u32>,
    sparse: HashMap<u64, u32>,
    /// The ids that more than one record has.
    twins: HashSet<u64>,
}

const ABSENT: u32 = u32::MAX;

impl Ids {
    #[inline]
    pub fn get(&self, id: u64) -> Option<u32> {
        match usize::try_from(id).ok().and_then(|id| self.dense.get(id)) {
            Some(&position) if position != ABSENT => Some(position),
            _ => self.get_sparse(id),
        }
    }

    #[inline(never)]
    fn get_sparse(&self, id: u64) -> Option<u32> {
        self.sparse.get(&id).copied()
    }

    /// Of two records with one id, the first keeps it.
    #[inline]
    pub fn insert(&mut self, id: u64, position: u32) {
        if id >= self.dense.len() as u64 {
            if id > u64::from(position) * 16 + (1 << 18) {
                if *self.sparse.entry(id).or_insert(position) != position {
                    self.twins.insert(id);
                }
                return;
            }
            self.dense.resize(
                (id as usize + 1).next_multiple_of(if id < 64 { 64 } else { 1024 }),
                ABSENT,
            );
        }

        let entry = &mut self.dense[id as usize];
        if *entry == ABSENT && (self.sparse.is_empty() || !self.sparse.contains_key(&id)) {
            *entry = position;
        } else {
            self.twins.insert(id);
        }
    }

    /// Whether the id cannot tell which record is meant.
    pub fn is_ambiguous(&self, id: u64) -> bool {
        self.twins.contains(&id)
    }

    pub fn remove(&mut self, id: u64) {
        if let Some(entry) = usize::try_from(id)
            .ok()
            .and_then(|id| self.dense.get_mut(id))
        {
            *entry = ABSENT;
        }
        self.sparse.remove(&id);
    }
}
