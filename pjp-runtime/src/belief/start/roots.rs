//! The possibilities that a plan starts from.

use std::sync::Arc;

use super::origin::Start;
use crate::belief::chains::Chains;
use crate::belief::graph::{
    BeliefGraph, ChainAutomaton, Continuation, Engine, GraphStart, GraphStep, InitialBeliefs,
    Missing, Motivation, PictureTable, Snapshot,
};
use crate::belief::past::{History, Past, Variation};
use crate::belief::planned::planned_value;
use crate::belief::unanswered::Unanswered;
use crate::belief::views::Allowance;
use crate::code::BeliefNode;
use crate::task::{NONE, Time, VarId, same};
use crate::world::World;

/// A graph whose roots are each taken for the real history.
#[derive(Clone)]
pub(crate) struct Roots {
    pub snapshot: Arc<Snapshot>,
    pub now: Time,
    /// Whether a plan need work at only one of them.
    pub hopeful: bool,
    /// What each variable is across the roots.
    pub variation: Variation,
    /// Set if a step applies only where its actors have a motive.
    pub motivation: Option<Arc<dyn Motivation>>,
}

impl Roots {
    /// The real end of the past, or else each of the planning agent's possibilities there, with the beliefs along
    /// `chains`. From the real world, those are the `asked` chains.
    pub fn new(start: &Start, asked: &Chains, chains: &Chains) -> Result<Self, Unanswered> {
        let (Start { world, past, planner, .. }, now) = (start, start.past.now());

        let snapshot = past.with_possibilities(world, asked, now, |engine, whole| {
            let nodes = whole.reached(&planner.links());
            // Past a limit on nesting, even what all pictures share has no value.
            if engine.pictures.allowance(whole.picture(nodes[0])) == Allowance::Spent {
                let everything =
                    engine.wider_pictures(world, &world.signature.ids().collect::<Vec<_>>());
                let mut own = Engine::new(world, everything);
                let mut whole = whole.clone();
                whole.move_pictures(&engine.pictures, &mut own.pictures);
                return rooted(&mut own, world, past, &whole, &nodes, chains);
            }
            rooted(engine, world, past, whole, &nodes, chains)
        })??;
        Ok(Self { hopeful: planner.is_hopeful, ..Self::of(snapshot, now) })
    }

    /// The roots of `snapshot`, which is of the time `now`.
    pub fn of(snapshot: Snapshot, now: Time) -> Self {
        let mut roots = Self {
            snapshot: Arc::new(snapshot),
            now,
            hopeful: false,
            variation: Variation::default(),
            motivation: None,
        };
        roots.variation = roots.find_variation();
        roots
    }

    pub fn len(&self) -> usize {
        self.snapshot.graph.roots.len()
    }

    /// The state of the root at this `position`.
    pub fn state(&self, position: usize) -> Vec<f64> {
        let Snapshot { graph, pictures } = &*self.snapshot;
        pictures.state(graph.picture(graph.roots[position]))
    }

    /// The root at this `position`, as a past of one state.
    pub fn past(&self, position: usize) -> Past {
        let mut history = History::starting(self.now, self.state(position));
        history.origin = Some(InitialBeliefs {
            snapshot: Arc::clone(&self.snapshot),
            node: self.snapshot.graph.roots[position],
        });
        Past::new(history)
    }

    /// The least value of `var` at any root.
    pub fn least(&self, var: VarId) -> f64 {
        let Snapshot { graph, pictures } = &*self.snapshot;
        graph
            .roots
            .iter()
            .map(|&root| pictures.value(graph.picture(root), var))
            .fold(NONE, f64::min)
    }

    fn find_variation(&self) -> Variation {
        let (Snapshot { graph, pictures }, first) = (&*self.snapshot, self.state(0));
        let mut variation = Variation::of(&first);
        for &root in &graph.roots {
            for &var in pictures.stored() {
                let value = pictures.value(graph.picture(root), var);
                variation.varied[var.index()] |= !same(value, first[var.index()]);
                variation.missing[var.index()] |= value.is_nan();
            }
        }
        variation
    }

    /// The same beliefs about all but the `ignored` variables, which are in ascending order.
    pub fn without(&self, world: &World, ignored: &[VarId]) -> Result<Self, Unanswered> {
        if ignored.is_empty() {
            return Ok(self.clone());
        }
        let mut engine = Engine::new(world, self.snapshot.pictures.without(ignored));
        let whole = engine.import(&self.snapshot);
        let graph = engine.minimal(whole)?;
        Ok(Self { snapshot: Arc::new(engine.export(graph)?), ..self.clone() })
    }

    /// The same, where states store only the variables that are `kept`. Those must include all that differ between them. With any chain it stays as it is, since a belief can
    /// differ from a constant.
    pub fn narrowed(&self, kept: impl Fn(VarId) -> bool) -> Self {
        let Snapshot { graph, pictures: whole } = &*self.snapshot;
        if !graph.automaton.chains.is_empty() {
            return self.clone();
        }
        let mut state = self.state(0);
        let (mut graph, mut pictures) = (graph.clone(), whole.only(&state, kept));
        for node in &mut graph.nodes {
            pictures
                .stored()
                .iter()
                .for_each(|&var| state[var.index()] = whole.value(node.picture, var));
            node.picture = pictures.intern_state(&state);
        }
        Self { snapshot: Arc::new(Snapshot { graph, pictures }), ..self.clone() }
    }

    pub fn graph(&self) -> GraphStart<'_> {
        GraphStart {
            snapshot: &self.snapshot,
            now: self.now,
            hopeful: self.hopeful,
            motivation: self.motivation.as_deref(),
        }
    }
}

/// The part of `whole` that has these `chains` from each of the `nodes`.
fn rooted(
    engine: &mut Engine,
    world: &World,
    past: &Past,
    whole: &BeliefGraph,
    nodes: &[BeliefNode],
    chains: &Chains,
) -> Result<Snapshot, Unanswered> {
    let (mut state, automaton) =
        (vec![NONE; past.last().len()], ChainAutomaton::new(chains.clone()));
    let stored: Vec<_> = engine
        .pictures
        .stored()
        .iter()
        .map(|&var| (var, planned_value(&world.signature, var)))
        .collect();
    let plan_on = |believed: &PictureTable, node: BeliefNode, state: &mut [f64]| {
        for (var, planned) in &stored {
            state[var.index()] = planned(believed.value(whole.picture(node), *var), past.last());
        }
    };
    // With no chains the graph is its different states, which is quicker to build as such.
    if chains.is_empty() {
        let mut snapshot =
            Snapshot { graph: BeliefGraph::new(automaton), pictures: engine.pictures.emptied() };
        for &node in nodes {
            plan_on(&engine.pictures, node, &mut state);
            snapshot.add_root(&state);
            if engine.is_check_due() {
                engine.check_limits(snapshot.bytes())?;
            }
        }
        return Ok(snapshot);
    }
    let root = |&before: &BeliefNode| {
        plan_on(&engine.pictures, before, &mut state);
        Continuation { before, picture: engine.pictures.intern_state(&state) }
    };
    let roots: Vec<_> = nodes.iter().map(root).collect();
    let mut graph = engine.part(
        GraphStep::new(world, &[], past.now()),
        whole,
        &roots,
        &automaton,
        Missing::Forgotten,
    )?;
    graph.merge_roots();
    engine.export(graph)
}
