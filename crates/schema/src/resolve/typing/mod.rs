//! The type checker. It warns of what can be run but cannot be what its author meant.
//!
//! It speaks only when it is sure, which is when no value of one type can be a value of the other. With
//! `TYPE id = SELECT (label, number)`, `x = 'a'` is fine for an `id`, and `x = TRUE` is not. Its warnings never change
//! what is resolved, so no verdict depends on them.

mod calls;
mod declarations;
mod operators;
mod sorts;
mod state;
mod values;
mod variables;

pub(super) use state::{State, Use};
