//! The symmetries of a task. They are worked out only for a search that is not over at once.

use super::in_keys::{KeyEntry, Orbit, Relation, Symmetry};
use crate::search::analysis::{Analysis, Task};
use crate::search::limits::{Limits, Reduction};
use crate::task::VarId;

#[derive(Default)]
pub(crate) struct Symmetries {
    /// Interchangeable objects, each with its own part of a key.
    pub orbits: Vec<Orbit>,
    /// Interchangeable objects that share parts of a key.
    pub relations: Vec<Relation>,
}

impl Symmetries {
    pub const NONE: &Self = &Self { orbits: Vec::new(), relations: Vec::new() };

    pub async fn find(task: &Task<'_>, analysis: &Analysis, limits: &Limits<'_>) -> Self {
        // A plan is traced from one start, and a graph of possibilities is not renamed.
        if task.has_several_starts() || analysis.has_possibilities() {
            return Self::default();
        }
        let (signature, Analysis { ground, relevance, summaries, .. }) = (task.signature, analysis);
        let symmetry = Symmetry::new(ground, relevance, summaries, signature);
        let (mut orbits, mut relations) =
            symmetry.find(&analysis.fixed_objects(signature), limits).await;
        orbits.retain(|_| limits.search.allows(Reduction::Symmetry));
        relations.retain(|_| limits.search.allows(Reduction::SymmetryOverPairs));
        Self { orbits, relations }
    }

    pub fn is_empty(&self) -> bool {
        self.orbits.is_empty() && self.relations.is_empty()
    }

    /// Pairs of variables that trade values under a symmetry. All symmetries are made of those.
    pub fn trades(&self) -> Vec<(VarId, VarId)> {
        let blocks =
            self.orbits.iter().flat_map(|orbit| orbit.iter().map(|block| (&orbit[0], block)));
        let sorted = blocks.flat_map(|(first, block)| {
            first.variables.iter().copied().zip(block.variables.iter().copied())
        });
        let exchanges =
            self.relations.iter().flat_map(|relation| relation.exchanges.iter().flatten());
        let related = exchanges.filter_map(|pair| match *pair {
            [KeyEntry::Variable(a), KeyEntry::Variable(b)] => Some((a, b)),
            _ => None,
        });
        sorted.chain(related).filter(|(a, b)| a != b).collect()
    }
}
