//! Steps of a search from one root of a forest to the next.

use super::forest::{ROOT, Root};
use super::model::GraphStart;
use super::motivation::Motivation;
use super::numbering::{NumberedEngine, SharedBeliefs};
use super::reader::GraphReader;
use super::root_step::{RootStep, StepSource};
use super::step::GraphStep;
use super::structure::{put, take};
use crate::belief::model::{Applied, BeliefModel, Encoded, StepInput};
use crate::belief::unanswered::Unanswered;
use crate::code::{Structure, View};
use crate::task::Time;
use crate::transition::Transition;
use crate::world::World;

/// One real state, with the sets of a forest that are believed in it.
#[derive(Clone)]
pub(crate) struct ForestSituation {
    root: Root,
    state: Vec<f64>,
    now: Time,
}

/// The [`BeliefModel`] for a search over possibilities with one root, whose chains a forest can have. A key is the
/// number of the real state and of each observer's set.
pub(crate) struct ForestModel<'a> {
    world: &'a World,
    start: GraphStart<'a>,
    own: NumberedEngine,
    shared: &'a SharedBeliefs,
    step: RootStep<'a>,
}

impl<'a> ForestModel<'a> {
    /// A model whose keys mean the same as those of the others with these `shared` beliefs.
    pub fn new(
        transition: Transition<'a>,
        start: GraphStart<'a>,
        shared: &'a SharedBeliefs,
    ) -> Self {
        let world = transition.world;
        let own = NumberedEngine::new(world, start.snapshot, Some(shared));
        Self {
            world,
            start,
            step: RootStep::new(transition, &own.engine).motivated(start.motivation),
            own,
            shared,
        }
    }

    /// Gives `situation` the state of its root.
    fn load_state(&mut self, situation: &mut ForestSituation) {
        let ForestSituation { root, state, now } = situation;
        self.own.engine.with_draft(root.picture, *now, |_, draft| state.clone_from(&draft.values));
    }

    fn try_step(
        &mut self,
        from: &ForestSituation,
        StepInput { actions, precondition, cost }: StepInput<'_, &dyn Fn(View<'_>) -> bool>,
        into: &mut ForestSituation,
    ) -> Result<Option<Applied>, Unanswered> {
        let Self { own: NumberedEngine { engine, forest, .. }, step, .. } = self;
        forest.set_root(&from.root);
        let source = &mut StepSource { engine, graph: forest.graph(), now: from.now };
        if step.take(source, ROOT, actions, precondition)?.is_err() {
            return Ok(None);
        }
        let cost = cost.map_or(0.0, |cost| cost(&step.before.values, &step.state));
        self.shared.freeze(&mut step.state);
        into.now = Time(from.now.0 + 1);
        into.state.clone_from(&step.state);
        let picture = engine.pictures.intern_state(&step.state);
        into.root =
            forest.advance(engine, GraphStep::new(self.world, actions, into.now), picture)?;
        Ok(Some(Applied { cost }))
    }
}

impl BeliefModel for ForestModel<'_> {
    type Situation = ForestSituation;
    const KEY_IS_WHOLE: bool = true;

    fn start(&mut self, root: Option<usize>) -> Result<ForestSituation, Unanswered> {
        let graph = &self.start.snapshot.graph;
        let root = self.own.forest.import_root(
            graph,
            graph.roots[root.unwrap_or(0)],
            &mut self.own.sets_of_start,
            &mut |own| own,
        );
        let mut situation = ForestSituation { root, state: Vec::new(), now: self.start.now };
        self.load_state(&mut situation);
        Ok(situation)
    }

    fn prepare(&mut self, _: &ForestSituation) -> Result<(), Unanswered> {
        self.step.turn();
        self.own.report(self.shared);
        Ok(())
    }

    #[inline]
    fn step(
        &mut self,
        from: &ForestSituation,
        StepInput { actions, precondition, cost }: StepInput<'_, impl Fn(View<'_>) -> bool>,
        into: &mut ForestSituation,
    ) -> Result<Option<Applied>, Unanswered> {
        self.try_step(from, StepInput { actions, precondition: &precondition, cost }, into)
    }

    #[inline]
    fn view(
        &mut self,
        situation: &ForestSituation,
        mut ask: impl FnMut(View<'_>),
    ) -> Result<(), Unanswered> {
        self.own.forest.set_root(&situation.root);
        let reader = GraphReader::new(self.world, self.own.forest.graph(), &[]);
        ask(reader.with(&self.own.engine.pictures).at(ROOT).revised(&situation.state));
        Ok(())
    }

    fn state<'s>(&'s self, situation: &'s ForestSituation) -> &'s [f64] {
        &situation.state
    }

    fn encode(&mut self, ForestSituation { root, .. }: &ForestSituation, key: &mut Vec<u8>) {
        put(key, self.own.number(root.picture, self.shared));
        root.edges.iter().for_each(|&set| put(key, self.own.set_number(set, self.shared)));
    }

    fn decode(&mut self, Encoded { time, mut key, .. }: Encoded<'_>, into: &mut ForestSituation) {
        // No other situation is in use now, so the pictures and the sets may get new numbers.
        self.own.trim(self.world, self.start.snapshot, self.shared);
        (into.root.picture, into.now) = (self.own.picture(take(&mut key.0), self.shared), time);
        into.root
            .edges
            .iter_mut()
            .for_each(|set| *set = self.own.set(take(&mut key.0), self.shared));
        self.load_state(into);
    }

    fn bytes(&self) -> usize {
        self.shared.bytes() + self.start.motivation.map_or(0, Motivation::bytes)
    }
}

impl Drop for ForestModel<'_> {
    fn drop(&mut self) {
        self.shared.give_back(&mut self.own);
    }
}
