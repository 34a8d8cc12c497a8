//! `forward`: an agent carries one picture from step to step, and never revises the past.
//!
//! Its definition is incremental already, so it has only one form.

use super::coverage::{Inferred, Predicted, Private};
use super::dropping::drop_missed_among;
use super::picture::{Cause, Picture, Scene, Scratch};
use crate::task::{Domain, Group, NONE, Observation, PredictorKind, Row, Time, VarId};
use crate::transition::WriteFilter;
use crate::world::World;

/// Brings `picture` up to the scene. `note` is told each cause of a value, the decisive one last.
#[inline]
pub(crate) fn advance_forward<D: Domain>(
    scene: &Scene<'_, D>,
    picture: &mut Picture,
    scratch: &mut Scratch,
    note: &mut impl FnMut(VarId, Cause),
) {
    scratch.informed.clear();
    expect(scene, picture, scratch, note);
    take_in(scene, &mut picture.values, scratch, note);
    observe(scene, &mut picture.values, scratch, note);
    drop_missed(scene, &mut picture.values, scratch, note);
    record_observations(scene, picture, scratch);
}

/// What would be so had no one acted.
#[inline]
fn expect<D: Domain>(
    scene: &Scene<'_, D>,
    picture: &mut Picture,
    scratch: &mut Scratch,
    note: &mut impl FnMut(VarId, Cause),
) {
    let Scene { world, coverage, observer, time, .. } = *scene;
    let (Picture { values, lists, .. }, Scratch { previous, motion, .. }) = (picture, scratch);
    let simulates = time > Time(0) && !coverage.simulated.is_empty();
    if simulates {
        previous.clone_from(values);
    }
    for (&Predicted { var, .. }, list) in coverage.predicted.iter().zip(lists) {
        let value = &mut values[var.index()];
        *value = match world.signature.prediction(observer, var).kind {
            PredictorKind::Static => continue,
            // The value before is the last observation, advanced by the time since.
            PredictorKind::Cycle => Some(world.signature.range(var).advance(*value, 1.0))
                .filter(|next| !next.is_nan())
                .unwrap_or(*value),
            _ => world.predict(&world.fit(observer, var, list), time),
        };
        note(var, Cause::Predicted);
    }
    for &var in coverage.momentary.iter().filter(|_| time > Time(0)) {
        values[var.index()] = world.signature.function(var).reset();
        note(var, Cause::Passed);
    }
    if simulates {
        let filter = Simulated { world, observer };
        motion.run_processes(
            (world, &coverage.happenings.processes),
            (Row(previous), previous),
            values,
            &filter,
        );
        motion.changes.iter().for_each(|change| note(change.var, Cause::Simulated(change.by)));
        motion.fire_events((world, &coverage.happenings.events), values, &filter);
        motion.changes.iter().for_each(|change| note(change.var, Cause::Simulated(change.by)));
        for &var in &coverage.simulated {
            if !values[var.index()].is_nan()
                && !world.signature.admits(var, values)
                && filter.writes(var)
            {
                values[var.index()] = NONE;
                note(var, Cause::OutOfRange);
            }
        }
    }
}

/// The variables that `observer` predicts with `process`.
pub(crate) struct Simulated<'a, D> {
    pub world: &'a World<D>,
    pub observer: Group,
}

impl<D: Domain> WriteFilter for Simulated<'_, D> {
    #[inline]
    fn skips_none(&self) -> bool {
        true
    }

    #[inline]
    fn writes(&self, var: VarId) -> bool {
        self.world.signature.prediction(self.observer, var).simulates
    }
}

/// The priors, and over them the inferences. Of a group's members the first wins.
#[inline]
fn take_in<D: Domain>(
    scene: &Scene<'_, D>,
    values: &mut [f64],
    scratch: &mut Scratch,
    note: &mut impl FnMut(VarId, Cause),
) {
    let Scene { world, coverage, observer, outer, .. } = *scene;
    let Scratch { informed, observation, .. } = scratch;
    if scene.time == Time(0) {
        for member in observer.in_order() {
            for prior in world.signature.priors.iter().filter(|prior| prior.chain == [member]) {
                if !informed.contains(&prior.var) {
                    values[prior.var.index()] = prior.value;
                    informed.push(prior.var);
                    note(prior.var, Cause::Prior);
                }
            }
        }
    }
    let priors = informed.len();
    for member in observer.in_order().filter(|_| !coverage.inferred.is_empty()) {
        outer.clone_into(observation);
        for private in
            coverage.private.iter().filter(|private| !scene.is_seen_by(Group::of(member), private))
        {
            observation[private.var.index()] = NONE;
        }
        for &Inferred { var, clause } in &coverage.inferred {
            let value = world.signature.range(var).stored(world.domain.infers(
                clause,
                member,
                var,
                Row(observation),
            ));
            if !value.is_nan() && !informed[priors..].contains(&var) {
                values[var.index()] =
                    if world.signature.inferences[clause].forgets { NONE } else { value };
                informed.push(var);
                note(var, Cause::Inferred(clause));
            }
        }
    }
}

#[inline]
fn observe<D: Domain>(
    scene: &Scene<'_, D>,
    values: &mut [f64],
    scratch: &mut Scratch,
    note: &mut impl FnMut(VarId, Cause),
) {
    scene.copy_public(values);
    scene.coverage.public.iter().for_each(|&var| note(var, Cause::Observed));
    let Scratch { visible, observed, missable, .. } = scratch;
    observed.clear();
    missable.clear();
    for private @ &Private { var, .. } in
        &*visible.entry(scene.observer).or_insert_with(|| scene.visible())
    {
        if scene.is_seen_by(scene.observer, private) {
            values[var.index()] = scene.outer[var.index()];
            note(var, Cause::Observed);
            observed.push(var);
        } else if private.can_be_missed && !scene.unassigned.contains(&var) {
            missable.push(var);
        }
    }
}

/// Drops the grounds of what was looked for and not found.
#[inline]
fn drop_missed<D: Domain>(
    scene: &Scene<'_, D>,
    values: &mut [f64],
    scratch: &mut Scratch,
    note: &mut impl FnMut(VarId, Cause),
) {
    let Scene { world, observer, unassigned, .. } = *scene;
    let is_unseen =
        |var: &VarId| scratch.observed.binary_search(var).is_err() && !unassigned.contains(var);
    let unseen = scene.coverage.private.iter().map(|private| private.var).filter(is_unseen);
    let dropped = drop_missed_among(
        values,
        (scratch.missable.iter().copied(), unseen),
        |var, values| world.sees(observer, var, Row(values)),
        |ground, missed| note(ground, Cause::Missed(missed)),
    );
    scratch.informed.extend(dropped);
}

/// What was observed or taken in is an observation. What became none loses its observations.
#[inline]
fn record_observations<D: Domain>(scene: &Scene<'_, D>, picture: &mut Picture, scratch: &Scratch) {
    for (&Predicted { var, needless_for }, list) in
        scene.coverage.predicted.iter().zip(&mut picture.lists)
    {
        let prediction = scene.world.signature.prediction(scene.observer, var);
        let observed = scratch.observed.binary_search(&var).is_ok()
            || scene.coverage.public.binary_search(&var).is_ok();
        if matches!(prediction.kind, PredictorKind::Static | PredictorKind::Cycle)
            || needless_for.meets(scene.observer)
            || !(observed || scratch.informed.contains(&var))
        {
            continue;
        }
        let value = picture.values[var.index()];
        if value.is_nan() {
            list.clear();
        } else {
            prediction.record(list, Observation { time: scene.time, value });
        }
    }
}
