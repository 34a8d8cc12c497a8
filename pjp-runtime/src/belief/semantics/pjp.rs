//! `pjp`, the Predictive Justified Perspective Function: agents predict each variable from all
//! that they observed of it, later observations too.

use smallvec::SmallVec;

use super::outer::{Column, IndexedOuter, Outer, Subject, count_until};
use super::properties::{Properties, Sighting};
use crate::belief::bytes::PENDING;
use crate::belief::forward::{Picture, Scene};
use crate::task::{
    NONE, Observability, Observation, Prediction, PredictorKind, Signature, Time, VarId, finite,
};

pub(super) const PROPERTIES: Properties =
    Properties { predicts: true, revises_past: true, joint: false };

/// The definition, over a whole history.
pub(super) fn column(subject: Subject<'_>, outer: &impl Outer) -> Column {
    let Subject { world, observer, var } = subject;
    let mut column = Column::default();
    let unconfirmed = observe(subject, outer, &mut column.observations);
    let fit = world.fit(observer, var, &column.observations);
    column.cells.extend(outer.times().map(|time| world.predict(&fit, time)));
    for time in unconfirmed {
        let cell = &mut column.cells[time.0];
        if outer.would_observe(time, *cell) {
            *cell = NONE;
            column.dropped.push(time);
        }
    }
    column
}

/// The last cell of the same.
pub(super) fn last_cell(subject: Subject<'_>, outer: &impl Outer) -> f64 {
    let (Subject { world, observer, var }, now) = (subject, outer.now());
    let mut observations = SmallVec::new();
    let unconfirmed = observe(subject, outer, &mut observations);
    let value = world.predict(&world.fit(observer, var, &observations), now);
    let dropped = unconfirmed.last() == Some(&now) && outer.would_observe(now, value);
    if dropped { NONE } else { value }
}

/// Collects the `observations`, and gives the times at which a prediction may be dropped. That
/// happens only where the variable's visibility reads the variable itself.
#[inline]
fn observe(
    Subject { world, var, .. }: Subject<'_>,
    outer: &impl Outer,
    observations: &mut SmallVec<[Observation; 8]>,
) -> SmallVec<[Time; 16]> {
    let droppable = world.signature.function(var).observability == Observability::ByItself;
    let mut unconfirmed = SmallVec::new();
    for time in outer.times() {
        let sighted = outer.sighted(time);
        if sighted {
            let value = outer.value(time);
            if !value.is_nan() {
                observations.push(Observation { time, value });
            }
        }
        if droppable && is_unconfirmed(sighted) {
            unconfirmed.push(time);
        }
    }
    unconfirmed
}

/// The incremental form, for a predictor that needs one observation. A sighting of a value that
/// is still open takes the first that the outer perspective gets. Other predictors keep a list of
/// observations, which `Prediction::window` keeps short.
#[inline]
pub(super) fn remember(memory: f64, Sighting { sighted, seen, open }: Sighting) -> f64 {
    if (sighted || memory == PENDING) && !seen.is_nan() {
        seen
    } else if sighted && open {
        PENDING
    } else {
        memory
    }
}

#[inline]
pub(super) fn is_unconfirmed(sighted: bool) -> bool {
    !sighted
}

/// One cell, from the few observations that a predictor of fixed memory reads.
pub(super) fn indexed_cell(
    Subject { world, observer, var }: Subject<'_>,
    outer: &impl IndexedOuter,
    time: Time,
) -> Option<f64> {
    let rule = world.signature.rule(var);
    if !rule.predictions().all(Prediction::has_fixed_memory) {
        return None;
    }
    let window: SmallVec<[Time; 4]> = outer.with_sightings(|times| {
        let positions = rule.prediction_of(observer).window(count_until(times, time), times.len());
        positions.map(|position| times[position]).collect()
    });
    // An observation keeps its value, so its neighbours need not be worked out.
    let seen = if window.contains(&time) { outer.value(time) } else { NONE };
    if !seen.is_nan() {
        return Some(seen);
    }
    let observe = |time| Observation { time, value: outer.value(time) };
    let observations: SmallVec<[_; 4]> = window.into_iter().map(observe).collect();
    // Nothing is dropped here, so the outer perspective has a value at all times or at none,
    // unless a fully known curve overflows on the way.
    let known = observations.iter().all(|seen| !seen.value.is_nan());
    (known || rule.predictions().all(Prediction::is_all_or_nothing)).then(|| {
        let observations = if known { &observations[..] } else { &[] };
        world.predict(&world.fit(observer, var, observations), time)
    })
}

/// Whether [`advance`] is exact for `var`: all agree on who saw it when, and only remember it.
pub(super) fn fits_a_picture(signature: &Signature, var: VarId) -> bool {
    match signature.function(var).observability {
        Observability::Public => true,
        Observability::ByPublic => {
            signature.rule(var).predictions().all(|p| p.kind == PredictorKind::Static)
        }
        Observability::ByHidden | Observability::ByItself => false,
    }
}

/// [`remember`] for every variable. The notes are their memories.
pub(super) fn advance(scene: &Scene<'_>, picture: &mut Picture) {
    scene.copy_public(&mut picture.values);
    picture.notes.resize(scene.coverage.private.len(), NONE);
    for (private, memory) in scene.coverage.private.iter().zip(&mut picture.notes) {
        let (sighted, seen) =
            (scene.is_seen_by(scene.observer, private), scene.outer[private.var.index()]);
        *memory = remember(*memory, Sighting { sighted, seen, open: true });
        picture.values[private.var.index()] = finite(*memory);
    }
}
