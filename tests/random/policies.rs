//! Policies against a plain and-or search over the literal evaluator, which merges nothing.

use std::cell::Cell;
use std::collections::BTreeSet;

use pjp::files::Task;
use pjp::policies::{Node, Policy, PolicyOutcome};
use pjp::{Error, Problem, Search, Semantics, Strategy};
use pjp_runtime::{Metric, Reduction, SymbolId};

use crate::enumeration::rounded;
use crate::literal::{Observed, Sequence};
use crate::sample::Sample;
use crate::short_plans::Judge;
use crate::trial::{Planner, Trial};
use crate::verdict::{NotPassed, check_all, require};
use crate::{facts, generate, houses, wants};

/// The plain search goes no deeper once it has taken a step in so many histories, which keeps a trial to milliseconds.
const STEPS: usize = 1500;
const DEEPEST: usize = 5;
/// A search that takes more memory than this has no answer to compare.
const MEMORY: usize = 1 << 20;
/// An agent with more possibilities than this is too much for the literal evaluator.
const STARTS: usize = 12;

/// The definition of a policy, for one trial.
struct Definition<'a> {
    judge: Judge<'a>,
    agent: SymbolId,
    steps_taken: Cell<usize>,
}

impl Definition<'_> {
    /// The cost of a cheapest policy for `set`, which is `taken` steps from the start, with at most `left` more on any branch.
    fn cheapest(&self, set: &[Sequence], taken: usize, left: usize) -> Option<f64> {
        let done = self.judge.rank_of_ends(set, taken).map(|rank| rank.0);
        if done.is_some() || left == 0 || self.steps_taken.get() > STEPS {
            return done;
        }
        let by = |step| {
            self.steps_taken.update(|steps| steps + set.len());
            let branches = self.judge.literal.branches(self.agent, set, step)?;
            branches.iter().try_fold(f64::MIN, |dearest, (_, set)| {
                Some(dearest.max(self.cheapest(set, taken + 1, left - 1)?))
            })
        };
        self.judge.steps.iter().filter_map(by).reduce(f64::min)
    }

    /// The greatest depth that the plain search finishes, with the cheapest cost there.
    fn deepest(&self) -> (usize, Option<f64>) {
        let at = |depth| {
            self.steps_taken.set(0);
            let cost = self.cheapest(&self.judge.starts, 0, depth);
            (self.steps_taken.get() <= STEPS).then_some((depth, cost))
        };
        (0..=DEEPEST).map_while(at).last().expect("depth 0 takes no step")
    }

    /// The cost and the depth of the policy from `node` on, if it is one for `set`.
    fn follow(
        &self,
        nodes: &[Node],
        node: usize,
        set: &[Sequence],
        taken: usize,
    ) -> Option<(f64, usize)> {
        let (literal, Node { action, next, .. }) = (self.judge.literal, &nodes[node]);
        let Some(action) = action else { return self.judge.rank_of_ends(set, taken) };
        let step = self.judge.steps.iter().find(|step| literal.name(step) == *action)?;
        let signature = &literal.model.signature;
        let named: BTreeSet<_> =
            next.iter().flat_map(|branch| &branch.observed).map(|own| &own.0).collect();
        let fitting = |observed: &Observed| {
            let written = observed.iter().map(|&(var, cell)| {
                (signature.name(var), signature.value(var, cell.value().unwrap_or(f64::NAN)))
            });
            let written: Vec<_> = written.filter(|own| named.contains(&own.0)).collect();
            next.iter().find(|branch| {
                branch.observed.len() == written.len()
                    && written.iter().all(|own| branch.observed.contains(own))
            })
        };
        literal.branches(self.agent, set, step)?.iter().try_fold(
            (f64::MIN, 0),
            |most, (observed, set)| {
                let (cost, depth) = self.follow(nodes, fitting(observed)?.node, set, taken + 1)?;
                Some((cost.max(most.0), depth.max(most.1)))
            },
        )
    }
}

/// Fails unless `policy` keeps its cost when it is validated, also after it is written out and read back.
fn check_written(problem: &Problem<Task>, policy: &Policy) -> Result<(), NotPassed> {
    let json: Policy =
        serde_json::from_str(&serde_json::to_string(policy).expect("JSON")).expect("a policy");
    for copy in [policy, &json, &policy.to_string().parse()?] {
        let cost = problem.validate_policy(copy)?;
        require!(
            Some(rounded(cost)) == policy.cost().map(rounded),
            "this is validated at {cost}:\n{copy}"
        );
    }
    require!(
        problem.explain_policy(policy)?.failure.is_none(),
        "this is explained as invalid:\n{policy}"
    );
    Ok(())
}

fn in_slices(problem: &Problem<Task>, search: &Search) -> Result<PolicyOutcome, Error> {
    let mut paused = problem.begin_policy_search(search);
    loop {
        if let Some(outcome) = paused.run_nodes(3)? {
            return Ok(outcome.clone());
        }
    }
}

fn check(trial: &Trial) -> Result<BTreeSet<Reduction>, NotPassed> {
    let is_chain = matches!(trial.planner, Planner::Chain | Planner::HopefulChain);
    let trial =
        &Trial { planner: if is_chain { Planner::Chain } else { Planner::Agent }, ..trial.clone() };
    let sample = &Sample::read(&trial.text)
        .filter(|own| own.semantics == Semantics::Forward)
        .ok_or(NotPassed::Malformed)?;
    sample.loaded.chain("a b").map_err(|_| NotPassed::Malformed)?;
    let (literal, starts) = trial.starts(sample).ok_or(NotPassed::Malformed)?;
    if starts.len() > STARTS {
        return Err(NotPassed::GivenUp);
    }
    let definition = Definition {
        judge: Judge::new(trial, literal, starts),
        agent: SymbolId(is_chain.into()),
        steps_taken: Cell::new(0),
    };
    let ((depth, best), problem) = (definition.deepest(), trial.problem(sample)?);
    if sample.has_given_up() {
        return Err(NotPassed::GivenUp);
    }
    let must_prove = match &literal.model.signature.metric {
        Metric::Minimize(cost) => cost.rises_given.as_ref().is_some_and(Vec::is_empty),
        metric => *metric != Metric::Ignored,
    };

    let (optimal, mut used, mut costs) =
        (Search::new().memory_limit(MEMORY), BTreeSet::new(), BTreeSet::new());
    let bare =
        Reduction::ALL.iter().fold(optimal.clone(), |search, &reduction| search.without(reduction));
    let searches = [
        ("optimal", optimal.clone()),
        ("optimal with no reduction", bare.clone()),
        ("optimal with a seed", optimal.clone().seed(7)),
        ("optimal to that depth", optimal.clone().max_depth(depth)),
        ("fast", optimal.strategy(Strategy::Fast)),
        ("fast with no reduction", bare.strategy(Strategy::Fast)),
    ];
    let (mut is_solved, mut is_refuted, mut judged) = (best.is_some(), false, BTreeSet::new());
    for (name, search) in searches {
        let outcome = problem.search_policy(&search)?;
        used.extend(outcome.statistics.reductions.members());
        if matches!(name, "optimal" | "fast") && outcome.stopped.is_none() {
            require!(
                in_slices(&problem, &search)?.policy == outcome.policy,
                "{name}: slices give another policy"
            );
        }
        let Some(policy) = outcome.policy else {
            is_refuted |= outcome.stopped.is_none();
            require!(
                best.is_none() || outcome.stopped != Some(pjp::Limit::Depth),
                "{name}: none within {depth} steps, against {best:?}"
            );
            continue;
        };
        let followed = definition.follow(policy.nodes(), 0, &definition.judge.starts, 0);
        if sample.has_given_up() {
            return Err(NotPassed::GivenUp);
        }
        let (cost, own_depth) = followed.ok_or_else(|| {
            NotPassed::Failed(format!("{name}: this is literally invalid:\n{policy}"))
        })?;
        require!(
            policy.cost().map(rounded) == Some(cost),
            "{name}: this literally costs {cost}:\n{policy}"
        );
        require!(
            policy.is_cheapest() || !must_prove || name.contains("fast") || name.contains("depth"),
            "{name}: no proof"
        );
        if policy.is_cheapest() {
            let agrees = if own_depth <= depth {
                best == Some(cost)
            } else {
                best.is_none_or(|best| cost <= best)
            };
            require!(agrees, "{name}: {cost}, against {best:?} within {depth} steps:\n{policy}");
            costs.insert(cost.to_bits());
        }
        if judged.insert(policy.to_string()) {
            check_written(&problem, &policy)?;
        }
        is_solved = true;
    }
    require!(
        !(is_solved && is_refuted) && costs.len() <= 1,
        "the searches disagree, where the plain one gives {best:?}"
    );
    Ok(used)
}

#[test]
fn policies_about_houses_cost_what_a_plain_search_finds() {
    check_all(check, 200, |_| houses::task, &[Reduction::Factoring, Reduction::CarriedCosts]);
}

#[test]
fn policies_in_tasks_with_every_construct_cost_what_a_plain_search_finds() {
    fn unsure(seed: u64, has_costs: bool) -> Sample {
        generate::forward(generate::unsure_task, seed, has_costs)
    }
    check_all(
        check,
        90,
        |seed| [unsure, facts::task, generate::telling_task][seed as usize % 3],
        &[],
    );
}

#[test]
fn policies_among_agents_with_wants_cost_what_a_plain_search_finds() {
    check_all(check, 60, |seed| [wants::house, wants::coin][seed as usize % 2], &[]);
}
