//! Working out a shape: which attributes and rules a kind of instance inherits, and in what order.

use super::shape::{Column, NO_FIELD, NO_SLOT, Shape};
use super::tables::{AttributeId, Body, Bound, Role, Type, TypeId};
use super::{Dictionary, combination};
use crate::bits::BitSet;

impl Shape {
    pub fn new(schema: &'static Dictionary, given: &[TypeId]) -> Self {
        let entities = schema.with_supertypes(given);
        let supertypes: Vec<_> = entities
            .iter()
            .flat_map(|&entity| schema.supertypes(entity))
            .collect();
        let leaves: Vec<_> = entities
            .iter()
            .copied()
            .filter(|entity| !supertypes.contains(&entity))
            .collect();
        let declarations = || {
            entities
                .iter()
                .map(|&entity| (entity, schema.declaration(entity)))
        };

        let types = schema.memberships_of(given);
        let mut shape = Self {
            name: leaves
                .iter()
                .map(|&leaf| schema.declaration(leaf).name)
                .collect::<Vec<_>>()
                .join("+"),
            fields: Vec::new(),
            slots: 0,
            redeclared_slots: 0,
            positions: vec![NO_FIELD; schema.tables.attributes.len()].into(),
            rules: declarations()
                .flat_map(|(id, entity)| entity.rules.iter().map(move |rule| (id, rule)))
                .collect(),
            counted_inverses: Vec::new(),
            faults: combination::faults(schema, &entities, &leaves, &types),
            is_complex: false,
            is_checked: declarations().all(|(_, entity)| entity.is_checked),
            is_opaque: declarations().any(|(_, entity)| entity.is_opaque),

            entities,
            leaves,
            types,
        };
        shape.add_fields(schema);
        shape
    }

    /// The shape of `(A(..)B(..))`, where each part holds `count` values for its own attributes.
    pub fn complex(schema: &'static Dictionary, parts: &[(TypeId, u32)]) -> Self {
        let given: Vec<_> = parts.iter().map(|&(entity, _)| entity).collect();
        let mut shape = Self {
            is_complex: true,
            ..Self::new(schema, &given)
        };
        for field in shape.fields.iter_mut() {
            field.slot = NO_SLOT;
        }

        let mut first = 0;
        let mut seen = BitSet::new(schema.tables.declarations.len());
        for &(entity, count) in parts {
            let name = schema.declaration(entity).name;
            let own = shape.fields[..shape.slots]
                .iter_mut()
                .filter(|field| schema.owner(field.original) == entity);
            let expected = own
                .zip(0..)
                .map(|(field, n)| field.slot = if n < count { first + n } else { NO_SLOT })
                .count();
            if !seen.insert(entity.into()) {
                shape
                    .faults
                    .push(format!("the complex instance lists {name} twice"));
            } else if expected != count as usize {
                shape.faults.push(format!(
                    "the part {name} has {count} values; expected {expected}"
                ));
            }
            first += count;
        }

        for &entity in shape
            .entities
            .iter()
            .filter(|&&entity| !seen.contains(entity.into()))
        {
            shape.faults.push(format!(
                "the complex instance lacks the supertype {}",
                schema.declaration(entity).name
            ));
        }

        shape.faults.dedup();
        shape
    }

    pub(super) fn add_fields(&mut self, schema: &'static Dictionary) {
        let ids = self
            .entities
            .iter()
            .flat_map(|&entity| schema.own_attributes(entity));
        let mut attributes: Vec<_> = ids.map(|id| (id, schema.attribute(id))).collect();
        attributes
            .sort_by_key(|(_, attribute)| (attribute.original.is_some(), !attribute.is_explicit()));

        for (id, attribute) in attributes {
            let position = attribute
                .original
                .map_or(self.fields.len() as u16, |first| {
                    self.positions[usize::from(first)]
                });
            self.positions[usize::from(id)] = position;
            let reading = attribute
                .is_explicit()
                .then(|| schema.reading(attribute.ty));
            match self.fields.get_mut(usize::from(position)) {
                Some(field) if attribute.is_explicit() && !field.attribute.is_explicit() => {}
                Some(field) => {
                    field
                        .narrowings
                        .extend(attribute.is_explicit().then_some(id));
                    self.redeclared_slots |= 1_u64.unbounded_shl(position.into());
                    field.current = id;
                    field.attribute = attribute;
                    field.reading = reading;
                }
                None => {
                    let slot = if attribute.is_explicit() {
                        position.into()
                    } else {
                        NO_SLOT
                    };
                    self.slots += usize::from(attribute.is_explicit());
                    self.fields.push(Column {
                        original: id,
                        current: id,
                        attribute,
                        slot,
                        reading,
                        narrowings: Vec::new(),
                    });
                }
            }

            let admits_any_count = matches!(attribute.ty, Type::Many(aggregate)
                if matches!((aggregate.lower, aggregate.upper), (Bound::Open | Bound::At(0), Bound::Open)));
            if matches!(attribute.role, Role::Inverse { .. }) && !admits_any_count {
                self.counted_inverses.push(id);
            }
        }
    }
}

impl Dictionary {
    pub(crate) fn supertypes(&self, entity: TypeId) -> &'static [TypeId] {
        if let Body::Entity { supertypes, .. } = self.declaration(entity).body {
            supertypes
        } else {
            &[]
        }
    }

    pub(super) fn own_attributes(&self, entity: TypeId) -> std::ops::Range<AttributeId> {
        if let Body::Entity { attributes, .. } = &self.declaration(entity).body {
            attributes.clone()
        } else {
            0..0
        }
    }

    /// Depth first, supertypes before their subtype, each once.
    pub(super) fn with_supertypes(&self, given: &[TypeId]) -> Vec<TypeId> {
        let mut ordered = Vec::new();
        let mut seen = BitSet::new(self.tables.declarations.len());
        let mut pending: Vec<_> = given.iter().rev().map(|&entity| (entity, false)).collect();
        while let Some((entity, is_expanded)) = pending.pop() {
            if is_expanded {
                ordered.push(entity);
            } else if seen.insert(entity.into()) {
                pending.push((entity, true));
                pending.extend(
                    self.supertypes(entity)
                        .iter()
                        .rev()
                        .map(|&supertype| (supertype, false)),
                );
            }
        }
        ordered
    }
}

impl Shape {
    /// Finds `Name`, or `Entity.Name` where two supertypes each bring one.
    pub fn position_of_name(&self, schema: &Dictionary, name: &str) -> Option<usize> {
        let plain = self
            .fields
            .iter()
            .position(|field| field.attribute.name.eq_ignore_ascii_case(name));
        plain.or_else(|| {
            let (entity, name) = name
                .split_once('.')
                .map_or((None, name), |(entity, name)| (Some(entity), name));
            self.fields.iter().position(|field| {
                let owner = || schema.declaration(schema.owner(field.original)).name;
                schema
                    .attribute(field.original)
                    .name
                    .eq_ignore_ascii_case(name)
                    && entity.is_none_or(|entity| owner().eq_ignore_ascii_case(entity))
            })
        })
    }
}
