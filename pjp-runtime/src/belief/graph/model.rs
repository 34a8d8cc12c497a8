//! Steps from one graph of possibilities to the next.

use super::motivation::Motivation;
use super::numbering::{NumberedEngine, SharedBeliefs};
use super::permutation::Permutation;
use super::pictures::{PictureId, PictureTable};
use super::reader::GraphReader;
use super::root_step::{RootStep, StepSource};
use super::snapshot::{Missing, Snapshot};
use super::step::GraphStep;
use super::structure::{BeliefGraph, Continuation};

use crate::belief::bytes::{put, put_count};
use crate::belief::forward::Picture;
use crate::belief::model::{Applied, BeliefModel, Encoded, StepInput};
use crate::belief::unanswered::Unanswered;
use crate::code::{BeliefNode, Structure, View};
use crate::task::Time;
use crate::transition::Transition;
use crate::world::World;

/// What the engine of a model that is no search's may remember of single pictures: a small share of any
/// memory limit in use.
const CACHED_BYTES: usize = 32 << 20;

/// A graph whose roots are each taken for the real history.
#[derive(Clone)]
pub(crate) struct GraphSituation {
    pub graph: BeliefGraph,
    /// For each root, by how much its cost is below the greatest.
    lags: Vec<f64>,
    now: Time,
    /// The picture of the first root.
    first: Picture,
}

/// The graph that a [`GraphModel`] starts from.
#[derive(Clone, Copy)]
pub(crate) struct GraphStart<'a> {
    pub snapshot: &'a Snapshot,
    pub now: Time,
    /// Whether a step need apply at only one root. The others are then left behind.
    pub hopeful: bool,
    pub motivation: Option<&'a dyn Motivation>,
}

impl GraphStart<'_> {
    /// The same, where actors need no motive unless it is `asked`.
    pub fn asking_motives(self, asked: bool) -> Self {
        Self { motivation: self.motivation.filter(|_| asked), ..self }
    }
}

/// The [`BeliefModel`] whose situations are minimal graphs of possibilities.
pub(crate) struct GraphModel<'a> {
    world: &'a World,
    start: GraphStart<'a>,
    own: NumberedEngine,
    shared: Option<&'a SharedBeliefs>,
    step: RootStep<'a>,

    roots: Vec<Continuation>,
}

impl<'a> GraphModel<'a> {
    /// A model whose keys mean the same as those of the others with these `shared` pictures.
    pub fn new(
        transition: Transition<'a>,
        start: GraphStart<'a>,
        shared: Option<&'a SharedBeliefs>,
    ) -> Self {
        let world = transition.world;
        let own = NumberedEngine::new(world, start.snapshot, shared);
        let step = RootStep::new(transition, &own.engine).motivated(start.motivation);
        Self { world, start, own, shared, step, roots: Vec::new() }
    }

    pub fn pictures(&self) -> &PictureTable {
        &self.own.engine.pictures
    }

    /// Renames the agents and variables of `situation`.
    pub fn permute(
        &mut self,
        situation: &mut GraphSituation,
        permutation: &Permutation,
    ) -> Result<(), Unanswered> {
        let image = self.own.engine.permuted(&situation.graph, permutation, situation.now)?;
        self.arrive(image, situation);
        Ok(())
    }

    /// Makes `graph` that of `situation`, whose lags are those of its roots. Of roots that have become
    /// one, the dearest counts.
    fn arrive(&mut self, mut graph: BeliefGraph, situation: &mut GraphSituation) {
        if graph.roots.len() > 1 {
            let mut roots: Vec<_> =
                graph.roots.iter().copied().zip(situation.lags.iter().copied()).collect();
            roots.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            roots.dedup_by_key(|root| root.0);
            (graph.roots, situation.lags) = roots.into_iter().unzip();
        }
        let engine = &mut self.own.engine;
        engine.pictures.load(graph.picture(graph.roots[0]), situation.now, &mut situation.first);
        engine.recycle(std::mem::replace(&mut situation.graph, graph));
    }

    fn try_step(
        &mut self,
        from: &GraphSituation,
        StepInput { actions, precondition, cost }: StepInput<'_, &dyn Fn(View<'_>) -> bool>,
        into: &mut GraphSituation,
    ) -> Result<Option<Applied>, Unanswered> {
        let Self { own: NumberedEngine { engine, .. }, step, roots, .. } = self;
        let mut source = StepSource { engine, graph: &from.graph, now: from.now };
        roots.clear();
        into.lags.clear();
        for (&root, lag) in from.graph.roots.iter().zip(&from.lags) {
            source.engine.keep_to_limits()?;
            if step.take(&mut source, root, actions, precondition)?.is_ok() {
                into.lags
                    .push(lag - cost.map_or(0.0, |cost| cost(&step.before.values, &step.state)));
                if let Some(shared) = self.shared {
                    shared.freeze(&mut step.state);
                }
                roots.push(Continuation {
                    before: root,
                    picture: source.engine.pictures.intern_state(&step.state),
                });
            } else if !self.start.hopeful {
                return Ok(None);
            }
        }
        if roots.is_empty() {
            return Ok(None);
        }
        into.now = Time(from.now.0 + 1);
        let step = GraphStep::new(self.world, actions, into.now);
        let next = engine.advance(step, &from.graph, roots, &from.graph.automaton)?;
        let graph = engine.minimal(next)?;
        if self.shared.is_none() {
            // A walk holds a graph for each of its steps.
            engine.check_limits((into.now.0 - self.start.now.0) * graph.bytes())?;
        }
        let least = into.lags.iter().copied().fold(f64::INFINITY, f64::min);
        into.lags.iter_mut().for_each(|lag| *lag -= least);
        self.arrive(graph, into);
        Ok(Some(Applied { cost: -least }))
    }
}

impl BeliefModel for GraphModel<'_> {
    type Situation = GraphSituation;

    const KEY_IS_WHOLE: bool = true;

    fn start(&mut self, root: Option<usize>) -> Result<GraphSituation, Unanswered> {
        let (GraphStart { snapshot: Snapshot { graph: whole, .. }, now, .. }, engine) =
            (self.start, &mut self.own.engine);
        let graph = match root.map(|position| whole.roots[position]) {
            Some(before) => {
                let root = Continuation { before, picture: whole.picture(before) };
                engine.part(
                    GraphStep::new(self.world, &[], now),
                    whole,
                    &[root],
                    &whole.automaton,
                    Missing::Forgotten,
                )?
            }
            None => whole.clone(),
        };
        let mut situation = GraphSituation {
            graph: engine.empty_graph(&whole.automaton),
            lags: vec![0.0; graph.roots.len()],
            now,
            first: engine.pictures.blank(),
        };
        self.arrive(graph, &mut situation);
        Ok(situation)
    }

    fn prepare(&mut self, _: &GraphSituation) -> Result<(), Unanswered> {
        self.step.turn();
        match self.shared {
            Some(shared) => self.own.report(shared),
            None => self.own.engine.trim_caches(CACHED_BYTES),
        }
        Ok(())
    }

    #[inline]
    fn step(
        &mut self,
        from: &GraphSituation,
        StepInput { actions, precondition, cost }: StepInput<'_, impl Fn(View<'_>) -> bool>,
        into: &mut GraphSituation,
    ) -> Result<Option<Applied>, Unanswered> {
        self.try_step(from, StepInput { actions, precondition: &precondition, cost }, into)
    }

    #[inline]
    fn view(
        &mut self,
        situation: &GraphSituation,
        mut ask: impl FnMut(View<'_>),
    ) -> Result<(), Unanswered> {
        let reader = GraphReader::new(self.world, &situation.graph, &[]);
        let structure = reader.with(self.pictures());
        for &root in &situation.graph.roots {
            ask(structure.at(root));
        }
        Ok(())
    }

    fn state<'s>(&'s self, situation: &'s GraphSituation) -> &'s [f64] {
        &situation.first.values
    }

    fn encode(&mut self, GraphSituation { graph, lags, .. }: &GraphSituation, key: &mut Vec<u8>) {
        graph.write(key, |picture| {
            self.shared.map_or(picture.0, |shared| self.own.number(picture, shared))
        });
        for (&root, &lag) in graph.roots.iter().zip(lags) {
            put_count(key, root.index());
            put(key, lag);
        }
    }

    fn decode(&mut self, Encoded { time, mut key, .. }: Encoded<'_>, into: &mut GraphSituation) {
        // No other situation is in use now, so the pictures may get new numbers.
        if let Some(shared) = self.shared {
            self.own.trim(self.world, self.start.snapshot, shared);
        }
        let GraphSituation { graph, lags, now, first } = into;
        graph.read(&mut key.0, |number| {
            self.shared.map_or(PictureId(number), |shared| self.own.picture(number, shared))
        });
        lags.clear();
        while !key.0.is_empty() {
            graph.roots.push(BeliefNode(key.count() as u32));
            lags.push(key.value());
        }
        *now = time;
        self.pictures().load(graph.picture(graph.roots[0]), time, first);
    }

    fn bytes(&self) -> usize {
        self.shared.map_or(0, SharedBeliefs::bytes)
            + self.start.motivation.map_or(0, Motivation::bytes)
    }
}

impl Drop for GraphModel<'_> {
    fn drop(&mut self) {
        if let Some(shared) = self.shared {
            shared.give_back(&mut self.own);
        }
    }
}
