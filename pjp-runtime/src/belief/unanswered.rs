//! Why a question about beliefs has no answer.

use crate::budget::Limit;

/// A belief that cannot be worked out, and is not guessed.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Unanswered {
    /// The perspectives of a `common` group did not close within their limit.
    Unclosed,
    /// There are more possibilities than their limit.
    TooMany,
    /// More values must be tried to find the possibilities than that limit allows.
    TooManyTries,
    /// The question needs a chain of believers that was not kept when the past was forgotten.
    Forgotten,
    /// A budget stopped the work.
    Stopped(Limit),
}

impl From<Limit> for Unanswered {
    fn from(limit: Limit) -> Self {
        Self::Stopped(limit)
    }
}
