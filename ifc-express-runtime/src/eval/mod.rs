//! What rules call, compiled or interpreted: the values, operators and built-in functions of ISO 10303-11.
//!
//! Nothing here returns an error. A failure is noted in the [`Cx`], after which loops and calls
//! end at once, and whoever started the evaluation reports it as undecided.

mod access;
mod aggregates;
mod arithmetic;
mod assign;
mod blame;
mod builtins;
mod by_type;
mod code;
mod columns;
mod compare;
mod context;
mod derivation;
mod format;
mod graphs;
mod key;
mod like;
mod lookalikes;
mod loops;
mod memory;
mod misfits;
mod number;
mod queries;
mod remembered;
mod running;
mod sets;
mod show;
pub mod stored;
mod types;
mod users;
mod value;

pub use assign::{Captured, Step};
pub(crate) use by_type::AnswersByEntity;
pub use code::Compiled;
pub(crate) use context::Blame;
pub use context::Code;
pub use context::Cx;
pub(crate) use context::{Cause, THREAD_STACK_BYTES};
pub(crate) use derivation::Derivation;
pub(crate) use key::Key;
pub(crate) use loops::Counter;
pub use memory::Mark;
pub use misfits::Misfit;
pub use number::PlainNumber;
pub(crate) use queries::Aftermath;
pub use queries::Invariants;
pub(crate) use running::{with_cx, within};
pub(crate) use value::Built;
pub use value::{Val, bits, int, is_false, is_true, item, may_be_false, may_be_true, real, text};
