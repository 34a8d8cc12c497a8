//! What the analyses may assume of a semantics.

/// How a semantics behaves.
#[derive(Clone, Copy)]
pub(crate) struct Properties {
    /// Whether agents use the rules' predictors. If not, they only remember.
    pub predicts: bool,
    /// Whether a new observation can change what an agent believes about earlier times.
    pub revises_past: bool,
    /// Whether a belief about one variable depends on beliefs about others in the same
    /// perspective. Beliefs then exist only as whole pictures.
    pub joint: bool,
}

/// What one step shows an observer who keeps one value of a variable.
#[derive(Clone, Copy)]
pub(crate) struct Sighting {
    /// Whether the variable is observed.
    pub sighted: bool,
    /// The variable's value in the outer perspective. Without hindsight, the last one that it had there.
    pub seen: f64,
    /// Whether hindsight will give a value that is none there now.
    pub open: bool,
}
