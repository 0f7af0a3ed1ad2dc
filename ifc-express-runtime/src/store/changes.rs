//! Changing records in place, and reclaiming the room of what was replaced.

use super::{Cell, Content, REMOVED, Segment, Store, Symbol};

/// Below this many removed records, closing the gaps is not worth a pass over all.
const FEW_RECORDS: usize = 1024;

impl Store {
    /// The segment that takes new instances.
    pub fn open_segment(&mut self) -> u16 {
        if self.segments.last().is_none_or(Segment::is_large) {
            self.segments.push(Segment::default());
        }
        (self.segments.len() - 1) as u16
    }

    /// Replaces one value of a record, first filling it up with `$` if it is too short.
    pub fn set(&mut self, position: u32, slot: usize, value: Cell) {
        let record = &mut self.records[position as usize];
        let segment = &mut self.segments[usize::from(record.segment)];
        if slot >= record.values.len as usize {
            let mut cells = segment.cells(record.values).to_vec();
            cells.resize(slot + 1, Cell::UNSET);
            record.values = segment.add_cells(&cells);
        }

        let old = std::mem::replace(
            &mut segment.cells[record.values.start as usize + slot],
            value,
        );
        segment.discard(old);
        self.reclaim_values(position);
    }

    pub fn replace(&mut self, position: u32, kind: Symbol, cells: &[Cell]) {
        let record = &mut self.records[position as usize];
        let segment = &mut self.segments[usize::from(record.segment)];
        segment.discard_all(record.values);
        record.values = segment.add_cells(cells);
        record.kind = kind;
        self.reclaim_values(position);
    }

    /// Undoes the last [`Self::push`].
    pub fn pop(&mut self) {
        if self.records.last().is_some_and(super::Record::is_instance) {
            self.forget(self.records.len() as u32 - 1);
            self.removed -= 1;
        }
        self.records.pop();
    }

    /// Gives up the id of a record whose kind is now [`REMOVED`].
    pub fn forget(&mut self, position: u32) {
        let id = self.record(position).id;
        if self.ids.get(id) == Some(position) {
            self.ids.remove(id);
        }
        self.instances -= 1;
        self.removed += 1;
    }

    /// The elements of the list in a slot, inside the name of a type or not.
    pub fn list_at(&self, position: u32, slot: usize) -> Option<&[Cell]> {
        let segment = self.segment(self.record(position).segment);
        match segment.content(segment.cells[self.place_of_list(position, slot)?]) {
            Content::List(span) => Some(segment.cells(span)),
            _ => None,
        }
    }

    fn place_of_list(&self, position: u32, slot: usize) -> Option<usize> {
        let record = self.record(position);
        let place =
            (slot < record.values.len as usize).then_some(record.values.start as usize + slot)?;
        Some(self.segment(record.segment).inside_types(place))
    }

    pub fn append(&mut self, position: u32, slot: usize, element: Cell) {
        let Some(place) = self.place_of_list(position, slot) else {
            return;
        };
        self.segments[usize::from(self.records[position as usize].segment)].append(place, element);
        self.reclaim_values(position);
    }

    pub fn take_out(&mut self, position: u32, slot: usize, offsets: &[usize]) {
        let Some(place) = self.place_of_list(position, slot) else {
            return;
        };
        self.segments[usize::from(self.records[position as usize].segment)]
            .take_out(place, offsets);
        self.reclaim_values(position);
    }

    /// Copies what is still in use of a record's segment, once enough of it is not.
    fn reclaim_values(&mut self, position: u32) {
        let number = self.record(position).segment;
        let old = &mut self.segments[usize::from(number)];
        if !old.is_mostly_discarded() {
            return;
        }

        // Records are in the order of their segments.
        let first = self
            .records
            .partition_point(|record| record.segment < number);

        let mut new = Segment::default();
        for record in self.records[first..]
            .iter_mut()
            .take_while(|record| record.segment == number)
        {
            record.values = new.copy_all(old, record.values);
        }
        *old = new.take();
    }

    /// Closes the gaps that removed records leave, once there are enough, and says whether it did.
    pub fn reclaim_records(&mut self) -> bool {
        if self.removed < FEW_RECORDS.max(self.instances / 4) {
            return false;
        }

        for section in &mut self.sections {
            section.first_record -= self.records[..section.first_record]
                .iter()
                .filter(|record| record.kind == REMOVED)
                .count();
        }

        let records = std::mem::take(&mut self.records);
        self.records.reserve_exact(records.len() - self.removed);
        self.ids = super::ids::Ids::default();
        self.instances = 0;
        self.removed = 0;

        for record in records.into_iter().filter(|record| record.kind != REMOVED) {
            self.push(record);
        }
        true
    }
}
