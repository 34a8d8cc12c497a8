//! Taking the beliefs at a root one step on, or looking the step up among the known ones.

use super::caches::Percept;
use super::engine::Engine;
use super::known_steps::{BeliefsId, ROOT};
use super::pictures::PictureId;
use super::reader::GraphReader;
use super::sight::SightKey;
use super::step::GraphStep;
use super::structure::{BeliefGraph, Continuation};
use super::telling::Teller;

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
        let (actions, reader) =
            (self.number_actions(step), GraphReader::new(step.world, before, &[]));
        let teller = Teller { step, actions: &actions, before: &reader };
        words.clear();
        words.extend([beliefs, self.tables.time_that_matters(step).time.0 as u32]);
        for &(link, _) in before.automaton.links(0) {
            let inside =
                SightKey { outer: after, link, number: self.number(link), waiting: 0, chain: None };
            let Percept { sight, in_force, earlier } =
                teller.percept(self, ROOT, actions.real, inside);
            words.extend([sight, in_force.actions, in_force.messages]);
            words.extend(earlier);
        }
        let found = self.caches.known_steps.find(&words);
        self.caches.known_steps.words = words;
        found
    }
}
