//! What a semantics is given, and what it gives.

use smallvec::SmallVec;

use crate::task::{Group, Observation, Time, VarId};
use crate::world::World;

/// One variable in the perspective that an observer's own is built from.
pub(crate) trait Outer {
    /// The last time.
    fn now(&self) -> Time;
    /// The variable's value there.
    fn value(&self, time: Time) -> f64;
    /// Whether the observer observes it there.
    fn sighted(&self, time: Time) -> bool;
    /// Whether the observer would observe it there if it had this `value`.
    fn would_observe(&self, time: Time, value: f64) -> bool;

    /// All times, oldest first.
    #[inline]
    fn times(&self) -> impl Iterator<Item = Time> {
        // An inclusive range is slower to step through.
        let end = self.now().0 + 1;
        (0..end).map(Time)
    }
}

/// An [`Outer`] where every perspective agrees on when each observer saw the variable.
pub(crate) trait IndexedOuter: Outer {
    /// Calls `read` with the times at which the observer saw it.
    fn with_sightings<T>(&self, read: impl FnOnce(&[Time]) -> T) -> T;
    /// The first time by which every believer outside this one had seen it.
    fn seen_by_all(&self) -> Option<Time>;
}

/// An observer and a variable.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub world: &'a World,
    pub observer: Group,
    pub var: VarId,
}

/// One variable in one perspective.
#[derive(Default)]
pub(crate) struct Column {
    /// The belief at each time.
    pub cells: SmallVec<[f64; 16]>,
    /// What the beliefs rest on. Under `jp` these include values recalled from the outer
    /// perspective.
    pub observations: SmallVec<[Observation; 8]>,
    /// The times at which a belief was given up because it would have been observed.
    pub dropped: Vec<Time>,
}

/// How many of `times` are not after `time`. Questions about the present take constant time.
pub(crate) fn count_until(times: &[Time], time: Time) -> usize {
    let recent = times.len().saturating_sub(4);
    let skipped = if times.get(recent).is_some_and(|&seen| seen <= time) { recent } else { 0 };
    skipped + times[skipped..].partition_point(|&seen| seen <= time)
}
