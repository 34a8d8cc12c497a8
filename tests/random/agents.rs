//! Planning as an agent, against every short plan on each of its literal possibilities.

use pjp::{Error, Search, Strategy};
use pjp_runtime::{Metric, SymbolId};

use crate::enumeration::{for_seeds, rounded};
use crate::generate::{self, Generator};
use crate::literal::{Literal, Sequence};
use crate::searches::{end_of, goal};

const DEPTH: usize = 2;

fn cost(literal: Literal<'_>, end: &Sequence, steps: usize) -> f64 {
    let Metric::Minimize(cost) = &literal.model.signature.metric else { return steps as f64 };
    let parts = cost
        .accumulators
        .iter()
        .map(|(var, weight)| weight * end[end.len() - 1][var.index()].value().expect("a cost"));
    rounded(parts.sum::<f64>() + cost.constant + cost.per_step * (end.len() - 1) as f64)
}

/// Says whether the task had a plan with a step in it.
fn compare(generator: Generator, seed: u64) -> Result<bool, Error> {
    let (mut sample, hopeful) = (generator(seed, seed.is_multiple_of(3)), seed.is_multiple_of(2));
    let (steps, history) = sample.walk(sample.literal().start(), 2);
    let count = sample.literal().as_agent(SymbolId(0), &history).1.len();
    let chosen = sample.random.usize(..count);
    let one = sample.literal().as_agent(SymbolId(0), &history).1.swap_remove(chosen);
    let text = goal(&mut sample, &one, DEPTH);
    let ((there, own), term) =
        (sample.literal().as_agent(SymbolId(0), &history), sample.term(&text));
    let signature = &there.model.signature;
    // Where each agent has one picture, the limits on nesting count afresh from the planning agent.
    let is_graph = !signature.uncertain.is_empty()
        || signature.actions.iter().any(|own| own.is_witnessed)
        || signature.priors.iter().any(|own| own.chain.len() > 1);
    let there = if is_graph { there } else { sample.literal() };
    if count > 12 || sample.has_given_up() {
        return Ok(false);
    }

    let (mut layer, mut ranks) = (vec![own.clone()], Vec::new());
    for length in 0..=DEPTH {
        for ends in &layer {
            let costs: Vec<_> = ends
                .iter()
                .filter(|end| there.value(&term, &[], end) == Some(1.0))
                .map(|end| cost(there, end, length))
                .collect();
            let judged = costs.iter().copied().reduce(if hopeful { f64::min } else { f64::max });
            ranks.extend(
                judged.filter(|_| hopeful || costs.len() == count).map(|cost| (cost, length)),
            );
        }
        let longer = layer.iter().filter(|_| length < DEPTH).flat_map(|ends| {
            there.steps().into_iter().map(move |step| {
                ends.iter().filter_map(|end| there.apply(end, &step)).collect::<Vec<_>>()
            })
        });
        layer = longer
            .filter(|ends| if hopeful { !ends.is_empty() } else { ends.len() == count })
            .collect();
    }
    if sample.has_given_up() {
        return Ok(false);
    }

    let (problem, agent) =
        (sample.problem().with_history(&sample.after(&steps)?), sample.loaded.agent("a")?);
    let problem = if hopeful { problem.as_hopeful_agent(agent) } else { problem.as_agent(agent) }
        .with_goal(sample.loaded.goal(&text).expect("a well-formed goal"));
    let context = format!(
        "seed {seed}, after {steps:?}, goal {text}, in {count} possibilities\n{}",
        sample.text
    );
    let (best, shortest) = (
        ranks.iter().copied().reduce(|a, b| if b < a { b } else { a }),
        ranks.iter().map(|rank| rank.1).min(),
    );
    for (search, strategy) in [
        (Search::new(), Strategy::Optimal),
        (Search::new().eager(), Strategy::Optimal),
        (Search::new(), Strategy::Bfs),
        (Search::new().eager(), Strategy::Fast),
    ] {
        let outcome = problem.search(&search.strategy(strategy).max_depth(DEPTH))?;
        let rank = outcome.plan().map(|plan| (rounded(plan.cost()), plan.len()));
        match strategy {
            Strategy::Optimal => assert_eq!(rank, best, "{outcome:?}: {context}"),
            Strategy::Bfs => {
                assert_eq!(rank.map(|rank| rank.1), shortest, "{outcome:?}: {context}");
            }
            _ => assert!(
                rank.map_or(best.is_none(), |rank| ranks.contains(&rank)),
                "{outcome:?}: {context}"
            ),
        }
        let Some(plan) = outcome.plan() else { continue };
        let working =
            own.iter().filter(|one| end_of(&sample, (there, one), plan, &text).is_some()).count();
        assert!(
            working == count || (hopeful && working > 0) || sample.has_given_up(),
            "{plan:?}: {context}"
        );
        assert_eq!(problem.validate(plan), Ok(()), "{context}");
        assert_eq!(problem.explain(plan)?.failure, None, "{context}");
    }
    assert_eq!(problem.validate(&[]).is_ok(), shortest == Some(0), "{context}");
    Ok(shortest.is_some_and(|length| length > 0))
}

#[test]
fn an_agent_plans_on_its_literal_perspective() {
    for_seeds(100, |seed| compare(generate::task, seed));
}

#[test]
fn an_unsure_agent_plans_for_all_its_possibilities_or_hopes_for_one() {
    for_seeds(120, |seed| compare(generate::unsure_task, seed));
}
