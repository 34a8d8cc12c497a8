//! All that is believed at one time.

use std::sync::Arc;

use super::pictures::{PictureId, PictureTable};
use crate::belief::chains::Chains;
use crate::code::BeliefNode;
use crate::task::{Link, PlaceId};

/// Some chains, as the links that lead on from each *place*. A tree has a place for each chain, and
/// all chains share one.
pub(crate) struct ChainAutomaton {
    pub chains: Chains,
    /// For each place, each link with the place that it leads to.
    places: Vec<Vec<(Link, PlaceId)>>,
    /// For each place, its position in breadth-first order, which is the order in which a step builds nodes.
    ranks: Vec<u32>,
    /// The length of the longest chain of a tree.
    depth: usize,
}

impl ChainAutomaton {
    pub fn new(chains: Chains) -> Arc<Self> {
        let places = match &chains {
            Chains::All(links) => vec![links.iter().map(|&link| (link, PlaceId::ROOT)).collect()],
            Chains::Tree(branches) => {
                let mut places = vec![Vec::new(); branches.len() + 1];
                (1..).zip(branches).for_each(|(place, branch)| {
                    places[branch.parent as usize].push((branch.link, PlaceId(place)));
                });
                places
            }
        };
        let (mut order, mut ranks) = (vec![0], vec![0; places.len()]);
        for rank in 0..places.len() {
            let place = order[rank];
            ranks[place] = rank as u32;
            order.extend(places[place].iter().map(|&(_, inner)| inner.index()));
        }
        let mut depths = vec![0; places.len()];
        if let Chains::Tree(branches) = &chains {
            (1..)
                .zip(branches)
                .for_each(|(place, branch)| depths[place] = depths[branch.parent as usize] + 1);
        }
        Arc::new(Self { chains, places, ranks, depth: depths.into_iter().max().unwrap_or(0) })
    }

    /// A tree of these `chains`, in which places are one if the same link leads to them and the same chains lead on. So equal
    /// beliefs at those are stored once. Only a forest can have it.
    pub(super) fn merged(chains: Chains) -> Arc<Self> {
        let mut tree = Arc::into_inner(Self::new(chains)).expect("it is new");
        let mut known = foldhash::HashMap::default();
        // A place comes after the one that leads to it.
        for place in (0..tree.places.len()).rev() {
            let mut links = std::mem::take(&mut tree.places[place]);
            for (link, inner) in &mut links {
                *inner =
                    *known.entry((*link, tree.places[inner.index()].clone())).or_insert(*inner);
            }
            links.sort_unstable();
            tree.places[place] = links;
        }
        Arc::new(tree)
    }

    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    #[inline]
    pub fn links(&self, place: PlaceId) -> &[(Link, PlaceId)] {
        &self.places[place.index()]
    }

    pub fn places(&self) -> usize {
        self.places.len()
    }

    pub(super) fn rank(&self, place: PlaceId) -> u32 {
        self.ranks[place.index()]
    }

    /// Whether a graph with so many `nodes` is a tree with one for each chain, and so as small as can be.
    pub(super) fn is_plain(&self, nodes: usize) -> bool {
        matches!(self.chains, Chains::Tree(_)) && nodes == self.places()
    }
}

/// The possibilities of one observer at some nodes, by their number in a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SetId(pub u32);

impl SetId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a node continues if there was none before it.
pub(super) const NO_NODE: BeliefNode = BeliefNode(u32::MAX);

/// A picture, and the node of the graph before that it continues.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Continuation {
    pub before: BeliefNode,
    pub picture: PictureId,
}

/// A possibility, or a real state.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub picture: PictureId,
    pub place: PlaceId,
    /// Where its edges start. It has one for each link from its place.
    pub(super) edges: u32,
}

/// Pictures, with an edge from each to the set of an observer's possibilities there.
#[derive(Clone)]
pub(crate) struct BeliefGraph {
    pub automaton: Arc<ChainAutomaton>,
    /// The nodes that are taken for the real state. There are several where an agent plans on its
    /// possibilities.
    pub roots: Vec<BeliefNode>,
    pub nodes: Vec<Node>,
    /// The set that each edge leads to.
    pub(super) edges: Vec<SetId>,
    /// The members of all sets, and where each set ends.
    pub(super) members: Vec<BeliefNode>,
    pub(super) ends: Vec<u32>,
}

impl BeliefGraph {
    pub fn new(automaton: Arc<ChainAutomaton>) -> Self {
        Self {
            automaton,
            roots: Vec::new(),
            nodes: Vec::new(),
            edges: Vec::new(),
            members: Vec::new(),
            ends: Vec::new(),
        }
    }

    /// Empties it for reuse.
    pub(super) fn reset(&mut self, automaton: &Arc<ChainAutomaton>) {
        if !Arc::ptr_eq(&self.automaton, automaton) {
            self.automaton = Arc::clone(automaton);
        }
        self.clear();
    }

    fn clear(&mut self) {
        self.nodes.clear();
        self.roots.clear();
        self.edges.clear();
        self.members.clear();
        self.ends.clear();
    }

    /// Adds a node. Its edges are added later, in the order of the nodes.
    #[inline]
    pub fn add_node(&mut self, picture: PictureId, place: PlaceId) -> BeliefNode {
        let edges = self
            .nodes
            .last()
            .map_or(0, |last| last.edges + self.automaton.links(last.place).len() as u32);
        self.nodes.push(Node { picture, place, edges });
        BeliefNode(self.nodes.len() as u32 - 1)
    }

    #[inline]
    pub fn add_edge(&mut self, set: SetId) {
        self.edges.push(set);
    }

    #[inline]
    pub fn add_set(&mut self, members: impl IntoIterator<Item = BeliefNode>) -> SetId {
        self.members.extend(members);
        self.ends.push(self.members.len() as u32);
        SetId(self.ends.len() as u32 - 1)
    }

    #[inline]
    pub fn picture(&self, node: BeliefNode) -> PictureId {
        self.nodes[node.index()].picture
    }

    /// The set for each link from the place of `node`.
    #[inline]
    pub fn edges(&self, node: BeliefNode) -> &[SetId] {
        let Node { place, edges, .. } = self.nodes[node.index()];
        &self.edges[edges as usize..][..self.automaton.links(place).len()]
    }

    /// The set one `link` from `node`, if the graph has that link there.
    #[inline]
    pub fn follow(&self, node: BeliefNode, link: Link) -> Option<SetId> {
        let Node { place, edges, .. } = self.nodes[node.index()];
        let position = self.automaton.links(place).iter().position(|own| own.0 == link)?;
        Some(self.edges[edges as usize + position])
    }

    #[inline]
    pub fn members(&self, set: SetId) -> &[BeliefNode] {
        let start = set.0.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.members[start as usize..self.ends[set.index()] as usize]
    }

    /// Each member of `set` as a continuation of itself.
    #[inline]
    pub fn continuations(&self, set: SetId) -> impl Iterator<Item = Continuation> {
        self.members(set)
            .iter()
            .map(|&before| Continuation { before, picture: self.picture(before) })
    }

    pub fn sets(&self) -> impl ExactSizeIterator<Item = SetId> + use<> {
        (0..self.ends.len() as u32).map(SetId)
    }

    pub fn ids(&self) -> impl Iterator<Item = BeliefNode> + use<> {
        (0..self.nodes.len() as u32).map(BeliefNode)
    }

    /// The nodes at the end of `chain` from the first root, each once.
    pub fn reached(&self, chain: &[Link]) -> Vec<BeliefNode> {
        chain.iter().fold(vec![self.roots[0]], |nodes, &link| {
            let mut sets: Vec<_> =
                nodes.into_iter().filter_map(|node| self.follow(node, link)).collect();
            sets.sort_unstable();
            sets.dedup();
            let mut inner: Vec<_> =
                sets.into_iter().flat_map(|set| self.members(set)).copied().collect();
            inner.sort_unstable();
            inner.dedup();
            inner
        })
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.nodes)
            + size_of::<u32>()
                * (self.roots.len() + self.edges.len() + self.members.len() + self.ends.len())
    }

    /// Gives its pictures, which are `from` one table, their numbers in the table that they go `into`.
    pub fn move_pictures(&mut self, from: &PictureTable, into: &mut PictureTable) {
        self.nodes.iter_mut().for_each(|node| node.picture = into.import(from, node.picture));
    }

    /// Keeps each root once.
    pub fn merge_roots(&mut self) {
        self.roots.sort_unstable();
        self.roots.dedup();
    }

    /// Appends all but its roots. Each picture is written as its `number`.
    pub fn write(&self, bytes: &mut Vec<u8>, mut number: impl FnMut(PictureId) -> u32) {
        put(bytes, self.nodes.len() as u32);
        for node in &self.nodes {
            put(bytes, number(node.picture));
            if self.automaton.places() > 1 {
                put(bytes, node.place.0);
            }
        }
        self.edges.iter().for_each(|&set| put(bytes, set.0));
        put(bytes, self.ends.len() as u32);
        for members in self.sets().map(|set| self.members(set)) {
            put(bytes, members.len() as u32);
            for &member in members {
                put(bytes, member.0);
            }
        }
    }

    /// Reads that back, as a graph with no roots.
    pub fn read(&mut self, bytes: &mut &[u8], mut numbered: impl FnMut(u32) -> PictureId) {
        self.clear();
        let mut edges = 0;
        for _ in 0..take(bytes) {
            let picture = numbered(take(bytes));
            let place =
                if self.automaton.places() > 1 { PlaceId(take(bytes)) } else { PlaceId::ROOT };
            self.add_node(picture, place);
            edges += self.automaton.links(place).len();
        }
        self.edges.extend((0..edges).map(|_| SetId(take(bytes))));
        for _ in 0..take(bytes) {
            let count = take(bytes);
            self.add_set((0..count).map(|_| BeliefNode(take(bytes))));
        }
    }
}

/// Appends `number` in seven bits a byte, the lowest first.
#[inline]
pub(super) fn put(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[inline]
pub(super) fn take(bytes: &mut &[u8]) -> u32 {
    let (mut number, mut shift) = (0, 0);
    loop {
        let byte = *bytes.split_off_first().expect("a key is read as it was written");
        number |= u32::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return number;
        }
        shift += 7;
    }
}
