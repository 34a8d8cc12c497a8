//! What is kept about a history so that a question need not read all of it again.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, MutexGuard};

use foldhash::HashMap;

use super::graph_cache::GraphCache;
use super::history::History;
use super::sightings::Sightings;
use super::tree_cache::{FirstTree, TreeCache};
use crate::belief::graph::InitialBeliefs;
use crate::belief::tree::{PictureTree, TreeShape};
use crate::belief::unanswered::Unanswered;
use crate::task::{AgentId, Time, same};
use crate::world::World;

/// Tables that are extended when they are asked for. They describe the start of one history.
#[derive(Clone, Default)]
pub(crate) struct Index {
    pub sightings: Locked<Sightings>,
    variation: Locked<Variation>,
    /// The trees that questions read, which cover everything.
    pub trees: Locked<Option<Box<TreeCache>>>,
    /// The perspective of each chain that has planned, as a history, under a semantics that never revises it.
    pub perspectives: Locked<HashMap<Vec<AgentId>, Perspective>>,
    /// The possibilities that questions read.
    pub graph_cache: Locked<Option<Box<GraphCache>>>,
    /// The beliefs that a rolling window will start from next, with their time.
    pub next_origin: Locked<Option<(Time, InitialBeliefs)>>,
    /// The trees that searches started from.
    search_trees: Locked<Vec<TreeCache>>,
}

/// A perspective as a history, with its own index.
pub(super) type Perspective = (Arc<History>, Arc<Index>);

/// What each variable has been so far.
#[derive(Clone, Default)]
pub(crate) struct Variation {
    /// Whether it has had two different values, none included.
    pub varied: Vec<bool>,
    /// Whether it has been none.
    pub missing: Vec<bool>,
    /// The number of states looked at.
    scanned: usize,
}

impl Variation {
    /// The variation of one state.
    pub fn of(state: &[f64]) -> Self {
        Self {
            varied: vec![false; state.len()],
            missing: state.iter().map(|value| value.is_nan()).collect(),
            scanned: 0,
        }
    }
}

/// How many coverages the trees of searches are kept for.
const MAX_COVERAGES: usize = 16;

impl Index {
    /// The tree of `history` at `time`. `start` gives one to begin with.
    pub(super) fn tree(
        &self,
        world: &World,
        history: &History,
        time: Time,
        shape: TreeShape<'_>,
        start: FirstTree<'_>,
    ) -> Result<PictureTree, Unanswered> {
        let mut all = self.search_trees.lock();
        let known = all.iter().position(|trees| *trees.coverage == *shape.coverage);
        let trees = known.map_or_else(
            || TreeCache::new(shape.coverage.clone()),
            |position| all.remove(position),
        );
        all.truncate(MAX_COVERAGES - 1);
        let cache = all.insert_mut(0, trees);
        if cache.states(shape.chains).is_none()
            && let Some(asked) = self.asked_trees(world).as_mut().and_then(|asked| asked.as_mut())
            && let Some(assembled) = asked.assemble(world, history, shape, time.0 + 1)?
        {
            cache.begin(shape.chains, start(shape)?, Some(assembled));
        }
        cache.get(world, shape.chains, history, time.0 + 1, start).map(Cow::into_owned)
    }

    /// The trees that questions have read, where a search can start from their pictures.
    fn asked_trees(&self, world: &World) -> Option<MutexGuard<'_, Option<Box<TreeCache>>>> {
        world.semantics.properties().joint.then(|| self.trees.lock())
    }

    /// How many states of `history` have been taken in for a tree of this `shape`.
    pub(super) fn states(
        &self,
        world: &World,
        history: &History,
        shape: TreeShape<'_>,
    ) -> Option<usize> {
        let all = self.search_trees.lock();
        let own = all
            .iter()
            .find(|cache| *cache.coverage == *shape.coverage)
            .and_then(|cache| cache.states(shape.chains));
        own.or_else(|| self.asked_trees(world)?.as_ref()?.known_states(history, shape.chains))
    }

    pub fn variation(&self, history: &History) -> Variation {
        self.scan(history).clone()
    }

    /// Starts from the `variation` of what came before the history.
    pub(super) fn assume(&self, variation: Variation) {
        *self.variation.lock() = Variation { scanned: 0, ..variation };
    }

    /// Brings the variation up to the end of `history`.
    pub fn scan(&self, history: &History) -> MutexGuard<'_, Variation> {
        let mut variation = self.variation.lock();
        let Variation { varied, missing, scanned } = &mut *variation;
        let first = history.row(history.first());
        varied.resize(first.len(), false);
        missing.resize(first.len(), false);
        for time in (std::mem::replace(scanned, history.len()).max(history.first().0)
            ..history.len())
            .map(Time)
        {
            for (position, &value) in history.row(time).iter().enumerate() {
                varied[position] |= !same(value, first[position]);
                missing[position] |= value.is_nan();
            }
        }
        variation
    }
}

/// A table behind a lock, so that a shared run can be asked from several threads.
#[derive(Default)]
pub(crate) struct Locked<T>(Mutex<T>);

impl<T: Default> Locked<T> {
    /// A table that a panic left half done is started anew.
    #[inline]
    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap_or_else(|poisoned| {
            let mut table = poisoned.into_inner();
            *table = T::default();
            self.0.clear_poison();
            table
        })
    }
}

impl<T: Clone + Default> Clone for Locked<T> {
    fn clone(&self) -> Self {
        Self(Mutex::new(self.lock().clone()))
    }
}
