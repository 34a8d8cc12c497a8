//! The words of the language.

pub(super) const FORMULA_WORDS: &[&str] = &[
    "and", "or", "not", "imply", "forall", "exists", "unknown", "believes", "knows", "sees", "=",
    "!=", "<", "<=", ">", ">=", "@epi", "@ep",
];
