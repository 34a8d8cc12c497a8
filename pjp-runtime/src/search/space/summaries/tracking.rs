//! Reading beliefs from the summaries of a frame, and bringing those up to date.

use smallvec::SmallVec;

use crate::belief::{PENDING, Sighting, Unconfirmed, ViewId};
use crate::code::{BeliefNode, Closure, Inner, Structure, View};
use crate::search::analysis::{Check, Condition, Place, RowTerm, Summaries, Summary, Tracker};
use crate::search::keys::Frame;
use crate::task::{Group, Link, NONE, Stance, TrackerId, Truth, VarId};
use crate::world::World;

/// What one update has found so far.
#[derive(Default)]
struct Pass {
    /// The visibility conditions that several trackers share, as far as they have been needed.
    known: u64,
    holding: u64,
    /// The trackers that have made their first observation, if any tracker has cases.
    first_observed: SmallVec<[TrackerId; 8]>,
}

/// Reads and updates frames.
pub(crate) struct Tracking<'a> {
    pub world: &'a World,
    pub summaries: &'a Summaries,
    /// The targets of hearsay, which no one observes.
    pub unassigned: &'a [VarId],
}

impl Tracking<'_> {
    #[inline]
    pub fn at<'a>(&'a self, frame: &'a Frame, view: ViewId) -> FrameView<'a> {
        let width = self.summaries.variables;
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
            Condition::Terms(terms, check) => self.passes(frame, terms, check),
            Condition::All(parts) => !self.any_is(frame, parts, false),
            Condition::Any(parts) => self.any_is(frame, parts, true),
        }
    }

    fn any_is(&self, frame: &Frame, parts: &[Condition], truth: bool) -> bool {
        parts.iter().any(|part| self.holds(frame, part) == truth)
    }

    fn passes(&self, frame: &Frame, [a, b]: &[RowTerm; 2], check: &Check) -> bool {
        let b = self.term(frame, b);
        match *a {
            RowTerm::Predicted(tracker) => {
                self.is_predicted_to(frame, tracker, |a| check.passes(a, b))
            }
            _ => check.passes(self.term(frame, a), b),
        }
    }

    #[inline]
    fn term(&self, frame: &Frame, term: &RowTerm) -> f64 {
        let row = &frame.row;
        match *term {
            RowTerm::Operand(operand) => operand.raw(row),
            RowTerm::Predicted(tracker) => self.predicted(frame, tracker),
            RowTerm::Calculated(op, [a, b]) => op.apply(a.read(row), b.read(row)),
            RowTerm::Absolute(op, [a, b]) => op.apply(a.read(row), b.read(row)).abs(),
        }
    }

    /// The belief of a tracker that is never dropped, at the frame's time.
    #[inline]
    pub fn belief(&self, frame: &Frame, tracker: TrackerId) -> f64 {
        match self.summaries.trackers[tracker.index()].summary {
            Summary::Last { memory, .. } => frame.row[memory],
            Summary::List { .. } => self.predicted(frame, tracker),
        }
    }

    /// Brings the summaries up to the frame's state. They are those of the row `before`, from which it
    /// differs only where it is touched or in the `written` variables.
    #[inline]
    pub fn update(&self, frame: &mut Frame, before: &[f64], written: &[VarId]) {
        let Summaries { trackers, readers, listing, .. } = self.summaries;
        if trackers.is_empty() {
            return;
        }
        let mut due = readers.of_step(before, &frame.row, &frame.touched);
        for var in written {
            readers.add(var.index(), &mut due);
        }
        let mut pass = Pass::default();
        for word in 0..due.words() {
            // A tracker's readers come after it.
            let mut later = u64::MAX;
            while let bit @ ..64 = ((due.word(word) | listing.word(word)) & later).trailing_zeros()
            {
                let kept = frame.touched.len();
                self.update_one(
                    frame,
                    TrackerId::new(64 * word + bit as usize),
                    due.word(word) >> bit & 1 == 1,
                    &mut pass,
                );
                frame.touched[kept..]
                    .iter()
                    .for_each(|&changed| readers.add(changed as usize, &mut due));
                later = u64::MAX << bit << 1;
            }
        }
        self.forget(frame);
    }

    /// Brings these `trackers` up to the frame's state, whatever the state was before.
    pub fn refresh(&self, frame: &mut Frame, trackers: impl IntoIterator<Item = TrackerId>) {
        let mut pass = Pass::default();
        for position in trackers {
            self.update_one(frame, position, true, &mut pass);
        }
        self.forget(frame);
    }

    #[inline]
    fn forget(&self, frame: &mut Frame) {
        if frame.grown {
            self.summaries.forget(&self.world.signature, frame);
        }
    }

    /// A tracker that is not due sees as much as it did one step before.
    #[inline(always)]
    #[allow(clippy::inline_always, reason = "most calls end at once, and cost less than a call")]
    fn update_one(&self, frame: &mut Frame, position: TrackerId, is_due: bool, pass: &mut Pass) {
        let tracker = &self.summaries.trackers[position.index()];
        if let Some(cases) = &tracker.cases {
            self.update_cases(frame, tracker, cases, &pass.first_observed);
        }
        match tracker.summary {
            Summary::Last { memory, .. } => {
                let (sighted, was_blank) =
                    (self.sighted_once(frame, tracker, pass), frame.row[memory].is_nan());
                self.remember(frame, tracker, sighted);
                if self.summaries.has_cases && was_blank && !frame.row[memory].is_nan() {
                    pass.first_observed.push(position);
                }
            }
            Summary::List { list, outer, .. } => {
                let sighted = if is_due {
                    self.sighted_once(frame, tracker, pass)
                } else {
                    frame.lists[list].last().is_some_and(|seen| seen.time.0 + 1 == frame.time.0)
                };
                if sighted {
                    self.note(frame, tracker, list, outer);
                }
            }
        }
    }

    #[inline]
    pub(super) fn sighted(&self, frame: &Frame, tracker: &Tracker) -> bool {
        let &Tracker { parent, observer, var, .. } = tracker;
        match &tracker.visibility {
            Some(condition) => !self.unassigned.contains(&var) && self.holds(frame, condition),
            None => self.at(frame, parent).condition(observer, var).is_true(),
        }
    }

    #[inline]
    fn sighted_once(&self, frame: &Frame, tracker: &Tracker, pass: &mut Pass) -> bool {
        if pass.known & tracker.sight != 0 {
            return pass.holding & tracker.sight != 0;
        }
        let sighted = self.sighted(frame, tracker);
        pass.known |= tracker.sight;
        pass.holding |= if sighted { tracker.sight } else { 0 };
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
            && Unconfirmed { observer, var, value }.is_dropped(
                self.world,
                |var| state.read(var),
                self.unassigned,
            )
    }

    /// Updates a summary of one value.
    #[inline]
    fn remember(&self, frame: &mut Frame, tracker: &Tracker, sighted: bool) {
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
            return;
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
        frame.set(memory, value);
        if tracker.droppable {
            let lost = value == PENDING || self.drops(frame, tracker, value, sighted);
            frame.set(cell, if lost { NONE } else { value });
        }
    }
}

/// One perspective of a frame.
#[derive(Clone, Copy)]
pub(crate) struct FrameView<'a> {
    tracking: &'a Tracking<'a>,
    frame: &'a Frame,
    view: ViewId,
    places: &'a [Place],
}

impl FrameView<'_> {
    #[inline]
    pub fn read(self, var: VarId) -> f64 {
        match self.places[var.index()] {
            Place::Row(position) => match self.frame.row[position as usize] {
                PENDING => NONE,
                value => value,
            },
            _ => self.derive(var),
        }
    }

    /// This perspective, for a formula to be evaluated in.
    #[inline]
    pub fn view(&self) -> View<'_> {
        self.at(self.view.into())
    }

    /// Another perspective of the same frame.
    #[inline]
    fn of(self, node: BeliefNode) -> Self {
        self.tracking.at(self.frame, node.into())
    }

    #[inline]
    fn condition(self, observer: Group, var: VarId) -> Truth {
        if self.tracking.unassigned.contains(&var) {
            Truth::False
        } else if self.view == ViewId::REALITY {
            self.tracking.world.observes(observer, var, &self.frame.row)
        } else {
            self.tracking.world.observes_in(observer, var, &|var| self.read(var))
        }
    }

    /// The perspective that this one is an observation of, and whose observation it is.
    fn observed(self) -> Option<(Self, Group)> {
        let entry =
            (self.view != ViewId::REALITY).then(|| self.tracking.summaries.views.entry(self.view));
        let entry = entry.filter(|entry| entry.link.stance == Stance::Observation)?;
        Some((self.tracking.at(self.frame, entry.parent), entry.link.observer))
    }

    #[inline(never)]
    fn derive(self, var: VarId) -> f64 {
        match self.places[var.index()] {
            Place::Row(_) => self.read(var),
            Place::List(tracker) => self.tracking.predicted(self.frame, tracker),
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

impl Structure for FrameView<'_> {
    #[inline]
    fn at(&self, node: BeliefNode) -> View<'_> {
        View::new(
            self,
            node,
            if ViewId::from(node) == ViewId::REALITY { &self.frame.row } else { &[] },
        )
    }

    fn value(&self, node: BeliefNode, var: VarId) -> f64 {
        self.of(node).read(var)
    }

    fn enter(&self, node: BeliefNode, link: Link) -> View<'_> {
        let view = self.tracking.summaries.views.find(node.into(), link);
        View::new(self, view.expect("the recorder enters all that the search does").into(), &[])
    }

    fn visibility(&self, node: BeliefNode, observer: Group, var: VarId) -> Truth {
        let mut outers =
            std::iter::successors(self.of(node).observed(), |(outer, _)| outer.observed());
        if outers.all(|(outer, observer)| outer.condition(observer, var).is_true()) {
            self.of(node).condition(observer, var)
        } else {
            Truth::Unknown
        }
    }

    /// Only the members themselves are asked. The recorder has found that the rest cannot matter,
    /// which may be because one of them already makes it false.
    fn common<'a>(
        &'a self,
        node: BeliefNode,
        closure: Closure<'_>,
        formula: Inner<'_, 'a>,
    ) -> Truth {
        assert!(self.tracking.summaries.ignores_common, "no summary answers for `common`");
        closure.links().map(|link| formula(self.enter(node, link))).fold(Truth::Unknown, Truth::min)
    }
}
