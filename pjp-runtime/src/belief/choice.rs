//! The one place that says which model answers a question or takes a step.
//!
//! A search may then swap a history for summaries or for a tree, where its analysis proves them exact.

use super::chains::Chains;
use crate::world::World;

/// Where some beliefs are to be found.
pub(crate) enum Choice {
    /// Each observer has one perspective, which follows from the states alone.
    History,
    /// Only a graph of possibilities with these chains has them.
    Graph(Chains),
}

impl Choice {
    /// For work in `world` that reads the beliefs along `chains`. They are listed only if that matters.
    #[inline]
    pub fn new(world: &World, chains: impl FnOnce() -> Chains) -> Self {
        if world.has_possibilities { Self::needing(chains()) } else { Self::History }
    }

    /// The same for a step of a run or a question about it. A rolling window follows a graph in any case.
    ///
    /// Other runs without possibilities keep trees of pictures. A graph stores each picture by its content, which takes
    /// four times as long where values keep changing.
    #[inline]
    pub fn for_run(world: &World, chains: impl FnOnce() -> Chains) -> Self {
        if world.has_window { Self::needing(chains()) } else { Self::new(world, chains) }
    }

    #[inline]
    fn needing(chains: Chains) -> Self {
        if chains.is_empty() { Self::History } else { Self::Graph(chains) }
    }

    /// The chains that need a graph.
    pub fn into_chains(self) -> Chains {
        match self {
            Self::History => Chains::default(),
            Self::Graph(chains) => chains,
        }
    }
}
