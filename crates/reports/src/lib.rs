//! Writes what ifc-express finds, for people and for programs.

#![forbid(unsafe_code)]

pub mod diagnostics;
mod findings;
#[doc(hidden)]
pub mod styles;

pub use findings::{Checked, Format, Printer};
