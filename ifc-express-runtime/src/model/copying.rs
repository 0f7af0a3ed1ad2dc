//! Copying instances into a new model, or from another.

use std::collections::BTreeMap;

use super::{Instance, UntypedModel};
use crate::bits::BitSet;
use crate::store::{BROKEN, Store};
use crate::{Error, ErrorKind, Result, Value, part21};

impl UntypedModel {
    /// A new model with these instances and all that they refer to, with their ids and in their order.
    ///
    /// # Errors
    /// If one of `ids` is no instance.
    pub fn extract(&self, ids: impl IntoIterator<Item = impl Into<u64>>) -> Result<Self> {
        self.copy_of(&self.reached_from(ids.into_iter().map(Into::into))?)
    }

    /// As [`Self::extract`], with a user for each inverse attribute that would otherwise be empty and may not be.
    pub(crate) fn extract_with_demanded_users(&self, ids: Vec<u64>) -> Result<Self> {
        let store = &self.data.store;
        let mut pending = ids
            .into_iter()
            .map(|id| self.data.position_of(id))
            .collect::<Result<Vec<_>>>()?;
        let mut kept = BitSet::new(store.records.len());
        let mut unexamined = Vec::new();

        // References go first, since what they reach may already be the user that is demanded.
        while !pending.is_empty() || !unexamined.is_empty() {
            if let Some(position) = pending.pop() {
                if kept.insert(position as usize) {
                    store.references(store.record(position), |id| {
                        pending.extend(store.ids.get(id))
                    });
                    unexamined.push(position);
                }
            } else if let Some(position) = unexamined.pop() {
                let roles = self
                    .data
                    .demanded_inverses(position)
                    .map(|inverse| self.data.users(inverse).of(position));
                let unmet =
                    roles.filter(|users| !users.iter().any(|&user| kept.contains(user as usize)));
                pending.extend(unmet.filter_map(<[_]>::first));
            }
        }
        self.copy_of(&kept)
    }

    /// Copies these instances of another model of the same schema, with all that they refer to, and gives the new id
    /// for each old one. A reference that led nowhere there leads nowhere here.
    ///
    /// # Errors
    /// If the schemas differ, or one of `ids` is no instance of `other`.
    pub fn import(
        &mut self,
        other: &UntypedModel,
        ids: impl IntoIterator<Item = impl Into<u64>>,
    ) -> Result<BTreeMap<u64, u64>> {
        if !self.schema.name().eq_ignore_ascii_case(other.schema.name()) {
            let message = format!(
                "a model of {} cannot take instances of {}",
                self.schema.name(),
                other.schema.name()
            );
            return Err(Error::new(ErrorKind::WrongSchema, message));
        }
        self.import_chosen(other, &other.reached_from(ids.into_iter().map(Into::into))?)
    }

    pub(crate) fn import_chosen(
        &mut self,
        other: &UntypedModel,
        chosen: &BitSet,
    ) -> Result<BTreeMap<u64, u64>> {
        let source = &other.data.store;
        let mut last = self.last_id();
        let mut new_ids = BTreeMap::new();
        let mut number = |id| {
            new_ids.entry(id).or_insert_with(|| {
                last += 1;
                last
            });
        };

        for position in chosen.iter() {
            number(source.records[position].id);
        }
        for position in chosen.iter() {
            source.references(&source.records[position], &mut number);
        }
        self.last_id = Some(last);
        self.computed.clear();
        self.copy_records(source, chosen, &|id| {
            new_ids.get(&id).copied().unwrap_or(id)
        })?;
        new_ids.retain(|&id, _| source.ids.get(id).is_some());
        Ok(new_ids)
    }

    /// The positions of these instances, and of all that they lead to.
    pub(super) fn reached_from(&self, ids: impl Iterator<Item = u64>) -> Result<BitSet> {
        let store = &self.data.store;
        let mut pending = ids
            .map(|id| self.data.position_of(id))
            .collect::<Result<Vec<_>>>()?;
        let mut reached = BitSet::new(store.records.len());
        while let Some(position) = pending.pop() {
            if reached.insert(position as usize) {
                store.references(store.record(position), |id| {
                    pending.extend(store.ids.get(id))
                });
            }
        }
        Ok(reached)
    }

    /// A new model with the instances at these positions.
    pub(crate) fn copy_of(&self, chosen: &BitSet) -> Result<Self> {
        let mut copy = Self::assemble(self.schema, self.header.clone(), Store::default());
        copy.ignores_schema_name = self.ignores_schema_name;
        copy.copy_records(&self.data.store, chosen, &|id| id)?;
        Ok(copy)
    }

    fn copy_records(
        &mut self,
        source: &Store,
        chosen: &BitSet,
        new_id: &dyn Fn(u64) -> u64,
    ) -> Result<()> {
        let first = self.data.store.records.len() as u32;
        for record in chosen.iter().map(|position| &source.records[position]) {
            let segment = self.data.store.open_segment();
            let (kind, cells) = self
                .data
                .store
                .copy_values(segment, source, record, new_id)?;
            let position = self
                .data
                .insert_unindexed(new_id(record.id), kind, segment, &cells);
            if kind == BROKEN
                && let [Value::Faulty(text)] = &Instance::stored(self, position).values()[..]
            {
                let cells = self
                    .data
                    .store
                    .encode(segment, &[Value::Faulty(renumbered(text, new_id))])?;
                self.data.store.set(position, 0, cells[0]);
            }
            self.read_findings.extend(part21::faults_of(
                &self.data.store,
                self.data.store.record(position),
            ));
        }

        // A reference may lead to a later record, so all are there before any is indexed.
        for position in first..self.data.store.records.len() as u32 {
            self.data.index_new(position);
        }
        Ok(())
    }
}

/// The text of an instance that does not parse, with other ids outside its strings.
fn renumbered(text: &str, new_id: &dyn Fn(u64) -> u64) -> String {
    let mut pieces = text.split('#');
    let mut result = pieces.next().unwrap_or_default().to_owned();
    let mut quotes = result.matches('\'').count();
    for piece in pieces {
        let (digits, rest) = piece.split_at(piece.bytes().take_while(u8::is_ascii_digit).count());
        match digits.parse().ok().filter(|_| quotes.is_multiple_of(2)) {
            Some(id) => result += &format!("#{}{rest}", new_id(id)),
            None => result += &format!("#{piece}"),
        }
        quotes += piece.matches('\'').count();
    }
    result
}
