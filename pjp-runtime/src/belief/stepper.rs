//! Extending a history by one action.

use std::sync::Mutex;

use super::common::Unclosed;
use super::history::History;
use super::perspectives::{Cache, Perspectives};
use super::sightings::Sightings;
use crate::task::{Domain, Formula, Time, Truth};
use crate::transition::{Heard, Hearsay, NextState, Refusal, Transition};
use crate::world::World;

/// Tries actions on one history after another, reusing its memory.
pub(crate) struct Stepper<'a, D> {
    world: &'a World<D>,
    sightings: Option<&'a Mutex<Sightings>>,
    transition: Transition<'a, D>,
    /// The state T, which all actions from one history share.
    moved: Vec<f64>,
    before: Cache,
    after: Cache,
}

impl<'a, D: Domain> Stepper<'a, D> {
    pub fn new(world: &'a World<D>) -> Self {
        Self {
            world,
            sightings: None,
            transition: Transition::new(world),
            moved: Vec::new(),
            before: Cache::default(),
            after: Cache::default(),
        }
    }

    pub fn with_sightings(self, sightings: &'a Mutex<Sightings>) -> Self {
        Self { sightings: Some(sightings), ..self }
    }

    /// Skips effects on the variables that are not `tracked`.
    pub fn tracking(self, tracked: Vec<bool>) -> Self {
        Self { transition: self.transition.tracking(tracked), ..self }
    }

    /// Prepares to extend `history`, whose last state is at `time`.
    #[inline]
    pub fn start_from(&mut self, history: &History, time: Time) {
        self.before.clear();
        self.moved.clear();
        self.moved.extend_from_slice(history.last());
        self.transition.begin(&mut self.moved, Time(time.0 + 1));
    }

    /// Appends the state that `action` leads to. After a refusal `history` is unchanged.
    #[inline]
    pub fn extend(&mut self, history: &mut History, action: &D::Action) -> Result<(), Refusal> {
        let Self { world, sightings, .. } = *self;
        let before =
            Perspectives::new(self.world, history, &self.before).with_sightings(self.sightings);
        if !world.domain.precondition(action, before.present(), |_, truth| truth.is_true()) {
            return Err(Refusal::Precondition);
        }
        self.transition.evaluate(action, before.present(), &self.moved);
        history.push(&self.moved);
        let mut next = LastState { world, sightings, history, cache: &mut self.after };
        self.transition.finish(action, &mut next).inspect_err(|_| history.pop())
    }

    /// Extends a history that holds every state so far.
    pub fn apply(&mut self, history: &mut History, action: &D::Action) -> Result<(), Refusal> {
        self.start_from(history, history.now());
        self.extend(history, action)
    }

    /// Passes the parts of `goal`, evaluated on `history`, to `holds`.
    #[inline]
    pub fn evaluate(
        &mut self,
        history: &History,
        goal: &impl Formula<D>,
        holds: impl FnMut(usize, Truth) -> bool,
    ) -> bool {
        self.after.clear();
        let after = Perspectives::new(self.world, history, &self.after);
        goal.parts(&self.world.domain, after.present(), holds)
    }

    #[inline]
    pub fn reaches(&mut self, history: &History, goal: &impl Formula<D>) -> bool {
        self.evaluate(history, goal, |_, truth| truth.is_true())
    }

    /// Fails if any answer since the last call was a guess.
    #[inline]
    pub fn take_error(&self) -> Result<(), Unclosed> {
        self.before.take_error().and(self.after.take_error())
    }
}

/// The end of a history, while a step builds it.
struct LastState<'a, D> {
    world: &'a World<D>,
    sightings: Option<&'a Mutex<Sightings>>,
    history: &'a mut History,
    cache: &'a mut Cache,
}

impl<D: Domain> NextState<D> for LastState<'_, D> {
    #[inline]
    fn variables(&mut self) -> &mut [f64] {
        self.history.last_mut()
    }

    fn hear(&mut self, hearsay: Hearsay<'_, D>) -> Heard {
        self.cache.clear();
        let after = Perspectives::new(self.world, self.history, self.cache)
            .with_sightings(self.sightings)
            .with_unassigned(hearsay.unassigned());
        hearsay.evaluate(after.present())
    }
}
