//! The `optimal` and `fast` searches, put together from their stages.

use super::brood::{Brood, Child};
use super::crew::Crew;
use super::exact::{Exact, Progress};
use super::monitor::{Halt, Monitor};
use super::store::{NodeId, Store};
use super::{Search, Strategy, beam, greedy, trim};
use crate::analysis::Orbit;
use crate::space::{Estimator, Parent, Quest, Space};
use crate::{Domain, Error, Formula, Limit, Time};

/// A task that is solved within this many nodes is not worth symmetry or an estimate.
const SIMPLE: usize = 20_000;
/// `fast` proves what it can within this many nodes before it turns greedy.
const EXACT_EFFORT: usize = 40_000;
/// `fast` widens its beam while it expects all beams together to generate no more than this.
const SHORTENING_EFFORT: u64 = 600_000;
const WIDENING: usize = 3;

/// The positions of a plan's actions, or `None` if there is no plan. The plan is known to be
/// shortest if the monitor's lower bound is its length.
pub(super) fn search<D: Domain, G: Formula<D>, S: Space>(
    quest: &Quest<'_, D, G>,
    space: impl Fn(&[Orbit]) -> S + Sync,
    monitor: &mut Monitor<'_>,
) -> Result<Option<Vec<usize>>, Halt> {
    let &Search { strategy, threads, eager, .. } = monitor.search();
    let exact = |estimator| Exact::new(quest.lived.now(), quest.slice.moves.len(), estimator);
    let crew_for = |orbits: Vec<Orbit>| {
        let space = &space;
        Crew::new(threads, move || space(&orbits))
    };
    let effort = |nodes: usize| if eager { 0 } else { nodes };

    let blind = Estimator::default();
    let estimator;
    let (mut search, mut crew) = (exact(&blind), crew_for(Vec::new()));
    let mut progress = search.run(&mut crew, monitor, effort(SIMPLE))?;
    if let Progress::Paused = progress {
        let orbits = quest.slice.orbits(&quest.world.signature);
        crew = crew_for(orbits.clone());
        estimator = crew.leader().estimator(&orbits, &monitor.watch)?;
        monitor.overhead += estimator.bytes();
        if crew.leader().is_symmetric() || !estimator.is_blind() {
            search = exact(&estimator);
        }
        let budget = if strategy == Strategy::Fast { effort(EXACT_EFFORT) } else { usize::MAX };
        progress = search.run(&mut crew, monitor, budget)?;
        if let Progress::Paused = progress {
            search = exact(&estimator);
            if let Some(plan) = satisfice(quest, crew.leader(), &estimator, monitor)? {
                return Ok(Some(plan));
            }
            // Best-first search may have reached a node too late for the depth limit or for a rule
            // that ends time. Only the exact search can prove that there is no plan.
            progress = search.run(&mut crew, monitor, usize::MAX)?;
        }
    }
    match progress {
        Progress::Reached(goal) => trace(quest, crew.leader(), &search.store, goal).map(Some),
        Progress::Exhausted | Progress::Paused => Ok(None),
    }
}

/// Finds some plan and shortens it.
fn satisfice<D: Domain, G: Formula<D>>(
    quest: &Quest<'_, D, G>,
    space: &mut impl Space,
    estimator: &Estimator,
    monitor: &mut Monitor<'_>,
) -> Result<Option<Vec<usize>>, Halt> {
    let start = (quest.lived.now(), estimator);
    let Some((store, goal)) = greedy::search(space, start, monitor)? else { return Ok(None) };
    let mut plan = trace(quest, space, &store, goal)?;
    drop(store);
    trim::trim(quest, &mut plan, &monitor.watch);

    let allowance = monitor.statistics.generated + SHORTENING_EFFORT;
    let (mut width, mut expected) = (16, 0);
    while plan.len() > monitor.statistics.lower_bound
        && monitor.statistics.generated + expected < allowance
    {
        let before = monitor.statistics.generated;
        let sweep = match beam::search(space, start, (width, plan.len()), monitor) {
            Err(Halt::Limit(Limit::Time | Limit::Memory | Limit::Cancelled)) => break,
            sweep => sweep?,
        };
        if let Some((store, goal)) = sweep.found {
            plan = trace(quest, space, &store, goal)?;
            trim::trim(quest, &mut plan, &monitor.watch);
        }
        if sweep.complete {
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
    quest: &Quest<'_, D, G>,
    space: &mut impl Space,
    store: &Store,
    goal: NodeId,
) -> Result<Vec<usize>, Halt> {
    let action = |by: u32| quest.slice.moves[by as usize].action;
    let path = store.path(goal);
    if !space.is_symmetric() {
        return Ok(path.into_iter().map(|node| action(store.edge(node).by)).collect());
    }
    // A plan that has been found is not given up for a limit.
    let unlimited = Search::new().memory_limit(usize::MAX);
    let watch = Monitor::new(&unlimited).watch;
    let mut sorted = Brood::new(watch);
    let mut actual = Brood::new(watch);
    actual.canonical = false;
    space.start(&mut actual);
    let mut chosen = 0;
    let mut plan = Vec::new();
    for node in path {
        let here = &actual.children[chosen];
        let (key, unmet) = (actual.key(here).bytes.to_vec(), here.unmet);
        let parent = Parent { key: &key, time: Time(quest.lived.now().0 + plan.len()), unmet };
        for brood in [&mut sorted, &mut actual] {
            brood.clear();
            space.expand(parent, brood);
            brood.verdict()?;
        }
        let leads_on =
            |child: &Child| child.unmet == 0 || sorted.key(child).bytes == store.key(node);
        chosen = sorted.children.iter().position(leads_on).ok_or(Error::Inconsistent)?;
        plan.push(action(sorted.children[chosen].edge.by));
        if sorted.children[chosen].unmet == 0 {
            break;
        }
    }
    Ok(plan)
}
