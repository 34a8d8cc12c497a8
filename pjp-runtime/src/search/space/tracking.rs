//! Reading beliefs from the summaries of a frame, and bringing those up to date.

use smallvec::SmallVec;

use super::frame::{EVERYTHING, Frame};
use crate::belief::{PENDING, Sighting, Unconfirmed, ViewId};
use crate::search::analysis::{Condition, Place, Summaries, Summary, Term, Tracker};
use crate::task::{
    Concrete, Domain, FunctionId, Group, NONE, Row, Stance, Step, Truth, VarId, same,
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
        let width = self.summaries.bits.len();
        let places = &self.summaries.places[view.index() * width..][..width];
        FrameView { tracking: self, frame, view, places }
    }

    #[inline(always)]
    #[allow(clippy::inline_always, reason = "a check of the row costs less than a call")]
    pub fn holds(&self, frame: &Frame, condition: &Condition) -> bool {
        match condition {
            Condition::Operands([a, b], check) => {
                check.passes(a.raw(&frame.row), b.raw(&frame.row))
            }
            Condition::Terms([a, b], check) => {
                check.passes(self.term(frame, a), self.term(frame, b))
            }
        }
    }

    fn term(&self, frame: &Frame, term: &Term) -> f64 {
        let row = &frame.row;
        match *term {
            Term::Operand(operand) => operand.raw(row),
            Term::Predicted(tracker) => self.predicted(frame, tracker),
            Term::Calculated(op, [a, b]) => op.apply(a.read(row), b.read(row)),
            Term::Absolute(op, [a, b]) => op.apply(a.read(row), b.read(row)).abs(),
        }
    }

    /// The belief of a tracker that is never dropped, at the frame's time.
    #[inline]
    pub fn belief(&self, frame: &Frame, tracker: usize) -> f64 {
        match self.summaries.trackers[tracker].summary {
            Summary::Last { memory, .. } => frame.row[memory],
            Summary::List { .. } => self.predicted(frame, tracker),
        }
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
    pub fn update(&self, frame: &mut Frame, changed: u64) -> u64 {
        if self.summaries.has_cases {
            self.update_each::<true>(frame, changed)
        } else {
            self.update_each::<false>(frame, changed)
        }
    }

    fn update_each<const CASES: bool>(&self, frame: &mut Frame, mut changed: u64) -> u64 {
        let mut sights = Sights::default();
        let everything = changed == EVERYTHING;
        let mut first_observed = SmallVec::<[usize; 8]>::new();
        let trackers = self.summaries.trackers.iter().zip(&self.summaries.triggers);
        for (position, (tracker, triggers)) in trackers.enumerate() {
            if triggers & changed == 0 && !everything {
                continue;
            }
            if CASES
                && let Some(cases) = &tracker.cases
                && self.update_cases(frame, tracker, cases, &first_observed)
            {
                changed |= tracker.bit;
            }
            match tracker.summary {
                Summary::Last { memory, .. } => {
                    let sighted = self.sighted_once(frame, tracker, &mut sights);
                    let was_blank = CASES && frame.row[memory].is_nan();
                    changed |= if self.remember(frame, tracker, sighted) { tracker.bit } else { 0 };
                    if was_blank && !frame.row[memory].is_nan() {
                        first_observed.push(position);
                    }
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
            self.summaries.forget(&self.world.signature, frame);
        }
        changed
    }

    /// Updates only these trackers, which keep one value each.
    pub fn refresh(&self, frame: &mut Frame, trackers: &[usize]) {
        let mut sights = Sights::default();
        for tracker in trackers.iter().map(|&tracker| &self.summaries.trackers[tracker]) {
            let sighted = self.sighted_once(frame, tracker, &mut sights);
            self.remember(frame, tracker, sighted);
        }
        frame.touched.clear();
    }

    #[inline]
    pub(super) fn sighted(&self, frame: &Frame, tracker: &Tracker) -> bool {
        let &Tracker { parent, observer, var, .. } = tracker;
        match &tracker.alternatives {
            Some(alternatives) => {
                !self.unassigned.contains(&var)
                    && alternatives.iter().any(|all| all.iter().all(|own| self.holds(frame, own)))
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
    pub(super) fn drops(
        &self,
        frame: &Frame,
        tracker: &Tracker,
        value: f64,
        sighted: bool,
    ) -> bool {
        let &Tracker { parent, observer, var, .. } = tracker;
        let state = self.at(frame, parent);
        self.world.semantics.is_unconfirmed(value, state.read(var), sighted)
            && Unconfirmed { observer, var, value }.is_dropped(self.world, state, self.unassigned)
    }

    /// Updates a summary of one value, and says whether its cell changed.
    #[inline(always)]
    #[allow(clippy::inline_always, reason = "most calls end at once, and cost less than a call")]
    fn remember(&self, frame: &mut Frame, tracker: &Tracker, sighted: bool) -> bool {
        let Summary::Last { memory, cell, latest, open, cycles } = tracker.summary else {
            unreachable!("the caller has matched the summary");
        };
        // What is not seen stays as it is remembered.
        if !(sighted
            || cycles
            || tracker.droppable
            || latest.is_some()
            || frame.row[memory] == PENDING)
        {
            return false;
        }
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
    const HAS_BELIEFS: bool = true;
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

    /// Only the members themselves are asked. The recorder has found that the rest cannot matter,
    /// which may be because one of them already makes it false.
    fn common(
        self,
        stance: Stance,
        group: Group,
        _: &[FunctionId],
        formula: &dyn Fn(Self) -> Truth,
    ) -> Truth {
        assert!(self.tracking.summaries.ignores_common, "no summary answers for `common`");
        let members = group
            .members()
            .map(|agent| self.step_into(Step { stance, observer: Group::of(agent) }));
        members.map(formula).fold(Truth::Unknown, Truth::min)
    }
}
