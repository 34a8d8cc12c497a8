//! `jp`, the Justified Perspective Function: agents remember what they last observed.

use super::outer::{Column, IndexedOuter, Outer, count_until};
use super::properties::{Properties, Sighting};
use super::unconfirmed::Unconfirmed;
use crate::belief::bytes::PENDING;
use crate::belief::forward::{Picture, Scene};
use crate::task::{NONE, Observation, Time, finite};

pub(super) const PROPERTIES: Properties =
    Properties { predicts: false, revises_past: false, joint: false };

/// The definition, over a whole history. It is [`remember`] at each time.
pub(super) fn column(outer: &impl Outer) -> Column {
    let mut column = Column::default();
    let (mut seen, mut memory) = (NONE, NONE);
    for time in outer.times() {
        let (actual, sighted) = (outer.value(time), outer.sighted(time));
        seen = if actual.is_nan() { seen } else { actual };
        let waited = memory == PENDING;
        memory = remember(memory, Sighting { sighted, seen, open: false });
        let value = finite(memory);
        if (sighted || waited) && !value.is_nan() {
            column.observations.push(Observation { time, value });
        }
        let dropped = is_unconfirmed(value, actual) && outer.would_observe(time, value);
        column.cells.push(if dropped { NONE } else { value });
        if dropped {
            column.dropped.push(time);
        }
    }
    column
}

/// The incremental form. A sighting made before the outer perspective had any value takes the
/// first that it gets.
#[inline]
pub(super) fn remember(memory: f64, Sighting { sighted, seen, .. }: Sighting) -> f64 {
    match (sighted || memory == PENDING, seen.is_nan()) {
        (false, _) => memory,
        (true, false) => seen,
        (true, true) => PENDING,
    }
}

#[inline]
pub(super) fn is_unconfirmed(value: f64, actual: f64) -> bool {
    value != actual
}

/// One cell, from the last sighting alone.
pub(super) fn indexed_cell(outer: &impl IndexedOuter, time: Time) -> f64 {
    let last = outer.with_sightings(|times| times[..count_until(times, time)].last().copied());
    let Some(last) = last else { return NONE };
    let seen = outer.value(last);
    if !seen.is_nan() {
        return seen;
    }
    // The outer perspective gets its first value once everyone in its chain has looked.
    outer.seen_by_all().filter(|&onset| onset <= time).map_or(NONE, |onset| outer.value(onset))
}

/// [`remember`] for every variable. The notes are each one's memory, and its last outer value.
pub(super) fn advance(scene: &Scene<'_>, picture: &mut Picture) {
    let Scene { world, observer, outer, unassigned, .. } = *scene;
    scene.copy_public(&mut picture.values);
    picture.notes.resize(2 * scene.coverage.private.len(), NONE);
    for (private, [memory, seen]) in
        scene.coverage.private.iter().zip(picture.notes.as_chunks_mut().0)
    {
        let (var, actual) = (private.var, outer[private.var.index()]);
        *seen = if actual.is_nan() { *seen } else { actual };
        let sighted = scene.is_seen_by(observer, private);
        *memory = remember(*memory, Sighting { sighted, seen: *seen, open: false });
        let value = finite(*memory);
        let dropped = is_unconfirmed(value, actual)
            && Unconfirmed { observer, var, value }.is_dropped(
                world,
                |var| outer[var.index()],
                unassigned,
            );
        picture.values[var.index()] = if dropped { NONE } else { value };
    }
}
