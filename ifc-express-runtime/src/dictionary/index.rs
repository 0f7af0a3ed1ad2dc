//! What follows from the tables, worked out on first use so that generated code need not spell it out.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use super::Dictionary;
use super::shape::Shape;
use super::tables::{
    Aggregate, AttributeId, Body, Bound, Kind, Role, Tables, Type, TypeId, UNTYPED,
};
use crate::bits::BitSet;

pub(crate) struct Index {
    pub types: Vec<TypeFacts>,
    /// The entity that declares each attribute.
    pub owners: Vec<TypeId>,
    by_name: HashMap<String, TypeId>,
    /// Each name that `TYPEOF` has for an imported declaration, as `SCHEMA.NAME`.
    pub imported_names: Vec<(String, TypeId)>,
    role_names: OnceLock<Vec<String>>,
    roles: OnceLock<Vec<Vec<(AttributeId, TypeId)>>>,
    combinations: Mutex<HashMap<Vec<TypeId>, &'static Shape>>,
}

pub(crate) struct TypeFacts {
    /// The type itself, for where a `&'static Type` is needed.
    pub named: Type,
    /// What a chain of defined types comes down to: no defined type, though perhaps `Named`.
    pub base: Type,
    pub reading: Reading,
    /// Whether it or a type below it has a WHERE rule or a format.
    pub is_constrained: bool,
    /// The selects that list it.
    selects: Vec<TypeId>,
    qualified_name: OnceLock<String>,
    memberships: OnceLock<BitSet>,
    listings: OnceLock<BitSet>,
    shape: OnceLock<Arc<Shape>>,
}

/// How a stored value of some type is read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    /// `Named` only for an enumeration.
    pub base: Type,
    /// The defined type that the value gets.
    pub tag: TypeId,
    pub has_computed_bounds: bool,
}

impl Reading {
    pub const REAL: Self = Self {
        base: Type::Real,
        tag: UNTYPED,
        has_computed_bounds: false,
    };
    pub const INTEGER: Self = Self {
        base: Type::Integer,
        ..Self::REAL
    };
    fn of(base: Type, tag: TypeId) -> Self {
        fn is_computed(ty: Type) -> bool {
            matches!(ty, Type::Many(inner) if matches!(inner.lower, Bound::Computed(_)) || matches!(inner.upper, Bound::Computed(_)) || is_computed(inner.element))
        }
        Self {
            base,
            tag,
            has_computed_bounds: is_computed(base),
        }
    }
}

impl Index {
    pub(super) fn new(tables: &Tables) -> Self {
        let declarations = tables.declarations;
        let facts = |id: usize| {
            let named = Type::Named(id as TypeId);
            let mut base = named;
            let mut is_constrained = false;
            while let Type::Named(id) = base {
                let declaration = &declarations[usize::from(id)];
                let is_entity = matches!(declaration.body, Body::Entity { .. });
                is_constrained |=
                    !is_entity && (!declaration.rules.is_empty() || declaration.format.is_some());
                let Body::Defined(underlying) = declaration.body else {
                    break;
                };
                base = underlying;
            }
            let reading = match base {
                Type::Named(base)
                    if !matches!(
                        declarations[usize::from(base)].body,
                        Body::Enumeration { .. }
                    ) =>
                {
                    Reading::of(Type::Generic, UNTYPED)
                }
                _ => Reading::of(base, id as TypeId),
            };
            let (selects, qualified_name, memberships, listings, shape) = Default::default();
            TypeFacts {
                named,
                base,
                reading,
                is_constrained,
                selects,
                qualified_name,
                memberships,
                listings,
                shape,
            }
        };

        let mut types: Vec<_> = (0..declarations.len()).map(facts).collect();
        let mut owners = vec![0; tables.attributes.len()];
        let mut by_name = HashMap::default();
        by_name.reserve(declarations.len());

        let mut constrained_selects = Vec::new();
        for (declaration, id) in declarations.iter().zip(0..) {
            by_name
                .entry(declaration.name.to_ascii_uppercase())
                .or_insert(id);
            match &declaration.body {
                Body::Entity { attributes, .. } => {
                    owners[attributes.start.into()..attributes.end.into()].fill(id)
                }
                Body::Select(members) => {
                    members
                        .iter()
                        .for_each(|&member| types[usize::from(member)].selects.push(id));
                    constrained_selects.extend((!declaration.rules.is_empty()).then_some(id));
                }
                Body::Defined(_) | Body::Enumeration { .. } => {}
            }
        }

        // The rules of a select apply through each select that contains it.
        while let Some(select) = constrained_selects.pop() {
            for outer in types[usize::from(select)].selects.clone() {
                if !std::mem::replace(&mut types[usize::from(outer)].is_constrained, true) {
                    constrained_selects.push(outer);
                }
            }
        }

        let mut imported_names = Vec::new();
        for &(schema, name, id) in tables.imports {
            imported_names.push((
                format!("{}.{name}", tables.schemas[usize::from(schema)]).to_ascii_uppercase(),
                id,
            ));
            // A file uses the names that the main schema gives.
            if schema == 0 {
                by_name.insert(name.to_ascii_uppercase(), id);
            }
        }

        Self {
            types,
            owners,
            by_name,
            imported_names,
            role_names: OnceLock::new(),
            roles: OnceLock::new(),
            combinations: Mutex::default(),
        }
    }
}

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
