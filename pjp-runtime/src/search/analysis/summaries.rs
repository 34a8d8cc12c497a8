//! The summaries that stand for a history in a search node.

use super::checks::Checks;
use crate::belief::{ViewId, Views};
use crate::task::{Group, VarId};

/// The input of whatever changes at every step.
pub(crate) const ALWAYS: u64 = 1 << 63;

/// Where the present value of a variable in a perspective is found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Place {
    /// At this position of the node's row.
    Row(u32),
    /// It is predicted from the list of this tracker.
    List(u32),
    /// The view is an observation: in the outer view, if it is seen there.
    Outer,
    /// It is read, but the analysis has shown that no result depends on it.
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
        outer: Option<usize>,
        /// The trackers that observe this one's predictions.
        inner: Vec<usize>,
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

/// Keeps one belief up to date.
#[derive(Clone, Debug)]
pub(crate) struct Tracker {
    pub view: ViewId,
    pub parent: ViewId,
    pub observer: Group,
    pub var: VarId,
    pub droppable: bool,
    /// It needs no update unless a variable or a cell with one of these bits has changed.
    pub inputs: u64,
    /// The bit of its own cell.
    pub bit: u64,
    /// A bit that it shares with the trackers that have the very same visibility condition, or 0.
    pub sight: u64,
    /// Its visibility condition, if that fits a table.
    pub alternatives: Option<Vec<Checks>>,
    pub summary: Summary,
    /// Its position among the circuit's beliefs.
    pub belief: usize,
    pub causal: bool,
}

/// The summaries of all beliefs that matter, outer ones first.
pub(crate) struct Summaries {
    pub trackers: Vec<Tracker>,
    pub views: Views,
    /// For each view, the place of each variable.
    pub places: Vec<Place>,
    /// The length of a row: the variables, one cell that is always none, then the memories.
    pub width: usize,
    pub lists: usize,
    /// The bit of each variable in [`Tracker::inputs`].
    pub bits: Vec<u64>,
    /// For each tracker, the bits that give it anything to do. It is kept apart to be scanned fast.
    pub triggers: Vec<u64>,
    /// The bits of all that the goal reads.
    pub goal_inputs: u64,
    /// Whether there are `common` operators, on none of which any result depends.
    pub ignores_common: bool,
    /// For each belief of the circuit, its tracker.
    pub tracker_of: Vec<Option<usize>>,
}
