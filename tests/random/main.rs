//! Seeded random tasks that hold every shortcut to the literal evaluator.
//!
//! `PJP_SEEDS=5000 cargo test --release --test random` runs more than the quick slice.

mod agents;
mod cheapest;
mod enumeration;
mod evaluation;
mod extras;
mod facts;
mod forgetting;
mod generate;
mod grounding;
mod kripke;
mod laws;
mod literal;
mod predictors;
mod rumours;
mod sample;
mod searches;
mod talk;
mod unsure;

use std::ops::Range;

/// Whether a task is given up on because its beliefs are too many.
fn is_too_large(error: &pjp::Error) -> bool {
    matches!(error, pjp::Error::CommonLimit | pjp::Error::TooManyPossibilities { .. })
}

/// The seeds to try: `PJP_SEEDS` of them from `PJP_FIRST_SEED`, or else the first `quick` many.
fn seeds(quick: u64) -> Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse().expect("a number"));
    let first = setting("PJP_FIRST_SEED").unwrap_or(0);
    first..first + setting("PJP_SEEDS").unwrap_or(quick)
}
