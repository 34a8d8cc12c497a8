//! The native part of the Python package. `python/pjp/_native.pyi` has its types.

#![allow(clippy::needless_pass_by_value, reason = "PyO3 hands over its arguments")]
#![allow(
    clippy::doc_markdown,
    clippy::doc_link_with_quotes,
    reason = "these are Python's docstrings"
)]

mod beliefs;
mod calls;
mod convert;
mod errors;
mod explanation;
mod loading;
mod options;
mod planning;
mod policy;
mod records;
mod run;
mod shared;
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
    use super::{
        beliefs::Beliefs,
        command,
        explanation::Explanation,
        policy::{Follower, Policy, PolicyExplanation},
        run::Run,
        task::Task,
    };

    /// The keywords of each kind, for `help`.
    #[pymodule_export]
    const LOADING: &str = include_str!("keywords/loading.txt");
    #[pymodule_export]
    const QUESTION: &str = include_str!("keywords/question.txt");
    #[pymodule_export]
    const SEARCH: &str = include_str!("keywords/search.txt");
}
