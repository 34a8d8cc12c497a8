//! Summaries that are lists of observations.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::tracking::Tracking;
use crate::search::analysis::{Summaries, Summary, Tracker};
use crate::search::keys::Frame;
use crate::task::{NONE, Observation, Signature, TrackerId};

impl Summaries {
    #[inline]
    fn list<'f>(&self, frame: &'f Frame, tracker: TrackerId) -> &'f [Observation] {
        match self.trackers[tracker.index()].summary {
            Summary::List { list, .. } => &frame.lists[list],
            Summary::Last { .. } => unreachable!("lists observe only lists"),
        }
    }

    /// Removes the observations that neither the present nor an inner tracker still needs.
    pub(super) fn forget(&self, signature: &Signature, frame: &mut Frame) {
        for tracker in self.trackers.iter().rev() {
            let Summary::List { list, ref inner, .. } = tracker.summary else { continue };
            let prediction = signature.prediction(tracker.observer, tracker.var);
            if tracker.collinear {
                let own = &mut frame.lists[list];
                own.drain(..own.len().saturating_sub(2));
            }
            let own = &frame.lists[list];
            if !prediction.has_fixed_memory()
                || prediction.window(own.len(), own.len()).count() == own.len()
            {
                continue;
            }
            let mut kept: SmallVec<[usize; 8]> = prediction.window(own.len(), own.len()).collect();
            let observed = inner.iter().flat_map(|&inner| self.list(frame, inner));
            for open in observed.filter(|seen| seen.value.is_nan()) {
                let earlier = own.partition_point(|seen| seen.time <= open.time);
                kept.extend(prediction.window(earlier, own.len()));
            }
            let mut positions = 0..;
            frame.lists[list].retain(|_| positions.next().is_some_and(|p| kept.contains(&p)));
        }
    }
}

impl Tracking<'_> {
    /// Adds a sighting to a list.
    pub(super) fn note(
        &self,
        frame: &mut Frame,
        tracker: &Tracker,
        list: usize,
        outer: Option<TrackerId>,
    ) {
        let value = match outer {
            None => self.at(frame, tracker.parent).read(tracker.var),
            // What the outer observer sees too is settled. Anything else may yet be revised.
            Some(outer) => match self.summaries.list(frame, outer).last() {
                Some(seen) if seen.time == frame.time => seen.value,
                _ => NONE,
            },
        };
        if outer.is_some() || !value.is_nan() {
            frame.lists[list].push(Observation { time: frame.time, value });
            frame.grown = true;
        }
    }

    /// The observations of a list, with the open ones at their present values.
    fn resolved<'f>(&self, frame: &'f Frame, position: TrackerId) -> Cow<'f, [Observation]> {
        let tracker = &self.summaries.trackers[position.index()];
        let mut list = Cow::Borrowed(self.summaries.list(frame, position));
        if let Summary::List { outer: Some(outer), .. } = tracker.summary
            && list.iter().any(|seen| seen.value.is_nan())
        {
            let observations = self.resolved(frame, outer);
            let observer = self.summaries.trackers[outer.index()].observer;
            let fit = self.world.fit(observer, tracker.var, &observations);
            list.to_mut().retain_mut(|seen| {
                if seen.value.is_nan() {
                    seen.value = self.world.predict(&fit, seen.time);
                }
                !seen.value.is_nan()
            });
        }
        list
    }

    /// The belief of a list.
    pub(super) fn predicted(&self, frame: &Frame, position: TrackerId) -> f64 {
        let value = self.forecast(frame, position);
        if self.is_lost(frame, position, value) { NONE } else { value }
    }

    /// Whether that belief `passes` a test. Finding out whether it is dropped is dear, and often all the same.
    #[inline]
    pub(super) fn is_predicted_to(
        &self,
        frame: &Frame,
        position: TrackerId,
        passes: impl Fn(f64) -> bool,
    ) -> bool {
        let value = self.forecast(frame, position);
        let (if_kept, if_lost) = (passes(value), passes(NONE));
        if if_kept != if_lost && self.is_lost(frame, position, value) { if_lost } else { if_kept }
    }

    #[inline]
    fn is_lost(&self, frame: &Frame, position: TrackerId, value: f64) -> bool {
        let tracker = &self.summaries.trackers[position.index()];
        tracker.droppable && self.drops(frame, tracker, value, self.sighted(frame, tracker))
    }

    /// What its predictor says, which the observer may yet drop.
    fn forecast(&self, frame: &Frame, position: TrackerId) -> f64 {
        let tracker = &self.summaries.trackers[position.index()];
        let observations = self.resolved(frame, position);
        let fit = self.world.fit(tracker.observer, tracker.var, &observations);
        self.world.predict(&fit, frame.time)
    }
}
