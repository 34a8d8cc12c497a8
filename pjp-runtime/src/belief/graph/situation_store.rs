//! The two ways to store the beliefs of imagined situations, each once.

use std::sync::Arc;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::engine::Engine;
use super::forest::{Forest, Root};
use super::interner::Interner;
use super::motivation::Occasion;
use super::pictures::PictureId;
use super::snapshot::Missing;
use super::step::GraphStep;
use super::structure::{BeliefGraph, ChainAutomaton, Continuation, SetId, put, take};
use crate::belief::chains::Chains;
use crate::belief::unanswered::Unanswered;
use crate::code::BeliefNode;
use crate::task::{Link, PlaceId};

/// A real picture with all that is believed in it, by its number in a store.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Stored(pub u32);

pub(super) enum SituationStore {
    /// Along a tree of chains, each is a node of one forest. A possibility then needs only another picture to count as real.
    Forest(Box<Forest>),
    /// With all chains, each is a minimal graph of its own.
    Graphs(Box<Graphs>),
}

pub(super) struct Graphs {
    automaton: Arc<ChainAutomaton>,
    keys: Interner<u8>,
    /// Memory for a key.
    key: Vec<u8>,
    /// The graph that was last read, and its number.
    graph: BeliefGraph,
    loaded: Option<Stored>,
}

impl SituationStore {
    pub fn new(chains: &Chains) -> Self {
        let automaton = ChainAutomaton::merged(chains.clone());
        if Forest::serves(&automaton) {
            return Self::Forest(Box::new(Forest::empty(&automaton)));
        }
        let automaton = ChainAutomaton::new(chains.clone());
        let graph = BeliefGraph::new(Arc::clone(&automaton));
        Self::Graphs(Box::new(Graphs {
            automaton,
            keys: Interner::default(),
            key: Vec::new(),
            graph,
            loaded: None,
        }))
    }

    /// A graph, and the node of it that is `stored`.
    #[inline]
    pub fn load(&mut self, stored: Stored) -> (&BeliefGraph, BeliefNode) {
        match self {
            Self::Forest(forest) => (forest.graph(), BeliefNode(stored.0)),
            Self::Graphs(graphs) => {
                let graph = graphs.load(stored);
                (graph, graph.roots[0])
            }
        }
    }

    /// The set one `link` inside `stored`, if all situations number their sets alike.
    #[inline]
    pub fn shared_set(&self, stored: Stored, link: Link) -> Option<SetId> {
        let Self::Forest(forest) = self else { return None };
        forest.graph().follow(BeliefNode(stored.0), link)
    }

    /// What `step`, which leads to this real `picture`, makes of `stored`.
    #[inline]
    pub fn advance(
        &mut self,
        engine: &mut Engine,
        step: GraphStep<'_>,
        stored: Stored,
        picture: PictureId,
    ) -> Result<Stored, Unanswered> {
        match self {
            Self::Forest(forest) => {
                let real = Continuation { before: BeliefNode(stored.0), picture };
                let Root { edges, .. } = forest.advance_from(engine, step, real)?;
                Ok(Stored(
                    forest.node(picture, forest.graph().nodes[real.before.index()].place, &edges).0,
                ))
            }
            Self::Graphs(graphs) => {
                let before = graphs.load(stored);
                let next = engine.advance(
                    step,
                    before,
                    &[Continuation { before: before.roots[0], picture }],
                    &before.automaton,
                )?;
                let minimal = engine.minimal(next)?;
                Ok(graphs.intern(engine, minimal))
            }
        }
    }

    /// The `real` node of the graph that was last loaded, with its new picture. `step` has the present time.
    pub fn take_for_real(
        &mut self,
        engine: &mut Engine,
        step: GraphStep<'_>,
        real: Continuation,
    ) -> Result<Stored, Unanswered> {
        match self {
            Self::Forest(forest) => {
                let (place, edges) = (
                    forest.graph().nodes[real.before.index()].place,
                    forest.graph().edges(real.before).to_vec(),
                );
                Ok(Stored(forest.node(real.picture, place, &edges).0))
            }
            Self::Graphs(graphs) => {
                let part = engine.part(
                    step,
                    &graphs.graph,
                    &[real],
                    &graphs.automaton,
                    Missing::Forgotten,
                )?;
                Ok(graphs.intern(engine, part))
            }
        }
    }

    /// Takes in the possibilities one `link` inside `occasion`, and gives them in a graph that counts as loaded.
    pub fn import(
        &mut self,
        engine: &mut Engine,
        occasion: Occasion<'_>,
        link: Link,
    ) -> Result<Vec<Continuation>, Unanswered> {
        let set = occasion.graph.follow(occasion.node, link).ok_or(Unanswered::Forgotten)?;
        match self {
            Self::Forest(forest) => {
                let place = forest
                    .graph()
                    .automaton
                    .links(PlaceId::ROOT)
                    .iter()
                    .find(|own| own.0 == link)
                    .ok_or(Unanswered::Forgotten)?
                    .1;
                let set = Import { forest, engine, occasion, sets: HashMap::default() }
                    .set(set, place)?;
                Ok(forest.graph().continuations(set).collect())
            }
            Self::Graphs(graphs) => {
                let mut whole = occasion.graph.clone();
                whole.move_pictures(occasion.pictures, &mut engine.pictures);
                let members = whole.continuations(set).collect();
                (graphs.graph, graphs.loaded) = (whole, None);
                Ok(members)
            }
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Forest(forest) => forest.bytes(),
            Self::Graphs(graphs) => graphs.keys.bytes(),
        }
    }
}

impl Graphs {
    fn load(&mut self, stored: Stored) -> &BeliefGraph {
        if self.loaded.replace(stored) != Some(stored) {
            let mut key = self.keys.get(stored.0);
            self.graph.reset(&self.automaton);
            self.graph.read(&mut key, PictureId);
            self.graph.roots.push(BeliefNode(take(&mut key)));
        }
        &self.graph
    }

    fn intern(&mut self, engine: &mut Engine, graph: BeliefGraph) -> Stored {
        self.key.clear();
        graph.write(&mut self.key, |picture| picture.0);
        put(&mut self.key, graph.roots[0].0);
        engine.recycle(graph);
        Stored(self.keys.intern(&self.key))
    }
}

/// Copies a part of another graph into a forest.
struct Import<'a> {
    forest: &'a mut Forest,
    engine: &'a mut Engine,
    occasion: Occasion<'a>,
    /// For a set of that graph and a place, its copy.
    sets: HashMap<(SetId, PlaceId), SetId>,
}

impl Import<'_> {
    fn set(&mut self, set: SetId, place: PlaceId) -> Result<SetId, Unanswered> {
        if let Some(&known) = self.sets.get(&(set, place)) {
            return Ok(known);
        }
        let (Occasion { graph, pictures, .. }, automaton) =
            (self.occasion, Arc::clone(&self.forest.graph().automaton));
        let mut members = SmallVec::new();
        for &member in graph.members(set) {
            self.engine.keep_to_limits()?;
            let edge = |&(link, inner): &(Link, PlaceId)| {
                self.set(graph.follow(member, link).ok_or(Unanswered::Forgotten)?, inner)
            };
            let edges =
                automaton.links(place).iter().map(edge).collect::<Result<SmallVec<[_; 8]>, _>>()?;
            let picture = self.engine.pictures.import(pictures, graph.picture(member));
            members.push(self.forest.node(picture, place, &edges));
        }
        let copy = self.forest.set(&mut members);
        self.sets.insert((set, place), copy);
        Ok(copy)
    }
}
