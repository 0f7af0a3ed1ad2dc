//! What a new release of a schema does to data: the changes between two releases, and the migration of a model from one
//! to the other.
//!
//! Programs use these items through `ifc-express-codegen`.

#![forbid(unsafe_code)]

mod diff;
pub mod migrate;

pub use diff::{Change, ChangeKind, Diff};
