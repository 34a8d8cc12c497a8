//! Seeded random tasks that hold every shortcut to the literal evaluator.
//!
//! `cargo test` runs a quick slice of the seeds. `PJP_SEEDS=all` runs as many as use every feature and
//! reduction, and `PJP_SEEDS=5000 cargo test --release --test random` more.

mod boxes;
mod cheapest;
mod contingent;
mod enumeration;
mod evaluation;
mod extras;
mod facts;
mod forgetting;
mod generate;
mod grounding;
mod houses;
mod kripke;
mod laws;
mod lines;
mod literal;
mod motives;
mod newcomers;
mod policies;
mod predictors;
mod reductions;
mod rumours;
mod sample;
mod searches;
mod short_plans;
mod shrink;
mod talk;
mod telling;
mod trial;
mod unsure;
mod verdict;
mod wants;

use std::ops::Range;

/// Whether a task is given up on because its beliefs are too many.
fn is_too_large(error: &pjp::Error) -> bool {
    matches!(error, pjp::Error::CommonLimit | pjp::Error::TooManyPossibilities { .. })
}

/// The quick slice has one in this many of a test's seeds.
const QUICK_SHARE: u64 = 10;

/// The seeds to try, from `PJP_FIRST_SEED` on: `PJP_SEEDS` many, or `all`, or a share of those.
fn seeds(all: u64) -> Range<u64> {
    let number = |text: &str| text.parse::<u64>().expect("a number");
    let first = std::env::var("PJP_FIRST_SEED").map_or(0, |text| number(&text));
    let count = match std::env::var("PJP_SEEDS").as_deref() {
        Ok("all") => all,
        Ok(text) => number(text),
        Err(_) => all.div_ceil(QUICK_SHARE),
    };
    first..first + count
}

/// Says on how many `cases` the literal evaluator or pjp has `given_up`, and fails if that is a large share.
fn report_given_up(given_up: usize, cases: usize) {
    println!("{given_up} of {cases} cases were given up, for the number of their beliefs");
    assert!(cases < 50 || 5 * given_up < cases, "{given_up} of {cases} cases were given up");
}
