//! A history that runs and problems share until one of them extends it.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::graph_cache::{GraphCache, Source};
use super::history::History;
use super::import::imported;
use super::index::{Index, Variation};
use crate::belief::chains::Chains;
use crate::belief::graph::{BeliefGraph, Engine, GraphStep, InitialBeliefs};
use crate::belief::tree::{PictureTree, TreeShape};
use crate::belief::unanswered::Unanswered;
use crate::task::Time;
use crate::world::World;

/// A history with its index. It reads as the history, and a clone costs nothing.
#[derive(Clone)]
pub(crate) struct Past {
    pub history: Arc<History>,
    pub index: Arc<Index>,
    /// What came before, if the history starts with the last state of that.
    pub earlier: Option<Arc<dyn Earlier>>,
}

/// What came before a history that starts with the last state of it.
pub(crate) trait Earlier: Send + Sync + RefUnwindSafe {
    /// The pictures of this `shape` at its end.
    fn last_tree(&self, world: &World, shape: TreeShape<'_>) -> Result<PictureTree, Unanswered>;

    /// Takes those pictures on by `steps`, if they are more than that behind. Says whether they were.
    fn catch_up(
        &self,
        world: &World,
        shape: TreeShape<'_>,
        steps: usize,
    ) -> Result<bool, Unanswered>;

    /// The beliefs along `chains` at its end.
    fn last_beliefs(&self, world: &World, chains: &Chains) -> Result<InitialBeliefs, Unanswered>;
}

/// What is known of a history besides its states.
#[derive(Clone, Copy, Default)]
pub(crate) struct Context<'a> {
    pub index: Option<&'a Index>,
    /// What came before, if the history starts with the last state of that.
    pub earlier: Option<&'a dyn Earlier>,
}

impl Context<'_> {
    /// The graph that the pictures along `history` start from.
    pub fn first_tree(
        self,
        world: &World,
        history: &History,
        shape: TreeShape<'_>,
    ) -> Result<PictureTree, Unanswered> {
        match (self.earlier, &history.origin) {
            (Some(earlier), _) => earlier.last_tree(world, shape),
            (None, Some(origin)) => imported(world, origin, history, shape),
            (None, None) => Ok(PictureTree::blank(&world.signature, shape)),
        }
    }

    /// Calls `ask` with the possibilities along `chains` at one `time` of `history`.
    #[inline]
    pub fn with_possibilities<T>(
        self,
        world: &World,
        history: &History,
        chains: &Chains,
        time: Time,
        ask: impl FnOnce(&mut Engine, &BeliefGraph) -> T,
    ) -> Result<T, Unanswered> {
        let mut graph_cache = self.index.expect("only a past is asked").graph_cache.lock();
        let origin = &|chains: &Chains| self.origin(world, history, chains);
        let graph_cache =
            graph_cache.get_or_insert_with(|| Box::new(GraphCache::new(world, history)));
        graph_cache
            .seek(Source { world, history, origin }, chains, time)
            .map(|(engine, graph)| ask(engine, graph))
    }

    fn origin(
        self,
        world: &World,
        history: &History,
        chains: &Chains,
    ) -> Result<Option<InitialBeliefs>, Unanswered> {
        self.earlier.map_or_else(
            || Ok(history.origin.clone()),
            |earlier| earlier.last_beliefs(world, chains).map(Some),
        )
    }
}

impl Past {
    pub fn new(history: History) -> Self {
        Self { history: Arc::new(history), index: Arc::default(), earlier: None }
    }

    /// A `history` that starts with the last state of what came `earlier`.
    pub fn after(earlier: Arc<dyn Earlier>, history: History) -> Self {
        Self { earlier: Some(earlier), ..Self::new(history) }
    }

    /// This past, where variables have varied so before its history starts.
    pub fn having_varied(self, variation: Variation) -> Self {
        self.index.assume(variation);
        self
    }

    #[inline]
    pub fn index(&self) -> &Index {
        &self.index
    }

    #[inline]
    pub fn context(&self) -> Context<'_> {
        Context { index: Some(&self.index), earlier: self.earlier.as_deref() }
    }

    /// The history, to add states to.
    #[inline]
    pub fn grow(&mut self) -> (&mut History, Context<'_>) {
        let context = Context {
            index: Some(Arc::make_mut(&mut self.index)),
            earlier: self.earlier.as_deref(),
        };
        (Arc::make_mut(&mut self.history), context)
    }

    /// The same history, to be read under other semantics or priors.
    pub fn without_index(&self) -> Self {
        Self { index: Arc::default(), ..self.clone() }
    }

    /// A past that can grow without copying this one. Where pictures hold all that the future needs,
    /// it has only the last state.
    pub fn continued(&self, world: &World) -> Self {
        if !world.semantics.properties().joint {
            return self.clone();
        }
        Self::after(Arc::new(self.clone()), History::starting(self.now(), self.last().to_vec()))
    }

    /// The pictures of this `shape` at `time`.
    pub fn tree(
        &self,
        world: &World,
        shape: TreeShape<'_>,
        time: Time,
    ) -> Result<PictureTree, Unanswered> {
        self.index
            .tree(world, self, time, shape, &|shape| self.context().first_tree(world, self, shape))
    }

    /// The time `steps` after what has been `followed`, if that is before the end.
    pub fn within_reach(
        &self,
        steps: usize,
        followed: impl FnOnce() -> Option<usize>,
    ) -> Option<Time> {
        let after = |time: usize| Some(Time(time + steps)).filter(|&time| time < self.now());
        let first = after(self.first().0)?;
        followed().map_or(Some(first), after)
    }

    /// Calls `ask` with the possibilities along `chains` at `time`. The graph may have more chains.
    #[inline]
    pub fn with_possibilities<T>(
        &self,
        world: &World,
        chains: &Chains,
        time: Time,
        ask: impl FnOnce(&mut Engine, &BeliefGraph) -> T,
    ) -> Result<T, Unanswered> {
        self.context().with_possibilities(world, self, chains, time, ask)
    }

    /// The beliefs along `chains` at `time`, for a history that starts there.
    fn origin(
        &self,
        world: &World,
        chains: &Chains,
        time: Time,
    ) -> Result<InitialBeliefs, Unanswered> {
        self.with_possibilities(world, chains, time, |engine, graph| {
            engine
                .export_followed(GraphStep::new(world, &[], time), graph, chains)
                .map(InitialBeliefs::new)
        })?
    }

    /// The past's part from `first` on, with the beliefs along `chains` in place of all before.
    pub fn forgetting(
        &self,
        world: &World,
        chains: &Chains,
        first: Time,
    ) -> Result<Self, Unanswered> {
        let mut history = self.since(first);
        history.origin = Some(self.origin(world, chains, first)?);
        Ok(Self::new(history))
    }

    /// Takes back the states from `len` on. The index may have read all but the last, and that too if it `is_read`.
    pub fn take_back(&mut self, len: usize, is_read: bool) {
        if is_read || len + 1 < self.len() {
            self.index = Arc::default();
        }
        Arc::make_mut(&mut self.history).truncate(len);
    }
}

impl Earlier for Past {
    fn last_tree(&self, world: &World, shape: TreeShape<'_>) -> Result<PictureTree, Unanswered> {
        self.tree(world, shape, self.now())
    }

    fn catch_up(
        &self,
        world: &World,
        shape: TreeShape<'_>,
        steps: usize,
    ) -> Result<bool, Unanswered> {
        if let Some(earlier) = &self.earlier
            && earlier.catch_up(world, shape, steps)?
        {
            return Ok(true);
        }
        let time = self.within_reach(steps, || self.index.states(world, self, shape));
        time.map_or(Ok(false), |time| self.tree(world, shape, time).map(|_| true))
    }

    fn last_beliefs(&self, world: &World, chains: &Chains) -> Result<InitialBeliefs, Unanswered> {
        self.origin(world, chains, self.now())
    }
}

impl std::ops::Deref for Past {
    type Target = History;

    #[inline]
    fn deref(&self) -> &History {
        &self.history
    }
}
