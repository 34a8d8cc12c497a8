//! The beliefs along some chains, as they follow one history.

use super::engine::Engine;
use super::forest::Forest;
use super::pictures::{PictureId, PictureTable};
use super::step::GraphStep;
use super::structure::{BeliefGraph, Continuation};
use crate::belief::unanswered::Unanswered;
use crate::task::Group;

/// The beliefs at one time of a history.
#[derive(Clone)]
pub(crate) enum Followed {
    /// A minimal graph.
    Graph(BeliefGraph),
    /// The root of a forest, which also holds what earlier times left.
    Forest(Box<Forest>),
}

impl Followed {
    /// The graph that formulas read. Its root may not lead to all of it.
    #[inline]
    pub fn graph(&self) -> &BeliefGraph {
        match self {
            Self::Graph(graph) => graph,
            Self::Forest(forest) => forest.graph(),
        }
    }

    /// Takes the beliefs through `step`, which leads to this real `picture`.
    #[inline]
    pub fn advance(
        &mut self,
        engine: &mut Engine,
        step: GraphStep<'_>,
        picture: PictureId,
    ) -> Result<(), Unanswered> {
        if step.absent == Group::default() && Forest::serves(&self.graph().automaton) {
            if let Self::Graph(graph) = self {
                *self = Self::Forest(Box::new(Forest::new(graph, |picture| picture)));
            }
            if let Self::Forest(forest) = self {
                let root = forest.advance(engine, step, picture)?;
                forest.set_root(&root);
            }
            return Ok(());
        }
        let before = self.graph();
        let root = Continuation { before: before.roots[0], picture };
        let next = engine.advance(step, before, &[root], &before.automaton)?;
        let next = engine.let_in(step.world, next, step.time)?;
        if let Self::Graph(old) = std::mem::replace(self, Self::Graph(engine.minimal(next)?)) {
            engine.recycle(old);
        }
        Ok(())
    }

    /// Keeps only what its root leads to, with the pictures moved `from` one table `into` another.
    pub fn move_pictures(&mut self, from: &PictureTable, into: &mut PictureTable) {
        match self {
            Self::Graph(graph) => graph.move_pictures(from, into),
            Self::Forest(forest) => forest.clear_out(|own| into.import(from, own)),
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Graph(graph) => graph.bytes(),
            Self::Forest(forest) => forest.bytes(),
        }
    }
}
