//! The symmetries of a task. They are worked out only for a search that is not over at once.

use super::exchange::Exchange;
use super::in_graphs::interchangeable_objects;
use super::in_keys::{KeyEntry, Orbit, Relation, Symmetry};
use crate::search::analysis::{Analysis, Task};
use crate::search::limits::{Limits, Reduction};
use crate::task::{Signature, SymbolId, VarId};

#[derive(Default)]
pub(crate) struct Symmetries {
    /// Interchangeable objects, each with its own part of a key.
    pub orbits: Vec<Orbit>,
    /// Interchangeable objects that share parts of a key.
    pub relations: Vec<Relation>,
    /// Interchangeable objects, where keys have a graph of possibilities.
    pub classes: Vec<Vec<SymbolId>>,
}

impl Symmetries {
    pub const NONE: &Self =
        &Self { orbits: Vec::new(), relations: Vec::new(), classes: Vec::new() };

    pub async fn find(task: &Task<'_>, analysis: &Analysis, limits: &Limits<'_>) -> Self {
        let (signature, Analysis { ground, relevance, summaries, .. }) = (task.signature, analysis);
        let (mut this, allows) = (Self::default(), |reduction| limits.search.allows(reduction));
        // A plan is traced from one start, and wants are not compared.
        if task.has_several_starts() || task.asks_motives() {
            return this;
        }
        if !analysis.has_possibilities() {
            let symmetry = Symmetry::new(ground, relevance, summaries, signature);
            (this.orbits, this.relations) =
                symmetry.find(&analysis.fixed_objects(signature), limits).await;
            this.orbits.retain(|_| allows(Reduction::Symmetry));
            this.relations.retain(|_| allows(Reduction::SymmetryOverPairs));
        } else if allows(Reduction::SymmetryInGraphs) {
            this.classes = interchangeable_objects(task, analysis, limits).await;
        }
        this
    }

    pub fn is_empty(&self) -> bool {
        self.orbits.is_empty() && self.relations.is_empty() && self.classes.is_empty()
    }

    /// Pairs of variables that trade values under a symmetry. All symmetries are made of those.
    pub fn trades(&self, signature: &Signature) -> Vec<(VarId, VarId)> {
        let pairs = self.classes.iter().flat_map(|class| {
            class.iter().map(|&object| Exchange { signature, pair: [class[0], object] })
        });
        let renamed = pairs.flat_map(|exchange| {
            signature.ids().filter_map(move |var| Some((var, exchange.var(var)?)))
        });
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
        sorted.chain(related).chain(renamed).filter(|(a, b)| a != b).collect()
    }
}
