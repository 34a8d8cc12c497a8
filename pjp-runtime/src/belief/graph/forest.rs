//! The beliefs along a tree of chains, for many times or many situations at once.
//!
//! In a tree of chains no set holds a node above it. So each node and each set can be stored once, by what it
//! holds, and is minimal as it is built. What a set becomes follows from the set and from what its observer takes
//! from the step. That is remembered, so a step costs only as much as it changes.

use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::HashMap;
use foldhash::fast::FixedState;
use hashbrown::HashTable;
use smallvec::SmallVec;

use super::actions::NumberedActions;
use super::by_link::{ByNumber, emptied, table_bytes};
use super::caches::{CachesId, InForce, Percept, StepTime};
use super::engine::Engine;
use super::layer::PROVISIONAL;
use super::pictures::PictureId;
use super::reader::GraphReader;
use super::sight::SightKey;
use super::step::GraphStep;
use super::structure::{BeliefGraph, ChainAutomaton, Continuation, SetId};
use super::telling::Teller;
use super::update::{Observer, Update};
use crate::belief::bytes::mix;
use crate::belief::unanswered::Unanswered;
use crate::code::BeliefNode;
use crate::task::PlaceId;

/// A forest is built by recursion, so it serves only chains up to this length.
const DEEPEST: usize = 32;

/// The node of a forest that stands for the real state. It alone is overwritten.
pub(super) const ROOT: BeliefNode = BeliefNode(0);

/// A real state, with the set of each observer there.
#[derive(Clone)]
pub(crate) struct Root {
    pub picture: PictureId,
    pub edges: SmallVec<[SetId; 4]>,
}

/// For each set of another graph, its number in a forest if it has been imported.
pub(super) type Imported = Vec<Option<SetId>>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SetStep {
    set: SetId,
    percept: Percept,
    time: StepTime,
}

/// Nodes and sets that are each stored once.
#[derive(Clone)]
pub(crate) struct Forest {
    /// All nodes and sets so far. Formulas read it from its root.
    graph: BeliefGraph,
    nodes: HashTable<BeliefNode>,
    sets: HashTable<SetId>,
    /// For each set, the number of nodes in and below it if none were shared.
    sizes: Vec<u32>,
    steps: HashMap<SetStep, SetId>,
    /// For a set, the latest sight under which all in and below it is [at rest](Update::advance).
    rests_under: ByNumber,
    /// The caches whose numbers the steps use, and for each place the numbers of its links there.
    caches: Option<CachesId>,
    link_numbers: Vec<Vec<u32>>,
    /// Memory for the members of a set at each depth.
    members: Vec<Vec<Continuation>>,
}

impl Forest {
    /// Whether a forest can have the chains of `automaton`.
    pub fn serves(automaton: &ChainAutomaton) -> bool {
        automaton.places() > 1 && automaton.depth() <= DEEPEST
    }

    /// A forest with nothing but a root, which must be set before it is read.
    pub fn empty(automaton: &Arc<ChainAutomaton>) -> Self {
        let mut graph = BeliefGraph::new(Arc::clone(automaton));
        graph.roots.push(ROOT);
        graph.add_node(PictureId(0), PlaceId::ROOT);
        automaton.links(PlaceId::ROOT).iter().for_each(|_| graph.add_edge(SetId(0)));
        Self {
            graph,
            nodes: HashTable::new(),
            sets: HashTable::new(),
            sizes: Vec::new(),
            steps: HashMap::default(),
            rests_under: ByNumber::default(),
            caches: None,
            link_numbers: Vec::new(),
            members: Vec::new(),
        }
    }

    /// The forest of what the first root of `graph` leads to, with the number that `picture` gives each picture.
    pub fn new(graph: &BeliefGraph, picture: impl FnMut(PictureId) -> PictureId) -> Self {
        let mut forest = Self::empty(&graph.automaton);
        forest.fill(graph, picture);
        forest
    }

    /// Keeps only what its root leads to, with the number that `picture` gives each picture. It keeps room for as
    /// much as it had.
    pub(super) fn clear_out(&mut self, picture: impl FnMut(PictureId) -> PictureId) {
        let old = std::mem::replace(self, Self::empty(&self.graph.automaton));
        self.nodes = HashTable::with_capacity(old.nodes.len());
        self.sets = HashTable::with_capacity(old.sets.len());
        self.steps = emptied(old.steps);
        self.fill(&old.graph, picture);
    }

    fn fill(&mut self, graph: &BeliefGraph, mut picture: impl FnMut(PictureId) -> PictureId) {
        let root = self.import_root(graph, graph.roots[0], &mut Imported::new(), &mut picture);
        self.set_root(&root);
    }

    #[inline]
    pub fn graph(&self) -> &BeliefGraph {
        &self.graph
    }

    /// The graph, of a forest that has taken no step and so holds nothing else.
    pub fn into_graph(self) -> BeliefGraph {
        self.graph
    }

    #[inline]
    pub fn set_root(&mut self, root: &Root) {
        self.graph.nodes[ROOT.index()].picture = root.picture;
        self.graph.edges[..root.edges.len()].copy_from_slice(&root.edges);
    }

    /// A `root` of `graph`, with its sets imported.
    pub(super) fn import_root(
        &mut self,
        graph: &BeliefGraph,
        root: BeliefNode,
        imported: &mut Imported,
        picture: &mut impl FnMut(PictureId) -> PictureId,
    ) -> Root {
        let edges = graph
            .edges(root)
            .iter()
            .map(|&set| self.import(graph, set, imported, picture))
            .collect();
        Root { picture: picture(graph.picture(root)), edges }
    }

    /// The number here of a `set` of `graph`.
    pub(super) fn import(
        &mut self,
        graph: &BeliefGraph,
        set: SetId,
        imported: &mut Imported,
        picture: &mut impl FnMut(PictureId) -> PictureId,
    ) -> SetId {
        if let Some(&Some(known)) = imported.get(set.index()) {
            return known;
        }
        let member = |&node: &BeliefNode| {
            let Root { picture, edges } = self.import_root(graph, node, imported, picture);
            self.node(picture, graph.nodes[node.index()].place, &edges)
        };
        let mut members = graph.members(set).iter().map(member).collect();
        let own = self.set(&mut members);
        imported.resize(imported.len().max(set.index() + 1), None);
        *imported[set.index()].insert(own)
    }

    #[inline]
    pub(super) fn node(
        &mut self,
        picture: PictureId,
        place: PlaceId,
        edges: &[SetId],
    ) -> BeliefNode {
        let graph = &mut self.graph;
        let hash = |picture: PictureId, place: PlaceId, edges: &[SetId]| {
            edges
                .iter()
                .fold(mix(picture.0.into(), place.0.into()), |hash, set| mix(hash, set.0.into()))
        };
        let is_it = |&node: &BeliefNode| {
            let own = graph.nodes[node.index()];
            own.picture == picture && own.place == place && graph.edges(node).iter().eq(edges)
        };
        if let Some(&known) = self.nodes.find(hash(picture, place, edges), is_it) {
            return known;
        }
        let node = graph.add_node(picture, place);
        graph.edges.extend_from_slice(edges);
        self.nodes.insert_unique(hash(picture, place, edges), node, |&own| {
            hash(graph.picture(own), graph.nodes[own.index()].place, graph.edges(own))
        });
        node
    }

    #[inline]
    pub(super) fn set(&mut self, members: &mut SmallVec<[BeliefNode; 16]>) -> SetId {
        members.sort_unstable();
        members.dedup();
        let hash = |members: &[BeliefNode]| FixedState::default().hash_one(members);
        let own_hash = hash(members);
        if let Some(&known) =
            self.sets.find(own_hash, |&set| self.graph.members(set) == &members[..])
        {
            return known;
        }
        let size = members
            .iter()
            .fold(0_u32, |size, &node| size.saturating_add(self.size(self.graph.edges(node))));
        self.sizes.push(size);
        let set = self.graph.add_set(members.iter().copied());
        self.sets.insert_unique(own_hash, set, |&own| hash(self.graph.members(own)));
        set
    }

    /// The number of nodes from one with these `edges` on, if none were shared.
    #[inline]
    fn size(&self, edges: &[SetId]) -> u32 {
        edges.iter().fold(1, |size, set| size.saturating_add(self.sizes[set.index()]))
    }

    /// The root that follows its own by `step`, which leads to this real `picture` and which no newcomer misses.
    #[inline]
    pub fn advance(
        &mut self,
        engine: &mut Engine,
        step: GraphStep<'_>,
        picture: PictureId,
    ) -> Result<Root, Unanswered> {
        self.advance_from(engine, step, Continuation { before: ROOT, picture })
    }

    /// The same, where any node is taken for the real state.
    pub(super) fn advance_from(
        &mut self,
        engine: &mut Engine,
        step: GraphStep<'_>,
        real: Continuation,
    ) -> Result<Root, Unanswered> {
        let place = self.graph.nodes[real.before.index()].place;
        if self.caches.replace(engine.caches.id) != Some(engine.caches.id) {
            let automaton = &self.graph.automaton;
            let numbers = |place| {
                automaton
                    .links(PlaceId::new(place))
                    .iter()
                    .map(|own| engine.number(own.0))
                    .collect()
            };
            self.link_numbers = (0..automaton.places()).map(numbers).collect();
            self.steps.clear();
            self.rests_under = ByNumber::default();
        }
        let (actions, time) = (engine.number_actions(step), engine.tables.time_that_matters(step));
        let most_nodes = self.graph.nodes.len().saturating_add(engine.limit);
        let mut growth = Growth { forest: self, engine, step, actions: &actions, time, most_nodes };
        let mut root = Root { picture: real.picture, edges: SmallVec::new() };
        let grown = growth.edges(real, place, actions.real, &mut root.edges);
        engine.unfinished = 0;
        grown?;
        // A real state is no possibility.
        if self.size(&root.edges) as usize - 1 > engine.limit && self.count(&root) > engine.limit {
            return Err(Unanswered::TooMany);
        }
        Ok(root)
    }

    /// The number of different nodes below `root`.
    fn count(&self, root: &Root) -> usize {
        let (mut met, mut open) = (foldhash::HashSet::default(), root.edges.to_vec());
        let mut opened: foldhash::HashSet<_> = open.iter().copied().collect();
        while let Some(set) = open.pop() {
            for &node in self.graph.members(set).iter().filter(|&&node| met.insert(node)) {
                open.extend(self.graph.edges(node).iter().filter(|&&inner| opened.insert(inner)));
            }
        }
        met.len()
    }

    pub fn bytes(&self) -> usize {
        self.graph.bytes()
            + self.nodes.allocation_size()
            + self.sets.allocation_size()
            + size_of_val(&*self.sizes)
            + table_bytes(&self.steps)
            + self.rests_under.bytes()
    }
}

/// One step of a forest.
struct Growth<'a> {
    forest: &'a mut Forest,
    engine: &'a mut Engine,
    step: GraphStep<'a>,
    actions: &'a NumberedActions,
    time: StepTime,
    /// With more nodes than this, the step alone has added more than the limit.
    most_nodes: usize,
}

impl Growth<'_> {
    /// Gives `edges` the sets inside the node at `place` that is the continuation `outer`. Says whether all are at rest.
    fn edges(
        &mut self,
        outer: Continuation,
        place: PlaceId,
        in_force: InForce,
        edges: &mut SmallVec<[SetId; 4]>,
    ) -> Result<bool, Unanswered> {
        edges.clear();
        edges.extend_from_slice(self.forest.graph.edges(outer.before));
        let mut is_at_rest = true;
        for (position, set) in edges.iter_mut().enumerate() {
            let graph = &self.forest.graph;
            let (link, inner) = graph.automaton.links(place)[position];
            let number = self.forest.link_numbers[place.index()][position];
            let inside = SightKey {
                outer: outer.picture,
                link,
                number,
                waiting: 0,
                chain: None,
                place: inner,
            };
            let teller = Teller {
                step: self.step,
                actions: self.actions,
                before: &GraphReader::new(self.step.world, graph, &[]),
            };
            let percept = teller.percept(self.engine, outer.before, in_force, &inside);
            let rests = |forest: &Forest, set: SetId| {
                forest.rests_under.get(set.index()) == Some(percept.sight)
            };
            if percept.in_force == InForce::default() && rests(self.forest, *set) {
                continue;
            }
            let key = SetStep { set: *set, percept, time: self.time };
            *set = match self.forest.steps.get(&key) {
                Some(&known) => known,
                None => self.new_set(key, &inside)?,
            };
            is_at_rest &= rests(self.forest, *set);
        }
        Ok(is_at_rest)
    }

    /// Works a step of a set out.
    #[inline(never)]
    fn new_set(&mut self, key: SetStep, inside: &SightKey) -> Result<SetId, Unanswered> {
        let (mut members, graph) =
            (self.forest.members.pop().unwrap_or_default(), &self.forest.graph);
        let inside @ SightKey { place, .. } = *inside;
        members.clear();
        members.extend(graph.continuations(key.set));
        let is_innermost = graph.automaton.links(place).is_empty();
        let before = &GraphReader::new(self.step.world, graph, &[]);
        let mut is_at_rest = Update::new(self.engine, self.step, before, self.actions, PROVISIONAL)
            .advance(&Observer { inside, percept: key.percept, is_innermost }, &mut members)?;
        let (mut nodes, mut edges) = (SmallVec::new(), SmallVec::new());
        for &member in &members {
            if !is_innermost {
                is_at_rest &= self.edges(member, place, key.percept.in_force, &mut edges)?;
            } else if member.picture == self.forest.graph.picture(member.before) {
                nodes.push(member.before);
                continue;
            }
            nodes.push(self.forest.node(member.picture, place, &edges));
            if self.forest.graph.nodes.len() > self.most_nodes {
                return Err(Unanswered::TooMany);
            }
            if self.engine.is_check_due() {
                self.engine.unfinished = self.forest.bytes();
                self.engine.check_limits(0)?;
            }
        }
        self.forest.members.push(members);
        let set = self.forest.set(&mut nodes);
        self.forest.steps.insert(key, set);
        if is_at_rest {
            self.forest.rests_under.insert(set.index(), key.percept.sight);
        }
        Ok(set)
    }
}
