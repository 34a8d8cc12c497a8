//! A state with the summaries of its beliefs, and how they follow one step.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::key::PENDING;
use crate::analysis::{Place, Summaries, Summary, Tracker, all_pass};
use crate::logic::{Concrete, Supposing};
use crate::number::NONE;
use crate::perspective::ViewId;
use crate::world::World;
use crate::{Domain, Group, Observation, Row, Semantics, Stance, Step, Time, Truth, VarId};

/// Says that every tracker is to be updated, even one with no inputs.
pub(super) const EVERYTHING: u64 = u64::MAX;

/// Observations, oldest first. One of none stands for the outer tracker's value at that time.
pub(super) type List = Vec<Observation>;

#[derive(Clone)]
pub(super) struct Frame {
    pub row: Vec<f64>,
    pub lists: Vec<List>,
    pub time: Time,
    /// The positions of the row that were set since this was last emptied.
    pub touched: Vec<u32>,
    /// Whether a list changed since this was last reset.
    pub grown: bool,
}

impl Frame {
    /// Sets one position of the row, and says whether that changed it.
    #[inline]
    fn set(&mut self, position: usize, value: f64) -> bool {
        let changed = self.row[position].to_bits() != value.to_bits();
        if changed {
            self.row[position] = value;
            self.touched.push(position as u32);
        }
        changed
    }
}

/// The visibility conditions that several trackers share, as far as one update has needed them.
#[derive(Default)]
struct Sights {
    known: u64,
    holding: u64,
}

/// Reads and updates frames.
pub(super) struct Mind<'a, D> {
    pub world: &'a World<D>,
    pub summaries: &'a Summaries,
    /// The targets of hearsay, which no one observes.
    pub unspoken: &'a [VarId],
}

impl<D: Domain> Mind<'_, D> {
    #[inline]
    pub fn at<'a>(&'a self, frame: &'a Frame, view: ViewId) -> Now<'a, D> {
        let width = self.world.signature.variables.len();
        let places = &self.summaries.places[view.index() * width..][..width];
        Now { mind: self, frame, view, places }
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
                !self.unspoken.contains(&var)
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
        let doubtful = match self.world.semantics {
            Semantics::Pjp => !sighted,
            Semantics::Jp => value != state.read(var),
        };
        doubtful
            && value.is_finite()
            && !self.unspoken.contains(&var)
            && self.world.sees(observer, var, Supposing { state, var, value })
    }

    /// Updates a summary of one value, and says whether its cell changed.
    #[inline]
    fn remember(&self, frame: &mut Frame, tracker: &Tracker, sighted: bool) -> bool {
        let Summary::Last { memory, cell, latest, waits, cycles } = tracker.summary else {
            unreachable!("the caller has matched the summary");
        };
        let mut seen = self.at(frame, tracker.parent).read(tracker.var);
        if let Some(latest) = latest {
            seen = if seen.is_nan() { frame.row[latest] } else { seen };
            frame.set(latest, seen);
        }
        let mut value = frame.row[memory];
        if (sighted || value == PENDING) && !seen.is_nan() {
            value = seen;
        } else if sighted && waits {
            value = PENDING;
        } else if cycles && value.is_finite() {
            value = self.world.signature.range(tracker.var).advance(value, 1.0);
        }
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
pub(super) struct Now<'a, D> {
    mind: &'a Mind<'a, D>,
    frame: &'a Frame,
    view: ViewId,
    places: &'a [Place],
}

impl<D> Clone for Now<'_, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<D> Copy for Now<'_, D> {}

impl<D: Domain> Now<'_, D> {
    #[inline]
    fn condition(self, observer: Group, var: VarId) -> Truth {
        if self.mind.unspoken.contains(&var) {
            Truth::False
        } else if self.view == ViewId::REALITY {
            self.mind.world.observes(observer, var, Row(&self.frame.row))
        } else {
            self.mind.world.observes(observer, var, self)
        }
    }

    /// The perspective that this one is an observation of, and whose observation it is.
    fn observed(self) -> Option<(Self, Group)> {
        let link =
            (self.view != ViewId::REALITY).then(|| self.mind.summaries.views.link(self.view));
        let link = link.filter(|link| link.step.stance == Stance::Observation)?;
        Some((self.mind.at(self.frame, link.parent), link.step.observer))
    }

    #[inline(never)]
    fn derive(self, var: VarId) -> f64 {
        match (self.places[var.index()], self.observed()) {
            (Place::List(tracker), _) => self.mind.predicted(self.frame, tracker as usize),
            (_, Some((outer, observer))) if outer.condition(observer, var).is_true() => {
                outer.read(var)
            }
            _ => NONE,
        }
    }
}

impl<D: Domain> Concrete for Now<'_, D> {
    #[inline]
    fn read(self, var: VarId) -> f64 {
        match self.places[var.index()] {
            Place::Row(position) => match self.frame.row[position as usize] {
                PENDING => NONE,
                value => value,
            },
            Place::List(_) | Place::Outer => self.derive(var),
        }
    }

    #[inline]
    fn step_into(self, step: Step) -> Self {
        // A view that was not recorded cannot affect a result, so any other will do for it.
        let view = self.mind.summaries.views.find(self.view, step);
        view.map_or(self, |view| self.mind.at(self.frame, view))
    }

    fn visibility(self, observer: Group, var: VarId) -> Truth {
        let mut outers = std::iter::successors(self.observed(), |(outer, _)| outer.observed());
        if outers.all(|(outer, observer)| outer.condition(observer, var).is_true()) {
            self.condition(observer, var)
        } else {
            Truth::Unknown
        }
    }

    fn common(
        self,
        _: Stance,
        _: Group,
        _: &[crate::FunctionId],
        _: impl Fn(Self) -> Truth,
    ) -> Truth {
        // Where a `common` operator can affect a result, the search keeps trails instead.
        Truth::Unknown
    }
}
