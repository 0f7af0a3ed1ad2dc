//! Writes what ifc-express finds, for people and for programs.

#![forbid(unsafe_code)]

pub mod diagnostics;
mod findings;
pub mod ids;
#[doc(hidden)]
pub mod styles;
pub mod tables;

pub use findings::{Checked, Format, Printer};
