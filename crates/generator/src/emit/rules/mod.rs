//! The routines of a plan as Rust.
//!
//! The rules and derived attributes of an entity or a type become methods of its handle, and algorithms and constants
//! become functions. A function is printed when something first calls it, so a subset gets only what it needs.

mod brackets;
mod conditions;
mod conversions;
mod handles;
mod operand;
mod queries;
mod routines;
mod scope;
mod statements;
mod values;

pub(super) use routines::Rules;
