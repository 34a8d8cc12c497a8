//! Calls from Python into pjp, and from pjp back into the user's functions.
//!
//! pjp holds locks while it calls those functions. So no call holds the GIL, which another thread may
//! need to let go of a lock, and none is allowed from inside such a function. The same holds
//! of a signal's handler, which runs in the midst of a long call.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use pjp::__private::budget::{self, Budget};
use pjp::{Cancel, Limit};
use pyo3::prelude::*;

use crate::errors::{Error, Result};

/// How often a call looks for Ctrl-C: sooner than a person notices.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// Evaluation recurses as deeply as formulas nest.
const STACK: usize = 16 << 20;

thread_local! {
    static IN_FUNCTION: Cell<bool> = const { Cell::new(false) };
}

/// Runs Python code in the midst of a call.
fn run_inside<T>(code: impl FnOnce(Python<'_>) -> PyResult<T>) -> PyResult<T> {
    IN_FUNCTION.set(true);
    let result = Python::attach(code);
    IN_FUNCTION.set(false);
    result
}

/// Runs a user's function. Its exception unwinds to [`call`], which leaves pjp's data whole.
pub fn call_back<T>(function: impl FnOnce(Python<'_>) -> PyResult<T>) -> T {
    run_inside(function).unwrap_or_else(|error| resume_unwind(Box::new(error)))
}

fn handle_signals(py: Python<'_>) -> PyResult<()> {
    py.check_signals()
}

/// A budget that runs out when a signal's handler raises.
#[derive(Default)]
struct Signals {
    /// When they are next handled.
    due: Mutex<Option<Instant>>,
    raised: Mutex<Option<PyErr>>,
}

impl Budget for Signals {
    fn check(&self, _: usize) -> std::result::Result<(), Limit> {
        let (mut due, mut raised, now) = (self.due.lock(), self.raised.lock(), Instant::now());
        if raised.is_none() && now >= *due.get_or_insert(now + SIGNAL_INTERVAL) {
            *raised = run_inside(handle_signals).err();
            *due = None;
        }
        raised.as_ref().map_or(Ok(()), |_| Err(Limit::Cancelled))
    }

    fn limits_memory(&self) -> bool {
        false
    }
}

/// Waits for a lock that `try_for` takes within the time that it is given. Ctrl-C ends the wait.
pub fn wait<T>(try_for: impl Fn(Duration) -> Option<T>) -> Result<T> {
    loop {
        if let Some(guard) = try_for(SIGNAL_INTERVAL) {
            return Ok(guard);
        }
        budget::check(0).map_err(pjp::Error::stopped)?;
    }
}

fn catching<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        Err(payload
            .downcast::<PyErr>()
            .map_or_else(|other| resume_unwind(other), |error| (*error).into()))
    })
}

/// Does `work` without the GIL. It is cancelled if a signal's handler raises.
pub fn call<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if IN_FUNCTION.get() {
        let text = "a function that a task calls cannot itself call pjp, and nor can the handler of a signal that comes during a call";
        return Err(Error::new_err(text).into());
    }
    let signals = Arc::new(Signals::default());
    let result = py.detach(|| budget::within(signals.clone(), || catching(work)));
    let raised = signals.raised.lock().take();
    raised.map_or(result, |error| Err(error.into()))
}

/// The same of a search, which gets a thread with a large stack. A signal's handler may call pjp meanwhile.
pub fn call_on_a_thread<T: Send>(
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
                        Python::attach(handle_signals).inspect_err(|_| cancel.cancel())?;
                    }
                    Err(RecvTimeoutError::Disconnected) => {
                        resume_unwind(worker.join().expect_err("it ended without a result"))
                    }
                }
            }
        })
    })
}
