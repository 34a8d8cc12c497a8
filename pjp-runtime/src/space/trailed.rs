//! Nodes that keep the history of every variable that a belief depends on.
//!
//! This is the fallback for beliefs that have no small summary.

use super::key::{Reader, put};
use super::{Parent, Quest, Space, count_unmet};
use crate::analysis::Need;
use crate::history::History;
use crate::search::Brood;
use crate::stepper::Stepper;
use crate::{Domain, Formula, Time, VarId};

pub(crate) struct Trailed<'a, D: Domain, G> {
    quest: &'a Quest<'a, D, G>,
    sources: &'a [VarId],
    stored: Vec<VarId>,
    stepper: Stepper<'a, D>,
    /// The lived history and then the trail. Only the sources are right in every state.
    history: History,
}

impl<'a, D: Domain, G: Formula<D>> Trailed<'a, D, G> {
    pub fn new(quest: &'a Quest<'a, D, G>, sources: &'a [VarId]) -> Self {
        let needs = quest.slice.needs();
        let tracked = needs.iter().map(Need::is_tracked).collect();
        let stored: Vec<_> =
            quest.world.signature.ids().filter(|var| needs[var.index()].is_stored()).collect();
        let mut history = quest.lived.clone();
        for &var in &stored {
            quest.slice.normalise(history.last_mut(), var);
        }
        let stepper = Stepper::new(quest.world).tracking(tracked);
        Self { quest, sources, stored, stepper, history }
    }

    /// Adds the node that the history ends in.
    fn emit(&mut self, by: usize, brood: &mut Brood<'_>) {
        let Quest { goal, slice, lived, .. } = self.quest;
        let mut unmet = 0;
        self.stepper.judge(&self.history, *goal, count_unmet(&mut unmet));
        if let Err(error) = self.stepper.verdict() {
            return brood.fail(error);
        }
        self.stored.iter().for_each(|&var| slice.normalise(self.history.last_mut(), var));
        let history = &self.history;
        // Where nothing is restless, a state that repeats the one before changes no belief.
        let trail = (lived.len()..history.len()).map(Time).filter(|&time| {
            let differs =
                |&var: &VarId| history.get(Time(time.0 - 1), var) != history.get(time, var);
            slice.is_restless() || self.sources.iter().any(differs)
        });
        brood.push(by, unmet, |key| {
            put(key, trail.clone().count() as f64);
            for time in trail {
                self.sources.iter().for_each(|&var| put(key, history.get(time, var)));
            }
            self.stored.iter().for_each(|var| put(key, history.last()[var.index()]));
        });
    }

    fn load(&mut self, key: &[u8]) {
        self.history.truncate(self.quest.lived.len());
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
    fn start(&mut self, brood: &mut Brood<'_>) {
        *self = Self::new(self.quest, self.sources);
        self.emit(0, brood);
    }

    fn expand(&mut self, Parent { key, time, .. }: Parent<'_>, brood: &mut Brood<'_>) {
        self.load(key);
        self.stepper.start_from(&self.history, time);
        let mut moves = Vec::new();
        self.quest.slice.sieve.sift(self.history.last(), &mut moves);
        for position in moves {
            if !brood.wants_more() {
                return;
            }
            let action = &self.quest.actions[self.quest.slice.moves[position].action];
            if self.stepper.extend(&mut self.history, action).is_ok() {
                self.emit(position, brood);
                self.history.pop();
            } else if let Err(error) = self.stepper.verdict() {
                return brood.fail(error);
            }
        }
    }
}
