//! Seeded random tasks that hold every shortcut to the literal evaluator.
//!
//! `PJP_SEEDS=5000 cargo test --release --test random` runs more than the quick slice.

mod boxes;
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
mod lines;
mod literal;
mod predictors;
mod reductions;
mod rumours;
mod sample;
mod searches;
mod short_plans;
mod shrink;
mod talk;
mod trial;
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

/// Says on how many `cases` the literal evaluator or pjp has `given_up`, and fails if that is a large share.
fn report_given_up(given_up: usize, cases: usize) {
    println!("{given_up} of {cases} cases were given up, for the number of their beliefs");
    assert!(cases < 50 || 5 * given_up < cases, "{given_up} of {cases} cases were given up");
}
