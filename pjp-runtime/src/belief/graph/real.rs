//! A step of the real world, whose conditions read a graph of beliefs.

use super::code::{Bound, Code, Instant};
use super::engine::Engine;
use super::pictures::Draft;
use super::reader::GraphReader;
use super::structure::{BeliefGraph, ChainAutomaton};
use super::update::Continuation;
use crate::belief::unanswered::Unanswered;
use crate::task::{Domain, Time};
use crate::transition::{Heard, Hearsay, NextState, Refusal, Transition};
use crate::world::World;

/// A graph that is about to take a step.
pub(crate) struct Moving<'a> {
    pub engine: &'a mut Engine,
    pub graph: &'a BeliefGraph,
    pub now: Time,
}

/// Tries actions at the roots of graphs, reusing its memory.
pub(crate) struct RealStep<'a, D> {
    world: &'a World<D>,
    pub transition: Transition<'a, D>,
    /// The root that `before` and `moved` are of.
    begun: Option<u32>,
    before: Draft,
    /// The state T, and the state that the last action led to.
    moved: Vec<f64>,
    pub state: Vec<f64>,
    roots: Vec<Continuation>,
}

impl<'a, D: Domain> RealStep<'a, D> {
    pub fn new(world: &'a World<D>, transition: Transition<'a, D>, engine: &Engine) -> Self {
        Self {
            world,
            transition,
            begun: None,
            before: engine.pictures.blank(),
            moved: Vec::new(),
            state: Vec::new(),
            roots: Vec::new(),
        }
    }

    /// Must be called before it is given another graph.
    pub fn turn(&mut self) {
        self.begun = None;
    }

    /// Makes `state` what `action` leads to from `root`.
    pub fn take(
        &mut self,
        moving: &mut Moving<'_>,
        root: u32,
        action: &D::Action,
    ) -> Result<Result<(), Refusal>, Unanswered> {
        let reader = GraphReader::new(moving.graph, self.world, &[]);
        if self.world.domain.precondition(
            action,
            reader.at(&moving.engine.pictures, root),
            |_, truth| truth.is_true(),
        ) {
            self.force(moving, root, Some(action))
        } else {
            Ok(Err(Refusal::Precondition))
        }
    }

    /// The same whatever the precondition, and with no `action` for time alone.
    pub fn force(
        &mut self,
        moving: &mut Moving<'_>,
        root: u32,
        action: Option<&D::Action>,
    ) -> Result<Result<(), Refusal>, Unanswered> {
        let (world, graph, now) = (self.world, moving.graph, moving.now);
        let (reader, time) = (GraphReader::new(graph, world, &[]), Time(now.0 + 1));
        let at = reader.at(&moving.engine.pictures, root);
        if self.begun.replace(root) != Some(root) {
            moving.engine.pictures.load(graph.picture(root), now, &mut self.before);
            self.moved.clone_from(&self.before.values);
            self.transition.begin(at, &self.before.values, &mut self.moved, time);
        }
        self.state.clone_from(&self.moved);
        let Some(action) = action else { return Ok(self.transition.settle(&mut self.state)) };
        self.transition.evaluate(action, at, &self.moved);
        let code = &Bound { world, action: Some(action) };
        let mut next = NextRoot {
            engine: moving.engine,
            instant: code.at(time),
            graph,
            root,
            state: &mut self.state,
            answered: Ok(()),
        };
        let finished = self.transition.finish(action, &mut next);
        next.answered.map(|()| finished)
    }

    /// The minimal graph that `action` leads to, if it applies at every root, or where `hopeful` at
    /// one. Its roots are those at which it does, in order. `each` is given the position and the two
    /// states of each, and may change the second.
    pub fn advance(
        &mut self,
        mut moving: Moving<'_>,
        (action, hopeful): (&D::Action, bool),
        mut each: impl FnMut(usize, &[f64], &mut [f64]),
    ) -> Result<Option<BeliefGraph>, Unanswered> {
        self.roots.clear();
        for (position, &root) in moving.graph.roots.iter().enumerate() {
            moving.engine.keep_to_limits()?;
            if self.take(&mut moving, root, action)?.is_ok() {
                each(position, &self.before.values, &mut self.state);
                self.roots.push(Continuation {
                    before: root,
                    picture: moving.engine.pictures.intern_state(&self.state),
                });
            } else if !hopeful {
                return Ok(None);
            }
        }
        if self.roots.is_empty() {
            return Ok(None);
        }
        let (Moving { engine, graph, now }, code) =
            (moving, Bound { world: self.world, action: Some(action) });
        let next =
            engine.advance(code.at(Time(now.0 + 1)), graph, &self.roots, &graph.automaton)?;
        engine.minimal(next).map(Some)
    }
}

/// The successor of a root, while a step builds it.
struct NextRoot<'a> {
    engine: &'a mut Engine,
    instant: Instant<'a>,
    graph: &'a BeliefGraph,
    root: u32,
    state: &'a mut [f64],
    answered: Result<(), Unanswered>,
}

impl<D: Domain> NextState<D> for NextRoot<'_> {
    #[inline]
    fn variables(&mut self) -> &mut [f64] {
        self.state
    }

    fn hear(&mut self, hearsay: Hearsay<'_, D>) -> Heard {
        let (instant, engine) =
            (Instant { waiting: hearsay.unassigned(), ..self.instant }, &mut *self.engine);
        let root =
            Continuation { before: self.root, picture: engine.pictures.intern_state(self.state) };
        let waiting = engine.advance(
            instant,
            self.graph,
            &[root],
            &ChainAutomaton::new(Code::chains_of_effects(instant.code)),
        );
        let heard = waiting.map(|graph| {
            let heard = hearsay.evaluate(
                GraphReader::new(&graph, instant.code, instant.waiting)
                    .at(&engine.pictures, graph.roots[0]),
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
