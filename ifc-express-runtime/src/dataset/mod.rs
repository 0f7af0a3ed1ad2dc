//! A store bound to a dictionary: what each name in it means, and who refers to whom.

mod changes;
mod indexes;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use crate::dictionary::tables::{ItemId, TypeId};
use crate::dictionary::{Dictionary, Shape};
use crate::store::Users;
use crate::store::{Name, Store, Symbol};
use crate::{Error, ErrorKind, Result};

#[derive(Clone)]
pub(crate) struct Dataset {
    pub schema: &'static Dictionary,
    pub store: Store,
    /// What each of the store's symbols means in the schema.
    bindings: Vec<Binding>,
    indexes: OnceLock<Indexes>,
}

#[derive(Clone, Default)]
pub(crate) struct Binding {
    pub shape: Option<Arc<Shape>>,
    /// A defined type or an enumeration.
    pub value_type: Option<TypeId>,
    pub item: Option<ItemId>,
}

impl Dataset {
    pub fn new(schema: &'static Dictionary, store: Store) -> Self {
        let mut data = Self {
            schema,
            store,
            bindings: Vec::new(),
            indexes: OnceLock::new(),
        };
        data.bind_new_symbols();
        data
    }

    pub fn bind_new_symbols(&mut self) {
        let schema = self.schema;
        let symbols = &self.store.symbols;
        let entity = |symbol| {
            schema
                .find(symbols.text(symbol))
                .filter(|&id| schema.is_entity(id))
        };

        let bind = |symbol: Symbol| match symbols.name(symbol) {
            Name::Simple(name) => Binding {
                shape: entity(symbol).map(|id| schema.shape(id).clone()),
                value_type: schema.find(name).filter(|&id| !schema.is_entity(id)),
                item: schema
                    .tables
                    .items
                    .binary_search(&&**name)
                    .ok()
                    .map(|item| item as ItemId),
            },
            Name::Complex(parts) => {
                let parts: Option<Vec<_>> = parts
                    .iter()
                    .map(|&(name, count)| Some((entity(name)?, count)))
                    .collect();
                Binding {
                    shape: parts.map(|parts| Arc::new(Shape::complex(schema, &parts))),
                    ..Binding::default()
                }
            }
        };

        self.bindings
            .extend((self.bindings.len()..symbols.len()).map(|symbol| bind(symbol as Symbol)));
    }

    #[inline]
    pub fn binding(&self, symbol: Symbol) -> &Binding {
        &self.bindings[usize::from(symbol)]
    }

    /// None if the schema lacks the entity, or the instance does not parse.
    #[inline(always)]
    pub fn shape_at(&self, position: u32) -> Option<&Shape> {
        self.binding(self.store.record(position).kind)
            .shape
            .as_deref()
    }

    /// The name as the schema spells it, or else as the file does.
    pub fn kind_name(&self, kind: Symbol) -> Cow<'_, str> {
        let symbols = &self.store.symbols;
        match (&self.binding(kind).shape, symbols.name(kind)) {
            (Some(shape), _) => shape.name.as_str().into(),
            (None, Name::Simple(name)) => (&**name).into(),
            (None, Name::Complex(parts)) => parts
                .iter()
                .map(|&(name, _)| symbols.text(name))
                .collect::<Vec<_>>()
                .join("+")
                .into(),
        }
    }

    pub fn position_of(&self, id: u64) -> Result<u32> {
        let absent = || {
            Error::new(
                ErrorKind::NotFound,
                format!("the model has no instance #{id}"),
            )
            .on_instance(Some(id))
        };
        self.store.ids.get(id).ok_or_else(absent)
    }

    /// The number of instances.
    pub fn len(&self) -> usize {
        self.store.instances
    }
}

#[derive(Clone)]
struct Indexes {
    /// The positions of the records of each symbol; removed ones linger.
    pub by_kind: Vec<Vec<u32>>,
    pub populations: Vec<OnceLock<Vec<u32>>>,
    /// For an explicit attribute all its users; for an inverse one, those of its entity.
    pub users: Vec<OnceLock<Box<Users>>>,
    pub users_in_any_role: OnceLock<Users>,
    /// For an explicit attribute, the instances by the [`key_of`] their value.
    pub keys: Vec<OnceLock<Box<Users>>>,
}
