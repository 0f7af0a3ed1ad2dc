//! The few changes that every edit comes down to. Each brings the indexes along, at the cost of what it touches.

use super::Dataset;
use super::indexes::key_of;
use crate::store::{Cell, Direction, REMOVED, Record, Symbol};

impl Dataset {
    /// Adds an instance whose `cells` are in `segment`, and gives its position.
    pub fn insert(&mut self, id: u64, kind: Symbol, segment: u16, cells: &[Cell]) -> u32 {
        let position = self.insert_unindexed(id, kind, segment, cells);
        self.index_new(position);
        position
    }

    /// As [`Self::insert`], where [`Self::index_new`] follows.
    pub fn insert_unindexed(&mut self, id: u64, kind: Symbol, segment: u16, cells: &[Cell]) -> u32 {
        self.bind_new_symbols();
        let values = self.store.segments[usize::from(segment)].add_cells(cells);
        self.store.push(Record {
            id,
            values,
            line: 0,
            kind,
            segment,
        })
    }

    pub fn index_new(&mut self, position: u32) {
        self.index_kind(position);
        self.index_record(position, Direction::Add);
    }

    /// The first half of a removal: the instance loses its values, and leaves the indexes. `Store::forget` is the second.
    pub fn clear(&mut self, position: u32) {
        self.index_record(position, Direction::Remove);
        self.store.replace(position, REMOVED, &[]);
    }

    /// Before so many changes that building the indexes anew is quicker than following each.
    pub fn drop_indexes(&mut self) {
        self.indexes.take();
    }

    /// Gives an instance another entity and other values, which are in its segment.
    pub fn replace(&mut self, position: u32, kind: Symbol, cells: &[Cell]) {
        self.bind_new_symbols();
        self.index_record(position, Direction::Remove);
        let old_kind = self.store.record(position).kind;
        if let Some(indexes) = self.indexes.get_mut() {
            Direction::Remove.apply(&mut indexes.by_kind[usize::from(old_kind)], position);
        }
        self.store.replace(position, kind, cells);
        self.index_new(position);
    }

    /// Replaces one value with a cell of the instance's segment.
    pub fn set(&mut self, position: u32, slot: usize, cell: Cell) {
        self.bind_new_symbols();
        let old = self
            .store
            .values(self.store.record(position))
            .1
            .get(slot)
            .copied()
            .unwrap_or(Cell::UNSET);

        self.index_key(position, slot, old, Direction::Remove);
        self.index_key(position, slot, cell, Direction::Add);

        // A long list often changes only a little.
        let (lost, gained) = differences(
            self.targets_in(position, old),
            self.targets_in(position, cell),
        );
        self.index_users(position, slot, &lost, Direction::Remove);
        self.index_users(position, slot, &gained, Direction::Add);
        self.store.set(position, slot, cell);
    }

    /// Adds an element at the end of the list in a slot.
    pub fn push(&mut self, position: u32, slot: usize, element: Cell) {
        self.bind_new_symbols();
        self.index_users(
            position,
            slot,
            &self.targets_in(position, element),
            Direction::Add,
        );
        self.store.append(position, slot, element);
    }

    /// Takes the elements at these rising offsets out of the list in a slot.
    pub fn pull(&mut self, position: u32, slot: usize, offsets: &[usize]) {
        let elements = self.store.list_at(position, slot).unwrap_or_default();
        let lost: Vec<u32> = offsets
            .iter()
            .flat_map(|&offset| self.targets_in(position, elements[offset]))
            .collect();
        self.index_users(position, slot, &lost, Direction::Remove);
        self.store.take_out(position, slot, offsets);
    }

    /// Frees the records of removed instances once they are many, which changes positions.
    pub fn reclaim_records(&mut self) {
        if self.store.reclaim_records() {
            self.drop_indexes();
        }
    }

    fn index_kind(&mut self, position: u32) {
        if let Some(indexes) = self.indexes.get_mut() {
            indexes.by_kind.resize(self.store.symbols.len(), Vec::new());
            Direction::Add.apply(
                &mut indexes.by_kind[usize::from(self.store.record(position).kind)],
                position,
            );
        }
    }

    fn index_record(&mut self, position: u32, direction: Direction) {
        let Some(indexes) = self.indexes.get_mut() else {
            return;
        };

        let record = self.store.record(position);
        for &entity in self.bindings[usize::from(record.kind)]
            .shape
            .iter()
            .flat_map(|shape| &shape.entities)
        {
            if let Some(population) = indexes.populations[usize::from(entity)].get_mut() {
                direction.apply(population, position);
            }
        }

        for (slot, cell) in self.store.values(record).1.to_vec().into_iter().enumerate() {
            self.index_key(position, slot, cell, direction);
            self.index_users(position, slot, &self.targets_in(position, cell), direction);
        }
    }

    fn index_key(&mut self, position: u32, slot: usize, cell: Cell, direction: Direction) {
        let Some(indexes) = self.indexes.get_mut() else {
            return;
        };
        let record = self.store.record(position);
        let shape = self.bindings[usize::from(record.kind)].shape.as_ref();
        if let Some(column) = shape.and_then(|shape| shape.in_slot(slot))
            && let Some(index) = indexes.keys[usize::from(column.original)].get_mut()
            && let Some(key) = key_of(self.store.segment(record.segment), cell)
        {
            index.change(key, position, direction);
        }
    }

    /// What a cell of the instance at `user` refers to.
    fn targets_in(&self, user: u32, cell: Cell) -> Vec<u32> {
        let mut targets = Vec::new();
        let segment = self.store.segment(self.store.record(user).segment);
        segment.references(cell, &mut |id| targets.extend(self.store.ids.get(id)));
        targets
    }

    fn index_users(&mut self, user: u32, slot: usize, targets: &[u32], direction: Direction) {
        let Some(indexes) = self.indexes.get_mut() else {
            return;
        };

        let record = self.store.record(user);
        if let Some(index) = indexes.users_in_any_role.get_mut() {
            for &target in targets.iter() {
                index.change(target, user, direction);
            }
        }

        let shape = self.bindings[usize::from(record.kind)]
            .shape
            .as_ref()
            .filter(|_| !targets.is_empty());
        let Some((shape, column)) = shape.and_then(|shape| Some((shape, shape.in_slot(slot)?)))
        else {
            return;
        };

        for &(attribute, entity) in self.schema.roles_through(column.original) {
            if let Some(index) = indexes.users[usize::from(attribute)]
                .get_mut()
                .filter(|_| shape.is(entity))
            {
                for &target in targets.iter() {
                    index.change(target, user, direction);
                }
            }
        }
    }
}

/// What only `old` holds and what only `new` does, counting repeats.
fn differences(mut old: Vec<u32>, mut new: Vec<u32>) -> (Vec<u32>, Vec<u32>) {
    old.sort();
    new.sort();
    let mut new = new.into_iter().peekable();
    let mut gained = Vec::new();
    old.retain(|&target| {
        gained.extend(std::iter::from_fn(|| new.next_if(|&other| other < target)));
        new.next_if_eq(&target).is_none()
    });
    gained.extend(new);
    (old, gained)
}
