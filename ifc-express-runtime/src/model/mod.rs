//! A model by name: the store, bound to a schema.

mod edit;
mod indexes;
mod instance;
mod open;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::{fmt, io};

pub use instance::Instance;
pub(crate) use open::thread_count;
pub use open::{ReadOptions, check_schema_name};

use crate::schema::tables::{ItemId, TypeId};
use crate::schema::{Schema, Shape};
use crate::store::{Name, Store, Symbol};
use crate::{Error, ErrorKind, Finding, Header, Result, atomic_file, part21};

/// A model whose instances and attributes are reached by name.
///
/// Every [`Model`](crate::Model) dereferences to one. [`UntypedModel::open`] reads a file of any
/// schema, whose values can then be listed and written but have no names.
#[derive(Clone)]
pub struct UntypedModel {
    pub(crate) schema: &'static Schema,
    pub(crate) header: Header,
    pub(crate) store: Store,
    /// What each of the store's symbols means in the schema.
    bindings: Vec<Binding>,
    read_findings: Vec<Finding>,
    indexes: OnceLock<indexes::Indexes>,
    edits: edit::EditState,
}

#[derive(Clone, Default)]
pub(crate) struct Binding {
    pub shape: Option<Arc<Shape>>,
    /// A defined type or an enumeration.
    pub value_type: Option<TypeId>,
    pub item: Option<ItemId>,
}

impl UntypedModel {
    pub(crate) fn new(schema: &'static Schema, header: Header, store: Store, read_findings: Vec<Finding>) -> Self {
        let (bindings, indexes, edits) = Default::default();
        let mut model = Self { schema, header, store, bindings, read_findings, indexes, edits };
        model.bind_new_symbols();
        model
    }

    pub(crate) fn empty(schema: &'static Schema) -> Self {
        Self::new(schema, Header::default(), Store::default(), Vec::new())
    }

    pub(crate) fn bind_new_symbols(&mut self) {
        let (schema, symbols) = (self.schema, &self.store.symbols);
        let entity = |symbol| schema.find(symbols.text(symbol)).filter(|&id| schema.is_entity(id));
        let bind = |symbol: Symbol| match symbols.name(symbol) {
            Name::Simple(name) => Binding {
                shape: entity(symbol).map(|id| schema.shape(id).clone()),
                value_type: schema.find(name).filter(|&id| !schema.is_entity(id)),
                item: schema.tables.items.binary_search(&&**name).ok().map(|item| item as ItemId),
            },
            Name::Complex(parts) => {
                let parts: Option<Vec<_>> = parts.iter().map(|&(name, count)| Some((entity(name)?, count))).collect();
                Binding { shape: parts.map(|parts| Arc::new(Shape::complex(schema, &parts))), ..Binding::default() }
            }
        };
        self.bindings.extend((self.bindings.len()..symbols.len()).map(|symbol| bind(symbol as Symbol)));
    }

    #[inline]
    pub(crate) fn binding(&self, symbol: Symbol) -> &Binding {
        &self.bindings[usize::from(symbol)]
    }

    /// None if the schema lacks the entity, or the instance does not parse.
    #[inline]
    pub(crate) fn shape_at(&self, position: u32) -> Option<&Shape> {
        self.binding(self.store.record(position).kind).shape.as_deref()
    }

    /// The name as the schema spells it, or else as the file does.
    pub(crate) fn kind_name(&self, kind: Symbol) -> Cow<'_, str> {
        let symbols = &self.store.symbols;
        match (&self.binding(kind).shape, symbols.name(kind)) {
            (Some(shape), _) => shape.name.as_str().into(),
            (None, Name::Simple(name)) => (&**name).into(),
            (None, Name::Complex(parts)) => {
                parts.iter().map(|&(name, _)| symbols.text(name)).collect::<Vec<_>>().join("+").into()
            }
        }
    }

    pub(crate) fn position_of(&self, id: u64) -> Result<u32> {
        let absent =
            || Error::new(ErrorKind::NotFound, format!("the model has no instance #{id}")).on_instance(Some(id));
        self.store.ids.get(id).ok_or_else(absent)
    }

    /// The entities, attributes and types that this model is read by.
    pub fn schema(&self) -> &'static Schema {
        self.schema
    }

    /// The header.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The header, to edit.
    pub fn header_mut(&mut self) -> &mut Header {
        &mut self.header
    }

    /// What was wrong with the text of the file. [`Self::validate`] reports these too.
    pub fn read_findings(&self) -> &[Finding] {
        &self.read_findings
    }

    /// The number of instances, with those that the schema lacks or that do not parse.
    pub fn len(&self) -> usize {
        self.store.instances
    }

    /// Whether there is no instance.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The instance with this id.
    pub fn instance(&self, id: u64) -> Option<Instance<'_>> {
        self.store.ids.get(id).map(|position| Instance::stored(self, position))
    }

    /// All instances, in file order.
    pub fn instances(&self) -> impl Iterator<Item = Instance<'_>> {
        let records = self.store.records.iter().zip(0..);
        records.filter(|(record, _)| record.is_instance()).map(|(_, position)| Instance::stored(self, position))
    }

    /// The instances of the entity of this name and of its subtypes, in file order.
    ///
    /// # Errors
    /// If the schema has no such entity.
    pub fn instances_of(&self, entity: &str) -> Result<impl ExactSizeIterator<Item = Instance<'_>> + use<'_>> {
        Ok(self.population(self.entity_named(entity)?).iter().map(|&position| Instance::stored(self, position)))
    }

    pub(crate) fn entity_named(&self, name: &str) -> Result<TypeId> {
        let absent = || Error::new(ErrorKind::NotFound, format!("the schema has no entity {name}"));
        self.schema.entity(name).map(|entity| entity.id).ok_or_else(absent)
    }

    /// How many instances there are of each entity, subtypes apart, by name.
    pub fn entity_counts(&self) -> BTreeMap<String, usize> {
        let mut by_kind = vec![0; self.store.symbols.len()];
        for record in self.store.records.iter().filter(|record| record.is_instance()) {
            by_kind[usize::from(record.kind)] += 1;
        }
        let mut counts = BTreeMap::new();
        for (kind, count) in by_kind.into_iter().enumerate().filter(|&(_, count)| count > 0) {
            *counts.entry(self.kind_name(kind as Symbol).into_owned()).or_default() += count;
        }
        counts
    }

    /// Writes the model as Part 21. What was faulty in the file is written as it was read.
    ///
    /// # Errors
    /// If `sink` fails.
    pub fn write(&self, mut sink: impl io::Write) -> Result<()> {
        Ok(part21::write(&self.header, &self.store, &mut sink)?)
    }

    /// Writes the model to a file as Part 21, through a temporary file and a rename.
    ///
    /// # Errors
    /// If the file cannot be written. Any old file is then left as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        atomic_file::replace_file(path, &mut |file| part21::write(&self.header, &self.store, file))
            .map_err(|error| Error::from(error).in_file(path))
    }
}

impl fmt::Debug for UntypedModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model").field("schema", &self.schema.name()).field("instances", &self.len()).finish()
    }
}
