//! The words of the language.

use pjp_runtime::Range;

use crate::model::Model;
use crate::tree::Node;

/// Whether `node` is to be read as a formula rather than as a term.
#[must_use]
pub fn is_formula(model: &Model, node: &Node) -> bool {
    node.conjuncts().is_some()
        || node.form().is_some_and(|form| match model.scope.functions.get(form.head) {
            Some(function) => model.signature.functions[function.index()].range == Range::Boolean,
            None => (model.scope.derived.get(form.head))
                .map_or(FORMULA_WORDS.contains(&form.head), |derived| !derived.is_term),
        })
}

pub(super) const FORMULA_WORDS: &[&str] = &[
    "and",
    "or",
    "not",
    "imply",
    "forall",
    "exists",
    "unknown",
    "believes",
    "knows",
    "sees",
    "possible",
    "believes-whether",
    "=",
    "!=",
    "<",
    "<=",
    ">",
    ">=",
    "@epi",
    "@ep",
];

/// Words that no task may declare, because they give formulas their structure.
pub(super) const RESERVED: &[&str] = &[
    "and", "or", "not", "imply", "forall", "exists", "when", "=", "!=", "<", "<=", ">", ">=",
    "@jp", "@epi", "@ep",
];

/// The effects that give a function a value.
pub(super) const UPDATES: &[&str] = &["assign", "increase", "decrease", "scale-up", "scale-down"];
