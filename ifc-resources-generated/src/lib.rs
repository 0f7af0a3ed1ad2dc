//! Resources of three IFC releases as Rust types, with their rules. Each release is a module and a feature.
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

/// IFC 1.5.1: actors, classifications, costs, dates, materials, and the property sets of the product extension.
#[cfg(feature = "ifc151")]
#[path = "generated/ifc151/mod.rs"]
#[rustfmt::skip]
pub mod ifc151;

/// IFC 2.0: actors and classifications.
#[cfg(feature = "ifc20")]
#[path = "generated/ifc20/mod.rs"]
#[rustfmt::skip]
pub mod ifc20;

/// IFC4: the defined types, which are measures, text, dates and ids.
#[cfg(feature = "ifc4")]
#[path = "generated/ifc4/mod.rs"]
#[rustfmt::skip]
pub mod ifc4;

/// For the command: the schema, the name and the text of each file that IFC 1.5.1 and 2.0 were generated from.
#[doc(hidden)]
pub static __SOURCES: &[(&str, &str, &str)] = include!("generated/sources.rs");

#[cfg(feature = "ifc151")]
mod ifc151_choices;
#[cfg(all(feature = "ifc151", feature = "jiff"))]
mod ifc151_jiff;
