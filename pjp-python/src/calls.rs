//! Calls from Python into pjp, and from pjp back into the user's functions.
//!
//! pjp holds locks while it calls those functions. So no call holds the GIL, which another thread may
//! need to let go of a lock, and none is allowed from inside such a function.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pjp::Cancel;
use pyo3::prelude::*;

use crate::errors::{Error, Result};

/// How often a search looks for Ctrl-C: sooner than a person notices.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// Evaluation recurses as deeply as formulas nest.
const STACK: usize = 16 << 20;

thread_local! {
    static IN_FUNCTION: Cell<bool> = const { Cell::new(false) };
}

/// Runs a user's function. Its exception unwinds to [`call`], which leaves pjp's data whole.
pub fn call_back<T>(function: impl FnOnce(Python<'_>) -> PyResult<T>) -> T {
    IN_FUNCTION.set(true);
    let result = Python::attach(function);
    IN_FUNCTION.set(false);
    result.unwrap_or_else(|error| resume_unwind(Box::new(error)))
}

fn catching<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        Err(payload
            .downcast::<PyErr>()
            .map_or_else(|other| resume_unwind(other), |error| (*error).into()))
    })
}

/// Does `work` without the GIL.
pub fn call<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if IN_FUNCTION.get() {
        return Err(Error::new_err("a function that a task calls cannot itself call pjp").into());
    }
    py.detach(|| catching(work))
}

/// The same of work that may be long. It is cancelled if a signal's handler raises.
pub fn call_interruptibly<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Cancel) -> Result<T> + Send,
) -> Result<T> {
    let cancel = &Cancel::new();
    call(py, || {
        std::thread::scope(|scope| {
            let (sender, receiver) = channel();
            let worker = std::thread::Builder::new()
                .stack_size(STACK)
                .spawn_scoped(scope, move || _ = sender.send(catching(|| work(cancel))));
            let worker = worker.map_err(PyErr::from)?;
            loop {
                match receiver.recv_timeout(SIGNAL_INTERVAL) {
                    Ok(result) => return result,
                    Err(RecvTimeoutError::Timeout) => {
                        #[allow(
                            clippy::redundant_closure_for_method_calls,
                            reason = "the method has one lifetime"
                        )]
                        Python::attach(|py| py.check_signals()).inspect_err(|_| cancel.cancel())?;
                    }
                    Err(RecvTimeoutError::Disconnected) => {
                        resume_unwind(worker.join().expect_err("it ended without a result"))
                    }
                }
            }
        })
    })
}
