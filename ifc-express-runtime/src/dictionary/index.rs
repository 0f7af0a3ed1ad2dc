//! What follows from the tables, worked out on first use so that generated code need not spell it out.

use std::sync::{Arc, Mutex, OnceLock};

use foldhash::HashMap;

use super::reading::Reading;
use super::shape::Shape;
use super::tables::{AttributeId, Body, Declaration, Tables, Type, TypeId, UNTYPED};
use crate::bits::BitSet;

pub(crate) struct Index {
    pub types: Vec<TypeFacts>,
    /// The entity that declares each attribute.
    pub owners: Vec<TypeId>,
    pub(super) by_name: HashMap<String, TypeId>,
    /// Each name that `TYPEOF` has for an imported declaration, as `SCHEMA.NAME`.
    pub imported_names: Vec<(String, TypeId)>,
    pub(super) role_names: OnceLock<Vec<String>>,
    pub(super) roles: OnceLock<Vec<Vec<(AttributeId, TypeId)>>>,
    pub(super) combinations: Mutex<HashMap<Vec<TypeId>, &'static Shape>>,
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
    pub(super) selects: Vec<TypeId>,
    pub(super) qualified_name: OnceLock<String>,
    pub(super) memberships: OnceLock<BitSet>,
    pub(super) listings: OnceLock<BitSet>,
    pub(super) shape: OnceLock<Arc<Shape>>,
}

impl TypeFacts {
    fn new(declarations: &[Declaration], id: usize) -> Self {
        let named = Type::Named(id as TypeId);
        let mut base = named;
        let mut is_constrained = false;

        // Follow defined types down to what they are made of.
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
        Self {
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
    }
}

impl Index {
    pub(super) fn new(tables: &Tables) -> Self {
        let declarations = tables.declarations;
        let facts = |id| TypeFacts::new(declarations, id);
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
                    for &member in members.iter() {
                        types[usize::from(member)].selects.push(id);
                    }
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
