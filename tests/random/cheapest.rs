//! `optimal` against a plain uniform-cost search, and against itself with no estimates.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pjp::files::Task;
use pjp::{Error, Formula, Run, Search, Status};
use pjp_runtime::Reduction;

use crate::enumeration::{cost, for_seeds, rounded};
use crate::sample::Sample;
use crate::searches::{accepts, goal};
use crate::{generate, rumours, talk};

/// Plans may have this many steps.
const DEPTH: usize = 16;
/// The uniform-cost search gives up after this many histories.
const HISTORIES: usize = 1500;

/// What a search over all histories, cheapest first and with no merging, has found out.
#[derive(Debug)]
enum Plain {
    /// The cost and the length of a best plan.
    Best(f64, usize),
    /// It gave up, and no plan is better than this.
    AtLeast(f64, usize),
    NoPlan,
}

fn uniform_cost(sample: &Sample, goal: &impl Formula<Task>) -> Result<Plain, Error> {
    let actions: Vec<_> = sample.literal().steps().iter().map(|step| sample.action(step)).collect();
    let mut runs: Vec<Run<Task>> = vec![sample.problem().start()];
    // The bits of numbers that are not negative are ordered as the numbers are.
    let mut open = BinaryHeap::from([Reverse((cost(sample, &runs[0], 0).to_bits(), 0, 0))]);
    while let Some(Reverse((bits, length, position))) = open.pop() {
        if runs[position].truth(goal)?.is_true() {
            return Ok(Plain::Best(f64::from_bits(bits), length));
        } else if runs.len() > HISTORIES {
            return Ok(Plain::AtLeast(f64::from_bits(bits), length));
        }
        for action in actions.iter().filter(|_| length < DEPTH) {
            let mut next = runs[position].clone();
            match next.apply(action) {
                Ok(()) => {
                    open.push(Reverse((
                        cost(sample, &next, length + 1).to_bits(),
                        length + 1,
                        runs.len(),
                    )));
                    runs.push(next);
                }
                Err(Error::Invalid(_)) => {}
                Err(error) => return Err(error),
            }
        }
    }
    Ok(Plain::NoPlan)
}

#[test]
fn optimal_costs_what_a_uniform_cost_search_does() {
    for_seeds(60, |seed| {
        let mut sample = [generate::task, talk::task, generate::task, talk::task, rumours::task]
            [seed as usize % 5](seed, true);
        let start = sample.literal().start();
        let text = sample.goal.map_or_else(|| goal(&mut sample, &start, 5), str::to_owned);
        let goal = sample.loaded.goal(&text).expect("a well-formed goal");
        let uniform = uniform_cost(&sample, &goal)?;
        let problem = sample.problem().with_goal(goal);
        let context = format!("seed {seed}, {uniform:?}, goal {text}\n{}", sample.text);
        let (memory, mut compared) =
            (if matches!(uniform, Plain::Best(..)) { 64 << 20 } else { 1 << 20 }, false);
        for search in [Search::new(), Search::new().eager()] {
            let status = problem.search(&search.max_depth(DEPTH).memory_limit(memory))?.status;
            let agrees = match (&status, &uniform) {
                (Status::Solved(plan), Plain::Best(cost, length)) => {
                    compared |= *length > 0;
                    (rounded(plan.cost()), plan.len()) == (*cost, *length)
                }
                (Status::Solved(plan), Plain::AtLeast(cost, length)) => {
                    (rounded(plan.cost()), plan.len()) >= (*cost, *length)
                        && accepts(&sample, &start, plan, &text)
                }
                (Status::Solved(_), Plain::NoPlan) | (_, Plain::Best(..)) => false,
                _ => true,
            };
            assert!(agrees, "{status:?}: {context}");
        }
        Ok(compared)
    });
}

#[test]
fn estimates_change_no_cost_of_a_long_plan() {
    let (seeds, mut outsiders, mut potential, mut long) = (crate::seeds(60), 0, 0, 0);
    for seed in seeds.clone() {
        let mut sample = talk::task(seed, seed % 4 == 0);
        let start = sample.literal().start();
        let text = talk::goal(&mut sample, 30);
        let problem =
            sample.problem().with_goal(sample.loaded.goal(&text).expect("a well-formed goal"));
        let [blind, guided] = [Search::new(), Search::new().eager()].map(|search| {
            problem.search(&search.threads(1).memory_limit(8 << 20)).expect("no common belief")
        });
        let is_decided = |status: &Status<_>| !matches!(status, Status::Stopped(_));
        if blind.statistics.reductions.contains(Reduction::Patterns)
            || !(is_decided(&blind.status) && is_decided(&guided.status))
        {
            continue;
        }
        let context = format!("seed {seed}, goal {text}\n{}", sample.text);
        let ranks =
            [&blind, &guided].map(|own| own.plan().map(|plan| (rounded(plan.cost()), plan.len())));
        assert_eq!(ranks[0], ranks[1], "{context}");
        assert!(
            guided.plan().is_none_or(|plan| accepts(&sample, &start, plan, &text)),
            "{context}"
        );
        outsiders += usize::from(guided.statistics.reductions.contains(Reduction::Outsiders));
        potential += usize::from(guided.statistics.reductions.contains(Reduction::Potential));
        long += usize::from(ranks[0].is_some_and(|(_, length)| length >= 6));
    }
    let counts = format!(
        "{outsiders} tasks followed outsiders, {potential} had shifted costs, {long} a long plan"
    );
    println!("{counts}");
    assert!(seeds.count() < 60 || outsiders.min(potential).min(long) > 0, "{counts}");
}
