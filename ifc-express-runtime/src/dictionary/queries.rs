//! The questions that a dictionary answers from its index.

use super::Dictionary;
use super::index::{Index, TypeFacts};
use super::reading::Reading;
use super::shape::Shape;
use super::tables::{Aggregate, AttributeId, Body, Bound, Kind, Role, Type, TypeId, UNTYPED};
use crate::bits::BitSet;
use std::sync::{Arc, PoisonError};

impl Dictionary {
    #[inline]
    pub(crate) fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(&self.tables))
    }

    #[inline]
    pub(crate) fn facts(&self, id: TypeId) -> &TypeFacts {
        &self.index().types[usize::from(id)]
    }

    #[inline]
    pub(crate) fn reading(&self, ty: Type) -> Reading {
        if let Type::Named(id) = ty {
            self.facts(id).reading
        } else {
            Reading::of(ty, UNTYPED)
        }
    }

    /// `ty` with any defined types taken off.
    pub(crate) fn base_of(&self, ty: Type) -> Type {
        if let Type::Named(id) = ty {
            self.facts(id).base
        } else {
            ty
        }
    }

    /// The least number of elements that an aggregate type allows; zero for another type.
    pub(crate) fn fewest_elements(&self, ty: Type) -> usize {
        match self.base_of(ty) {
            Type::Many(aggregate) if aggregate.kind == Kind::Array => usize::MAX,
            Type::Many(&Aggregate {
                lower: Bound::At(lower),
                ..
            }) => lower.try_into().unwrap_or(0),
            _ => 0,
        }
    }

    pub(crate) fn is_select(&self, ty: Type) -> bool {
        matches!(self.base_of(ty), Type::Named(id) if matches!(self.declaration(id).body, Body::Select(_)))
    }

    pub(crate) fn is_entity(&self, id: TypeId) -> bool {
        matches!(self.declaration(id).body, Body::Entity { .. })
    }

    pub(crate) fn find(&self, name: &str) -> Option<TypeId> {
        let by_name = &self.index().by_name;
        by_name
            .get(name)
            .or_else(|| by_name.get(&name.to_ascii_uppercase()))
            .copied()
    }

    /// The declaration that `SCHEMA.NAME` names.
    pub(crate) fn find_qualified(&self, name: &str) -> Option<TypeId> {
        let is_named = |&id: &TypeId| self.qualified_name(id).eq_ignore_ascii_case(name);
        let usual = self.find(name.split_once('.')?.1).filter(is_named);
        if usual.is_some() || self.tables.schemas.len() == 1 {
            return usual;
        }

        // Two schemas of a set may each declare the name, or one may import it.
        let imported = self
            .index()
            .imported_names
            .iter()
            .find(|(other, _)| other.eq_ignore_ascii_case(name));
        imported
            .map(|&(_, id)| id)
            .or_else(|| self.ids().find(is_named))
    }

    pub(crate) fn qualified_name(&self, id: TypeId) -> &str {
        self.facts(id).qualified_name.get_or_init(|| {
            let declaration = self.declaration(id);
            format!(
                "{}.{}",
                self.tables.schemas[usize::from(declaration.schema)],
                declaration.name
            )
            .to_ascii_uppercase()
        })
    }

    pub(crate) fn owner(&self, attribute: AttributeId) -> TypeId {
        self.index().owners[usize::from(attribute)]
    }

    /// An explicit attribute with its redeclarations and its inverses, each with the entity whose instances are its users.
    pub(crate) fn roles_through(&self, explicit: AttributeId) -> &[(AttributeId, TypeId)] {
        let all = self.index().roles.get_or_init(|| {
            let mut all = vec![Vec::new(); self.tables.attributes.len()];
            for (declared, id) in self.tables.attributes.iter().zip(0..) {
                match declared.role {
                    Role::Inverse { entity, attribute } => {
                        all[usize::from(attribute)].push((id, entity))
                    }
                    _ => {
                        all[usize::from(declared.original.unwrap_or(id))].push((id, self.owner(id)))
                    }
                }
            }
            all
        });
        &all[usize::from(explicit)]
    }

    /// `SCHEMA.ENTITY.ATTRIBUTE`.
    pub(crate) fn role_name(&self, attribute: AttributeId) -> &str {
        let name = |id| {
            format!(
                "{}.{}",
                self.qualified_name(self.owner(id)),
                self.attribute(id).name.to_ascii_uppercase()
            )
        };

        let all = || {
            (0..self.tables.attributes.len() as AttributeId)
                .map(name)
                .collect()
        };
        &self.index().role_names.get_or_init(all)[usize::from(attribute)]
    }

    /// All that a value of the type is: the type, those that it comes from, and the selects over them.
    #[inline]
    pub(crate) fn memberships(&self, id: TypeId) -> &BitSet {
        self.facts(id)
            .memberships
            .get_or_init(|| self.memberships_of(&[id]))
    }

    /// Whether a file may name the type for a value of the select. A type that is only defined on a member may not be named.
    pub(crate) fn is_listed_in(&self, id: TypeId, select: TypeId) -> bool {
        let listings = self.facts(id).listings.get_or_init(|| {
            let mut all = BitSet::new(self.tables.declarations.len());
            let mut pending = vec![id];
            while let Some(id) = pending.pop() {
                pending.extend(
                    self.facts(id)
                        .selects
                        .iter()
                        .filter(|&&select| all.insert(select.into())),
                );
            }
            all
        });
        listings.contains(select.into())
    }

    pub(super) fn memberships_of(&self, ids: &[TypeId]) -> BitSet {
        let mut all = BitSet::new(self.tables.declarations.len());
        let mut pending = ids.to_vec();
        while let Some(id) = pending.pop() {
            if all.insert(id.into()) {
                pending.extend(&self.facts(id).selects);
                match self.declaration(id).body {
                    Body::Entity { supertypes, .. } => pending.extend(supertypes),
                    Body::Defined(Type::Named(underlying)) => pending.push(underlying),
                    _ => {}
                }
            }
        }
        all
    }

    /// The shape of an instance of just this entity.
    #[inline]
    pub(crate) fn shape(&'static self, entity: TypeId) -> &'static Arc<Shape> {
        self.facts(entity)
            .shape
            .get_or_init(|| Arc::new(Shape::new(self, &[entity])))
    }

    /// The shape of a value that is all of `entities` at once. Only the schema's own expressions
    /// ask for these, so there are few, and they are kept for good.
    pub(crate) fn combined_shape(&'static self, mut entities: Vec<TypeId>) -> &'static Shape {
        entities.sort_unstable();
        entities.dedup();
        if let [entity] = entities[..] {
            return self.shape(entity);
        }

        let mut combinations = self
            .index()
            .combinations
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        combinations
            .entry(entities)
            .or_insert_with_key(|entities| Box::leak(Box::new(Shape::new(self, entities))))
    }
}
