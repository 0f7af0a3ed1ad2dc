//! What compiled rules call: the values, operators and built-in functions of ISO 10303-11.
//!
//! Nothing here returns an error. A failure is noted in the [`Cx`], after which loops and calls
//! end at once, and whoever started the evaluation reports it as undecided.

mod access;
mod aggregates;
mod arithmetic;
mod assign;
mod builtins;
mod compare;
mod context;
mod format;
mod like;
mod sets;
mod show;
mod types;
mod value;

pub use aggregates::Invariants;
pub use assign::{Captured, Step};
pub use context::Cx;
pub(crate) use context::{Exhaustion, THREAD_STACK_BYTES};
pub(crate) use sets::Key;
pub(crate) use show::quoted;
pub(crate) use value::Built;
pub use value::{Val, bits, int, item, real, text};
