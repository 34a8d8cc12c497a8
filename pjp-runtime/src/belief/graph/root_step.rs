//! A step of the real world, whose conditions read a graph of beliefs.

use super::engine::Engine;
use super::motivation::{ImportedMinds, Motivation, Occasion};
use super::reader::GraphReader;
use super::step::GraphStep;
use super::structure::{BeliefGraph, ChainAutomaton, Continuation};
use crate::belief::forward::Picture;
use crate::belief::unanswered::Unanswered;
use crate::code::{Action, BeliefNode, Heard, Structure, View};
use crate::task::Time;
use crate::transition::{Hearsay, Memory, NextState, Refusal, Transition};
use crate::world::World;

/// A graph that is about to take a step.
pub(crate) struct StepSource<'a> {
    pub engine: &'a mut Engine,
    pub graph: &'a BeliefGraph,
    pub now: Time,
}

/// Tries actions at the roots of graphs, reusing its memory.
pub(crate) struct RootStep<'a> {
    pub transition: Transition<'a>,
    /// The root that `before` and `moved` are of.
    begun: Option<BeliefNode>,
    pub before: Picture,
    /// The state T, and the state that the last action led to.
    moved: Vec<f64>,
    pub state: Vec<f64>,
    pub motivation: Option<&'a dyn Motivation>,
    /// The minds at the root that is begun.
    minds: ImportedMinds,
}

/// The memory of a [`RootStep`], which can be kept beside the world that it borrows.
pub(super) struct StepMemory {
    transition: Box<Memory>,
    before: Picture,
    moved: Vec<f64>,
    state: Vec<f64>,
}

impl<'a> RootStep<'a> {
    pub fn new(transition: Transition<'a>, engine: &Engine) -> Self {
        Self::with_memory(transition, engine.pictures.blank(), Vec::new(), Vec::new())
    }

    /// Goes on with the `memory` of one in the same `world`, and for the same engine.
    #[inline]
    pub(super) fn resume(world: &'a World, memory: StepMemory) -> Self {
        let StepMemory { transition, before, moved, state } = memory;
        Self::with_memory(Transition::resume(world, transition), before, moved, state)
    }

    #[inline]
    fn with_memory(
        transition: Transition<'a>,
        before: Picture,
        moved: Vec<f64>,
        state: Vec<f64>,
    ) -> Self {
        Self {
            transition,
            begun: None,
            before,
            moved,
            state,
            motivation: None,
            minds: ImportedMinds::new(),
        }
    }

    #[inline]
    pub(super) fn into_memory(self) -> StepMemory {
        let Self { transition, before, moved, state, .. } = self;
        StepMemory { transition: transition.into_memory(), before, moved, state }
    }

    /// The same, where a step applies only with this `motivation`.
    pub fn motivated(self, motivation: Option<&'a dyn Motivation>) -> Self {
        Self { motivation, ..self }
    }

    /// Must be called before it is given another graph.
    pub fn turn(&mut self) {
        self.begun = None;
    }

    /// Makes `state` what a step of these `actions` leads to from `root`, if their `precondition` holds there.
    pub fn take(
        &mut self,
        source: &mut StepSource<'_>,
        root: BeliefNode,
        actions: &[&Action],
        precondition: &dyn Fn(View<'_>) -> bool,
    ) -> Result<Result<(), Refusal>, Unanswered> {
        let (world, graph, now) = (self.transition.world, source.graph, source.now);
        let (reader, time) = (GraphReader::new(world, graph, &[]), Time(now.0 + 1));
        let structure = reader.with(&source.engine.pictures);
        if self.begun != Some(root) {
            // A root's picture is loaded only for an action that applies.
            if !precondition(structure.at(root)) {
                return Ok(Err(Refusal::Precondition));
            }
            self.begun = Some(root);
            self.minds.clear();
            source.engine.pictures.load(graph.picture(root), now, &mut self.before);
            self.moved.clone_from(&self.before.values);
            let at = structure.at(root).revised(&self.before.values);
            self.transition.begin(at, &self.before.values, &mut self.moved, time);
        } else if !precondition(structure.at(root).revised(&self.before.values)) {
            return Ok(Err(Refusal::Precondition));
        }
        self.state.clone_from(&self.moved);

        self.transition.evaluate(
            actions,
            structure.at(root).revised(&self.before.values),
            &self.moved,
        );
        let step = GraphStep::new(world, actions, time);
        let mut next = NextRoot {
            engine: source.engine,
            step,
            graph,
            root,
            state: &mut self.state,
            answered: Ok(()),
        };
        let finished = self.transition.finish(actions, &mut next);
        next.answered?;
        let Some(motivation) = self.motivation.filter(|_| finished.is_ok()) else {
            return Ok(finished);
        };
        let occasion = Occasion { graph, pictures: &source.engine.pictures, node: root, now };
        for &action in actions {
            if let Some(actor) = motivation.unmotivated(occasion, action, &mut self.minds)? {
                return Ok(Err(Refusal::Unmotivated(actor)));
            }
        }
        Ok(Ok(()))
    }
}

/// The successor of a root, while a step builds it.
struct NextRoot<'a> {
    engine: &'a mut Engine,
    step: GraphStep<'a>,
    graph: &'a BeliefGraph,
    root: BeliefNode,
    state: &'a mut [f64],
    answered: Result<(), Unanswered>,
}

impl NextState for NextRoot<'_> {
    #[inline]
    fn variables(&mut self) -> &mut [f64] {
        self.state
    }

    fn hear(&mut self, hearsay: Hearsay<'_>) -> Heard {
        let (step, engine) =
            (GraphStep { waiting: hearsay.unassigned(), ..self.step }, &mut *self.engine);
        let root =
            Continuation { before: self.root, picture: engine.pictures.intern_state(self.state) };
        let waiting = engine.advance(
            step,
            self.graph,
            &[root],
            &ChainAutomaton::new(step.chains_of_effects(step.actions)),
        );
        let heard = waiting.map(|graph| {
            let heard = hearsay.evaluate(
                GraphReader::new(step.world, &graph, step.waiting)
                    .with(&engine.pictures)
                    .first_root(),
            );
            engine.recycle(graph);
            heard
        });
        heard.unwrap_or_else(|error| {
            self.answered = Err(error);
            Heard::new()
        })
    }
}
