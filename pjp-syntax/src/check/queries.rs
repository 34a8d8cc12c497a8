//! Formulas and terms that are written after the task.

use super::clauses::skeleton;
use super::expressions::Expressions;
use super::forms::{AS_TERM, Type, is_formula};
use crate::diagnostic::Diagnostics;
use crate::model::{Condition, Model, Query, Sort, Term};
use crate::spelling::respell_query;
use crate::tree::Node;

/// Checks a goal or a query. Rust values may stand in it if `with_rust`.
pub fn check_formula(
    model: &Model,
    node: &Node,
    with_rust: bool,
    diagnostics: &mut Diagnostics,
) -> Option<Query<Condition>> {
    let node = &*respell_query(node, model.names());
    checked(model, with_rust, diagnostics, |expressions| expressions.condition([node]))
}

/// Checks a term, or a formula as the term of its truth value, and gives its type.
pub fn check_term(
    model: &Model,
    node: &Node,
    with_rust: bool,
    diagnostics: &mut Diagnostics,
) -> Option<Query<(Term, Sort)>> {
    let node = &*respell_query(node, model.names());
    checked(model, with_rust, diagnostics, |expressions| {
        let (term, ty) = if is_formula(model, node) {
            (Term::Select(Box::new(expressions.formula(node)), AS_TERM), Type::Truth)
        } else {
            expressions.term(node)
        };
        expressions.limit(expressions.cost().term(&term), node.span);
        (term, ty.sort())
    })
}

fn checked<T>(
    model: &Model,
    with_rust: bool,
    diagnostics: &mut Diagnostics,
    check: impl FnOnce(&mut Expressions<'_>) -> T,
) -> Option<Query<T>> {
    let mut expressions = Expressions::new(model, diagnostics);
    expressions.holes = with_rust.then(Vec::new);
    let body = check(&mut expressions);
    let Expressions { epistemic, holes, .. } = expressions;
    if let Some(operator) = epistemic.filter(|_| !model.is_covered()) {
        diagnostics.error(operator, "no belief is defined, because the task's `:visibility` does not cover every function").help(skeleton(model));
    }
    (diagnostics.errors() == 0).then(|| Query { body, holes: holes.unwrap_or_default() })
}
