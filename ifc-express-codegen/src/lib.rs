//! Compiles EXPRESS (ISO 10303-11) schemas, such as those of IFC and STEP, to Rust.
//!
//! In a build script it takes one line:
//!
//! ```no_run
//! fn main() -> Result<(), ifc_express_codegen::Error> {
//!     ifc_express_codegen::compile(&["IFC4.exp"])
//! }
//! ```
//!
//! The program then has `mod ifc4 { ifc_express_runtime::include_schema!("ifc4"); }`. For more than
//! that, open a [`Schema`] and give it to a [`Config`], a [`Diff`] or a [`Graph`].
//!
//! To read, edit and check models by a schema that is only known at run time, [`load`] it.
#![forbid(unsafe_code)]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diff;
mod graph;

pub use diff::Diff;
pub use graph::Graph;
#[doc(inline)]
pub use ifc_express_generator::{Config, Files, Runtime, compile, python_stubs};
#[doc(inline)]
pub use ifc_express_releases::{Change, ChangeKind, migrate};
#[doc(no_inline)]
pub use ifc_express_runtime as runtime;
#[doc(no_inline)]
pub use ifc_express_runtime::ifc::Format;
#[doc(inline)]
pub use ifc_express_schema::{
    AttributeDescriptor, Diagnostic, EntityDescriptor, Error, ErrorKind, RuleDescriptor, Schema,
    TypeDescriptor,
};

/// Loads `.exp` files as a schema to open models by: [`Schema::open`], and [`Config::load`] with the default options.
///
/// ```no_run
/// use ifc_express_codegen::runtime::{ReadOptions, UntypedModel};
///
/// let ifc4 = ifc_express_codegen::load(&["IFC4.exp"])?;
/// let model = UntypedModel::open_as(ifc4, "house.ifc", &ReadOptions::new())?;
/// print!("{}", model.validate());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a file cannot be read, or the schemas have mistakes.
pub fn load(paths: &[impl AsRef<std::path::Path>]) -> Result<&'static runtime::Schema, Error> {
    Config::new().load(&Schema::open(paths)?)
}
