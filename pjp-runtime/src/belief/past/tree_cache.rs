//! Trees of pictures that follow a history as it grows, so that a question costs the same at any length.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::HashMap;

use super::history::History;
use crate::belief::chains::Chains;
use crate::belief::forward::Coverage;
use crate::belief::semantics::Scratch;
use crate::belief::tree::{Arrival, PictureTree, TreeShape};
use crate::belief::unanswered::Unanswered;
use crate::budget::{self, Meter};
use crate::task::{Link, Time};
use crate::world::World;

/// A tree is saved after this many steps, plus one for each observation that it keeps.
const SAVING_INTERVAL: usize = 16;

/// Reading a history of up to this many states again is as quick as putting a tree together.
const SHORT_HISTORY: usize = 64;

/// Gives the tree of a shape that the pictures along a history start from.
pub(crate) type FirstTree<'a> = &'a dyn Fn(TreeShape<'_>) -> Result<PictureTree, Unanswered>;

/// One tree at the latest time asked about, and at some times before.
#[derive(Clone)]
struct Series {
    latest: PictureTree,
    saved: Vec<PictureTree>,
    /// The number of states that `latest` had when it was put together from other series, or 0. Of the
    /// times before that, only the first is saved.
    assembled_at: usize,
}

/// The trees asked about so far, with one coverage.
#[derive(Clone)]
pub(crate) struct TreeCache {
    pub coverage: Arc<Coverage>,
    series: HashMap<Chains, Series>,
    pub scratch: Scratch,
}

impl TreeCache {
    pub fn new(coverage: Coverage) -> Self {
        Self {
            coverage: Arc::new(coverage),
            series: HashMap::default(),
            scratch: Scratch::default(),
        }
    }

    /// Forgets the trees that have taken in more than `count` states.
    pub fn truncate(&mut self, count: usize) {
        self.series.retain(|_, Series { latest, saved, .. }| {
            saved.retain(|tree| tree.states <= count);
            if let Some(last) = saved.last().filter(|_| latest.states > count) {
                latest.clone_from(last);
            }
            !saved.is_empty()
        });
    }

    /// How many states the latest tree of `chains` has taken in.
    pub fn states(&self, chains: &Chains) -> Option<usize> {
        self.series.get(chains).map(|series| series.latest.states)
    }

    /// The longest series that has `chain`: its chains, the node of `chain` there, and its number of states.
    fn longest_with(&self, chain: &[Link]) -> Option<(&Chains, usize, usize)> {
        let found = self.series.iter().filter_map(|(chains, Series { latest, .. })| {
            let node = chain.iter().try_fold(0, |node, &link| latest.follow(chains, node, link))?;
            Some((chains, node as usize, latest.states))
        });
        found.filter(|found| matches!(found.0, Chains::Tree(_))).max_by_key(|found| found.2)
    }

    /// How many states it has taken in for every one of a tree of `chains`, if that is many.
    pub fn known_states(&self, history: &History, chains: &Chains) -> Option<usize> {
        let least = history.first().0 + SHORT_HISTORY;
        if history.len() <= least || !matches!(chains, Chains::Tree(_)) {
            return None;
        }
        let mut states =
            chains.list().into_iter().map(|chain| self.longest_with(&chain).map(|found| found.2));
        states
            .try_fold(usize::MAX, |known, states| Some(known.min(states?)))
            .filter(|&known| known > least)
    }

    /// A tree of this `shape` with up to `count` states, put together from the pictures that other trees
    /// have. It covers no more than this cache does.
    pub fn assemble(
        &mut self,
        world: &World,
        history: &History,
        shape: TreeShape<'_>,
        count: usize,
    ) -> Result<Option<PictureTree>, Unanswered> {
        let Some(states) =
            self.known_states(history, shape.chains).filter(|&states| states <= count)
        else {
            return Ok(None);
        };
        let mut tree = PictureTree::blank(&world.signature, shape);
        for (position, chain) in shape.chains.list().iter().enumerate() {
            let Some((chains, node, _)) = self.longest_with(chain) else { return Ok(None) };
            let blank = |shape: TreeShape<'_>| Ok(PictureTree::blank(&world.signature, shape));
            let source =
                self.get(world, &chains.clone(), history, states, &blank)?.nodes[node].clone();
            let observer = chain.last().map(|link| link.observer).unwrap_or_default();
            tree.nodes[position] = source.narrowed(observer, &self.coverage, shape.coverage);
        }
        tree.states = states;
        Ok(Some(tree))
    }

    /// Begins the series of `chains` with the `first` tree, and goes on from a later one if there is one.
    pub fn begin(&mut self, chains: &Chains, first: PictureTree, assembled: Option<PictureTree>) {
        let assembled_at = assembled.as_ref().map_or(0, |tree| tree.states);
        let saved: Vec<_> = [first].into_iter().chain(assembled).collect();
        self.series.insert(
            chains.clone(),
            Series { latest: saved[saved.len() - 1].clone(), saved, assembled_at },
        );
    }

    /// The tree of `chains` that has taken in `count` states. `start` gives one to begin with.
    pub fn get(
        &mut self,
        world: &World,
        chains: &Chains,
        history: &History,
        count: usize,
        start: FirstTree<'_>,
    ) -> Result<Cow<'_, PictureTree>, Unanswered> {
        if !self.series.contains_key(chains) {
            let coverage = &Arc::clone(&self.coverage);
            let shape = TreeShape { chains, coverage };
            let assembled = self.assemble(world, history, shape, count)?;
            self.begin(chains, start(shape)?, assembled);
        }
        let shape = TreeShape { chains, coverage: &self.coverage };
        let series = self.series.get_mut(chains).expect("it has been begun");
        if count < series.assembled_at {
            series.saved.truncate(1);
            series.latest.clone_from(&series.saved[0]);
            series.assembled_at = 0;
        }
        let mut meter = Meter::default();
        let mut advance = |tree: &mut PictureTree| {
            let state = history.row(Time(tree.states));
            if meter.is_due(state.len() * tree.nodes.len()) {
                budget::check(0)?;
            }
            tree.advance(world, shape, Arrival { state, unassigned: &[] }, &mut self.scratch)
        };
        if count < series.latest.states {
            let before = series.saved.partition_point(|saved| saved.states <= count);
            let mut tree = series.saved[before - 1].clone();
            while tree.states < count {
                advance(&mut tree)?;
            }
            return Ok(Cow::Owned(tree));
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
