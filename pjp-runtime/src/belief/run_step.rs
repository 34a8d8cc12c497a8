//! One step of a run.

use std::sync::{Mutex, PoisonError};

use super::chains::Chains;
use super::choice::Choice;
use super::graph::{RootStep, StepSource};
use super::history::{HistoryCaches, HistoryModel};
use super::past::Past;
use super::unanswered::Unanswered;
use crate::code::{Action, View};
use crate::transition::{Memory, Refusal, Transition};
use crate::world::{Happenings, World};

/// What happens in one step of a run.
#[derive(Clone, Copy)]
pub(crate) enum RunStep<'a> {
    /// Some actions, if they all apply.
    Tried(&'a [&'a Action]),
    /// The actions that sensors report. Their preconditions are not asked, and the caller checks the ranges.
    Seen(&'a [&'a Action]),
}

/// The memory that a run keeps between its steps, so that a step allocates nothing. The lock only makes
/// it `Sync`, and a clone starts empty.
#[derive(Default)]
pub(crate) struct StepBuffers(Mutex<Option<(Box<Memory>, Box<HistoryCaches>)>>);

impl Clone for StepBuffers {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl StepBuffers {
    /// Extends `past` by `step` in `world`, which must be the same each time. After a refusal or an error, the
    /// caller takes back the state that may have been added.
    pub fn step(
        &mut self,
        world: &World,
        past: &mut Past,
        step: RunStep<'_>,
    ) -> Result<Result<(), Refusal>, Unanswered> {
        let kept = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        let (transition, caches) = match kept.take() {
            Some((memory, caches)) => (Transition::resume(world, memory), caches),
            None => (Transition::new(world), Box::default()),
        };
        let (actions, is_tried) = match step {
            RunStep::Tried(actions) => (actions, true),
            RunStep::Seen(actions) => (actions, false),
        };
        let precondition = &|at: View<'_>| {
            !is_tried || actions.iter().all(|&action| world.code.allows(action, at))
        };
        let (history, context) = past.grow();
        let (applied, transition, caches) = match Choice::for_run(world, || {
            Chains::default().with_steps(world, actions.iter().copied())
        }) {
            Choice::History => {
                let mut model = HistoryModel::of_run(transition, history, context, caches);
                (model.take(actions, precondition)?, model.transition, model.caches)
            }
            // The run's graphs follow the history when they are next asked, so only the real state is built.
            Choice::Graph(chains) => {
                let now = history.now();
                let (applied, step) =
                    context.with_possibilities(world, history, &chains, now, |engine, graph| {
                        let mut step = RootStep::new(transition, engine);
                        (
                            step.take(
                                &mut StepSource { engine, graph, now },
                                graph.roots[0],
                                actions,
                                precondition,
                            ),
                            step,
                        )
                    })?;
                let applied = applied?;
                if !matches!(applied, Err(Refusal::Precondition)) {
                    history.push(&step.state);
                }
                (applied, step.transition, caches)
            }
        };
        *kept = Some((transition.into_memory(), caches));
        Ok(applied)
    }

    /// The processes that ran and the events that fired in the last step.
    pub fn happened(&mut self) -> Happenings {
        let kept = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        kept.as_ref().map(|(memory, _)| memory.happened()).unwrap_or_default()
    }
}
