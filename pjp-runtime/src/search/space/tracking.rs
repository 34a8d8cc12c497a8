//! Reading beliefs from the summaries of a frame, and bringing those up to date.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::frame::{EVERYTHING, Frame};
use crate::belief::{PENDING, Sighting, Unconfirmed, ViewId};
use crate::search::analysis::{Place, Summaries, Summary, Tracker, all_pass};
use crate::task::{
    Concrete, Domain, FunctionId, Group, NONE, Observation, Row, Stance, Step, Truth, VarId, same,
};
use crate::world::World;

/// The visibility conditions that several trackers share, as far as one update has needed them.
#[derive(Default)]
struct Sights {
    known: u64,
    holding: u64,
}

/// Reads and updates frames.
pub(super) struct Tracking<'a, D> {
    pub world: &'a World<D>,
    pub summaries: &'a Summaries,
    /// The targets of hearsay, which no one observes.
    pub unassigned: &'a [VarId],
}

impl<D: Domain> Tracking<'_, D> {
    #[inline]
    pub fn at<'a>(&'a self, frame: &'a Frame, view: ViewId) -> FrameView<'a, D> {
        let width = self.world.signature.variables.len();
        let places = &self.summaries.places[view.index() * width..][..width];
        FrameView { tracking: self, frame, view, places }
    }

    /// The bit of `var` if it differs between two frames.
    #[inline]
    pub fn change(&self, now: &Frame, next: &Frame, var: VarId) -> u64 {
        let kept = same(now.row[var.index()], next.row[var.index()]);
        if kept { 0 } else { self.summaries.bits[var.index()] }
    }

    /// Brings the summaries, which are those of one step before, up to the frame's state.
    ///
    /// `changed` has the bits of the variables that differ between the two, or is [`EVERYTHING`].
    /// The result adds the bits of the cells that then change.
    #[inline]
    pub fn update(&self, frame: &mut Frame, mut changed: u64) -> u64 {
        let mut sights = Sights::default();
        let everything = changed == EVERYTHING;
        for (tracker, triggers) in self.summaries.trackers.iter().zip(&self.summaries.triggers) {
            if triggers & changed == 0 && !everything {
                continue;
            }
            match tracker.summary {
                Summary::Last { .. } => {
                    let sighted = self.sighted_once(frame, tracker, &mut sights);
                    changed |= if self.remember(frame, tracker, sighted) { tracker.bit } else { 0 };
                }
                Summary::List { list, outer, .. } => {
                    let sighted = if tracker.inputs & changed != 0 || everything {
                        self.sighted_once(frame, tracker, &mut sights)
                    } else {
                        frame.lists[list].last().is_some_and(|seen| seen.time.0 + 1 == frame.time.0)
                    };
                    if sighted {
                        self.note(frame, tracker, list, outer);
                    }
                }
            }
        }
        if frame.grown {
            self.forget(frame);
        }
        changed
    }

    /// Updates only these trackers, which keep one value each.
    pub fn refresh(&self, frame: &mut Frame, trackers: &[usize]) {
        for tracker in trackers.iter().map(|&tracker| &self.summaries.trackers[tracker]) {
            self.remember(frame, tracker, self.sighted(frame, tracker));
        }
        frame.touched.clear();
    }

    #[inline]
    fn sighted(&self, frame: &Frame, tracker: &Tracker) -> bool {
        let &Tracker { parent, observer, var, .. } = tracker;
        match &tracker.alternatives {
            Some(alternatives) => {
                !self.unassigned.contains(&var)
                    && alternatives.iter().any(|checks| all_pass(checks, &frame.row))
            }
            None => self.at(frame, parent).condition(observer, var).is_true(),
        }
    }

    #[inline]
    fn sighted_once(&self, frame: &Frame, tracker: &Tracker, sights: &mut Sights) -> bool {
        if sights.known & tracker.sight != 0 {
            return sights.holding & tracker.sight != 0;
        }
        let sighted = self.sighted(frame, tracker);
        sights.known |= tracker.sight;
        sights.holding |= if sighted { tracker.sight } else { 0 };
        sighted
    }

    /// Whether the tracker's observer gives up the belief `value`.
    fn drops(&self, frame: &Frame, tracker: &Tracker, value: f64, sighted: bool) -> bool {
        let &Tracker { parent, observer, var, .. } = tracker;
        let state = self.at(frame, parent);
        self.world.semantics.is_unconfirmed(value, state.read(var), sighted)
            && Unconfirmed { observer, var, value }.is_dropped(self.world, state, self.unassigned)
    }

    /// Updates a summary of one value, and says whether its cell changed.
    #[inline]
    fn remember(&self, frame: &mut Frame, tracker: &Tracker, sighted: bool) -> bool {
        let Summary::Last { memory, cell, latest, open, cycles } = tracker.summary else {
            unreachable!("the caller has matched the summary");
        };
        let mut seen = self.at(frame, tracker.parent).read(tracker.var);
        if let Some(latest) = latest {
            seen = if seen.is_nan() { frame.row[latest] } else { seen };
            frame.set(latest, seen);
        }
        let mut value = frame.row[memory];
        if cycles && value.is_finite() {
            value = self.world.signature.range(tracker.var).advance(value, 1.0);
        }
        value = self.world.semantics.remember(value, Sighting { sighted, seen, open });
        let changed = frame.set(memory, value);
        if !tracker.droppable {
            return changed;
        }
        let lost = value == PENDING || self.drops(frame, tracker, value, sighted);
        frame.set(cell, if lost { NONE } else { value })
    }

    /// Adds a sighting to a list.
    fn note(&self, frame: &mut Frame, tracker: &Tracker, list: usize, outer: Option<usize>) {
        let value = match outer {
            None => self.at(frame, tracker.parent).read(tracker.var),
            // What the outer observer sees too is settled. Anything else may yet be revised.
            Some(outer) => match self.list(frame, outer).last() {
                Some(seen) if seen.time == frame.time => seen.value,
                _ => NONE,
            },
        };
        if outer.is_some() || !value.is_nan() {
            frame.lists[list].push(Observation { time: frame.time, value });
            frame.grown = true;
        }
    }

    fn list<'f>(&self, frame: &'f Frame, tracker: usize) -> &'f [Observation] {
        match self.summaries.trackers[tracker].summary {
            Summary::List { list, .. } => &frame.lists[list],
            Summary::Last { .. } => unreachable!("lists observe only lists"),
        }
    }

    /// Removes the observations that neither the present nor an inner tracker still needs.
    fn forget(&self, frame: &mut Frame) {
        for tracker in self.summaries.trackers.iter().rev() {
            let Summary::List { list, ref inner, .. } = tracker.summary else { continue };
            let prediction = self.world.prediction(tracker.observer, tracker.var);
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

    /// The observations of a list, with the open ones at their present values.
    fn resolved<'f>(&self, frame: &'f Frame, position: usize) -> Cow<'f, [Observation]> {
        let tracker = &self.summaries.trackers[position];
        let mut list = Cow::Borrowed(self.list(frame, position));
        if let Summary::List { outer: Some(outer), .. } = tracker.summary
            && list.iter().any(|seen| seen.value.is_nan())
        {
            let observations = self.resolved(frame, outer);
            let observer = self.summaries.trackers[outer].observer;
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

    fn predicted(&self, frame: &Frame, position: usize) -> f64 {
        let tracker = &self.summaries.trackers[position];
        let observations = self.resolved(frame, position);
        let fit = self.world.fit(tracker.observer, tracker.var, &observations);
        let value = self.world.predict(&fit, frame.time);
        let lost =
            tracker.droppable && self.drops(frame, tracker, value, self.sighted(frame, tracker));
        if lost { NONE } else { value }
    }
}

/// One perspective of a frame.
pub(super) struct FrameView<'a, D> {
    tracking: &'a Tracking<'a, D>,
    frame: &'a Frame,
    view: ViewId,
    places: &'a [Place],
}

impl<D> Clone for FrameView<'_, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<D> Copy for FrameView<'_, D> {}

impl<D: Domain> FrameView<'_, D> {
    #[inline]
    fn condition(self, observer: Group, var: VarId) -> Truth {
        if self.tracking.unassigned.contains(&var) {
            Truth::False
        } else if self.view == ViewId::REALITY {
            self.tracking.world.observes(observer, var, Row(&self.frame.row))
        } else {
            self.tracking.world.observes(observer, var, self)
        }
    }

    /// The perspective that this one is an observation of, and whose observation it is.
    fn observed(self) -> Option<(Self, Group)> {
        let link =
            (self.view != ViewId::REALITY).then(|| self.tracking.summaries.views.link(self.view));
        let link = link.filter(|link| link.step.stance == Stance::Observation)?;
        Some((self.tracking.at(self.frame, link.parent), link.step.observer))
    }

    #[inline(never)]
    fn derive(self, var: VarId) -> f64 {
        match self.places[var.index()] {
            Place::Row(_) => self.read(var),
            Place::List(tracker) => self.tracking.predicted(self.frame, tracker as usize),
            Place::Outer => {
                let (outer, observer) =
                    self.observed().expect("only an observation has this place");
                if outer.condition(observer, var).is_true() { outer.read(var) } else { NONE }
            }
            Place::Irrelevant => NONE,
            Place::Unrecorded => unreachable!("the recorder reads all that the search does"),
        }
    }
}

impl<D: Domain> Concrete for FrameView<'_, D> {
    #[inline]
    fn read(self, var: VarId) -> f64 {
        match self.places[var.index()] {
            Place::Row(position) => match self.frame.row[position as usize] {
                PENDING => NONE,
                value => value,
            },
            _ => self.derive(var),
        }
    }

    #[inline]
    fn step_into(self, step: Step) -> Self {
        let view = self.tracking.summaries.views.find(self.view, step);
        self.tracking.at(self.frame, view.expect("the recorder enters all that the search does"))
    }

    fn visibility(self, observer: Group, var: VarId) -> Truth {
        let mut outers = std::iter::successors(self.observed(), |(outer, _)| outer.observed());
        if outers.all(|(outer, observer)| outer.condition(observer, var).is_true()) {
            self.condition(observer, var)
        } else {
            Truth::Unknown
        }
    }

    fn common(self, _: Stance, _: Group, _: &[FunctionId], _: impl Fn(Self) -> Truth) -> Truth {
        assert!(self.tracking.summaries.ignores_common, "no summary answers for `common`");
        Truth::Unknown
    }
}
