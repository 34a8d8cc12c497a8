//! A search for a plan or a policy, in slices.

use std::time::Duration;

use pjp::files::{GroundAction, Task};
use pjp::policies::PausedPolicySearch;
use pjp::slices::PausedSearch;
use pjp::{Error, Limit, Problem, Search, Statistics, Status, Strategy};
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

use crate::play::{Game, written};

/// A search from some step of a game.
#[wasm_bindgen]
pub struct Solver {
    problem: Problem<Task>,
    name: String,
    search: Sought,
}

enum Sought {
    Plan(PausedSearch<GroundAction>),
    Policy(PausedPolicySearch),
}

#[wasm_bindgen]
impl Solver {
    /// A search after the `steps`, as `agent` unless that is empty. Its `kind` is `optimal`, `fast` or `policy`.
    #[wasm_bindgen(constructor)]
    pub fn new(game: &Game, steps: Vec<String>, kind: &str, agent: &str) -> Result<Self, JsError> {
        let mut problem = game.task.problem();
        if !steps.is_empty() {
            problem = problem.with_history(&game.after(&steps)?);
        }
        if !agent.is_empty() {
            problem = problem.as_agent(game.task.agent(agent)?);
        } else if kind == "policy" && game.task.agents().count() > 1 {
            return Err(JsError::new("A policy is one agent's. Choose as whom to plan."));
        }
        let search = match kind {
            "policy" => Sought::Policy(problem.begin_policy_search(&Search::new())),
            "fast" => Sought::Plan(problem.begin_search(&Search::new().strategy(Strategy::Fast))),
            _ => Sought::Plan(problem.begin_search(&Search::new())),
        };
        Ok(Self { problem, name: game.task.name().to_owned(), search })
    }

    /// Searches for so many milliseconds, and says where that leaves it.
    pub fn run(&mut self, milliseconds: u32) -> Result<String, JsError> {
        let time = Duration::from_millis(milliseconds.into());
        let (mut progress, statistics) = match &mut self.search {
            Sought::Plan(search) => (plan_progress(search, time)?, search.statistics()),
            Sought::Policy(search) => {
                (policy_progress(search, time, &self.problem, &self.name)?, search.statistics())
            }
        };
        let Statistics { generated, lower_bound, elapsed, .. } = statistics;
        progress["nodes"] = json!(generated);
        progress["lowerBound"] = json!(lower_bound);
        progress["milliseconds"] = json!(elapsed.as_secs_f64() * 1e3);
        Ok(progress.to_string())
    }
}

fn plan_progress(search: &mut PausedSearch<GroundAction>, time: Duration) -> Result<Value, Error> {
    let outcome = search.run_for(time)?;
    let advice = outcome.and_then(|outcome| outcome.advice.clone());
    let ending = outcome.map(|outcome| match outcome.status {
        Status::Solved(_) => ending(true, None, "plan"),
        Status::Stopped(limit) => ending(false, Some(limit), "plan"),
        _ => ending(false, None, "plan"),
    });
    let plan = search.best_plan().map(|plan| {
        let steps: Vec<_> = plan.iter().map(written).collect();
        json!({ "steps": steps, "cost": plan.cost(), "isBest": plan.is_cheapest() })
    });
    Ok(json!({ "ending": ending, "advice": advice, "plan": plan, "policy": null }))
}

fn policy_progress(
    search: &mut PausedPolicySearch,
    time: Duration,
    problem: &Problem<Task>,
    name: &str,
) -> Result<Value, Error> {
    let outcome = search.run_for(time)?;
    let policy = match outcome.and_then(|outcome| outcome.policy.as_ref()) {
        Some(policy) => {
            let page = pjp_page::render_policy(name, &problem.explain_policy(policy)?);
            json!({ "page": page, "cost": policy.cost(), "isBest": policy.is_cheapest() })
        }
        None => Value::Null,
    };
    let ending = outcome.map(|own| ending(own.policy.is_some(), own.stopped, "policy"));
    let advice = outcome.and_then(|outcome| outcome.advice.as_ref());
    Ok(json!({ "ending": ending, "advice": advice, "plan": null, "policy": policy }))
}

fn ending(is_found: bool, stopped: Option<Limit>, sought: &str) -> String {
    match stopped {
        _ if is_found => "Solved".to_owned(),
        Some(limit) => format!("Stopped: {limit}"),
        None => format!("No {sought} exists"),
    }
}
