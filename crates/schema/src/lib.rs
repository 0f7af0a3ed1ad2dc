//! Reads EXPRESS (ISO 10303-11): text becomes a [`Schema`] in which every name is resolved and every expression has a
//! type, or else [`Diagnostic`]s that say what is wrong.
//!
//! Programs use these types through `ifc-express-codegen`. The modules are the interface for the other crates of
//! ifc-express, and may change in any release.

#![forbid(unsafe_code)]

#[cfg(feature = "compiled")]
#[doc(hidden)]
pub mod compiled;
mod diagnostic;
mod error;
#[doc(hidden)]
pub mod files;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod lint;
#[doc(hidden)]
pub mod markup;
mod reflection;
mod resolve;
#[doc(hidden)]
pub mod resolved;
mod schema;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod stack;
#[doc(hidden)]
pub mod surface;
mod syntax;

pub use diagnostic::Diagnostic;
#[doc(hidden)]
pub use diagnostic::{Grade, Problem, did_you_mean};
pub use error::{Error, ErrorKind};
pub use schema::Schema;
#[doc(hidden)]
pub use syntax::schema_names;

pub use reflection::{AttributeDescriptor, EntityDescriptor, RuleDescriptor, TypeDescriptor};
