//! A task that `domain!` compiles, searched in a browser.

use std::time::Duration;

use wasm_bindgen::prelude::*;

pjp::domain!("../examples/marble/domain.pddl", "../examples/marble/surprise.pddl");

/// The plan, and what stops a search that has no time and one that is cancelled.
///
/// # Errors
///
/// If there is no plan.
#[wasm_bindgen]
pub fn solve() -> Result<String, JsError> {
    let (problem, cancel) = (surprise::problem(), pjp::Cancel::new());
    cancel.cancel();
    let late = problem.search(&pjp::Search::new().time_limit(Duration::ZERO))?.status;
    let cancelled = problem.search(&pjp::Search::new().cancel_with(&cancel))?.status;
    Ok(format!(
        "{}{late:?} {cancelled:?}",
        problem.search(&pjp::Search::new().threads(4))?.into_plan()?
    ))
}
