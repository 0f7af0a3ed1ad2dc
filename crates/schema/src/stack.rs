//! Room for the compiler's recursion.

/// Runs `work` on a stack that holds the deepest recursion that the limits allow.
///
/// A thread would do too, but glibc grows the heap of a new thread one page at a time.
pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::grow(128 << 20, work)
}
