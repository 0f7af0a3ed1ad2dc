//! Generates Rust from EXPRESS (ISO 10303-11) schemas, such as those of IFC and STEP.
//!
//! This crate is all that a build script needs, and it compiles faster than `ifc-express-codegen`, which has the same
//! items beside the interpreter, the release diff and migration.
//!
//! ```no_run
//! fn main() -> Result<(), ifc_express_generator::Error> {
//!     ifc_express_generator::compile(&["IFC4.exp"])
//! }
//! ```
//!
//! The program then has `mod ifc4 { ifc_express_runtime::include_schema!("ifc4"); }`.

#![forbid(unsafe_code)]

mod config;
mod emit;
mod files;
mod package;
mod stubs;
mod workspace;

pub use config::Config;
#[doc(hidden)]
pub use emit::surface_of;
pub use files::Files;
#[doc(no_inline)]
pub use ifc_express_runtime::ifc::Format;
pub use ifc_express_schema::{Diagnostic, Error, ErrorKind, Schema};
pub use package::Runtime;
#[doc(hidden)]
pub use workspace::unaware_workspace;

/// For a build script: [`Config::compile`] with the default options.
///
/// # Errors
/// If a file cannot be read or written, or the schemas have mistakes.
pub fn compile(paths: &[impl AsRef<std::path::Path>]) -> Result<(), Error> {
    Config::new().compile(paths)
}

pub use stubs::python_stubs;
