//! Trees of pictures that follow a history as it grows, so that a question costs the same at any length.

use std::borrow::Cow;

use hashbrown::hash_map::EntryRef;

use super::history::History;
use crate::belief::chains::Chains;
use crate::belief::forward::Coverage;
use crate::belief::semantics::Scratch;
use crate::belief::tree::{Arrival, PictureTree, TreeShape};
use crate::belief::unanswered::Unanswered;
use crate::budget::{self, Meter};
use crate::task::Time;
use crate::world::World;

/// A graph is saved after this many steps, plus one for each observation that it keeps.
const SAVING_INTERVAL: usize = 16;

/// One graph at the latest time asked about, and at some times before.
#[derive(Clone)]
struct Series {
    latest: PictureTree,
    saved: Vec<PictureTree>,
}

/// The graphs asked about so far, with one coverage.
#[derive(Clone)]
pub(crate) struct TreeCache {
    pub coverage: Coverage,
    series: hashbrown::HashMap<Chains, Series, foldhash::fast::RandomState>,
    pub scratch: Scratch,
}

impl TreeCache {
    pub fn new(coverage: Coverage) -> Self {
        Self { coverage, series: hashbrown::HashMap::default(), scratch: Scratch::default() }
    }

    /// Forgets the graphs that have taken in more than `count` states.
    pub fn truncate(&mut self, count: usize) {
        self.series.retain(|_, Series { latest, saved }| {
            saved.retain(|graph| graph.states <= count);
            if let Some(last) = saved.last().filter(|_| latest.states > count) {
                latest.clone_from(last);
            }
            !saved.is_empty()
        });
    }

    /// How many states the latest graph of `chains` has taken in.
    pub fn states(&self, chains: &Chains) -> Option<usize> {
        self.series.get(chains).map(|series| series.latest.states)
    }

    /// The graph of `chains` that has taken in `count` states. `start` gives one to begin with.
    pub fn get(
        &mut self,
        world: &World,
        chains: &Chains,
        history: &History,
        count: usize,
        start: impl FnOnce(TreeShape<'_>) -> Result<PictureTree, Unanswered>,
    ) -> Result<Cow<'_, PictureTree>, Unanswered> {
        let shape = TreeShape { chains, coverage: &self.coverage };
        let series = match self.series.entry_ref(chains) {
            EntryRef::Occupied(known) => known.into_mut(),
            EntryRef::Vacant(new) => {
                let latest = start(shape)?;
                new.insert(Series { saved: vec![latest.clone()], latest })
            }
        };
        let mut meter = Meter::default();
        let mut advance = |graph: &mut PictureTree| {
            let state = history.row(Time(graph.states));
            if meter.is_due(state.len() * graph.nodes.len()) {
                budget::check(0)?;
            }
            graph.advance(world, shape, Arrival { state, unassigned: &[] }, &mut self.scratch)
        };
        if count < series.latest.states {
            let before = series.saved.partition_point(|saved| saved.states <= count);
            let mut graph = series.saved[before - 1].clone();
            while graph.states < count {
                advance(&mut graph)?;
            }
            return Ok(Cow::Owned(graph));
        }
        while series.latest.states < count {
            advance(&mut series.latest)?;
            let since = series.latest.states - series.saved.last().map_or(0, |saved| saved.states);
            if since >= SAVING_INTERVAL && since >= SAVING_INTERVAL + series.latest.observations() {
                series.saved.push(series.latest.clone());
            }
        }
        Ok(Cow::Borrowed(&series.latest))
    }
}
