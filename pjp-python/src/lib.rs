//! The native part of the Python package. `python/pjp/_native.pyi` has its types.

#![allow(clippy::needless_pass_by_value, reason = "PyO3 hands over its arguments")]

mod calls;
mod convert;
mod errors;
mod explanation;
mod loading;
mod options;
mod planning;
mod run;
mod task;
mod text;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `pjp` command, and gives its exit code.
#[pyfunction]
fn command(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| pjp_cli::run(words))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{command, explanation::Explanation, run::Beliefs, run::Run, task::Task};
}
