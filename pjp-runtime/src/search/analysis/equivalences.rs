//! What lets different keys be one. It is worked out only for a search that is not over at once.

use super::conclusions::Analysis;
use super::symmetry::{Entry, Orbit, Relation, Symmetry};
use crate::search::limits::Limits;
use crate::task::{Signature, VarId};

#[derive(Default)]
pub(crate) struct Equivalences {
    /// Interchangeable objects, each with its own part of a key.
    pub orbits: Vec<Orbit>,
    /// Interchangeable objects that share parts of a key.
    pub relations: Vec<Relation>,
    /// The variables that every move assigns and that only the summaries read, in ascending order.
    pub overwritten: Vec<VarId>,
}

impl Equivalences {
    pub const NONE: &Self =
        &Self { orbits: Vec::new(), relations: Vec::new(), overwritten: Vec::new() };

    /// It finds no symmetry unless that is `allowed`.
    pub async fn find(
        analysis: &Analysis,
        signature: &Signature,
        allowed: bool,
        limits: &Limits<'_>,
    ) -> Self {
        let (orbits, relations) = if allowed {
            let Analysis { ground, relevance, summaries, .. } = analysis;
            Symmetry::new(ground, relevance, summaries, signature)
                .find(&analysis.fixed_objects(signature), limits)
                .await
        } else {
            Default::default()
        };
        Self { orbits, relations, overwritten: analysis.overwritten(signature) }
    }

    pub fn has_symmetry(&self) -> bool {
        !(self.orbits.is_empty() && self.relations.is_empty())
    }

    pub fn is_overwritten(&self, var: VarId) -> bool {
        self.overwritten.binary_search(&var).is_ok()
    }

    /// Pairs of variables that trade values under a symmetry. All symmetries are made of those.
    pub fn trades(&self) -> impl Iterator<Item = (VarId, VarId)> {
        let blocks =
            self.orbits.iter().flat_map(|orbit| orbit.iter().map(|block| (&orbit[0], block)));
        let sorted = blocks.flat_map(|(first, block)| {
            first.variables.iter().copied().zip(block.variables.iter().copied())
        });
        let exchanges =
            self.relations.iter().flat_map(|relation| relation.exchanges.iter().flatten());
        sorted.chain(exchanges.filter_map(|pair| match *pair {
            [Entry::Variable(a), Entry::Variable(b)] => Some((a, b)),
            _ => None,
        }))
    }
}
