//! What stops work before it has an answer.

use std::fmt;

/// What stopped a search before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// The time limit.
    Time,
    /// The memory limit.
    Memory,
    /// The limit on the length of plans.
    Depth,
    /// A [`Cancel`](crate::Cancel) token.
    Cancelled,
    /// The effort that [`Strategy::Fast`](crate::Strategy::Fast) spends at most, where it cannot
    /// prove that there is no plan.
    Effort,
    /// The cap that the system puts on the memory of the process, as with `ulimit -v`.
    AddressSpace,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Time => "the time limit was reached",
            Self::Memory => "the memory limit was reached",
            Self::AddressSpace => "the system's cap on the memory of the process was reached",
            Self::Depth => "the depth limit was reached",
            Self::Effort => "the fast search gave up",
            Self::Cancelled => "the search was interrupted",
        })
    }
}
