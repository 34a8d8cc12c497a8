//! The summaries that stand for a history in a search node.

use super::checks::Condition;
use super::readers::{ReaderSet, Readers};
use crate::belief::{ViewId, Views};
use crate::task::{Group, TrackerId, VarId};

/// Where the present value of a variable in a perspective is found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Place {
    /// At this position of the node's row.
    Row(u32),
    /// The variable is predicted from the list of this tracker.
    List(TrackerId),
    /// The view is an observation: in the outer view, if it is seen there.
    Outer,
    /// The variable is read, but the analysis has shown that no result depends on it.
    Irrelevant,
    /// Nothing reads it.
    Unrecorded,
}

/// The summary of one belief.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Summary {
    /// One value, kept at these positions of the row.
    Last {
        memory: usize,
        /// The memory unless it is dropped. The same position if it never is.
        cell: usize,
        /// Under `jp`, the outer perspective's last value, if it can lose it again.
        latest: Option<usize>,
        /// Whether hindsight may yet give the outer perspective a value where it has none.
        open: bool,
        /// Whether it advances through its enumeration.
        cycles: bool,
    },
    /// The observations that the predictor still needs.
    List {
        list: usize,
        /// The tracker whose predictions are observed here, if they can still be revised.
        outer: Option<TrackerId>,
        /// The trackers that observe this one's predictions.
        inner: Vec<TrackerId>,
    },
}

impl Summary {
    /// The positions of the row that it takes.
    pub fn positions(&self) -> impl Iterator<Item = usize> + use<> {
        let positions = match *self {
            Self::Last { memory, cell, latest, .. } => {
                [Some(memory), (cell != memory).then_some(cell), latest]
            }
            Self::List { .. } => [None; 3],
        };
        positions.into_iter().flatten()
    }
}

/// A belief whose sightings depend on what an outer observer has yet to see for the first time,
/// which hindsight will then apply to the past. It keeps one summary for each way in which that
/// can turn out. The tracker's own summary is the case in which it never happens.
#[derive(Clone, Debug)]
pub(crate) struct Cases {
    /// The digits of a case's number, least significant first.
    pub unknowns: Vec<Unknown>,
    /// The position in the row, or the list, of case 1. The others follow it.
    pub first: usize,
    /// The number of cases, with case 0.
    pub count: usize,
}

/// A first observation that is still to be made.
#[derive(Clone, Debug)]
pub(crate) struct Unknown {
    /// The tracker that will make it.
    pub tracker: TrackerId,
    /// What it can be. Digit 0 stands for never, and digit 1 for the first of these.
    pub values: Vec<f64>,
    /// What a digit of 1 adds to the number of a case.
    pub stride: usize,
    /// Whether the visibility condition reads it.
    pub in_sight: bool,
}

impl Tracker {
    /// The positions of the row that it takes.
    pub fn positions(&self) -> impl Iterator<Item = usize> + use<> {
        let is_last = matches!(self.summary, Summary::Last { .. });
        self.summary.positions().chain(self.further_cases().filter(move |_| is_last))
    }

    /// The lists that it takes.
    pub fn lists(&self) -> impl Iterator<Item = usize> + use<> {
        let own = if let Summary::List { list, .. } = self.summary { Some(list) } else { None };
        own.into_iter().chain(self.further_cases().filter(move |_| own.is_some()))
    }

    /// The positions, or the lists, of all its cases but case 0.
    pub fn further_cases(&self) -> std::ops::Range<usize> {
        self.cases.as_ref().map_or(0..0, |cases| cases.first..cases.first + cases.count - 1)
    }
}

/// Keeps one belief up to date.
#[derive(Clone, Debug)]
#[allow(clippy::struct_excessive_bools, reason = "they are independent findings")]
pub(crate) struct Tracker {
    pub view: ViewId,
    pub parent: ViewId,
    pub observer: Group,
    pub var: VarId,
    pub droppable: bool,
    /// Whether it can lose its value because the perspective outside does.
    pub fading: bool,
    /// Whether a change in the outer value calls for an update. A list that is extended at every
    /// sighting only has to know when to look again.
    pub follows_source: bool,
    /// A bit that it shares with the trackers that have the very same visibility condition, or 0.
    pub sight: u64,
    /// The belief's visibility condition, if that fits a table.
    pub visibility: Option<Condition>,
    pub summary: Summary,
    pub cases: Option<Cases>,
    /// Whether all that it observes lies exactly on a line, so that two observations decide a fit.
    pub collinear: bool,
    /// Whether it keeps only the last value seen, which the belief is unless it is none.
    pub relaxed: bool,
    /// The belief's position among the circuit's beliefs.
    pub belief: usize,
    pub causal: bool,
}

/// The summaries of the beliefs that matter and have one, outer ones first.
pub(crate) struct Summaries {
    pub trackers: Vec<Tracker>,
    pub views: Views,
    /// For each view, the place of each variable.
    pub places: Vec<Place>,
    /// The length of a row: the variables, one cell that is always none, then the memories.
    pub width: usize,
    pub variables: usize,
    pub lists: usize,
    /// The trackers that each position of the row concerns.
    pub readers: Readers,
    /// The trackers that have a list, which may grow at any step.
    pub listing: ReaderSet,
    /// The conjuncts of the goal that each position concerns.
    pub goal_readers: Readers,
    /// Whether any tracker has cases.
    pub has_cases: bool,
    /// Whether there are `common` operators, on none of which any result depends.
    pub ignores_common: bool,
    /// The gates of the beliefs and `common` operators that matter and have no summary.
    pub unsummarised: Vec<usize>,
    /// Whether a frame can answer every formula that matters.
    pub is_complete: bool,
    /// For each belief of the circuit, its tracker.
    pub tracker_of: Vec<Option<TrackerId>>,
}

impl Summaries {
    /// Every tracker.
    #[inline]
    pub fn ids(&self) -> impl Iterator<Item = TrackerId> + use<> {
        (0..self.trackers.len()).map(TrackerId::new)
    }
}
