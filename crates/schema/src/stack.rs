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

/// As [`on_large_stack`], for work that recurses through at most `levels` expressions or statements.
///
/// A new stack takes longer to make than a rule to compile, so the present one serves if it has the room.
pub fn with_stack_for<T: Send>(levels: usize, work: impl FnOnce() -> T + Send) -> T {
    const LEVEL_BYTES: usize = 64 << 10;

    let has_room = stacker::remaining_stack().is_some_and(|bytes| bytes / LEVEL_BYTES > levels);
    if has_room {
        work()
    } else {
        on_large_stack(work)
    }
}
