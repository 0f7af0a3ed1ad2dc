//! The evaluation that is running on this thread.
//!
//! Each operation needs the model, and the limits of the rule that it is part of. If handles carried those, every
//! signature in generated code would need a lifetime, and every literal a context.
//!
//! A generic function is compiled again in each generated crate, for each set of types. So the generic functions of
//! handles only convert their operands, and leave the rest to an inner function that is compiled once, here.

use scoped_tls_hkt::scoped_thread_local;

use crate::eval::Cx;

scoped_thread_local!(static RUNNING: for<'a> &'a Cx<'a>);

/// Runs generated code as a part of the evaluation `cx`. There is no other way into generated rules.
#[inline]
pub(super) fn within<T>(cx: &Cx, code: impl FnOnce() -> T) -> T {
    RUNNING.set(cx, code)
}

#[inline]
pub(super) fn with_cx<T>(operation: impl FnOnce(&Cx) -> T) -> T {
    RUNNING.with(operation)
}
