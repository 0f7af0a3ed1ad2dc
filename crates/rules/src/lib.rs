//! Decides how each rule of a schema is run, and runs it.
//!
//! [`lower`] turns a schema into a plan. The generator prints that plan as Rust, and `interpret` walks it. This crate
//! is a part of ifc-express with no API for other programs; they use `ifc-express-codegen`.

#![forbid(unsafe_code)]
#![allow(missing_docs, reason = "only the other crates of ifc-express use it")]

#[cfg(feature = "interpreter")]
pub mod interpret;
#[cfg(feature = "interpreter")]
mod loaded;
pub mod lower;
pub mod options;

#[cfg(feature = "interpreter")]
pub use loaded::load;
pub use options::Options;
