//! The order of a step.

use super::clock::Clock;
use super::writes::{Heard, Hearsay, Writes};
use crate::task::{Computing, Domain, Row, Time, VarId};
use crate::world::World;

/// Why an action does not apply.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Refusal {
    Precondition,
    /// This variable would take this value.
    OutOfRange {
        var: VarId,
        value: f64,
    },
}

/// The state that a step is building, wherever its history is kept.
pub(crate) trait NextState<D: Domain> {
    /// Its variables. They start as the state T.
    fn variables(&mut self) -> &mut [f64];

    /// The values of `hearsay`, on the history that ends in the variables as they now are.
    fn hear(&mut self, hearsay: Hearsay<'_, D>) -> Heard;
}

/// Takes steps, reusing its memory. For one state, call [`begin`](Self::begin); then for each
/// action whose precondition holds, [`evaluate`](Self::evaluate) and [`finish`](Self::finish).
pub(crate) struct Transition<'a, D> {
    world: &'a World<D>,
    /// Effects on the other variables are skipped.
    tracked: Vec<bool>,
    clock: Clock,
    writes: Writes,
}

impl<'a, D: Domain> Transition<'a, D> {
    pub fn new(world: &'a World<D>) -> Self {
        Self {
            world,
            tracked: vec![true; world.signature.variables.len()],
            clock: Clock::new(&world.signature),
            writes: Writes::default(),
        }
    }

    /// Skips effects on the variables that are not `tracked`.
    pub fn tracking(self, tracked: Vec<bool>) -> Self {
        Self { tracked, ..self }
    }

    /// Turns a copy of the last `state` into the state T at `time`, which all actions share.
    #[inline]
    pub fn begin(&mut self, state: &mut [f64], time: Time) {
        self.clock.advance(self.world, state, time);
    }

    /// The variables that [`begin`](Self::begin) set.
    #[inline]
    pub fn moved(&self) -> impl Iterator<Item = VarId> {
        self.clock.variables()
    }

    /// Whether a step is complete once effects that stay in range are stored in the state T.
    #[inline]
    pub fn ends_with_effects(&self) -> bool {
        self.clock.out_of_range().is_empty()
    }

    /// Evaluates the conditions of `action`'s effects on `before`, and their values on `moved`,
    /// the state T.
    #[inline]
    pub fn evaluate(&mut self, action: &D::Action, before: impl Computing, moved: &[f64]) {
        self.writes.collect(&self.world.domain, action, (before, Row(moved)), &self.tracked);
    }

    /// Stores the direct effects, then the hearsay, and checks the ranges.
    #[inline]
    pub fn finish(
        &mut self,
        action: &D::Action,
        next: &mut impl NextState<D>,
    ) -> Result<(), Refusal> {
        let World { domain, signature, .. } = self.world;
        self.writes.store_direct(signature, next.variables());
        if let Some(hearsay) = self.writes.hearsay(domain, action) {
            let heard = next.hear(hearsay);
            self.writes.store_hearsay(signature, next.variables(), &heard);
        }
        let state = next.variables();
        let is_wrong = |var: &&VarId| !signature.range(**var).contains(state[var.index()]);
        match self.written().iter().chain(self.clock.out_of_range()).find(is_wrong) {
            Some(&var) => Err(Refusal::OutOfRange { var, value: state[var.index()] }),
            None => Ok(()),
        }
    }

    /// The variables that [`finish`](Self::finish) wrote, also if it failed.
    #[inline]
    pub fn written(&self) -> &[VarId] {
        self.writes.targets()
    }
}
