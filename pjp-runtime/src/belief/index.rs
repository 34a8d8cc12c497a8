//! What is kept about a history so that a question need not read all of it again.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, MutexGuard};

use foldhash::HashMap;

use super::common::Unclosed;
use super::graph::{Graph, Shape};
use super::graphs::{Graphs, States};
use super::history::History;
use super::sightings::Sightings;
use crate::task::{AgentId, Domain, Time, same};
use crate::world::World;

/// Tables that are extended when they are asked for. They describe the start of one history.
#[derive(Clone, Default)]
pub(crate) struct Index {
    pub(super) sightings: Locked<Sightings>,
    variation: Locked<Variation>,
    /// The graphs that questions read, which cover everything.
    pub(super) graphs: Locked<Option<Box<Graphs>>>,
    /// Each agent's perspective as a history, under a semantics that never revises it.
    pub(super) perspectives: Locked<HashMap<AgentId, Perspective>>,
    /// The graphs that searches started from.
    partial_graphs: Locked<Vec<Graphs>>,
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

/// How many coverages the graphs of searches are kept for.
const MAX_COVERAGES: usize = 16;

impl Index {
    /// The graph of the whole `history`.
    pub fn graph<D: Domain>(
        &self,
        world: &World<D>,
        history: &History,
        shape: Shape<'_>,
    ) -> Result<Graph, Unclosed> {
        let mut all = self.partial_graphs.lock();
        let known = all.iter().position(|graphs| graphs.coverage == *shape.coverage);
        let graphs = known
            .map_or_else(|| Graphs::new(shape.coverage.clone()), |position| all.remove(position));
        all.truncate(MAX_COVERAGES - 1);
        let states = (States { history, origin: 0 }, history.len());
        let blank = |shape: Shape<'_>| Ok(Graph::blank(&world.signature, shape));
        all.insert_mut(0, graphs).get(world, shape.chains, states, blank).map(Cow::into_owned)
    }

    pub fn variation(&self, history: &History) -> Variation {
        let mut variation = self.variation.lock();
        let Variation { varied, missing, scanned } = &mut *variation;
        let first = history.row(Time(0));
        varied.resize(first.len(), false);
        missing.resize(first.len(), false);
        for time in (std::mem::replace(scanned, history.len())..history.len()).map(Time) {
            for (position, &value) in history.row(time).iter().enumerate() {
                varied[position] |= !same(value, first[position]);
                missing[position] |= value.is_nan();
            }
        }
        variation.clone()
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
