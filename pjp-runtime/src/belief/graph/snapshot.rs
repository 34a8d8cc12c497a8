//! A graph of beliefs with its own pictures, which stands for the past before it.

use std::sync::Arc;

use foldhash::HashMap;

use super::engine::Engine;
use super::forest::Forest;
use super::pictures::{PictureId, PictureTable};
use super::sight::SightKey;
use super::step::GraphStep;
use super::structure::{BeliefGraph, ChainAutomaton, Continuation, NO_NODE};

use crate::belief::chains::Chains;
use crate::belief::unanswered::Unanswered;
use crate::belief::views::{Allowance, Nesting};
use crate::code::BeliefNode;
use crate::task::{Link, NONE, PlaceId, Stance, VarId, same};
use crate::world::World;

#[derive(Clone)]
pub(crate) struct Snapshot {
    pub graph: BeliefGraph,
    pub pictures: PictureTable,
}

impl Snapshot {
    pub fn bytes(&self) -> usize {
        self.graph.bytes() + self.pictures.bytes()
    }

    /// Adds a root that is `state`, unless it has one. Its graph must have no chains.
    pub fn add_root(&mut self, state: &[f64]) {
        let picture = self.pictures.intern_state(state);
        if picture.0 as usize == self.graph.nodes.len() {
            let root = self.graph.add_node(picture, PlaceId::ROOT);
            self.graph.roots.push(root);
        }
    }
}

/// What a belief is that a graph does not have.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Missing {
    Forgotten,
    /// The belief is of a newcomer, who believes nothing yet.
    Blank,
}

/// The beliefs that a history starts with, where its first time is not 0.
#[derive(Clone)]
pub(crate) struct InitialBeliefs {
    pub snapshot: Arc<Snapshot>,
    /// The node that is its first state.
    pub node: BeliefNode,
}

impl InitialBeliefs {
    /// At the first root of `snapshot`.
    pub fn new(snapshot: Snapshot) -> Self {
        Self { node: snapshot.graph.roots[0], snapshot: Arc::new(snapshot) }
    }

    /// The origin of the perspective one `link` inside, where that has one possibility.
    pub fn inside(&self, link: Link) -> Result<Self, Unanswered> {
        let set = self.snapshot.graph.follow(self.node, link).ok_or(Unanswered::Forgotten)?;
        Ok(Self { node: self.snapshot.graph.members(set)[0], ..self.clone() })
    }
}

impl Engine {
    /// An engine for the history that starts in `state`, with the beliefs of `origin`.
    pub fn for_state(world: &World, state: &[f64], origin: Option<&InitialBeliefs>) -> Self {
        let varies = |var: VarId| {
            origin.is_some_and(|InitialBeliefs { snapshot, .. }| {
                snapshot.pictures.stores(var)
                    || !same(snapshot.pictures.columns.shared[var.index()], state[var.index()])
            })
        };
        Self::new(world, PictureTable::new(&world.signature, state, varies))
    }

    /// The graph with this `automaton` of a history that starts in `state`, with the `initial` beliefs. `step`
    /// has the time of that state.
    pub fn resume(
        &mut self,
        step: GraphStep<'_>,
        initial: &InitialBeliefs,
        state: &[f64],
        automaton: &Arc<ChainAutomaton>,
        missing: Missing,
    ) -> Result<BeliefGraph, Unanswered> {
        let whole = self.import(&initial.snapshot);
        let root =
            Continuation { before: initial.node, picture: self.pictures.intern_state(state) };
        self.part(step, &whole, &[root], automaton, missing)
    }

    /// `graph`, with a copy of its pictures.
    pub fn export(&mut self, mut graph: BeliefGraph) -> Result<Snapshot, Unanswered> {
        let mut pictures = self.pictures.emptied();
        for node in &mut graph.nodes {
            node.picture = pictures.import(&self.pictures, node.picture);
            if self.is_check_due() {
                self.check_limits(pictures.bytes())?;
            }
        }
        Ok(Snapshot { graph, pictures })
    }

    /// As [`export`](Self::export), for the beliefs along `chains` in a graph that is [followed](super::Followed). A
    /// graph with all chains stays whole. `step` has the present time.
    pub fn export_followed(
        &mut self,
        step: GraphStep<'_>,
        graph: &BeliefGraph,
        chains: &Chains,
    ) -> Result<Snapshot, Unanswered> {
        let part = if !Forest::serves(&graph.automaton) {
            graph.clone()
        } else if graph.automaton.chains == *chains {
            Forest::new(graph, |picture| picture).into_graph()
        } else {
            let root =
                Continuation { before: graph.roots[0], picture: graph.picture(graph.roots[0]) };
            self.part(
                step,
                graph,
                &[root],
                &ChainAutomaton::new(chains.clone()),
                Missing::Forgotten,
            )?
        };
        self.export(part)
    }

    pub fn import(&mut self, Snapshot { graph, pictures }: &Snapshot) -> BeliefGraph {
        let mut graph = graph.clone();
        graph.move_pictures(pictures, &mut self.pictures);
        graph
    }

    /// The part of `whole` that has this `automaton` and these `roots`, which give nodes of it a picture.
    /// An observation needs no past, so it is made if it is missing. `step` has the present time.
    pub fn part(
        &mut self,
        step: GraphStep<'_>,
        whole: &BeliefGraph,
        roots: &[Continuation],
        automaton: &Arc<ChainAutomaton>,
        missing: Missing,
    ) -> Result<BeliefGraph, Unanswered> {
        let (mut graph, mut sources) = (self.empty_graph(automaton), Vec::new());
        let (mut nodes, mut sets) = (HashMap::default(), HashMap::default());
        let mut node =
            |source: Continuation, place, graph: &mut BeliefGraph, sources: &mut Vec<_>| {
                *nodes.entry((source, place)).or_insert_with(|| {
                    sources.push((source, place));
                    graph.add_node(source.picture, place)
                })
            };
        graph.roots =
            roots.iter().map(|&root| node(root, PlaceId::ROOT, &mut graph, &mut sources)).collect();
        let mut done = 0;
        while let Some(&(outer, place)) = sources.get(done) {
            for &(link, place) in automaton.links(place) {
                let known =
                    if outer.before == NO_NODE { None } else { whole.follow(outer.before, link) };
                let set = if let Some(set) = known {
                    *sets.entry((set, place)).or_insert_with(|| {
                        let source =
                            |&before| Continuation { before, picture: whole.picture(before) };
                        let members: Vec<_> = whole
                            .members(set)
                            .iter()
                            .map(|member| node(source(member), place, &mut graph, &mut sources))
                            .collect();
                        graph.add_set(members)
                    })
                } else if link.stance == Stance::Observation || missing == Missing::Blank {
                    let picture = self.without_past(step, outer.picture, link);
                    let only = node(
                        Continuation { before: NO_NODE, picture },
                        place,
                        &mut graph,
                        &mut sources,
                    );
                    graph.add_set([only])
                } else {
                    return Err(Unanswered::Forgotten);
                };
                graph.add_edge(set);
                self.keep_to_limits()?;
            }
            done += 1;
        }
        self.minimal(graph)
    }

    /// The picture one `link` inside `outer`, of an observer who has only what it observes there.
    fn without_past(&mut self, step: GraphStep<'_>, outer: PictureId, link: Link) -> PictureId {
        let inside = SightKey {
            outer,
            link,
            number: self.number(link),
            waiting: 0,
            chain: None,
            place: PlaceId::ROOT,
        };
        let sight = self.sight(&step, &inside);
        let observation = self.observation(outer, sight);
        if link.stance == Stance::Observation {
            return observation;
        }
        let allowance =
            self.pictures.allowance(outer).after(link, Nesting::of(&step.world.signature));
        let values: Vec<_> = self
            .pictures
            .stored()
            .iter()
            .map(|&var| self.pictures.value(observation, var))
            .collect();
        self.pictures.intern_values(
            allowance,
            values.into_iter().map(|value| {
                if value.is_nan() || allowance == Allowance::Spent { NONE } else { value }.to_bits()
            }),
        )
    }
}
