//! Populations and inverse indexes, built on first use and dropped by the edits that outdate them.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use foldhash::HashMap;

use super::UntypedModel;
use crate::eval::{Built, Val};
use crate::schema::tables::{AttributeId, Role, TypeId};
use crate::store::{REMOVED, Users};

pub(super) struct Indexes {
    /// The positions of the records of each symbol; removed ones linger.
    by_kind: Vec<Vec<u32>>,
    populations: Vec<OnceLock<Vec<u32>>>,
    /// For an explicit attribute all its users; for an inverse one, those of its entity.
    users: Vec<OnceLock<Box<Users>>>,
    users_in_any_role: OnceLock<Users>,
    computed: Mutex<Computed>,
}

/// Entity values that accessors have handed out as views. The model holds them so that views stay `Copy`.
#[derive(Default)]
pub(crate) struct Computed {
    pub entities: Vec<Arc<Built>>,
    pub positions: HashMap<usize, u32>,
    /// The derived attributes that gave them, so that a second read gives the same ones.
    pub derived: HashMap<(u32, AttributeId), Val>,
}

impl Clone for Indexes {
    fn clone(&self) -> Self {
        Self {
            by_kind: self.by_kind.clone(),
            populations: self.populations.clone(),
            users: self.users.clone(),
            users_in_any_role: self.users_in_any_role.clone(),
            computed: Mutex::default(),
        }
    }
}

impl UntypedModel {
    #[inline]
    fn indexes(&self) -> &Indexes {
        self.indexes.get_or_init(|| {
            let mut by_kind = vec![Vec::new(); self.store.symbols.len()];
            for (record, position) in self.store.records.iter().zip(0..) {
                by_kind[usize::from(record.kind)].push(position);
            }
            Indexes {
                by_kind,
                populations: vec![OnceLock::new(); self.schema.tables.declarations.len()],
                users: vec![OnceLock::new(); self.schema.tables.attributes.len()],
                users_in_any_role: OnceLock::new(),
                computed: Mutex::default(),
            }
        })
    }

    /// The instances of `entity` and its subtypes, grouped by kind.
    fn unordered_population(&self, entity: TypeId) -> impl Iterator<Item = u32> {
        let kinds = self.bindings.iter().zip(&self.indexes().by_kind);
        let kinds = kinds.filter(move |(binding, _)| binding.shape.as_ref().is_some_and(|shape| shape.is(entity)));
        kinds
            .flat_map(|(_, positions)| positions)
            .copied()
            .filter(|&position| self.store.record(position).kind != REMOVED)
    }

    /// The instances of `entity` and its subtypes, in file order.
    pub(crate) fn population(&self, entity: TypeId) -> &[u32] {
        self.indexes().populations[usize::from(entity)].get_or_init(|| {
            let mut positions: Vec<_> = self.unordered_population(entity).collect();
            positions.sort_unstable();
            positions
        })
    }

    /// Calls `visit` with each instance that `user` refers to through the explicit `attribute`.
    pub(crate) fn targets(&self, user: u32, attribute: AttributeId, mut visit: impl FnMut(u32)) {
        let (segment, cells) = self.store.values(self.store.record(user));
        let field = self.shape_at(user).and_then(|shape| shape.field(attribute));
        if let Some(&cell) = field.and_then(|field| cells.get(field.slot as usize)) {
            segment.references(cell, &mut |id| self.store.ids.get(id).into_iter().for_each(&mut visit));
        }
    }

    fn role(&self, attribute: AttributeId) -> (TypeId, AttributeId) {
        match self.schema.attribute(attribute).role {
            Role::Inverse { entity, attribute } => (entity, attribute),
            _ => (self.schema.owner(attribute), attribute),
        }
    }

    #[inline]
    pub(crate) fn users(&self, attribute: AttributeId) -> &Users {
        self.indexes().users[usize::from(attribute)].get_or_init(|| {
            let (entity, attribute) = self.role(attribute);
            let mut pairs = Vec::new();
            for user in self.unordered_population(entity) {
                self.targets(user, attribute, |target| pairs.push((target, user)));
            }
            Box::new(Users::new(pairs))
        })
    }

    pub(crate) fn users_in_any_role(&self) -> &Users {
        self.indexes().users_in_any_role.get_or_init(|| {
            let mut pairs = Vec::new();
            for (record, user) in self.store.records.iter().zip(0..) {
                self.store.references(record, |id| pairs.extend(self.store.ids.get(id).map(|target| (target, user))));
            }
            Users::new(pairs)
        })
    }

    pub(crate) fn computed(&self) -> MutexGuard<'_, Computed> {
        self.indexes().computed.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Drops what depends on one attribute of the instance at `position`, or on all of them.
    pub(super) fn outdate_users(&mut self, position: u32, only: Option<AttributeId>) {
        let Some(mut indexes) = self.indexes.take() else { return };
        if let Some(shape) = self.shape_at(position) {
            let changed = only.and_then(|attribute| shape.position(attribute));
            for (users, attribute) in indexes.users.iter_mut().zip(0..).filter(|(users, _)| users.get().is_some()) {
                let field = shape.position(self.role(attribute).1);
                if field.is_some() && (changed.is_none() || changed == field) {
                    users.take();
                }
            }
        }
        indexes.users_in_any_role.take();
        indexes.computed = Mutex::default();
        self.indexes = indexes.into();
    }

    /// Brings the indexes up to date with the instance at `position`, which is new or about to go.
    pub(super) fn update_populations(&mut self, position: u32, is_new: bool) {
        self.outdate_users(position, None);
        let Some(indexes) = self.indexes.get_mut() else { return };
        let kind = usize::from(self.store.record(position).kind);
        if is_new {
            indexes.by_kind.resize(self.store.symbols.len(), Vec::new());
            indexes.by_kind[kind].push(position);
        }
        for &entity in self.bindings[kind].shape.iter().flat_map(|shape| &shape.entities) {
            let population = &mut indexes.populations[usize::from(entity)];
            match population.get_mut() {
                Some(positions) if is_new => positions.push(position),
                _ => drop(population.take()),
            }
        }
    }
}
