//! What the playground's worker calls. Results are JSON, whose types are in `web/messages.ts`.

use std::time::Duration;

use pjp::files::{GroundAction, Loaded, Source};
use pjp::slices::PausedSearch;
use pjp::{Search, Status, Strategy};
use serde_json::json;
use wasm_bindgen::prelude::*;

/// Every error and warning in a task.
#[wasm_bindgen]
#[must_use]
pub fn check(text: &str) -> String {
    json!(pjp::files::check([Source::new("task", text)]).as_slice()).to_string()
}

/// A task and its search.
#[wasm_bindgen]
pub struct Solver {
    task: Loaded,
    search: PausedSearch<GroundAction>,
}

#[wasm_bindgen]
#[allow(clippy::missing_errors_doc, reason = "each error is a message for the page")]
impl Solver {
    /// Reads the task.
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str, is_fast: bool) -> Result<Self, JsError> {
        let task = Loaded::from_sources([Source::new("task", text)])?;
        let strategy = if is_fast { Strategy::Fast } else { Strategy::Optimal };
        Ok(Self { search: task.problem().begin_search(&Search::new().strategy(strategy)), task })
    }

    /// Searches for so many milliseconds, and says where that leaves it.
    pub fn run(&mut self, milliseconds: u32) -> Result<String, JsError> {
        let outcome = self.search.run_for(Duration::from_millis(milliseconds.into()))?;
        let advice = outcome.and_then(|outcome| outcome.advice.clone());
        let ending = outcome.map(|outcome| match &outcome.status {
            Status::Solved(_) => "Solved".to_owned(),
            Status::Stopped(limit) => format!("Stopped: {limit}"),
            _ => "No plan exists".to_owned(),
        });
        let (statistics, plan) = (self.search.statistics(), self.search.best_plan());
        let plan = plan.map(|plan| {
            let steps: Vec<_> = plan.iter().map(ToString::to_string).collect();
            json!({ "steps": steps, "cost": plan.cost(), "isBest": plan.is_cheapest() })
        });
        Ok(json!({ "ending": ending, "advice": advice, "plan": plan, "nodes": statistics.generated,
            "lowerBound": statistics.lower_bound, "milliseconds": statistics.elapsed.as_secs_f64() * 1e3 }).to_string())
    }

    /// The page that explains the best plan so far.
    pub fn page(&self) -> Result<String, JsError> {
        Ok(pjp_page::render(self.task.name(), &self.task.problem().explainer(&self.steps())?)?)
    }

    /// The value of a term or a formula after so many steps of that plan.
    pub fn ask(&self, query: &str, step: usize) -> Result<String, JsError> {
        let steps = self.steps();
        let taken = steps
            .get(..step)
            .ok_or_else(|| JsError::new(&format!("the last step is {}", steps.len())))?;
        Ok(self.task.problem().after(taken)?.value(&self.task.query(query)?)?.to_string())
    }

    fn steps(&self) -> Vec<GroundAction> {
        self.search.best_plan().map(Vec::from).unwrap_or_default()
    }
}
