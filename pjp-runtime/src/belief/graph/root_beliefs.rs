//! Taking the beliefs at a root one step on, or looking the step up among the known ones.

use super::engine::Engine;
use super::known_steps::{BeliefsId, ROOT};
use super::pictures::PictureId;
use super::sight::SightKey;
use super::step::GraphStep;
use super::structure::BeliefGraph;
use super::update::Continuation;
use crate::belief::unanswered::Unanswered;

impl Engine {
    /// The minimal graph one `step` after `before`, which has these `beliefs`, and whose root goes on as `root`.
    pub(super) fn advance_beliefs(
        &mut self,
        step: GraphStep<'_>,
        before: &BeliefGraph,
        beliefs: BeliefsId,
        root: Continuation,
    ) -> Result<BeliefGraph, Unanswered> {
        let (number, known) = self.find_step(step, before, beliefs, root.picture);
        if let Some(known) = known {
            let mut graph = self.empty_graph(&before.automaton);
            self.caches.known_steps.load(known, root.picture, &mut graph);
            return Ok(graph);
        }
        let next = self.advance(step, before, &[root], &before.automaton)?;
        let graph = self.minimal(next)?;
        self.caches.known_steps.remember(number, &graph);
        Ok(graph)
    }

    /// Looks `step`, which leads to the real state `after`, up by all that decides its beliefs.
    fn find_step(
        &mut self,
        step: GraphStep<'_>,
        before: &BeliefGraph,
        BeliefsId(beliefs): BeliefsId,
        after: PictureId,
    ) -> (usize, Option<BeliefsId>) {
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
        let found = self.caches.known_steps.find(&words);
        self.caches.known_steps.words = words;
        found
    }
}
