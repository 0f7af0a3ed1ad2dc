//! Remembering results, so that work which many instances ask for is done once.
//!
//! Say that a rule on each of 10,000 faces calls `dimension_of(context)` with the same context. The first call runs, and
//! its result is stored under the function's number and a fingerprint of the arguments. The other calls get it back.
//!
//! This is sound because a model does not change while it is checked, the lowering marks only work that has no other
//! effect, and only identical values have the same fingerprint. A call that failed is not stored. A result that holds
//! entity values is copied for each use, since two calls would have made two values that `:=:` tells apart.
//!
//! Whether a result is worth storing shows only here, from the number of steps that it took.

use std::cell::{RefCell, RefMut};
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

use super::remembered::Entry;
use super::remembered::Memory;
use super::value::{Collection, UNTYPED};
use super::{Cx, Val};
use crate::dictionary::tables::{AttributeId, Kind};

/// A result that took fewer steps is quicker to work out again.
pub const WORTH_KEEPING: i64 = 48;
/// A result that took this many outlives [`Cx::forget_cheap_results`].
const COSTLY: i64 = 1024;
/// Words of keys and elements of results, past which all is forgotten: a rule over all pairs would keep each pair.
const CAPACITY: usize = 1 << 23;

/// What is remembered.
#[derive(Clone, Copy)]
pub(super) enum Site {
    UsersInAnyRole,
    /// A derived attribute, or the users through an explicit or an inverse one.
    Attribute(AttributeId),
    /// A function, a constant or a run of statements, by the number that the lowering gave it.
    Lowered(u32),
}

/// Where the work for a result started.
pub struct Mark {
    steps_left: i64,
    outer_flaw: Option<u64>,
    outside_reads: u64,
}

impl Mark {
    /// For work that started with these steps left, and with no flaw met.
    pub(super) fn at(steps_left: i64) -> Self {
        Self {
            steps_left,
            outer_flaw: None,
            outside_reads: 0,
        }
    }
}

/// Appends words that only an identical value gives. False if there are none such.
pub(super) fn fingerprint(value: &Val, key: &mut Vec<u64>) -> bool {
    let word = |variant: u64, tag: u16, payload: u32| {
        variant << 56 | u64::from(tag) << 32 | u64::from(payload)
    };

    match *value {
        Val::Instance(position) => key.push(position.into()),
        Val::Unset => key.push(word(1, 0, 0)),
        Val::Logical(truth, tag) => key.push(word(2, tag, truth as u32)),
        Val::Item(item, tag) => key.push(word(3, tag, item.into())),
        Val::Population(entity) => key.push(word(4, entity, 0)),
        Val::Integer(integer, tag) => key.extend([word(5, tag, 0), integer as u64]),
        Val::Real(real, tag) => key.extend([word(6, tag, 0), real.to_bits()]),
        Val::Literal(text, tag) => {
            key.extend([word(7, tag, text.len() as u32), text.as_ptr().addr() as u64])
        }
        Val::StoredText(segment, text, tag) => key.extend([word(8, tag, text), segment.into()]),
        Val::Users(attribute, target, kind) => {
            key.extend([word(9, attribute, target), kind as u64])
        }
        Val::StoredList(ty, segment, span, tag) => {
            key.extend([
                word(10, tag, span.start),
                word(0, segment, span.len),
                std::ptr::from_ref(ty).addr() as u64,
            ]);
        }
        Val::Aggregate(ref collection, UNTYPED) if collection.depth <= 1 => {
            let (lower, upper) = collection.bounds;
            key.push(word(
                11,
                collection.kind as u16,
                collection.elements.len() as u32,
            ));
            key.extend([lower, upper].map(|bound| bound.unwrap_or(i64::MIN) as u64));
            return collection
                .elements
                .iter()
                .all(|element| fingerprint(element, key));
        }
        Val::Name(_) | Val::Text(..) | Val::Bits(..) | Val::Entity(_) | Val::Aggregate(..) => {
            return false;
        }
    }
    true
}

fn has_entities(value: &Val) -> bool {
    match value {
        Val::Aggregate(collection, _) => collection.elements.iter().any(has_entities),
        other => matches!(other, Val::Entity(_)),
    }
}

impl Memory {
    fn make_key(&mut self, inputs: &[&Val]) -> bool {
        self.key.clear();
        inputs.iter().all(|input| fingerprint(input, &mut self.key))
    }
}

impl Cx<'_> {
    pub(super) fn memory(&self) -> RefMut<'_, Memory> {
        self.memory
            .get_or_init(|| Box::new(RefCell::default()))
            .borrow_mut()
    }

    #[inline]
    fn number_of(&self, site: Site) -> usize {
        match site {
            Site::UsersInAnyRole => 0,
            Site::Attribute(attribute) => 1 + usize::from(attribute),
            Site::Lowered(number) => 1 + self.schema.tables.attributes.len() + number as usize,
        }
    }

    #[inline]
    pub(super) fn has_results(&self, site: Site) -> bool {
        let Some(memory) = self.memory.get() else {
            return false;
        };
        let results = &memory.borrow().results;
        results
            .get(self.number_of(site))
            .is_some_and(|results| !results.is_empty())
    }

    #[inline]
    pub(super) fn recall_at(&self, site: Site, inputs: &[&Val]) -> Option<Val> {
        let memory = &mut *self.memory.get()?.borrow_mut();
        let site = self.number_of(site);
        if memory.results.get(site)?.is_empty() || !memory.make_key(inputs) {
            return None;
        }
        let entry = memory.results[site].get(memory.key.as_slice())?;
        self.note_flaw(entry.flaw);
        if inputs.is_empty() {
            return Some(entry.value.clone());
        }

        self.note_outside_read();
        Some(if entry.has_entities {
            memory.lookalikes.renewed(&entry.value)
        } else {
            entry.value.clone()
        })
    }

    /// The result that [`Self::keep`] was given for these inputs, if it is still there.
    pub fn recall(&self, site: u32, inputs: &[&Val]) -> Option<Val> {
        self.recall_lookalike(site, inputs)
            .or_else(|| self.recall_at(Site::Lowered(site), inputs))
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            steps_left: self.steps_left.get(),
            outer_flaw: self.flaw.take(),
            outside_reads: self.outside_reads.get(),
        }
    }

    /// Ends the work that started at `mark`, and keeps its result if that is worth it.
    pub fn keep(&self, site: u32, mark: Mark, inputs: &[&Val], value: &Val) {
        if mark.outside_reads == self.outside_reads.get()
            && !self.has_failed()
            && self.flaw.get().is_none()
        {
            self.keep_for_lookalikes(site, inputs, value);
        }
        self.keep_at(Site::Lowered(site), mark, inputs, value);
    }

    #[inline]
    pub(super) fn keep_at(&self, site: Site, mark: Mark, inputs: &[&Val], value: &Val) {
        let cost = mark.steps_left - self.steps_left.get();
        // A constant is always kept, so that it has one identity.
        if (cost >= WORTH_KEEPING && !self.is_plain || inputs.is_empty()) && !self.has_failed() {
            self.store_result(site, inputs, value, cost >= COSTLY || inputs.is_empty());
        }
        if mark.outer_flaw.is_some() {
            self.flaw.set(mark.outer_flaw);
        }
    }

    /// The values that [`Self::keep_bundle`] was given for this input, which [`Val::element`] takes apart.
    pub fn recall_bundle(&self, site: u32, input: &Val) -> Option<Val> {
        input
            .exists()
            .then(|| self.recall_at(Site::Lowered(site), &[input]))?
    }

    /// As [`Self::keep`], for several results.
    pub fn keep_bundle(&self, site: u32, mark: Mark, input: &Val, values: &[&Val]) {
        let elements = values.iter().map(|&value| value.clone()).collect();
        let bundle = Collection {
            kind: Kind::Any,
            bounds: (None, None),
            elements,
            depth: 1,
            keys: OnceLock::new(),
        };

        self.keep_at(
            Site::Lowered(site),
            mark,
            &[input],
            &Val::Aggregate(Arc::new(bundle), UNTYPED),
        );
    }

    pub(super) fn store_result(&self, site: Site, inputs: &[&Val], value: &Val, is_costly: bool) {
        let memory = &mut *self.memory();
        if !memory.make_key(inputs) {
            return;
        }

        if inputs.is_empty() {
            memory.lookalikes.add_constant(value);
        }

        let elements = if let Val::Aggregate(collection, _) = value {
            collection.elements.len()
        } else {
            0
        };
        memory.weight += 8 + memory.key.len() + elements;

        if memory.weight > CAPACITY.max(16 * self.data.len()) {
            memory.results.clear();
            memory.weight = 0;
        }

        let site = self.number_of(site);
        memory
            .results
            .resize_with(memory.results.len().max(site + 1), HashMap::default);
        let entry = Entry {
            value: value.clone(),
            flaw: self.flaw.get(),
            is_costly,
            has_entities: has_entities(value),
        };

        memory.results[site].insert(memory.key.as_slice().into(), entry);
        if !is_costly {
            memory.cheap_sites.insert(site);
        }
    }

    /// The pure `body`, or what it gave before for the same inputs.
    pub fn remember(&self, site: u32, inputs: &[&Val], body: &dyn Fn() -> Val) -> Val {
        if let Some(value) = self.recall(site, inputs) {
            return value;
        }
        let mark = self.mark();
        let value = body();
        self.keep(site, mark, inputs, &value);
        value
    }

    #[inline]
    pub(super) fn remember_at(
        &self,
        site: Site,
        inputs: &[&Val],
        body: impl FnOnce() -> Val,
    ) -> Val {
        if let Some(value) = self.recall_at(site, inputs) {
            return value;
        }
        let mark = self.mark();
        let value = body();
        self.keep_at(site, mark, inputs, &value);
        value
    }

    /// Cheap results serve the instances near the one that asked. Dropping them keeps the memory in the cache.
    pub(crate) fn forget_cheap_results(&self) {
        let memory = &mut *self.memory();
        for site in memory.cheap_sites.drain() {
            if let Some(results) = memory.results.get_mut(site) {
                results.retain(|_, entry| entry.is_costly);
            }
        }
    }
}
