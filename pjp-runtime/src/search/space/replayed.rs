//! A record that is the whole history, rebuilt from a node's path.
//!
//! This is the last resort, for beliefs that have neither a summary nor a picture.

use super::goal::Parts;
use super::node::Parent;
use super::record::Record;
use super::setup::SpaceSetup;
use crate::belief::{History, Reader, Stepper, put};
use crate::search::analysis::{Analysis, Trail};
use crate::search::limits::Halt;
use crate::task::{Concrete, Domain, Formula, Time, VarId, same};

/// What of the history goes into a key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Merging {
    /// The trail. Nodes with one key have the same futures.
    Exact,
    /// The present beliefs. Nodes with one key may differ later, so a search can miss a plan.
    Inexact,
}

pub(crate) struct ReplayRecord<'a, D: Domain> {
    actions: &'a [D::Action],
    analysis: &'a Analysis,
    trail: &'a Trail,
    merging: Merging,
    stepper: Stepper<'a, D>,
    /// The past, the states of `path`, and perhaps a successor.
    history: History,
    past: usize,
    path: Vec<u32>,
}

impl<'a, D: Domain> ReplayRecord<'a, D> {
    pub fn new<G>(
        &SpaceSetup { task, analysis, .. }: &SpaceSetup<'a, D, G>,
        trail: &'a Trail,
        merging: Merging,
    ) -> Self {
        let (stepper, history) = Stepper::continuing(task.world, task.past);
        let stepper = stepper.restricted(analysis.tracked(), &analysis.happenings);
        let (actions, past) = (task.actions, history.len());
        Self { actions, analysis, trail, merging, stepper, history, past, path: Vec::new() }
    }

    fn write_trail(&self, key: &mut Vec<u8>) {
        let (history, Trail { sources, keeps_repeats, .. }) = (&self.history, self.trail);
        let value = |time: usize, var: VarId| {
            self.analysis.representative(var, history.get(Time(time), var))
        };
        for time in self.past..history.len() {
            if *keeps_repeats
                || sources.iter().any(|&var| !same(value(time - 1, var), value(time, var)))
            {
                // A mark for each state, since there may be no sources.
                put(key, 0.0);
                for &var in sources {
                    put(key, value(time, var));
                }
            }
        }
    }
}

impl<D: Domain> Record<D> for ReplayRecord<'_, D> {
    const NEEDS_PATHS: bool = true;

    fn start(&mut self, _: usize) -> Result<(), Halt> {
        self.path.clear();
        self.stepper.truncate(&mut self.history, self.past);
        Ok(())
    }

    fn load(&mut self, parent: Parent<'_>, _: &[f64], _: Reader<'_>) -> Result<(), Halt> {
        let shared = self.path.iter().zip(parent.path).take_while(|(a, b)| a == b).count();
        self.path.truncate(shared);
        self.stepper.truncate(&mut self.history, self.past + shared);
        for &by in &parent.path[shared..] {
            let action = &self.actions[self.analysis.moves[by as usize].action];
            self.stepper.apply(&mut self.history, action).or(Err(Halt::Inconsistent))?;
            self.path.push(by);
        }
        self.stepper.start_from(&self.history);
        Ok(self.stepper.take_error()?)
    }

    fn list_unmet(&mut self, goal: &Parts<'_, D, impl Formula<D>>, unmet: &mut Vec<u32>) {
        self.stepper.evaluate(&self.history, |at| {
            goal.list_unmet(at, unmet);
        });
    }

    fn extend(&mut self, action: &D::Action) -> Result<bool, Halt> {
        self.stepper.truncate(&mut self.history, self.past + self.path.len());
        let applies = self.stepper.extend(&mut self.history, action).is_ok();
        self.stepper.take_error()?;
        Ok(applies)
    }

    fn states(&self) -> impl Iterator<Item = &[f64]> {
        (self.past..self.past + self.path.len()).map(|time| self.history.row(Time(time)))
    }

    fn cost_after(&self, analysis: &Analysis, so_far: f64) -> f64 {
        analysis.cost_after(
            so_far,
            self.history.row(Time(self.past + self.path.len() - 1)),
            self.history.last(),
        )
    }

    fn state(&self) -> &[f64] {
        self.history.last()
    }

    fn write(
        &mut self,
        goal: &Parts<'_, D, impl Formula<D>>,
        key: &mut Vec<u8>,
    ) -> Result<u32, Halt> {
        let mut unmet = 0;
        self.stepper.evaluate(&self.history, |at| {
            unmet = goal.count_unmet(at);
            if self.merging == Merging::Inexact {
                put(key, unmet.into());
                self.trail
                    .beliefs
                    .iter()
                    .for_each(|(chain, var)| put(key, at.through(chain).read(*var)));
            }
        });
        if self.merging == Merging::Exact {
            self.write_trail(key);
        }
        self.stepper.take_error()?;
        Ok(unmet)
    }
}
