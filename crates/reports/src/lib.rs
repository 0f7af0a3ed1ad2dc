//! Writes what ifc-express finds, for people and for programs.

#![forbid(unsafe_code)]

mod findings;
#[doc(hidden)]
pub mod styles;

pub use findings::{Checked, Format, Printer};
