//! The phases in which a picture takes one step: expect, take in, observe, drop.
//!
//! A tree of pictures runs them one after another. A graph of possibilities remembers the result of each,
//! and puts a witnessed action, ruling out and splitting between them.

use super::coverage::{Coverage, Predicted};
use super::dropping::drop_missed_among;
use super::picture::{Cause, Picture};
use super::sight::{Sight, TakenIn};
use crate::code::WriteFilter;
use crate::task::{Group, NONE, Observability, Observation, PredictorKind, Signature, Time, VarId};
use crate::transition::{Dynamics, Motion};
use crate::world::World;

/// One step of one observer.
#[derive(Clone, Copy)]
pub(crate) struct Phases<'a> {
    pub world: &'a World,
    pub coverage: &'a Coverage,
    pub observer: Group,
    /// The time that the step leads to.
    pub time: Time,
    /// Whether the picture is the observer's first, as at time 0.
    pub is_first: bool,
}

/// An observer's simulation writes only the variables that it predicts with `process`.
impl WriteFilter for Phases<'_> {
    fn skips_none(&self) -> bool {
        true
    }

    fn writes(&self, var: VarId) -> bool {
        self.world.signature.prediction(self.observer, var).simulates
    }
}

impl Phases<'_> {
    /// Whether the observer runs processes and events on its picture.
    #[inline]
    pub fn simulates(&self) -> bool {
        !self.is_first && !self.coverage.simulated.is_empty()
    }

    fn dynamics(&self) -> Dynamics<'_> {
        Dynamics { world: self.world, happenings: &self.coverage.happenings, filter: self }
    }

    /// Turns `picture` into what would be so had no one acted, as far as the events. Processes read its
    /// `previous` values. In each phase, `notes` is told each cause of a value, the decisive one last.
    #[inline]
    pub fn expect(
        &self,
        picture: &mut Picture,
        previous: &[f64],
        motion: &mut Motion,
        notes: &mut impl FnMut(VarId, Cause),
    ) {
        let Self { world, coverage, observer, time, is_first } = *self;
        for (&Predicted { var, .. }, list) in coverage.predicted.iter().zip(&mut picture.lists) {
            let kind = world.signature.prediction(observer, var).kind;
            if kind == PredictorKind::Static {
                continue;
            }
            let value = world.predict(&world.fit(observer, var, list), time);
            picture.values[var.index()] = value;
            notes(var, Cause::Predicted);
            // A cycle goes on from its present value alike, so its observation need not age.
            if kind == PredictorKind::Cycle {
                list.fill(Observation { time, value });
            }
        }
        if !is_first {
            for &var in &coverage.momentary {
                picture.values[var.index()] = world.signature.function(var).reset();
                notes(var, Cause::Passed);
            }
        }
        if self.simulates() {
            motion.run_processes(self.dynamics(), None, previous, &mut picture.values);
            motion.changes.iter().for_each(|change| notes(change.var, Cause::Simulated(change.by)));
        }
    }

    /// Fires the events on `picture`, in which a witnessed action has `written` some variables. What has
    /// left its range becomes none.
    #[inline]
    pub fn finish_expecting(
        &self,
        picture: &mut Picture,
        written: &[VarId],
        motion: &mut Motion,
        notes: &mut impl FnMut(VarId, Cause),
    ) {
        for &var in written {
            notes(var, Cause::Witnessed);
        }
        let mut simulated = &[][..];
        if self.simulates() {
            simulated = &self.coverage.simulated;
            motion.fire_events(self.dynamics(), &mut picture.values);
            motion.changes.iter().for_each(|change| notes(change.var, Cause::Simulated(change.by)));
        }
        for &var in simulated.iter().filter(|&&var| self.writes(var)).chain(written) {
            if !picture.values[var.index()].is_nan()
                && !self.world.signature.admits(var, &picture.values)
            {
                picture.values[var.index()] = NONE;
                notes(var, Cause::OutOfRange);
            }
        }
        if !written.is_empty() {
            self.record(picture, |var| written.contains(&var));
        }
    }

    /// Gives `picture` what `sight` takes in, and over that what it observes.
    #[inline]
    pub fn perceive(
        &self,
        picture: &mut Picture,
        sight: &Sight,
        notes: &mut impl FnMut(VarId, Cause),
    ) {
        for &TakenIn { var, value, cause } in &sight.taken_in {
            picture.values[var.index()] = value;
            notes(var, cause);
        }
        for &(var, value) in &sight.seen {
            picture.values[var.index()] = value;
            notes(var, Cause::Observed);
        }
        self.record(picture, |var| {
            sight.has_seen(var)
                || sight.taken_in.iter().any(|own| own.var == var)
                || self.coverage.public.binary_search(&var).is_ok()
        });
    }

    /// Drops the grounds of what was looked for and not found. Any of the `unseen` variables can be one.
    #[inline]
    pub fn drop_missed(
        &self,
        picture: &mut Picture,
        sight: &Sight,
        unseen: &(impl Iterator<Item = VarId> + Clone),
        would_see: impl FnMut(VarId, &[f64]) -> bool,
        notes: &mut impl FnMut(VarId, Cause),
    ) {
        let signature = &self.world.signature;
        let dropped = drop_missed_among(
            &mut picture.values,
            &sight.unseen.iter().copied().filter(|&var| can_be_missed(signature, var)),
            unseen,
            would_see,
            |ground, missed| notes(ground, Cause::Missed(missed)),
        );
        if !dropped.is_empty() {
            self.record(picture, |var| dropped.contains(&var));
        }
    }

    /// Makes the present value of each variable that `is_informed` an observation. None loses them all.
    #[inline]
    pub fn record(&self, picture: &mut Picture, is_informed: impl Fn(VarId) -> bool) {
        for (&Predicted { var, needless_for }, list) in
            self.coverage.predicted.iter().zip(&mut picture.lists)
        {
            if needless_for.meets(self.observer) || !is_informed(var) {
                continue;
            }
            let (prediction, value) =
                (self.world.signature.prediction(self.observer, var), picture.values[var.index()]);
            if value.is_nan()
                || matches!(prediction.kind, PredictorKind::Static | PredictorKind::Cycle)
            {
                list.clear();
            }
            if !value.is_nan() && prediction.kind != PredictorKind::Static {
                prediction.record(list, Observation { time: self.time, value });
            }
        }
    }
}

/// Whether the visibility of `var` in a picture can differ from that in the state outside it.
#[inline]
pub(crate) fn can_be_missed(signature: &Signature, var: VarId) -> bool {
    matches!(
        signature.function(var).observability,
        Observability::ByHidden | Observability::ByItself
    )
}
