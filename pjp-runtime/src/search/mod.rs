//! Finding plans.

mod beam;
mod brood;
mod crew;
mod exact;
mod greedy;
mod monitor;
mod novelty;
mod options;
mod outcome;
mod plain;
mod reduced;
mod store;
#[cfg_attr(not(feature = "threads"), path = "one_thread.rs")]
mod threads;
mod trim;

pub(crate) use brood::Brood;
pub(crate) use monitor::Watch;
pub use options::{Cancel, Search, Strategy};
pub use outcome::{Limit, Outcome, Statistics, Status};

use self::monitor::{Halt, Monitor};
use crate::analysis::{Memory, Slice};
use crate::history::History;
use crate::space::{Quest, Summarised, Trailed};
use crate::stepper::Stepper;
use crate::world::World;
use crate::{Domain, Error, Formula, Plan, Row};

/// Searches for a plan that continues `lived`.
pub(crate) fn run<D: Domain>(
    world: &World<D>,
    lived: &History,
    goal: &impl Formula<D>,
    search: &Search,
) -> Result<Outcome<D::Action>, Error> {
    let mut monitor = Monitor::new(search);
    let mut actions = Vec::new();
    world.domain.actions(Row(lived.last()), |action| actions.push(action));
    monitor.overhead = size_of_val(&*actions);

    let status = match find((world, lived), (&actions, goal), &mut monitor) {
        Ok(Some(positions)) => {
            let steps: Vec<_> = positions.iter().map(|&step| actions[step].clone()).collect();
            confirm(world, lived, goal, &steps)?;
            let shortest = steps.len() <= monitor.statistics.lower_bound;
            Status::Solved(Plan::new(steps, shortest))
        }
        Ok(None) => Status::Unsolvable,
        Err(Halt::Limit(limit)) => Status::Stopped(limit),
        Err(Halt::Error(error)) => return Err(error),
    };
    Ok(Outcome { status, statistics: monitor.snapshot() })
}

fn find<D: Domain>(
    (world, lived): (&World<D>, &History),
    (actions, goal): (&[D::Action], &impl Formula<D>),
    monitor: &mut Monitor<'_>,
) -> Result<Option<Vec<usize>>, Halt> {
    if monitor.search().strategy == Strategy::Bfs {
        return plain::search((world, lived), (actions, goal), monitor);
    }
    let slice = &Slice::new(world, lived, actions, goal, &monitor.watch)?;
    monitor.overhead += slice.bytes();
    let quest = &Quest { world, lived, goal, actions, slice };
    match &slice.memory {
        Memory::Summaries(summaries) => {
            reduced::search(quest, |orbits| Summarised::new(quest, summaries, orbits), monitor)
        }
        Memory::Trail(sources) => reduced::search(quest, |_| Trailed::new(quest, sources), monitor),
    }
}

/// Replays a plan on the whole history, with none of the search's shortcuts.
fn confirm<D: Domain>(
    world: &World<D>,
    lived: &History,
    goal: &impl Formula<D>,
    steps: &[D::Action],
) -> Result<(), Error> {
    let (mut stepper, mut history) = (Stepper::new(world), lived.clone());
    let valid = steps.iter().all(|step| stepper.apply(&mut history, step).is_ok())
        && stepper.reaches(&history, goal);
    stepper.verdict()?;
    if valid { Ok(()) } else { Err(Error::Inconsistent) }
}
