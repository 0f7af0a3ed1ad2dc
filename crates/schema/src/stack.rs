//! Room for the compiler's recursion.

/// Runs `work` on a stack that holds the deepest recursion that the limits allow.
///
/// Elsewhere than on Windows it is no thread, because glibc grows the heap of a new thread one page at a time. On
/// Windows it is, because only the stack of a thread is reserved there without being committed.
pub fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    const STACK_BYTES: usize = 128 << 20;

    if !cfg!(windows) {
        return stacker::grow(STACK_BYTES, work);
    }

    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
        let thread = builder
            .spawn_scoped(scope, work)
            .expect("the system has room for one more thread");
        thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
