//! Extending a history by one action.

use std::sync::Mutex;

use crate::effects::{Clock, Writes};
use crate::history::History;
use crate::perspective::{Cache, Perspectives, Sightings};
use crate::world::World;
use crate::{Domain, Error, Formula, Row, Time, Truth, VarId};

/// Why an action does not apply.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Refusal {
    Precondition,
    /// This variable would take this value.
    Stray(VarId, f64),
}

/// Tries actions on one history after another, reusing its memory.
pub(crate) struct Stepper<'a, D> {
    world: &'a World<D>,
    sightings: Option<&'a Mutex<Sightings>>,
    tracked: Vec<bool>,
    clock: Clock,
    writes: Writes,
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
            tracked: vec![true; world.signature.variables.len()],
            clock: Clock::new(&world.signature),
            writes: Writes::default(),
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
        Self { tracked, ..self }
    }

    /// Prepares to extend `history`, whose last state is at `time`.
    #[inline]
    pub fn start_from(&mut self, history: &History, time: Time) {
        self.before.clear();
        self.moved.clear();
        self.moved.extend_from_slice(history.last());
        self.clock.advance(self.world, &mut self.moved, Time(time.0 + 1));
    }

    /// Appends the state that `action` leads to. After a refusal `history` is unchanged.
    #[inline]
    pub fn extend(&mut self, history: &mut History, action: &D::Action) -> Result<(), Refusal> {
        let World { domain, signature, .. } = self.world;
        let before =
            Perspectives::new(self.world, history, &self.before).with_sightings(self.sightings);
        if !domain.precondition(action, before.present(), |_, truth| truth.is_true()) {
            return Err(Refusal::Precondition);
        }
        self.writes.collect(domain, action, (before.present(), Row(&self.moved)), &self.tracked);

        history.push(&self.moved);
        self.writes.store_direct(signature, history.last_mut());
        if !self.writes.unspoken().is_empty() {
            self.after.clear();
            let after = Perspectives::new(self.world, history, &self.after)
                .with_sightings(self.sightings)
                .with_unspoken(self.writes.unspoken());
            let heard = self.writes.hear(domain, action, after.present());
            self.writes.store_hearsay(signature, history.last_mut(), &heard);
        }
        if let Some(var) = self.writes.stray(signature, &self.clock, history.last()) {
            let value = history.last()[var.index()];
            history.pop();
            return Err(Refusal::Stray(var, value));
        }
        Ok(())
    }

    /// Extends a history that holds every state so far.
    pub fn apply(&mut self, history: &mut History, action: &D::Action) -> Result<(), Refusal> {
        self.start_from(history, history.now());
        self.extend(history, action)
    }

    /// Passes the parts of `goal`, evaluated on `history`, to `holds`.
    #[inline]
    pub fn judge(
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
        self.judge(history, goal, |_, truth| truth.is_true())
    }

    /// Fails if any answer since the last call was a guess.
    #[inline]
    pub fn verdict(&self) -> Result<(), Error> {
        self.before.verdict().and(self.after.verdict())
    }
}
