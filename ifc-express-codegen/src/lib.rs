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

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod config;
mod diagnostic;
mod diff;
mod emit;
mod error;
mod files;
mod graph;
mod limits;
mod load;
mod markup;
mod package;
mod resolve;
mod schema;
mod source;
mod syntax;

pub use config::Config;
pub use diagnostic::Diagnostic;
pub use diff::{Change, ChangeKind, Diff};
pub use error::{Error, ErrorKind};
pub use files::Files;
pub use graph::Graph;
#[doc(no_inline)]
pub use ifc_express_runtime::ifc::Format;
pub use load::Schema;
pub use package::Runtime;

/// For a build script: [`Config::compile`] with the default options.
///
/// # Errors
/// If a file cannot be read or written, or the schemas have mistakes.
pub fn compile(paths: &[impl AsRef<std::path::Path>]) -> Result<(), Error> {
    Config::new().compile(paths)
}
