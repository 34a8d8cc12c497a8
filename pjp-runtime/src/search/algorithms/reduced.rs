//! The `optimal` and `fast` searches, put together from their stages.

use super::exact::{Exact, Progress};
use super::{beam, greedy, trim};
use crate::search::analysis::Orbit;
use crate::search::limits::{Halt, Limit, Monitor, Search, Strategy};
use crate::search::parallel::Workers;
use crate::search::space::{
    Estimator, NodeId, Parent, SearchTask, Space, Store, Successor, Successors,
};
use crate::task::{Domain, Formula, Time};

/// A task that is solved within this many nodes is not worth symmetry or an estimate.
const SIMPLE: usize = 20_000;
/// `fast` proves what it can within this many nodes before it turns greedy.
const EXACT_EFFORT: usize = 40_000;
/// `fast` widens its beam while it expects all beams together to generate no more than this.
const SHORTENING_EFFORT: u64 = 600_000;
const WIDENING: usize = 3;

/// The positions of a plan's actions, or `None` if there is no plan. The plan is known to be
/// shortest if the monitor's lower bound is its length.
pub(crate) fn search<D: Domain, G: Formula<D>, S: Space>(
    task: &SearchTask<'_, D, G>,
    space: impl Fn(&[Orbit]) -> S + Sync,
    monitor: &mut Monitor<'_>,
) -> Result<Option<Vec<usize>>, Halt> {
    let &Search { strategy, threads, eager, .. } = monitor.search();
    let exact = |estimator| Exact::new(task.past.now(), task.slice.moves.len(), estimator);
    let workers_for = |orbits: Vec<Orbit>| {
        let space = &space;
        Workers::new(threads, move || space(&orbits))
    };
    let effort = |nodes: usize| if eager { 0 } else { nodes };

    let blind = Estimator::default();
    let estimator;
    let (mut search, mut workers) = (exact(&blind), workers_for(Vec::new()));
    let mut progress = search.run(&mut workers, monitor, effort(SIMPLE))?;
    if let Progress::Paused = progress {
        let orbits = task.slice.orbits(&task.world.signature);
        workers = workers_for(orbits.clone());
        estimator = workers.local().estimator(&orbits, &monitor.limits)?;
        monitor.overhead += estimator.bytes();
        if workers.local().is_symmetric() || !estimator.is_blind() {
            search = exact(&estimator);
        }
        let budget = if strategy == Strategy::Fast { effort(EXACT_EFFORT) } else { usize::MAX };
        progress = search.run(&mut workers, monitor, budget)?;
        if let Progress::Paused = progress {
            search = exact(&estimator);
            if let Some(plan) = satisfice(task, workers.local(), &estimator, monitor)? {
                return Ok(Some(plan));
            }
            // Best-first search may have reached a node too late for the depth limit or for a rule
            // that ends time. Only the exact search can prove that there is no plan.
            progress = search.run(&mut workers, monitor, usize::MAX)?;
        }
    }
    match progress {
        Progress::Reached(goal) => trace(task, workers.local(), &search.store, goal).map(Some),
        Progress::Exhausted | Progress::Paused => Ok(None),
    }
}

/// Finds some plan and shortens it.
fn satisfice<D: Domain, G: Formula<D>>(
    task: &SearchTask<'_, D, G>,
    space: &mut impl Space,
    estimator: &Estimator,
    monitor: &mut Monitor<'_>,
) -> Result<Option<Vec<usize>>, Halt> {
    let start = (task.past.now(), estimator);
    let Some((store, goal)) = greedy::search(space, start, monitor)? else { return Ok(None) };
    let mut plan = trace(task, space, &store, goal)?;
    drop(store);
    trim::trim(task, &mut plan, &monitor.limits);

    let allowance = monitor.statistics.generated + SHORTENING_EFFORT;
    let (mut width, mut expected) = (16, 0);
    while plan.len() > monitor.statistics.lower_bound
        && monitor.statistics.generated + expected < allowance
    {
        let before = monitor.statistics.generated;
        let result = match beam::search(space, start, (width, plan.len()), monitor) {
            Err(Halt::Limit(Limit::Time | Limit::Memory | Limit::Cancelled)) => break,
            result => result?,
        };
        if let Some((store, goal)) = result.found {
            plan = trace(task, space, &store, goal)?;
            trim::trim(task, &mut plan, &monitor.limits);
        }
        if result.complete {
            monitor.prove_at_least(plan.len())?;
        }
        width *= WIDENING;
        expected = (monitor.statistics.generated - before) * WIDENING as u64;
    }
    Ok(Some(plan))
}

/// The actions that lead to `goal`.
///
/// Stored nodes may have had their symmetric parts sorted, and their moves are those of the
/// sorted node. So the path is followed again from the true start.
fn trace<D: Domain, G: Formula<D>>(
    task: &SearchTask<'_, D, G>,
    space: &mut impl Space,
    store: &Store,
    goal: NodeId,
) -> Result<Vec<usize>, Halt> {
    let action = |by: u32| task.slice.moves[by as usize].action;
    let path = store.path(goal);
    if !space.is_symmetric() {
        return Ok(path.into_iter().map(|node| action(store.edge(node).by)).collect());
    }
    // A plan that has been found is not given up for a limit.
    let unlimited = Search::new().memory_limit(usize::MAX);
    let limits = Monitor::new(&unlimited).limits;
    let mut sorted = Successors::new(limits);
    let mut actual = Successors::new(limits);
    actual.canonical = false;
    space.start(&mut actual);
    let mut chosen = 0;
    let mut plan = Vec::new();
    for node in path {
        let here = &actual.children[chosen];
        let (key, unmet) = (actual.key(here).bytes.to_vec(), here.unmet);
        let parent = Parent { key: &key, time: Time(task.past.now().0 + plan.len()), unmet };
        for successors in [&mut sorted, &mut actual] {
            successors.clear();
            space.expand(parent, successors);
            successors.take_error()?;
        }
        let leads_on =
            |child: &Successor| child.unmet == 0 || sorted.key(child).bytes == store.key(node);
        chosen = sorted.children.iter().position(leads_on).ok_or(Halt::Inconsistent)?;
        plan.push(action(sorted.children[chosen].edge.by));
        if sorted.children[chosen].unmet == 0 {
            break;
        }
    }
    Ok(plan)
}
