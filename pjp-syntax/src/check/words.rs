//! The words of the language.

pub(super) const FORMULA_WORDS: &[&str] = &[
    "and", "or", "not", "imply", "forall", "exists", "unknown", "believes", "knows", "sees", "=",
    "!=", "<", "<=", ">", ">=", "@epi", "@ep",
];

/// Words that no task may declare, because they give formulas their structure.
pub(super) const RESERVED: &[&str] = &[
    "and", "or", "not", "imply", "forall", "exists", "when", "=", "!=", "<", "<=", ">", ">=",
    "@jp", "@epi", "@ep",
];

/// The effects that give a function a value.
pub(super) const UPDATES: &[&str] = &["assign", "increase", "decrease", "scale-up", "scale-down"];
