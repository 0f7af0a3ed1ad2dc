//! A schema as a model is read by it: its declarations, and the code of its rules.

use std::fmt;

use crate::dictionary::tables::{Reporting, Tables};
use crate::dictionary::{Dictionary, EntityInfo, TypeInfo};
use crate::eval::{Code, Compiled};

/// The entities, types and rules of a schema, generated or loaded at run time.
///
/// Get it from [`UntypedModel::schema`](crate::UntypedModel::schema), from a generated crate's
/// [`GeneratedSchema::schema`](crate::GeneratedSchema::schema), or from `ifc_express_codegen::load`.
///
/// ```
/// use ifc_resources_generated::ifc20::Model;
///
/// let schema = Model::new().schema();
/// let person = schema.entity("IFCPERSON").unwrap();
///
/// assert_eq!(person.name(), "IfcPerson");
/// assert!(person.attributes().any(|attribute| attribute.name() == "GivenName"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Schema {
    pub(crate) dictionary: Dictionary,
    pub(crate) code: &'static dyn Code,
}

/// The schema of a model that was opened without one.
pub(crate) static NO_SCHEMA: Schema = Schema::new(
    Tables {
        schemas: &[],
        declarations: &[],
        attributes: &[],
        items: &[],
        global_rules: &[],
        imports: &[],
        is_partial: true,
    },
    &Compiled {
        rules: &[],
        expressions: &[],
        global_rules: &[],
    },
);

impl Schema {
    #[doc(hidden)]
    pub const fn new(tables: Tables, code: &'static dyn Code) -> Self {
        Self {
            dictionary: Dictionary::new(tables),
            code,
        }
    }

    #[doc(hidden)]
    pub const fn reporting(mut self, reporting: &'static [Reporting<'static>]) -> Self {
        self.dictionary.reporting = reporting;
        self
    }

    /// The name that files give in their header; empty for a model opened without a schema.
    pub fn name(&self) -> &'static str {
        self.dictionary.name()
    }

    /// The entity of this name, in any case.
    pub fn entity(&'static self, name: &str) -> Option<EntityInfo> {
        self.dictionary.entity(name)
    }

    /// The defined type, enumeration or select of this name, in any case.
    pub fn named_type(&'static self, name: &str) -> Option<TypeInfo> {
        self.dictionary.named_type(name)
    }

    /// All entities, by name.
    pub fn entities(&'static self) -> impl Iterator<Item = EntityInfo> {
        self.dictionary.entities()
    }

    /// All defined types, enumerations and selects, by name.
    pub fn types(&'static self) -> impl Iterator<Item = TypeInfo> {
        self.dictionary.types()
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Schema").field(&self.name()).finish()
    }
}
