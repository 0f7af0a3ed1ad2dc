//! A model by name: opening, reading, editing, checking and saving it.

mod checks;
mod computed;
mod copying;
mod draft;
mod edit;
mod instance;
mod lookup;
mod open;
mod removal;
mod rewiring;

use std::any::Any;
use std::collections::BTreeMap;
use std::panic::RefUnwindSafe;
use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

pub(crate) use checks::{check_detached, check_entity, check_value};
pub use instance::Instance;
pub use open::check_schema_name;
pub(crate) use removal::Ownership;
pub use removal::has_identity;

use crate::dataset::Dataset;
use crate::dictionary::tables::TypeId;
use crate::eval::Cx;
use crate::store::{Store, Symbol};
use crate::{Error, ErrorKind, Finding, Header, Result, Schema, atomic_file, part21};

/// A model whose instances and attributes are reached by name.
///
/// Every [`Model`](crate::Model) dereferences to one. [`UntypedModel::open_as`] reads a file by a schema that was
/// loaded at run time. [`UntypedModel::open`] reads one of any schema, whose values can then be listed and written but
/// have no names.
///
/// ```
/// use ifc_express_runtime::{GeneratedSchema, UntypedModel};
/// use ifc_resources_generated::ifc20::Schema;
///
/// let mut model = UntypedModel::new(Schema::schema());
/// let id = model.insert_named("IfcPerson", [("GivenName", "Ada".into())])?;
/// model.set_attribute(id, "FamilyName", "Lovelace")?;
///
/// assert_eq!(model.instances_of("IfcPerson")?.count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct UntypedModel {
    pub(crate) schema: &'static Schema,
    pub(crate) header: Header,
    pub(crate) data: Dataset,
    read_findings: Vec<Finding>,
    ignores_schema_name: bool,
    computed: computed::Computed,
    /// The last id given out, once an edit has needed it. New ids are above all that the file declares or refers to.
    last_id: Option<u64>,
    /// Whether its values may refer to the instances of some other model.
    is_scratch: bool,
    /// What a higher layer keeps with it, such as the templates of its property sets.
    pub(crate) attachment: Option<Arc<dyn Attachment>>,
}

pub(crate) trait Attachment: Any + Send + Sync + RefUnwindSafe {}

impl UntypedModel {
    /// A model with no instance, and a header that names the schema and the present time.
    pub fn new(schema: &'static Schema) -> Self {
        Self::assemble(schema, Header::for_schema(schema.name()), Store::default())
    }

    pub(crate) fn assemble(schema: &'static Schema, header: Header, store: Store) -> Self {
        Self {
            schema,
            header,
            data: Dataset::new(&schema.dictionary, store),
            read_findings: Vec::new(),
            ignores_schema_name: false,
            computed: computed::Computed::default(),
            last_id: None,
            is_scratch: false,
            attachment: None,
        }
    }

    /// The same model, read by another schema, such as its own with more rules.
    pub(crate) fn with_schema(&self, schema: &'static Schema) -> Self {
        Self {
            read_findings: self.read_findings.clone(),
            ignores_schema_name: self.ignores_schema_name,
            attachment: self.attachment.clone(),
            ..Self::assemble(schema, self.header.clone(), self.data.store.clone())
        }
    }

    /// A model to check or evaluate loose values in.
    pub(crate) fn scratch(schema: &'static Schema) -> Self {
        let model = Self::assemble(schema, Header::default(), Store::default());
        Self {
            last_id: Some(HIGHEST_PLAUSIBLE_ID),
            is_scratch: true,
            ..model
        }
    }

    pub(crate) fn cx(&self) -> Cx<'_> {
        Cx::new(self, &self.data, self.schema.code)
    }

    pub(crate) fn entity_named(&self, name: &str) -> Result<TypeId> {
        let absent = || {
            Error::new(
                ErrorKind::NotFound,
                format!("the schema has no entity {name}"),
            )
        };
        self.schema
            .entity(name)
            .map(|entity| entity.id)
            .ok_or_else(absent)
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
        self.data.store.instances
    }

    /// Whether there is no instance.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How many instances there are of each entity, subtypes apart, by name.
    pub fn entity_counts(&self) -> BTreeMap<String, usize> {
        let mut by_kind = vec![0; self.data.store.symbols.len()];
        for record in self
            .data
            .store
            .records
            .iter()
            .filter(|record| record.is_instance())
        {
            by_kind[usize::from(record.kind)] += 1;
        }

        let mut counts = BTreeMap::new();
        for (kind, count) in by_kind
            .into_iter()
            .enumerate()
            .filter(|&(_, count)| count > 0)
        {
            *counts
                .entry(self.data.kind_name(kind as Symbol).into_owned())
                .or_default() += count;
        }
        counts
    }

    /// Writes the model as Part 21. What was faulty in the file is written as it was read.
    ///
    /// # Errors
    /// If `sink` fails.
    pub fn write(&self, mut sink: impl io::Write) -> Result<()> {
        Ok(part21::write(&self.header, &self.data.store, &mut sink)?)
    }

    /// Writes the model to a file as Part 21, through a temporary file and a rename.
    ///
    /// A name that ends in `.ifczip` or `.zip` gives a zip archive, and one in `.stpZ` or `.gz` gives gzip.
    ///
    /// # Errors
    /// If the file cannot be written. Any old file is then left as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        atomic_file::replace_file(path, &mut |file| {
            part21::write_packed(&self.header, &self.data.store, path, file)
        })
        .map_err(|error| Error::from(error).in_file(path))
    }
}

impl fmt::Debug for UntypedModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("schema", &self.schema.name())
            .field("instances", &self.len())
            .finish()
    }
}

/// Ids from here up are placeholders, such as one exporter's `#18446744073709551615` for "unset".
const HIGHEST_PLAUSIBLE_ID: u64 = 1 << 62;
