//! The choice of semantics. `belief::semantics` has what each one means.

use std::fmt;

/// The perspective function that beliefs are built with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Semantics {
    /// Predictive Justified Perspectives: agents predict from all that they observed.
    #[default]
    Pjp,
    /// Justified Perspectives: agents remember what they last observed.
    Jp,
}

impl fmt::Display for Semantics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pjp => "pjp",
            Self::Jp => "jp",
        })
    }
}
