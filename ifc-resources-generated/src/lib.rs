//! Resources of IFC releases as Rust types, with their rules. Each release is a module and a feature.
//!
//! ```
//! # #[cfg(feature = "ifc20")] {
//! use ifc_resources_generated::ifc20::{IfcPerson, Model};
//!
//! let mut model = Model::new();
//! model.insert(IfcPerson::new())?;
//! assert_eq!(model.validate().findings()[0].rule(), Some("IfcPerson.WR1"));
//! # }
//! # Ok::<(), ifc_express_runtime::Error>(())
//! ```
//!
//! `cargo xtask codegen` writes the folder `generated` from the project's `schemas`. What EXPRESS
//! cannot say is written by hand beside it.

include!("generated/modules.rs");

/// For the command: the schema, the name and the text of each file in the project's `schemas`.
#[doc(hidden)]
pub static __SOURCES: &[(&str, &str, &str)] = include!("generated/sources.rs");

#[cfg(feature = "ifc151")]
mod ifc151_choices;
#[cfg(all(feature = "ifc151", feature = "jiff"))]
mod ifc151_jiff;
