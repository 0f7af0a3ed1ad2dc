//! Reads, writes and checks IFC and STEP models (ISO 10303-21).
//!
//! This is the runtime of the crates that `ifc-express` generates from EXPRESS schemas. Start from
//! such a crate's `Model`, which is a [`Model`] of its schema. Without one, [`UntypedModel`] opens
//! a file of any schema:
//!
//! ```
//! use ifc_express_runtime::{ReadOptions, UntypedModel, Value};
//!
//! let text = "ISO-10303-21; HEADER; FILE_SCHEMA(('SHAPES')); ENDSEC;
//!             DATA; #1=CIRCLE('wheel',0.35); ENDSEC; END-ISO-10303-21;";
//! let model = UntypedModel::from_reader(text.as_bytes(), &ReadOptions::new())?;
//! let circle = model.instance(1).unwrap();
//! assert_eq!(circle.entity_name(), "CIRCLE");
//! assert_eq!(circle.values(), [Value::from("wheel"), Value::from(0.35)]);
//! # Ok::<(), ifc_express_runtime::Error>(())
//! ```
#![deny(unsafe_code)]

mod atomic_file;
#[doc(hidden)]
pub mod backend;
mod binary;
mod bits;
pub mod building;

#[doc(hidden)]
mod compiled;
mod dataset;
mod dictionary;
mod error;
mod escapes;
#[doc(hidden)]
mod eval;
mod finding;
pub mod ifc;
mod limits;
mod logical;
mod model;
mod notation;
mod part21;
#[doc(hidden)]
pub mod rebuild;
mod schema;
#[doc(hidden)]
mod sifting;
mod stable_hash;
mod store;
#[doc(hidden)]
mod superseded;
#[doc(hidden)]
pub mod tooling;
mod typed;
mod validate;
mod value;

pub use binary::Binary;
pub use dictionary::{AttributeInfo, AttributeKind, EntityInfo, TypeInfo};
pub use error::{Error, ErrorKind, Result};
pub use finding::{Finding, FindingKind, Severity};
pub use logical::Logical;
pub use model::{Instance, UntypedModel};
pub use part21::{Encoding, Header, ReadOptions};
pub use schema::Schema;
pub use typed::{
    Aggregate, Concrete, Entity, Field, GeneratedSchema, Id, InSelect, Instances, Is, Model, Part,
    Property, PropertySet, PropertyValue, Text, View,
};
pub use validate::{Report, ValidateOptions};
pub use value::Value;

/// Includes the code that a build script has generated for the schema of this name, in lower case.
///
/// Call it inside a module of its own: `mod ifc4 { ifc_express_runtime::include_schema!("ifc4"); }`.
#[macro_export]
macro_rules! include_schema {
    ($name:literal) => {
        include!(concat!(env!("OUT_DIR"), "/", $name, ".rs"));
    };
}

/// What only generated code calls. It is no part of the public API.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "serde")]
    pub use serde;

    pub use crate::eval::{Code, Compiled, Cx, Invariants, Val};
    pub use crate::ifc::Encoded;
    #[cfg(feature = "serde")]
    pub use crate::typed::serde_support::*;
    pub use crate::typed::support::*;
    pub use crate::typed::{Access, Fields, FromVal, Member, Members, Owned, ROW_LENGTH, ToValue};
    pub use crate::{
        __defined as defined, __entity as entity, __enumeration as enumeration, __format as format,
        __nested_select as nested_select, __property_set as property_set, __select as select,
        __select_view as select_view, __subtypes as subtypes,
        __subtypes_with_traits as subtypes_with_traits, __view as view,
        __view_with_traits as view_with_traits,
    };
    #[cfg(feature = "serde")]
    pub use crate::{
        __serde_enumeration as serde_enumeration, __serde_newtype as serde_newtype,
        __serde_struct as serde_struct,
    };

    pub use crate::compiled::{for_macros::*, prelude as compiled, tables as description};

    pub use crate::compiled::sieves;

    // Only the code of earlier releases names these.
    pub use crate::backend::{rules, tables};
    pub use crate::superseded::prelude as handles;
}

pub use dictionary::{BaseType, ValueType};
