//! The evaluation that is running on this thread.
//!
//! Compiled rules need the model to read an attribute, and the limits of their rule to fail. If their values carried
//! those, every signature in generated code would need a lifetime, and every constructor a context.
//!
//! This is the crate's only `unsafe`. The crates that wrap it reach their variable through a function pointer, and keep
//! the closure from being inlined. With one of those, a generated crate took 15% longer for the large model.

use std::cell::Cell;
use std::ptr::NonNull;

use super::Cx;

thread_local! {
    /// It is set only while [`within`] borrows the `Cx` that it points to.
    static RUNNING: Cell<Option<NonNull<()>>> = const { Cell::new(None) };
}

/// Puts back what was running before, also on a panic.
struct Restore(Option<NonNull<()>>);

impl Drop for Restore {
    #[inline(always)]
    fn drop(&mut self) {
        RUNNING.set(self.0);
    }
}

/// Runs generated code as a part of the evaluation `cx`. There is no other way into generated rules.
#[inline(always)]
pub(crate) fn within<T>(cx: &Cx, code: impl FnOnce() -> T) -> T {
    let _restore = Restore(RUNNING.replace(Some(NonNull::from(cx).cast())));
    code()
}

#[inline(always)]
#[allow(unsafe_code, reason = "see the top of this file")]
pub(crate) fn with_cx<T>(operation: impl FnOnce(&Cx) -> T) -> T {
    let running = RUNNING
        .get()
        .expect("generated rules run only inside `within`");
    // SAFETY: The pointer comes from a `within` further up this thread's stack, whose borrow lasts until after
    // `operation` has returned. `operation` accepts any lifetimes, so no borrow can leave it, or be put into the `Cx`.
    operation(unsafe { running.cast::<Cx>().as_ref() })
}
