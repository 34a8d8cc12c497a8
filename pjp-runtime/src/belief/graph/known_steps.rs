//! Steps of all that is believed at a root, remembered across real states.
//!
//! In a tree of chains no set holds the root. So the beliefs after a step follow from those before it, from
//! what each observer at the root takes from the step, and from the action if one of them witnesses it. The
//! real state matters only through those. A search meets the same beliefs in many real states, which differ
//! in what the observers cannot see.

use super::engine::Engine;
use super::interner::Interner;
use super::pictures::PictureId;
use super::sight::SightKey;
use super::step::GraphStep;
use super::structure::BeliefGraph;
use super::update::Continuation;
use crate::belief::unanswered::Unanswered;
use crate::code::BeliefNode;

/// A graph less the picture of its root, by its number.
#[derive(Clone, Copy)]
pub(super) struct BeliefsId(u32);

#[derive(Default)]
pub(super) struct KnownSteps {
    beliefs: Interner<u8>,
    /// All that decides each step that has been met, and the beliefs that it leads to.
    steps: Interner<u32>,
    results: Vec<Option<BeliefsId>>,
    bytes: Vec<u8>,
    words: Vec<u32>,
}

const ROOT: BeliefNode = BeliefNode(0);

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

    pub fn bytes(&self) -> usize {
        self.beliefs.bytes() + self.steps.bytes() + size_of_val(&*self.results)
    }
}

impl Engine {
    /// The minimal graph one `step` after `before`, which has these `beliefs`, and whose root goes on as `root`.
    pub(super) fn advance_beliefs(
        &mut self,
        step: GraphStep<'_>,
        before: &BeliefGraph,
        beliefs: BeliefsId,
        root: Continuation,
    ) -> Result<BeliefGraph, Unanswered> {
        let number = self.step_number(step, before, beliefs, root.picture);
        if let Some(BeliefsId(known)) = self.caches.known_steps.results[number] {
            let mut graph = self.empty_graph(&before.automaton);
            graph.read(&mut self.caches.known_steps.beliefs.get(known), PictureId);
            graph.nodes[ROOT.index()].picture = root.picture;
            graph.roots.push(ROOT);
            return Ok(graph);
        }
        let next = self.advance(step, before, &[root], &before.automaton)?;
        let graph = self.minimal(next)?;
        self.caches.known_steps.results[number] = self.caches.known_steps.beliefs(&graph);
        Ok(graph)
    }

    /// The number of all that decides the beliefs after `step`, which leads to the real state `after`.
    fn step_number(
        &mut self,
        step: GraphStep<'_>,
        before: &BeliefGraph,
        BeliefsId(beliefs): BeliefsId,
        after: PictureId,
    ) -> usize {
        let mut words = std::mem::take(&mut self.caches.known_steps.words);
        let action = self.action_number(step, &mut words);
        words.clear();
        words.extend([beliefs, self.tables.time_that_matters(step).0 as u32]);
        for &(link, _) in before.automaton.links(0) {
            let inside =
                SightKey { outer: after, link, number: self.number(link), waiting: 0, chain: None };
            words.push(self.sight(step, inside));
            match self.earlier_sight(step, inside, before.picture(ROOT), action) {
                Some(earlier) => words.extend([action, earlier]),
                None => words.push(0),
            }
        }
        let known = &mut self.caches.known_steps;
        let number = known.steps.intern(&words) as usize;
        known.results.resize(known.steps.len(), None);
        known.words = words;
        number
    }
}
