//! What the playground's worker calls. Results are JSON, whose types are in `web/messages.ts`.

#![allow(clippy::missing_errors_doc, reason = "each error is a message for the page")]
#![allow(
    clippy::needless_pass_by_value,
    reason = "a list of strings comes from JavaScript only by value"
)]

mod play;
mod solver;

use pjp::files::Source;
use serde_json::json;
use wasm_bindgen::prelude::*;

pub use self::play::Game;
pub use self::solver::Solver;

/// Every error and warning in a task.
#[wasm_bindgen]
#[must_use]
pub fn check(text: &str) -> String {
    json!(pjp::files::check([Source::new("task", text)]).as_slice()).to_string()
}
