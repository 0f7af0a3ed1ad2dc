//! Populations, inverse indexes and keys. Each is built on first use, and follows the changes from then on.

use std::hash::BuildHasher;
use std::sync::OnceLock;

use foldhash::fast::FixedState;

use super::Dataset;
use super::Indexes;
use crate::dictionary::tables::{AttributeId, Role, Type, TypeId};
use crate::store::{Cell, Content, REMOVED, Segment, Users};

/// What a lookup by value files a text, an integer or a reference under. Other values may share the key.
pub(super) fn key_of(segment: &Segment, cell: Cell) -> Option<u32> {
    match segment.content(cell) {
        Content::Text(text) => Some(Dataset::key(segment.text(text))),
        Content::Integer(integer) => Some(Dataset::key(integer)),
        Content::Reference(id) => Some(Dataset::key(id)),
        Content::Typed(_, inner) => key_of(segment, inner),
        _ => None,
    }
}

impl Dataset {
    /// Keys have 20 bits, which keeps their index small.
    pub fn key(value: impl std::hash::Hash) -> u32 {
        (FixedState::default().hash_one(value) >> 44) as u32
    }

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
                keys: vec![OnceLock::new(); self.schema.tables.attributes.len()],
            }
        })
    }

    /// The instances of `entity` and its subtypes, grouped by kind.
    fn unordered_population(&self, entity: TypeId) -> impl Iterator<Item = u32> {
        let kinds = self.bindings.iter().zip(&self.indexes().by_kind);
        let kinds = kinds.filter(move |(binding, _)| {
            binding.shape.as_ref().is_some_and(|shape| shape.is(entity))
        });
        let positions = kinds.flat_map(|(_, positions)| positions).copied();
        positions.filter(|&position| self.store.record(position).kind != REMOVED)
    }

    /// The instances of `entity` and its subtypes, in file order.
    pub fn population(&self, entity: TypeId) -> &[u32] {
        self.indexes().populations[usize::from(entity)].get_or_init(|| {
            let mut positions: Vec<_> = self.unordered_population(entity).collect();
            positions.sort();
            positions
        })
    }

    /// The stored value of an explicit attribute.
    #[inline]
    pub fn cell(&self, position: u32, attribute: AttributeId) -> Option<(&Segment, Cell)> {
        let (segment, cells) = self.store.values(self.store.record(position));
        let field = self.shape_at(position)?.field(attribute)?;
        Some((segment, *cells.get(field.slot as usize)?))
    }

    /// Calls `visit` with each instance that `user` refers to through the explicit `attribute`.
    pub fn targets(&self, user: u32, attribute: AttributeId, mut visit: impl FnMut(u32)) {
        if let Some((segment, cell)) = self.cell(user, attribute) {
            segment.references(cell, &mut |id| {
                if let Some(target) = self.store.ids.get(id) {
                    visit(target);
                }
            });
        }
    }

    /// The entity whose instances count as users, and their explicit attribute.
    pub fn role(&self, attribute: AttributeId) -> (TypeId, AttributeId) {
        match self.schema.attribute(attribute).role {
            Role::Inverse { entity, attribute } => (entity, attribute),
            _ => (self.schema.owner(attribute), attribute),
        }
    }

    #[inline]
    pub fn users(&self, attribute: AttributeId) -> &Users {
        self.indexes().users[usize::from(attribute)].get_or_init(|| {
            let (entity, attribute) = self.role(attribute);
            let mut pairs = Vec::new();
            for user in self.unordered_population(entity) {
                self.targets(user, attribute, |target| pairs.push((target, user)));
            }
            Box::new(Users::new(pairs))
        })
    }

    /// The inverse attributes of an instance that may not be empty.
    pub fn demanded_inverses(&self, position: u32) -> impl Iterator<Item = AttributeId> {
        let counted = self
            .shape_at(position)
            .into_iter()
            .flat_map(|shape| &shape.counted_inverses)
            .copied();
        counted.filter(|&inverse| match self.schema.attribute(inverse).ty {
            many @ Type::Many(_) => self.schema.fewest_elements(many) > 0,
            _ => true,
        })
    }

    pub fn users_in_any_role(&self) -> &Users {
        self.indexes().users_in_any_role.get_or_init(|| {
            let mut pairs = Vec::new();
            for (record, user) in self.store.records.iter().zip(0..) {
                self.store.references(record, |id| {
                    pairs.extend(self.store.ids.get(id).map(|target| (target, user)))
                });
            }
            Users::new(pairs)
        })
    }

    /// The instances whose value of the explicit `attribute` has this [`Self::key`], in file order.
    pub fn with_key(&self, attribute: AttributeId, key: u32) -> &[u32] {
        let index = self.indexes().keys[usize::from(attribute)].get_or_init(|| {
            let keyed = |position| {
                let (segment, cell) = self.cell(position, attribute)?;
                Some((key_of(segment, cell)?, position))
            };
            Box::new(Users::new(
                self.unordered_population(self.schema.owner(attribute))
                    .filter_map(keyed)
                    .collect(),
            ))
        });
        index.of(key)
    }
}
