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
    /// Agents carry one picture of the world from step to step, and never revise the past.
    Forward,
}

impl Semantics {
    /// Every semantics.
    pub const ALL: &[Self] = &[Self::Pjp, Self::Jp, Self::Forward];

    /// Its name in the language and on the command line.
    #[must_use]
    pub fn name(self) -> &'static str {
        match self {
            Self::Pjp => "pjp",
            Self::Jp => "jp",
            Self::Forward => "forward",
        }
    }

    /// The semantics with this name.
    #[must_use]
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|semantics| semantics.name() == name)
    }

    /// Whether `infers` clauses and priors mean anything under it.
    #[doc(hidden)]
    #[must_use]
    pub fn has_testimony(self) -> bool {
        self == Self::Forward
    }
}

impl fmt::Display for Semantics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
