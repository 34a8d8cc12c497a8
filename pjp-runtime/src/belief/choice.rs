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
        if !world.has_possibilities {
            return Self::History;
        }
        let chains = chains();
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
