//! Costs and all best plans, against a list of every short plan.

use std::collections::BTreeSet;

use pjp::files::{GroundAction, Task};
use pjp::{Error, Formula, Run, Search, Strategy, Value};

use crate::generate;
use crate::sample::{GIVEN_UP, Sample};
use crate::searches::{accepts, goal};

const DEPTH: usize = 3;

/// A cost without the float error that depends on the order of its sum.
pub fn rounded(cost: f64) -> f64 {
    (cost * 1e6).round() / 1e6
}

/// The cost of `run`, which has `length` steps.
pub fn cost(sample: &Sample, run: &Run<Task>, length: usize) -> f64 {
    let total = run.state().get("total-cost").ok();
    rounded(match total.as_ref().and_then(Value::as_number) {
        Some(total) if sample.text.contains("total-time") => {
            3.0 * total + length as f64 / 2.0 + 1.0
        }
        total => total.unwrap_or(length as f64),
    })
}

/// Every plan of at most `depth` steps from `run` on, with its cost.
fn plans(
    sample: &Sample,
    run: &Run<Task>,
    goal: &impl Formula<Task>,
    depth: usize,
) -> Result<Vec<(f64, Vec<String>)>, Error> {
    let actions: Vec<_> = sample.literal().steps().iter().map(|step| sample.action(step)).collect();
    let (mut found, mut open) = (Vec::new(), vec![(run.clone(), Vec::new())]);
    while let Some((run, plan)) = open.pop() {
        if run.truth(goal)?.is_true() {
            found.push((cost(sample, &run, plan.len()), plan));
            // No step has a price below zero, so going on is never better.
            continue;
        }
        for action in actions.iter().filter(|_| plan.len() < depth) {
            let mut next = run.clone();
            match next.apply(action) {
                Ok(()) => open.push((next, [&plan[..], &[action.to_string()]].concat())),
                Err(Error::Invalid(_)) => {}
                Err(error) => return Err(error),
            }
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.len().cmp(&b.1.len())));
    Ok(found)
}

fn names(plan: &[GroundAction]) -> Vec<String> {
    plan.iter().map(ToString::to_string).collect()
}

/// Runs `check` on each seed, and asserts that it says true of a good share of them.
pub fn for_seeds(quick: u64, check: impl Fn(u64) -> Result<bool, Error>) {
    let count = |&seed: &u64| match check(seed) {
        Err(error) if crate::is_too_large(&error) => {
            GIVEN_UP.set(GIVEN_UP.get() + 1);
            false
        }
        other => other.unwrap_or_else(|error| panic!("seed {seed}: {error}")),
    };
    let (telling, all) = (crate::seeds(quick).filter(count).count(), crate::seeds(quick).count());
    crate::report_given_up(GIVEN_UP.take(), all);
    println!("{telling} of {all} tasks had a plan to compare");
    assert!(all < 50 || telling * 10 > all, "only {telling} of {all} tasks had a plan to compare");
}

#[test]
fn best_plans_are_those_of_plain_enumeration() {
    for_seeds(120, |seed| {
        let mut sample =
            [generate::task, generate::unsure_task, generate::task, generate::telling_task]
                [seed as usize % 4](seed, seed % 3 != 0);
        let start = sample.literal().start();
        let text = goal(&mut sample, &start, DEPTH);
        let goal = sample.loaded.goal(&text).expect("a well-formed goal");
        let all = plans(&sample, &sample.problem().start(), &goal, DEPTH)?;
        let (problem, context) = (
            sample.problem().with_goal(goal),
            format!("seed {seed}, goal {text}\n{}", sample.text),
        );
        let rank = all.first().map(|(cost, plan)| (*cost, plan.len()));
        let expected: BTreeSet<_> = all
            .iter()
            .filter(|(cost, plan)| Some((*cost, plan.len())) == rank)
            .map(|(_, plan)| plan.clone())
            .collect();

        let mut compared = false;
        for search in [Search::new(), Search::new().eager()] {
            let found = problem.search(&search.clone().max_depth(DEPTH))?;
            assert_eq!(
                found.plan().map(|plan| (rounded(plan.cost()), plan.len())),
                rank,
                "{context}"
            );
            // With more room, a plan that is proved best is no worse than any short one.
            let search = search.max_depth(DEPTH + 3).memory_limit(2 << 20);
            let best = problem.best_plans(&search, 10_000)?;
            let Some(plan) = best.plans.first().filter(|plan| plan.is_cheapest()) else { continue };
            assert!(accepts(&sample, &start, plan, &text), "{plan:?} is invalid: {context}");
            assert!(
                rank.is_none_or(|rank| (rounded(plan.cost()), plan.len()) <= rank),
                "{plan:?}: {context}"
            );
            if plan.len() <= DEPTH && best.cut_short.is_none() {
                let distinct: BTreeSet<_> = best.plans.iter().map(|plan| names(plan)).collect();
                assert_eq!(
                    (distinct, best.plans.len()),
                    (expected.clone(), expected.len()),
                    "{context}"
                );
                compared |= !plan.is_empty();
            }
        }
        let fast = Search::new().strategy(Strategy::Fast).max_depth(DEPTH);
        for outcome in [problem.search(&fast)?, problem.search(&fast.eager())?] {
            assert_eq!(outcome.plan().is_some(), rank.is_some(), "{context}");
            let Some(plan) = outcome.plan() else { continue };
            assert!(
                all.iter()
                    .any(|(cost, known)| *cost <= rounded(plan.cost())
                        && names(plan).starts_with(known)),
                "{plan:?}: {context}"
            );
            assert!(
                !plan.is_cheapest() || Some(rounded(plan.cost())) == rank.map(|rank| rank.0),
                "{plan:?}: {context}"
            );
        }
        Ok(compared)
    });
}
