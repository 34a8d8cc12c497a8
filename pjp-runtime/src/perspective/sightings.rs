//! Single cells in logarithmic time, for long histories.
//!
//! Where visibility reads only public variables, an agent sees a variable at the same times in
//! every perspective, and those times never change. A predictor of fixed memory then needs only a
//! few cells of the outer perspective, which a binary search finds.

use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use smallvec::SmallVec;

use super::views::Link;
use super::{Perspectives, ViewId};
use crate::number::NONE;
use crate::{Domain, Governance, Group, Observation, Semantics, Time, VarId};

/// When each observer saw each variable that has been asked about.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sightings(HashMap<(Group, VarId), Log>);

#[derive(Clone, Debug, Default)]
struct Log {
    times: Vec<Time>,
    /// The number of states looked at.
    scanned: usize,
}

impl<'a, D: Domain> Perspectives<'a, D> {
    /// The index, if it gives the exact value of `var` in the view with this `link`.
    pub(super) fn index_for(&self, link: Link, var: VarId) -> Option<&'a Mutex<Sightings>> {
        let signature = &self.world.signature;
        self.sightings.filter(|_| {
            link.beliefs_only
                && signature.function(var).governance == Governance::ByPublic
                && (self.world.semantics == Semantics::Jp
                    || signature.law(var).predictions().all(crate::Prediction::has_fixed_memory))
        })
    }

    pub(super) fn indexed_cell(
        &self,
        index: &Mutex<Sightings>,
        link: Link,
        var: VarId,
        time: Time,
    ) -> f64 {
        match self.world.semantics {
            Semantics::Pjp => self.predicted(index, link, var, time),
            Semantics::Jp => self.remembered(index, link, var, time),
        }
    }

    fn predicted(&self, index: &Mutex<Sightings>, link: Link, var: VarId, time: Time) -> f64 {
        let observer = link.step.observer;
        let window: SmallVec<[Time; 4]> = self.with_times(index, observer, var, |times| {
            let earlier = count_until(times, time);
            let prediction = self.world.prediction(observer, var);
            prediction.window(earlier, times.len()).map(|position| times[position]).collect()
        });
        // An observation keeps its value, so its neighbours need not be worked out.
        let seen = if window.contains(&time) { self.cell(link.parent, var, time) } else { NONE };
        if !seen.is_nan() {
            return seen;
        }
        let observe = |time| Observation { time, value: self.cell(link.parent, var, time) };
        let observations: SmallVec<[_; 4]> = window.into_iter().map(observe).collect();
        // Nothing is dropped here, so the outer perspective has a value at all times or at none,
        // unless a fully known curve overflows on the way.
        let known = observations.iter().all(|seen| !seen.value.is_nan());
        let patchy = |p: &crate::Prediction| !p.is_all_or_nothing();
        if !known && self.world.signature.law(var).predictions().any(patchy) {
            return self.column(link.parent, observer, var).cells[time.0];
        }
        let observations = if known { &observations[..] } else { &[] };
        self.world.predict(&self.world.fit(observer, var, observations), time)
    }

    fn remembered(&self, index: &Mutex<Sightings>, link: Link, var: VarId, time: Time) -> f64 {
        let last = self.with_times(index, link.step.observer, var, |times| {
            times[..count_until(times, time)].last().copied()
        });
        let Some(last) = last else { return NONE };
        let seen = self.cell(link.parent, var, last);
        if !seen.is_nan() {
            return seen;
        }
        // The outer perspective gets its first value once everyone in its chain has looked.
        let mut onset = Time(0);
        let mut view = link.parent;
        while view != ViewId::REALITY {
            let outer = self.cache.0.borrow().views.link(view);
            match self.with_times(index, outer.step.observer, var, |times| times.first().copied()) {
                Some(first) if first <= time => onset = onset.max(first),
                _ => return NONE,
            }
            view = outer.parent;
        }
        self.cell(link.parent, var, onset)
    }

    /// Calls `read` with the times, up to the present, at which `observer` saw `var`.
    fn with_times<T>(
        &self,
        index: &Mutex<Sightings>,
        observer: Group,
        var: VarId,
        read: impl FnOnce(&[Time]) -> T,
    ) -> T {
        let mut sightings = index.lock().unwrap_or_else(PoisonError::into_inner);
        let log = sightings.0.entry((observer, var)).or_default();
        let sighted = |&time: &Time| self.sighted(ViewId::REALITY, observer, var, time);
        // A state in which hearsay is still unspoken is provisional, and must not stay in the log.
        let settled = self.now.0 + usize::from(self.unspoken.is_empty());
        log.times.extend((log.scanned..settled).map(Time).filter(sighted));
        log.scanned = log.scanned.max(settled);
        let logged = log.times.len();
        log.times.extend((log.scanned..=self.now.0).map(Time).filter(sighted));
        let result = read(&log.times[..count_until(&log.times, self.now)]);
        log.times.truncate(logged);
        result
    }
}

/// How many of `times` are not after `time`. Questions about the present take constant time.
fn count_until(times: &[Time], time: Time) -> usize {
    let recent = times.len().saturating_sub(4);
    let skipped = if times.get(recent).is_some_and(|&seen| seen <= time) { recent } else { 0 };
    skipped + times[skipped..].partition_point(|&seen| seen <= time)
}
