//! The evaluation that is running on this thread.
//!
//! Compiled rules need the model to read an attribute, and the limits of their rule to fail. If their values carried
//! those, every signature in generated code would need a lifetime, and every constructor a context.

use scoped_tls_hkt::scoped_thread_local;

use super::Cx;

scoped_thread_local!(static RUNNING: for<'a> &'a Cx<'a>);

/// Runs generated code as a part of the evaluation `cx`. There is no other way into generated rules.
#[inline(always)]
pub(crate) fn within<T>(cx: &Cx, code: impl FnOnce() -> T) -> T {
    RUNNING.set(cx, code)
}

#[inline(always)]
pub(crate) fn with_cx<T>(operation: impl FnOnce(&Cx) -> T) -> T {
    RUNNING.with(operation)
}
