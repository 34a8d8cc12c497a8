//! Steps of all that is believed at a root, remembered across real states.
//!
//! In a tree of chains no set holds the root. So the beliefs after a step follow from those before it, from
//! what each observer at the root takes from the step, with the actions that it witnesses and what it is told. The
//! real state matters only through those. A search meets the same beliefs in many real states, which differ
//! in what the observers cannot see.

use super::interner::Interner;
use super::pictures::PictureId;
use super::structure::BeliefGraph;
use crate::code::BeliefNode;

/// A graph less the picture of its root, by its number.
#[derive(Clone, Copy)]
pub(super) struct BeliefsId(pub u32);

#[derive(Default)]
pub(super) struct KnownSteps {
    beliefs: Interner<u8>,
    /// All that decides each step that has been met, and the beliefs that it leads to.
    steps: Interner<u32>,
    results: Vec<Option<BeliefsId>>,
    /// Memory for writing beliefs and steps.
    bytes: Vec<u8>,
    pub words: Vec<u32>,
}

pub(super) const ROOT: BeliefNode = BeliefNode(0);

impl KnownSteps {
    /// The beliefs of `graph`, which must be a tree, if it has one root.
    pub fn beliefs(&mut self, graph: &BeliefGraph) -> Option<BeliefsId> {
        if graph.roots != [ROOT] {
            return None;
        }
        let mut is_root = true;
        self.bytes.clear();
        graph.write(&mut self.bytes, |own| if std::mem::take(&mut is_root) { 0 } else { own.0 });
        Some(BeliefsId(self.beliefs.intern(&self.bytes)))
    }

    /// The number of the step that these `words` decide, and the beliefs that it leads to if those are known.
    pub fn find(&mut self, words: &[u32]) -> (usize, Option<BeliefsId>) {
        let step = self.steps.intern(words) as usize;
        self.results.resize(self.steps.len(), None);
        (step, self.results[step])
    }

    /// Notes that `step` leads to the beliefs of `graph`.
    pub fn remember(&mut self, step: usize, graph: &BeliefGraph) {
        self.results[step] = self.beliefs(graph);
    }

    /// Makes `graph` the one with these `beliefs` and this picture at its `root`.
    pub fn load(&self, beliefs: BeliefsId, root: PictureId, graph: &mut BeliefGraph) {
        graph.read(&mut self.beliefs.get(beliefs.0), PictureId);
        graph.nodes[ROOT.index()].picture = root;
        graph.roots.push(ROOT);
    }

    pub fn bytes(&self) -> usize {
        self.beliefs.bytes() + self.steps.bytes() + size_of_val(&*self.results)
    }
}
