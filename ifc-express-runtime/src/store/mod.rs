//! What a file says, in flat arrays. The store knows no schema.

mod cell;
mod changes;
mod convert;
mod ids;
mod reuse;
mod segment;
mod symbols;
mod users;

pub(crate) use cell::{Cell, Tag};
pub(crate) use convert::{check_writable, to_value};
pub use segment::Span;
pub(crate) use segment::{Content, Segment};
pub(crate) use symbols::{BROKEN, Name, REMOVED, STRAY, Symbol, Symbols};
pub(crate) use users::{Direction, Users};

use crate::Value;

/// One instance: its values are a span of one segment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub id: u64,
    pub values: Span,
    /// Zero for an instance that was not read from a file.
    pub line: u32,
    pub kind: Symbol,
    pub segment: u16,
}

impl Record {
    #[inline]
    pub fn is_instance(&self) -> bool {
        self.kind != STRAY && self.kind != REMOVED
    }
}

/// A `DATA` section: where its records start, and its name and schema if it has them.
#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub first_record: usize,
    pub parameters: Vec<Value>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Store {
    /// In file order. The position of a record changes only in [`Self::reclaim_records`].
    pub records: Vec<Record>,
    pub segments: Vec<Segment>,
    pub sections: Vec<Section>,
    pub symbols: Symbols,
    pub ids: ids::Ids,
    /// How many records are instances.
    pub instances: usize,
    /// How many are of removed instances.
    removed: usize,
}

impl Store {
    #[inline(always)]
    pub fn push(&mut self, record: Record) -> u32 {
        let position = self.records.len() as u32;
        if record.is_instance() {
            self.ids.insert(record.id, position);
            self.instances += 1;
        }
        self.records.push(record);
        position
    }

    #[inline]
    pub fn record(&self, position: u32) -> &Record {
        &self.records[position as usize]
    }

    #[inline]
    pub fn segment(&self, number: u16) -> &Segment {
        &self.segments[usize::from(number)]
    }

    #[inline(always)]
    pub fn values(&self, record: &Record) -> (&Segment, &[Cell]) {
        let segment = self.segment(record.segment);
        (segment, segment.cells(record.values))
    }

    /// Calls `visit` with each id that `record` refers to.
    pub fn references(&self, record: &Record, mut visit: impl FnMut(u64)) {
        if record.is_instance() {
            let (segment, cells) = self.values(record);
            segment.references_in(cells, &mut visit);
        }
    }
}
