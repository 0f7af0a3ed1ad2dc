//! Removing instances: one, one with all that hangs on it, or all that nothing reaches.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::{Instance, UntypedModel};
use crate::dictionary::Dictionary;
use crate::dictionary::tables::{AttributeId, Type};
use crate::{Error, ErrorKind, Result, Value};

/// What a removal needs to know beyond the schema.
pub(crate) struct Ownership<'a> {
    /// Whether an instance stays when nothing uses it any more.
    pub stands_alone: &'a dyn Fn(Instance) -> bool,
    /// The explicit attributes that only say more about their target, and do not keep it.
    pub annotations: &'a [AttributeId],
}

/// The working out of one removal. Nothing changes until it is complete.
struct Removal<'m> {
    model: &'m UntypedModel,
    ownership: &'m Ownership<'m>,
    doomed: HashSet<u32>,
    /// The users of doomed instances that may stay, and so must be changed.
    users: BTreeSet<u32>,
    /// For an instance that a doomed one refers to, how many of its users are known not to keep it.
    released: HashMap<u32, usize>,
}

impl UntypedModel {
    /// Removes an instance. Its id is not given out again.
    ///
    /// # Errors
    /// If there is no such instance, two have the id, or others refer to it; [`Error::users`] then lists them.
    pub fn remove(&mut self, id: impl Into<u64>) -> Result<()> {
        let position = self.position_to_edit(id.into())?;
        let instance = Instance::stored(self, position);
        let users: Vec<_> = instance.users().filter(|&user| user != instance).collect();
        if !users.is_empty() {
            return Err(in_use(instance, &users));
        }
        self.delete(&[position]);
        Ok(())
    }

    /// Removes an instance, and nothing else. It leaves the aggregates that hold it, and any other attribute that
    /// refers to it is unset, even where the model is then invalid.
    ///
    /// # Errors
    /// If there is no such instance, or two have the id.
    pub fn remove_and_unlink(&mut self, id: impl Into<u64>) -> Result<()> {
        let id = id.into();
        let position = self.position_to_edit(id)?;

        for user in self.data.users_in_any_role().of(position).to_vec() {
            for (slot, value) in Instance::stored(self, user)
                .values()
                .into_iter()
                .enumerate()
            {
                if value.references().contains(&id) {
                    let left = pruned(self.data.schema, value, Type::Generic, &|other| other == id);
                    self.overwrite(user, slot, &left.unwrap_or(Value::Unset))?;
                }
            }
        }
        self.delete(&[position]);
        Ok(())
    }

    /// Removes instances with all that only they use, and gives the ids of all that went, in file order.
    ///
    /// They are taken out of the aggregates that hold them, and an optional attribute that refers to one is unset. An
    /// instance that cannot do without one, such as a relationship that is left empty, goes too. An instance under a
    /// UNIQUE rule has an identity of its own, and does not go merely for being unused.
    ///
    /// # Errors
    /// If one of `ids` is no instance, or an instance that the schema does not describe refers to one.
    pub fn remove_deep(
        &mut self,
        ids: impl IntoIterator<Item = impl Into<u64>>,
    ) -> Result<Vec<u64>> {
        let ids: Vec<_> = ids.into_iter().map(Into::into).collect();
        self.remove_owned(
            &ids,
            &Ownership {
                stands_alone: &has_identity,
                annotations: &[],
            },
        )
    }

    fn plan_removal<'m>(&'m self, ids: &[u64], ownership: &'m Ownership) -> Result<Removal<'m>> {
        let wanted = ids
            .iter()
            .map(|&id| self.position_to_edit(id))
            .collect::<Result<Vec<_>>>()?;
        let mut removal = Removal {
            model: self,
            ownership,
            doomed: HashSet::default(),
            users: BTreeSet::new(),
            released: HashMap::default(),
        };

        removal.spread(wanted)?;
        Ok(removal)
    }

    /// The ids that [`Self::remove_owned`] would give. It fails where that would.
    pub(crate) fn would_remove(&self, ids: &[u64], ownership: &Ownership) -> Result<HashSet<u64>> {
        let doomed = self.plan_removal(ids, ownership)?.doomed;
        Ok(doomed
            .into_iter()
            .map(|position| self.data.store.record(position).id)
            .collect())
    }

    pub(crate) fn remove_owned(&mut self, ids: &[u64], ownership: &Ownership) -> Result<Vec<u64>> {
        let Removal { doomed, users, .. } = self.plan_removal(ids, ownership)?;
        let mut positions: Vec<_> = doomed.iter().copied().collect();
        positions.sort_unstable();
        let ids: Vec<_> = positions
            .iter()
            .map(|&position| self.data.store.record(position).id)
            .collect();
        let gone: HashSet<_> = ids.iter().copied().collect();

        for user in users.into_iter().filter(|user| !doomed.contains(user)) {
            self.prune(user, &|id| gone.contains(&id))?;
        }

        self.delete(&positions);
        Ok(ids)
    }

    /// Removes every instance that none of `roots` leads to through references, and gives their ids.
    ///
    /// # Errors
    /// If one of `roots` is no instance.
    pub fn purge(&mut self, roots: impl IntoIterator<Item = impl Into<u64>>) -> Result<Vec<u64>> {
        let reached = self.reached_from(roots.into_iter().map(Into::into))?;
        let is_unreached = |position: &u32| !reached.contains(*position as usize);
        let positions: Vec<_> = self
            .instances()
            .filter_map(Instance::position)
            .filter(is_unreached)
            .collect();

        let ids = positions
            .iter()
            .map(|&position| self.data.store.record(position).id)
            .collect();
        self.delete(&positions);
        Ok(ids)
    }

    /// Takes the references to what `is_gone` out of one instance.
    pub(crate) fn prune(&mut self, position: u32, is_gone: &dyn Fn(u64) -> bool) -> Result<()> {
        for (slot, value) in self.pruned_values(position, is_gone) {
            self.overwrite(position, slot, &value.unwrap_or(Value::Unset))?;
        }
        Ok(())
    }

    /// The slots that refer to what `is_gone`, each with what is left of its value.
    pub(crate) fn pruned_values(
        &self,
        position: u32,
        is_gone: &dyn Fn(u64) -> bool,
    ) -> Vec<(usize, Option<Value>)> {
        let store = &self.data.store;
        let (segment, cells) = store.values(store.record(position));
        let mut changed = Vec::new();
        for (slot, &cell) in cells.iter().enumerate() {
            let mut is_touched = false;
            segment.references(cell, &mut |id| is_touched |= is_gone(id));
            if is_touched {
                let column = self
                    .data
                    .shape_at(position)
                    .and_then(|shape| shape.in_slot(slot));
                let ty = column.map_or(Type::Generic, |column| column.attribute.ty);
                changed.push((
                    slot,
                    pruned(
                        self.data.schema,
                        crate::store::to_value(segment, &store.symbols, cell),
                        ty,
                        is_gone,
                    ),
                ));
            }
        }
        changed
    }

    /// No other instance refers to these.
    fn delete(&mut self, positions: &[u32]) {
        // The ids must not be given out again.
        self.last_id();
        if positions.len() > 64.max(self.len() / 16) {
            self.data.drop_indexes();
        }

        // References leave the indexes while their targets can still be found.
        for &position in positions {
            self.changing(position, |model| model.data.clear(position));
        }

        for &position in positions.iter() {
            self.data.store.forget(position);
        }
        self.data.reclaim_records();
    }
}

/// Whether a UNIQUE rule tells it from all others.
pub fn has_identity(instance: Instance) -> bool {
    instance.entities().any(|entity| {
        !instance
            .model
            .data
            .schema
            .declaration(entity.id)
            .unique
            .is_empty()
    })
}

fn in_use(instance: Instance, users: &[Instance]) -> Error {
    let mut names: Vec<_> = users
        .iter()
        .take(5)
        .map(|user| format!("#{} {}", user.id(), user.entity_name()))
        .collect();
    names.extend((users.len() > 5).then(|| format!("and {} more", users.len() - 5)));
    let error = Error::new(
        ErrorKind::InUse,
        format!("#{} is used by {}", instance.id(), names.join(", ")),
    );
    error
        .on_instance(Some(instance.id()))
        .with_users(users.iter().map(|user| user.id()).collect())
}

/// The value without the references to what `is_gone`; none if too little of it is left.
fn pruned(
    schema: &Dictionary,
    value: Value,
    ty: Type,
    is_gone: &dyn Fn(u64) -> bool,
) -> Option<Value> {
    match value {
        Value::Reference(id) if is_gone(id) => None,
        Value::Typed(name, inner) => {
            let inner = pruned(
                schema,
                *inner,
                schema.find(&name).map_or(Type::Generic, Type::Named),
                is_gone,
            )?;
            Some(Value::Typed(name, Box::new(inner)))
        }
        Value::List(elements) => {
            let element_type = if let Type::Many(aggregate) = schema.base_of(ty) {
                aggregate.element
            } else {
                Type::Generic
            };

            let fewest = schema.fewest_elements(ty).min(elements.len());
            let left: Vec<_> = elements
                .into_iter()
                .filter_map(|element| pruned(schema, element, element_type, is_gone))
                .collect();
            (left.len() >= fewest).then_some(Value::List(left))
        }
        other => Some(other),
    }
}

impl Removal<'_> {
    /// In rounds, so that a long list is looked at once for all its members that go together.
    fn spread(&mut self, mut wave: Vec<u32>) -> Result<()> {
        let data = &self.model.data;
        while !wave.is_empty() {
            let mut users = BTreeSet::new();
            let mut targets = BTreeSet::new();
            for position in wave
                .drain(..)
                .filter(|&position| self.doomed.insert(position))
            {
                users.extend(data.users_in_any_role().of(position));
                data.store.references(data.store.record(position), |id| {
                    targets.extend(data.store.ids.get(id))
                });
            }

            for user in users.into_iter().filter(|user| !self.doomed.contains(user)) {
                self.users.insert(user);
                if !self.can_stay(user)? {
                    wave.push(user);
                }
            }
            wave.extend(
                targets
                    .into_iter()
                    .filter(|&target| self.is_abandoned(target) || self.loses_its_user(target)),
            );
        }
        Ok(())
    }

    fn can_stay(&self, user: u32) -> Result<bool> {
        let data = &self.model.data;
        let is_gone = |id| {
            data.store
                .ids
                .get(id)
                .is_some_and(|position| self.doomed.contains(&position))
        };

        let Some(shape) = data.shape_at(user).filter(|shape| !shape.is_opaque) else {
            let user = Instance::stored(self.model, user);
            let used = user
                .values()
                .iter()
                .flat_map(Value::references)
                .find(|&id| is_gone(id));
            return used
                .and_then(|id| self.model.instance(id))
                .map_or(Ok(true), |used| Err(in_use(used, &[user])));
        };

        let mut emptied = self
            .model
            .pruned_values(user, &is_gone)
            .into_iter()
            .filter(|(_, left)| left.is_none());
        Ok(emptied.all(|(slot, _)| {
            shape.in_slot(slot).is_none_or(|column| {
                column.attribute.is_optional()
                    && !self.ownership.annotations.contains(&column.original)
            })
        }))
    }

    /// Whether an inverse attribute demands a user, and all of those go.
    fn loses_its_user(&self, target: u32) -> bool {
        let data = &self.model.data;
        !self.doomed.contains(&target)
            && data.demanded_inverses(target).any(|inverse| {
                let users = data.users(inverse).of(target);
                !users.is_empty() && users.iter().all(|user| self.doomed.contains(user))
            })
    }

    fn is_abandoned(&mut self, target: u32) -> bool {
        let data = &self.model.data;
        let is_described = data.shape_at(target).is_some_and(|shape| !shape.is_opaque);
        if self.doomed.contains(&target)
            || !is_described
            || (self.ownership.stands_alone)(Instance::stored(self.model, target))
        {
            return false;
        }

        let only_annotates = |user: u32| {
            let applies = |&&attribute: &&AttributeId| {
                data.shape_at(user)
                    .is_some_and(|shape| shape.position(attribute).is_some())
            };
            self.ownership
                .annotations
                .iter()
                .filter(applies)
                .any(|&attribute| {
                    data.users(attribute)
                        .of(target)
                        .binary_search(&user)
                        .is_ok()
                })
        };

        let users = data.users_in_any_role().of(target);
        let released = self.released.entry(target).or_default();
        *released += users[*released..]
            .iter()
            .take_while(|&&user| {
                user == target || self.doomed.contains(&user) || only_annotates(user)
            })
            .count();
        *released == users.len()
    }
}
