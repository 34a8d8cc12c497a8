//! One search for a policy from start to end: list the actions, search, and replay what was found.

use super::advice::no_policy;
use super::assemble::assemble;
use super::cheapest::Cheapest;
use super::factored::FactoredSets;
use super::graph_sets::GraphSets;
use super::hopeful::{HopefulPlanner, Status};
use super::moves::{PolicySpace, PolicyTask};
use super::repair::repair;
use super::sets::{SetId, Sets};
use super::start::{Differences, policy_start};
use crate::belief::{Costing, Start};
use crate::budget::Limit;
use crate::policy::{Policy, PolicyGraph, PolicyStart, Replay};
use crate::search::analysis::{Beliefs, Ground, Objective, Recordable, Task, obstacle};
use crate::search::limits::{
    Filters, Halt, Limits, Monitor, Reduction, Statistics, Strategy, Work,
};
use crate::search::prepare::prepare;
use crate::task::{AgentId, Metric};

/// Whose policy to search for. The `start` is one [for a policy](Start::for_policy).
pub(crate) struct PolicyRequest<'a> {
    pub start: &'a Start,
    pub agent: AgentId,
    pub filters: &'a Filters,
    pub goal: &'a dyn Recordable,
}

/// What such a search found, and what that took.
pub(crate) struct PolicyReport {
    /// The policy, or `None` if it is proved that there is none.
    pub result: Result<Option<Policy>, Halt>,
    pub statistics: Statistics,
    pub advice: Option<String>,
}

/// A policy that has not been replayed.
struct Found {
    graph: PolicyGraph,
    is_cheapest: bool,
}

/// The search as a future, which is boxed so that it is compiled only here.
pub(crate) fn run_policy_search<'a>(
    request: PolicyRequest<'a>,
    limits: Limits<'a>,
) -> Work<'a, PolicyReport> {
    Box::pin(async move {
        let (mut monitor, mut advice) = (Monitor::new(limits), None);
        let result = search(request, &mut monitor, &mut advice).await;
        PolicyReport { result, statistics: monitor.snapshot(), advice }
    })
}

async fn search(
    request: PolicyRequest<'_>,
    monitor: &mut Monitor<'_>,
    advice: &mut Option<String>,
) -> Result<Option<Policy>, Halt> {
    let (PolicyRequest { start, agent, filters, goal }, limits) = (request, &{ monitor.limits });
    let (mut situation, actions) = prepare(start, filters, goal, monitor).await?;
    let (start, Differences { writers, in_sight }) =
        &policy_start(start, agent, &mut situation, &actions, goal)?;
    let (task, signature) = (&Task::new(&situation, &actions, goal), &start.world.signature);
    let ground = &Ground::record(task, writers, Beliefs::Joint, limits).await?;
    monitor.overhead += ground.bytes();

    let objective = signature
        .metric
        .cost_from(task.past.last())
        .map(|cost| Objective::new(cost, signature, |var| start.roots.least(var)));
    // An agent who observes an accumulator may learn something from it.
    let mut carried = objective.as_ref().map_or_else(Vec::new, |own| own.carried.clone());
    carried.retain(|&var| {
        !signature.function(var).perceived && limits.search.allows(Reduction::CarriedCosts)
    });
    let minimised = objective.as_ref().filter(|own| own.only_rises && !limits.search.counts_steps);
    let is_judged_by_steps = objective.is_none() && signature.metric != Metric::Ignored;
    let policy_task = &PolicyTask::new(
        task,
        agent,
        ground,
        in_sight,
        Costing { cost: minimised.map(|own| &own.cost), carried: &carried },
    );

    let is_factored = limits.search.allows(Reduction::Factoring) && policy_task.can_be_factored();
    monitor.statistics.reductions.add_if(Reduction::Factoring, is_factored);
    monitor.statistics.reductions.add_if(Reduction::CarriedCosts, !carried.is_empty());
    let sets: Box<dyn Sets> = if is_factored {
        Box::new(FactoredSets::new(policy_task, &start.roots))
    } else {
        Box::new(GraphSets::new(policy_task, start))
    };
    let mut space = PolicySpace { task: policy_task, sets, monitor, bytes: 0 };
    let Some(found) = find(&mut space).await? else {
        *advice = obstacle(task, filters);
        if advice.is_none() {
            *advice = no_policy(&mut space).await;
        }
        return Ok(None);
    };
    drop(space);
    let policy = replayed(start, found.graph, goal, monitor).await?;
    Ok(Some(Policy {
        is_cheapest: found.is_cheapest && (minimised.is_some() || is_judged_by_steps),
        ..policy
    }))
}

async fn find(space: &mut PolicySpace<'_, '_>) -> Result<Option<Found>, Halt> {
    // Only the exact search goes by depth.
    let search = space.monitor.search();
    if search.strategy == Strategy::Fast && search.max_depth == usize::MAX {
        let mut planner = HopefulPlanner::new(space.task);
        if repair(space, &mut planner, SetId::START).await? {
            let chosen = &mut |set| {
                if let Status::Solved(by) = *planner.statuses.at(set) { Some(by) } else { None }
            };
            return Ok(Some(Found { graph: assemble(space, chosen).await?, is_cheapest: false }));
        }
        if !planner.has_met_loop {
            return Ok(None);
        }
    }
    let (mut cheapest, task) = (Cheapest::default(), space.task);
    let spent =
        task.costing.cost.map_or(0.0, |cost| cost.of(task.task.past.last(), task.task.past.now()));
    let (is_found, is_cheapest) = match cheapest.search(space, SetId::START, spent).await {
        // A set may have been cut off on its cheapest way, and lie within the limit on a dearer one.
        Err(Halt::Limit(Limit::Depth)) if task.costing.cost.is_some() => {
            cheapest = Cheapest::shortest();
            (cheapest.search(space, SetId::START, spent).await?, false)
        }
        ended => (ended?, !cheapest.is_cut),
    };
    if !is_found {
        return Ok(None);
    }
    Ok(Some(Found { graph: assemble(space, &mut |set| cheapest.chosen(set)).await?, is_cheapest }))
}

/// The policy of `graph`, once it has been followed through every possibility.
async fn replayed(
    start: &PolicyStart,
    graph: PolicyGraph,
    goal: &dyn Recordable,
    monitor: &mut Monitor<'_>,
) -> Result<Policy, Halt> {
    monitor.begin_last_replay();
    let mut replay = Replay::new(start, &graph, goal);
    while !replay.is_finished() {
        monitor.pause().await;
        monitor.admit_beside(0, replay.bytes())?;
        if replay.advance()?.is_some() {
            return Err(Halt::Inconsistent);
        }
    }
    if replay.depth > monitor.search().max_depth {
        return Err(Limit::Depth.into());
    }
    let cost = Some(replay.cost);
    let nodes = replay.with_expectations();
    Ok(Policy { cost, ..PolicyGraph { nodes, ..graph }.named(&start.world) })
}
