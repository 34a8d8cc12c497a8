//! Nodes that keep the history of every variable that a belief depends on.
//!
//! This is the fallback for beliefs that have no small summary.

use super::expand::{SearchTask, Space, count_unmet};
use super::key::{Reader, put};
use super::node::Parent;
use super::successors::Successors;
use crate::belief::{History, Stepper};
use crate::search::analysis::Need;
use crate::task::{Domain, Formula, Time, VarId};

pub(crate) struct Trailed<'a, D: Domain, G> {
    task: &'a SearchTask<'a, D, G>,
    sources: &'a [VarId],
    stored: Vec<VarId>,
    stepper: Stepper<'a, D>,
    /// The past and then the trail. Only the sources are right in every state.
    history: History,
}

impl<'a, D: Domain, G: Formula<D>> Trailed<'a, D, G> {
    pub fn new(task: &'a SearchTask<'a, D, G>, sources: &'a [VarId]) -> Self {
        let needs = task.slice.needs();
        let tracked = needs.iter().map(Need::is_tracked).collect();
        let stored: Vec<_> =
            task.world.signature.ids().filter(|var| needs[var.index()].is_stored()).collect();
        let mut history = task.past.clone();
        for &var in &stored {
            task.slice.normalise(history.last_mut(), var);
        }
        let stepper = Stepper::new(task.world).tracking(tracked);
        Self { task, sources, stored, stepper, history }
    }

    /// Adds the node that the history ends in.
    fn emit(&mut self, by: usize, successors: &mut Successors<'_>) {
        let SearchTask { goal, slice, past, .. } = self.task;
        let mut unmet = 0;
        self.stepper.evaluate(&self.history, *goal, count_unmet(&mut unmet));
        if let Err(error) = self.stepper.take_error() {
            return successors.fail(error);
        }
        self.stored.iter().for_each(|&var| slice.normalise(self.history.last_mut(), var));
        let history = &self.history;
        // Where waiting does not matter, a state that repeats the one before changes no belief.
        let trail = (past.len()..history.len()).map(Time).filter(|&time| {
            let differs =
                |&var: &VarId| history.get(Time(time.0 - 1), var) != history.get(time, var);
            slice.waiting_matters() || self.sources.iter().any(differs)
        });
        successors.push(by, unmet, |key| {
            put(key, trail.clone().count() as f64);
            for time in trail {
                self.sources.iter().for_each(|&var| put(key, history.get(time, var)));
            }
            self.stored.iter().for_each(|var| put(key, history.last()[var.index()]));
        });
    }

    fn load(&mut self, key: &[u8]) {
        self.history.truncate(self.task.past.len());
        let mut reader = Reader(key);
        for _ in 0..reader.time().0 {
            let state = self.history.repeat();
            self.sources.iter().for_each(|var| state[var.index()] = reader.value());
        }
        let state = self.history.last_mut();
        self.stored.iter().for_each(|var| state[var.index()] = reader.value());
    }
}

impl<D: Domain, G: Formula<D>> Space for Trailed<'_, D, G> {
    fn start(&mut self, successors: &mut Successors<'_>) {
        *self = Self::new(self.task, self.sources);
        self.emit(0, successors);
    }

    fn expand(&mut self, Parent { key, time, .. }: Parent<'_>, successors: &mut Successors<'_>) {
        self.load(key);
        self.stepper.start_from(&self.history, time);
        let mut moves = Vec::new();
        self.task.slice.preconditions.candidates(self.history.last(), &mut moves);
        for position in moves {
            if !successors.wants_more() {
                return;
            }
            let action = &self.task.actions[self.task.slice.moves[position].action];
            if self.stepper.extend(&mut self.history, action).is_ok() {
                self.emit(position, successors);
                self.history.pop();
            } else if let Err(error) = self.stepper.take_error() {
                return successors.fail(error);
            }
        }
    }
}
