//! Where a task is read.

use pjp_runtime::Semantics;

use crate::limits::Limits;

/// Where a task is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Host {
    /// At run time: one problem, and no Rust.
    Files {
        /// Whether a domain with no problem is checked as far as it can be, or is an error.
        lone_domain: bool,
        /// The semantics that wins over the task's own.
        semantics: Option<Semantics>,
    },
    /// In `domain!`.
    Macro,
    /// In `formula!`, which reads a task that `domain!` has already accepted.
    Replay,
}

impl Host {
    /// The limits that hold here.
    #[must_use]
    pub fn limits(self) -> Limits {
        if matches!(self, Self::Files { .. }) { Limits::FILES } else { Limits::MACRO }
    }
}
