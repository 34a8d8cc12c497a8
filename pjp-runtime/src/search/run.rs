//! One search from start to end: list the actions, analyse, search, and replay the plan.

use super::algorithms::{plain, reduced};
use super::analysis::{Memory, Slice};
use super::limits::{Halt, Monitor, Search, Statistics, Strategy};
use super::space::{SearchTask, Summarised, Trailed};
use crate::belief::{History, Stepper};
use crate::task::{Domain, Formula, Row};
use crate::world::World;

/// What a search found, and what that took.
pub(crate) struct Report<A> {
    /// The steps of a plan, or `None` if it is proved that there is none.
    pub result: Result<Option<Vec<A>>, Halt>,
    pub statistics: Statistics,
}

/// Searches for a plan that continues `past`.
pub(crate) fn run_search<D: Domain>(
    world: &World<D>,
    past: &History,
    goal: &impl Formula<D>,
    search: &Search,
) -> Report<D::Action> {
    let mut monitor = Monitor::new(search);
    let mut actions = Vec::new();
    world.domain.actions(Row(past.last()), |action| actions.push(action));
    monitor.overhead = size_of_val(&*actions);

    let result = find((world, past), (&actions, goal), &mut monitor).and_then(|found| {
        let Some(positions) = found else { return Ok(None) };
        let steps: Vec<_> = positions.iter().map(|&step| actions[step].clone()).collect();
        confirm(world, past, goal, &steps)?;
        Ok(Some(steps))
    });
    Report { result, statistics: monitor.snapshot() }
}

fn find<D: Domain>(
    (world, past): (&World<D>, &History),
    (actions, goal): (&[D::Action], &impl Formula<D>),
    monitor: &mut Monitor<'_>,
) -> Result<Option<Vec<usize>>, Halt> {
    if monitor.search().strategy == Strategy::Bfs {
        return plain::search((world, past), (actions, goal), monitor);
    }
    let slice = &Slice::new(world, past, actions, goal, &monitor.limits)?;
    monitor.overhead += slice.bytes();
    let task = &SearchTask { world, past, goal, actions, slice };
    match &slice.memory {
        Memory::Summaries(summaries) => {
            reduced::search(task, |orbits| Summarised::new(task, summaries, orbits), monitor)
        }
        Memory::Trail(sources) => reduced::search(task, |_| Trailed::new(task, sources), monitor),
    }
}

/// Replays a plan on the whole history, with none of the search's shortcuts.
fn confirm<D: Domain>(
    world: &World<D>,
    past: &History,
    goal: &impl Formula<D>,
    steps: &[D::Action],
) -> Result<(), Halt> {
    let (mut stepper, mut history) = (Stepper::new(world), past.clone());
    let valid = steps.iter().all(|step| stepper.apply(&mut history, step).is_ok())
        && stepper.reaches(&history, goal);
    stepper.take_error()?;
    if valid { Ok(()) } else { Err(Halt::Inconsistent) }
}
