//! The words of the language.

use pjp_runtime::Range;

use crate::model::Model;
use crate::token::{Atom, fold};
use crate::tree::{Kind, Node};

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

pub(crate) const FORMULA_WORDS: &[&str] = &[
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
pub(crate) const RESERVED: &[&str] = &[
    "and", "or", "not", "imply", "forall", "exists", "when", "=", "!=", "<", "<=", ">", ">=",
    "@jp", "@epi", "@ep",
];

/// The effects that give a function a value.
pub(crate) const UPDATES: &[&str] = &["assign", "increase", "decrease", "scale-up", "scale-down"];

/// The name in `head`, `'head'` or `"head"`.
pub(crate) fn symbol_name(node: &Node) -> Option<Box<str>> {
    match &node.kind {
        Kind::Atom(Atom::Quoted(name) | Atom::Text(name)) => Some(fold(name.trim())),
        _ => node.name().map(Into::into),
    }
}
