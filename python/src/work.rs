//! Long work, done without the interpreter's lock and given up on Ctrl-C.

use std::cell::RefCell;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

const BETWEEN_LOOKS_AT_SIGNALS: Duration = Duration::from_millis(20);
const STACK_BYTES: usize = 16 << 20;

thread_local! {
    static WARNINGS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// Within [`run`], notes a warning that Python shows when the work is done.
pub fn warn(message: impl Into<String>) {
    WARNINGS.with_borrow_mut(|warnings| warnings.push(message.into()));
}

/// Runs the work on a thread of its own. It owns all that it touches, so after Ctrl-C it can end unseen.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (sender, mut receiver) = mpsc::channel();
    std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || {
            let result = work();

            // Nobody listens any more after Ctrl-C.
            let _ = sender.send((result, WARNINGS.take()));
        })?;

    loop {
        let received;
        (received, receiver) =
            py.detach(move || (receiver.recv_timeout(BETWEEN_LOOKS_AT_SIGNALS), receiver));
        match received {
            Ok((result, warnings)) => {
                for message in warnings {
                    py.import("warnings")?.call_method1("warn", (message,))?;
                }
                return result;
            }
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err(
                    "the work broke off through a fault of ifc_express; please report it",
                ));
            }
        }
    }
}
