//! No reduction changes an answer, whatever the options.
//!
//! Each trial is searched with all reductions, with none, and without each one that was used. On short
//! plans all must agree with the literal evaluator, and on longer ones with one another.

use std::collections::BTreeSet;

use pjp::files::{GroundAction, Task};
use pjp::{Limit, Outcome, Problem, Search, Status, Strategy};
use pjp_runtime::{Metric, Reduction};

use crate::enumeration::rounded;
use crate::generate;
use crate::sample::Sample;
use crate::short_plans::{Judge, Rank};
use crate::trial::Trial;
use crate::verdict::{NotPassed, check_all, require};
use crate::{boxes, facts, lines, rumours, talk, wants};

/// How many steps past the literal evaluator the searches are compared with one another.
const FURTHER: usize = 3;
/// A search that takes more memory than this has no answer to compare.
const MEMORY: usize = 1 << 20;
/// An agent with more possibilities than this is too much for the literal evaluator.
const STARTS: usize = 12;

/// The searches of one trial.
struct Searches<'a> {
    sample: &'a Sample,
    problem: Problem<Task>,
    judge: Judge<'a>,
    /// Whether the cost can never fall, so that `optimal` must find a best plan.
    only_rises: bool,
    /// The plans that have been judged.
    judged: BTreeSet<String>,
}

fn rank(outcome: &Outcome<GroundAction>) -> Option<Rank> {
    outcome.plan().map(|plan| (rounded(plan.cost()), plan.len()))
}

impl Searches<'_> {
    /// The outcome of a search, whose plan is valid. `None` if it is too large.
    fn run(
        &mut self,
        name: &str,
        search: Search,
    ) -> Result<Option<Outcome<GroundAction>>, NotPassed> {
        let outcome = self.problem.search(&search.threads(1).memory_limit(MEMORY))?;
        if let Some(plan) = outcome.plan().filter(|plan| self.judged.insert(plan.to_string())) {
            let literal = self.judge.rank(plan);
            if self.sample.has_given_up() {
                return Err(NotPassed::GivenUp);
            }
            require!(literal == rank(&outcome), "{name}: {plan:?} is literally {literal:?}");
            self.problem.validate(plan)?;
            require!(
                self.problem.explain(plan)?.failure.is_none(),
                "{name}: {plan:?} is explained as invalid"
            );
        }
        Ok(Some(outcome)
            .filter(|own| !matches!(own.status, Status::Stopped(Limit::Memory | Limit::Effort))))
    }

    /// Fails unless `outcome` fits a `best` plan within its depth, and claims no more than is so.
    fn compare(
        &self,
        name: &str,
        strategy: Strategy,
        outcome: &Outcome<GroundAction>,
        best: Option<Rank>,
    ) -> Result<(), NotPassed> {
        let (found, status) = (rank(outcome), &outcome.status);
        let is_called_best = outcome.plan().is_some_and(pjp::Plan::is_cheapest);
        let agrees = match strategy {
            Strategy::Optimal if self.only_rises || is_called_best => found == best,
            _ if is_called_best => found.map(|rank| rank.0) == best.map(|rank| rank.0),
            _ => found.is_some() == best.is_some(),
        };
        require!(agrees, "{name}: {status:?}, where the best is {best:?}");
        Ok(())
    }

    /// Fails unless a part of the goal that `advice` calls out of reach has no plan by itself.
    fn check_advice(&self, advice: &str, depth: usize) -> Result<(), NotPassed> {
        let claim = advice.lines().find_map(|line| {
            line.strip_prefix("the goal needs ")?.split_once(", which is out of reach")
        });
        let Some(part) = claim.and_then(|(part, _)| self.sample.loaded.goal(part).ok()) else {
            return Ok(());
        };
        let alone = self
            .problem
            .clone()
            .with_goal(part)
            .search(&Search::new().max_depth(depth).memory_limit(MEMORY))?;
        require!(alone.plan().is_none(), "{:?} refutes the advice that {advice}", alone.status);
        Ok(())
    }
}

/// The reductions that were used, if the trial passes.
fn check(trial: &Trial) -> Result<BTreeSet<Reduction>, NotPassed> {
    let sample = &Sample::read(&trial.text).ok_or(NotPassed::Malformed)?;
    sample.loaded.agent("a").map_err(|_| NotPassed::Malformed)?;
    let (literal, starts) = trial.starts(sample).ok_or(NotPassed::Malformed)?;
    if starts.len() > STARTS {
        return Err(NotPassed::GivenUp);
    }
    let judge = Judge::new(trial, literal, starts);
    let (depth, ranks) = judge.short_plans();
    if sample.has_given_up() {
        return Err(NotPassed::GivenUp);
    }
    let only_rises = match &literal.model.signature.metric {
        Metric::Minimize(cost) => cost.rises_given.as_ref().is_some_and(Vec::is_empty),
        _ => true,
    };
    let mut searches = Searches {
        sample,
        problem: trial.problem(sample)?,
        judge,
        only_rises,
        judged: BTreeSet::new(),
    };
    let is_done = searches.problem.validate(&[]).is_ok();
    require!(
        is_done == ranks.iter().any(|rank| rank.1 == 0),
        "the empty plan is called valid: {is_done}"
    );

    let shortest = ranks.iter().map(|rank| rank.1).min();
    let plain = searches.run("bfs", Search::new().strategy(Strategy::Bfs).max_depth(depth))?;
    require!(
        plain.iter().all(|own| rank(own).map(|rank| rank.1) == shortest),
        "bfs: {plain:?}, against {shortest:?} steps"
    );

    let bare =
        Reduction::ALL.iter().fold(Search::new(), |search, &reduction| search.without(reduction));
    let mut bests = vec![(depth, ranks.into_iter().reduce(|a, b| if b < a { b } else { a }))];
    if let Some(deeper) =
        searches.run("with no reduction", bare.clone().max_depth(depth + FURTHER))?
    {
        bests.push((depth + FURTHER, rank(&deeper)));
    }
    let mut variants =
        vec![("with no reduction".to_owned(), bare), ("by default".to_owned(), Search::new())];
    variants.push(("with all reductions".to_owned(), Search::new().eager()));
    let mut used = BTreeSet::new();
    while let Some((name, search)) = variants.pop() {
        for (&(depth, best), strategy) in
            bests.iter().zip([Strategy::Optimal; 2]).chain([(&bests[0], Strategy::Fast)])
        {
            let name = format!("{strategy:?} {name}, to depth {depth}");
            let Some(outcome) =
                searches.run(&name, search.clone().strategy(strategy).max_depth(depth))?
            else {
                continue;
            };
            searches.compare(&name, strategy, &outcome, best)?;
            if outcome.status == Status::Unsolvable {
                require!(
                    bests.iter().all(|own| own.1.is_none()),
                    "{name}: unsolvable, against {bests:?}"
                );
                searches.check_advice(&outcome.advice.unwrap_or_default(), depth)?;
            }
            for reduction in outcome.statistics.reductions.members().filter(|&own| used.insert(own))
            {
                variants.push((
                    format!("without {reduction:?}"),
                    Search::new().eager().without(reduction),
                ));
            }
        }
    }
    Ok(used)
}

#[test]
fn no_reduction_changes_an_answer_about_boxes_and_dials() {
    use Reduction::{
        Backward, CarriedCosts, Constants, DeadEnds, Dominance, Relevance, Symmetry,
        SymmetryInGraphs, ValueClasses,
    };
    let expected = [
        Backward,
        CarriedCosts,
        Constants,
        DeadEnds,
        Dominance,
        Relevance,
        Symmetry,
        SymmetryInGraphs,
        ValueClasses,
    ];
    check_all(check, 300, |_| boxes::task, &expected);
}

#[test]
fn no_reduction_changes_an_answer_in_tasks_with_every_construct() {
    use Reduction::{Cases, Gaps, Patterns, PreconditionIndex, Summaries, Tables};
    let generator = |seed| [generate::task, generate::unsure_task][seed as usize % 2];
    check_all(
        check,
        200,
        generator,
        &[Cases, Gaps, Patterns, PreconditionIndex, Summaries, Tables],
    );
}

#[test]
fn no_reduction_changes_an_answer_about_talk_and_uncertain_facts() {
    use Reduction::{Independence, KnownSteps, Outsiders, SymmetryOverPairs};
    let generator = |seed| [rumours::task, facts::task, talk::task, facts::task][seed as usize % 4];
    check_all(check, 120, generator, &[Independence, KnownSteps, Outsiders, SymmetryOverPairs]);
}

#[test]
fn no_reduction_changes_an_answer_about_a_value_on_a_line() {
    check_all(check, 40, |_| lines::task, &[Reduction::Collinear, Reduction::Summaries]);
}

#[test]
fn no_reduction_changes_an_answer_about_what_is_told() {
    use Reduction::{KnownSteps, SymmetryInGraphs};
    let generator = |seed| {
        [generate::telling_task, generate::telling_task, crate::telling::gossip][seed as usize % 3]
    };
    check_all(check, 120, generator, &[KnownSteps, SymmetryInGraphs]);
}

#[test]
fn no_reduction_changes_a_story() {
    let generator = |seed| [wants::coin, wants::coin, wants::any][seed as usize % 3];
    check_all(check, 120, generator, &[Reduction::LateMotives, Reduction::KnownSteps]);
}
