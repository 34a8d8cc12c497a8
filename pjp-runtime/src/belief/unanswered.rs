//! Why a question about beliefs has no answer.

/// A belief that cannot be worked out, and is not guessed.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Unanswered {
    /// The perspectives of a `common` group did not close within their limit.
    Unclosed,
    /// There are more possibilities than their limit.
    TooMany,
    /// It needs a chain of believers that was not kept when the past was forgotten.
    Forgotten,
}
