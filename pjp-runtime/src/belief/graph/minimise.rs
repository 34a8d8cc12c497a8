//! Merging the nodes that no formula tells apart, and putting the rest in a canonical order.
//!
//! This is bisimulation by colour refinement. Hashes only propose the classes: a node is merged
//! into another once it is seen to have the same picture and the same sets.

use foldhash::HashMap;

use super::interner::Interner;
use super::pictures::PictureTable;
use super::structure::{BeliefGraph, SetId};
use crate::belief::bytes::mix;
use crate::budget::{self, Limit, Meter};
use crate::code::BeliefNode;
use crate::task::PlaceId;

/// Memory for minimising graphs.
#[derive(Default)]
pub(super) struct Minimiser {
    colours: Vec<u64>,
    refined: Vec<u64>,
    set_colours: Vec<u64>,
    /// For each node the number of its class, and for each class its first node.
    classes: Vec<u32>,
    firsts: Vec<BeliefNode>,
    numbers: HashMap<u64, u32>,
    /// For each class, the last set in which it was counted.
    counted: Vec<u32>,
    meter: Meter,
}

impl Minimiser {
    /// Makes `minimal` the smallest graph that is bisimilar to `graph`, root by root. False if two
    /// colours collided, and `graph` must stay as it is.
    pub fn minimise(
        &mut self,
        graph: &BeliefGraph,
        pictures: &PictureTable,
        minimal: &mut BeliefGraph,
    ) -> Result<bool, Limit> {
        self.colours.clear();
        self.colours.extend(
            graph.nodes.iter().map(|node| mix(pictures.hash(node.picture), node.place.0.into())),
        );
        self.refined.clone_from(&self.colours);
        let mut count = self.classify();
        // The colours kept are those of the last round that split a class, as in any bisimilar graph.
        while count < graph.nodes.len() {
            if self.meter.is_due(graph.edges.len() + graph.members.len()) {
                budget::check(0)?;
            }
            self.refine(graph, count);
            let before = std::mem::replace(&mut count, self.classify());
            if count <= before {
                break;
            }
            self.colours.clone_from(&self.refined);
        }
        Ok(self.build(graph, minimal))
    }

    /// Numbers the refined colours, and says how many there are.
    fn classify(&mut self) -> usize {
        self.numbers.clear();
        self.classes.clear();
        self.firsts.clear();
        for (node, &colour) in (0..).map(BeliefNode).zip(&self.refined) {
            let class = *self.numbers.entry(colour).or_insert(self.firsts.len() as u32);
            if class as usize == self.firsts.len() {
                self.firsts.push(node);
            }
            self.classes.push(class);
        }
        self.firsts.len()
    }

    fn refine(&mut self, graph: &BeliefGraph, count: usize) {
        self.counted.clear();
        self.counted.resize(count, u32::MAX);
        self.set_colours.clear();
        for set in graph.sets() {
            let is_new = |&&member: &&BeliefNode| {
                std::mem::replace(&mut self.counted[self.classes[member.index()] as usize], set.0)
                    != set.0
            };
            let distinct = graph.members(set).iter().filter(is_new);
            self.set_colours.push(
                distinct.fold(0, |sum, &member| sum.wrapping_add(self.colours[member.index()])),
            );
        }
        for (node, colour) in graph.ids().zip(&mut self.refined) {
            *colour = graph
                .edges(node)
                .iter()
                .fold(*colour, |colour, &set| mix(colour, self.set_colours[set.index()]));
        }
    }

    fn build(&mut self, graph: &BeliefGraph, minimal: &mut BeliefGraph) -> bool {
        let Self { colours, classes, firsts, counted: positions, .. } = self;
        // A graph that is built plain is not minimised, so one that becomes plain takes the same order.
        let is_plain = graph.automaton.is_plain(firsts.len());
        firsts.sort_unstable_by_key(|&node| {
            let place = graph.nodes[node.index()].place;
            let order =
                if is_plain { graph.automaton.rank(place).into() } else { colours[node.index()] };
            // The roots of a tree come first, so that the order of the rest does not depend on them.
            (place != PlaceId::ROOT, order)
        });
        positions.resize(firsts.len(), 0);
        (0..)
            .zip(&*firsts)
            .for_each(|(position, &node)| positions[classes[node.index()] as usize] = position);
        let image = |node: BeliefNode| BeliefNode(positions[classes[node.index()] as usize]);

        minimal.reset(&graph.automaton);
        minimal.roots.extend(graph.roots.iter().map(|&root| image(root)));
        let (mut sets, mut images, mut members) =
            (Interner::default(), vec![u32::MAX; graph.ends.len()], Vec::new());
        let mut image_of_set = |set: SetId| {
            if images[set.index()] == u32::MAX {
                members.clear();
                members.extend(graph.members(set).iter().map(|&member| image(member)));
                members.sort_unstable();
                members.dedup();
                images[set.index()] = sets.intern(&members);
            }
            SetId(images[set.index()])
        };
        for &node in &*firsts {
            minimal.add_node(graph.picture(node), graph.nodes[node.index()].place);
            minimal.edges.extend(graph.edges(node).iter().map(|&set| image_of_set(set)));
        }
        let is_alike = |node: BeliefNode| {
            let (own, other) = (graph.nodes[node.index()], minimal.nodes[image(node).index()]);
            (own.picture, own.place) == (other.picture, other.place)
                && graph
                    .edges(node)
                    .iter()
                    .map(|&set| image_of_set(set))
                    .eq(minimal.edges(image(node)).iter().copied())
        };
        let is_sound = firsts.len() == graph.nodes.len() || graph.ids().all(is_alike);
        for set in 0..sets.len() as u32 {
            minimal.add_set(sets.get(set).iter().copied());
        }
        is_sound
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::belief::chains::Chains;
    use crate::belief::graph::structure::ChainAutomaton;
    use crate::task::{AgentId, Group, Link, PlaceId, Semantics};
    use crate::tiny::{COIN, INITIAL, signature};

    /// The bytes of the minimal form of one agent's graph, and its number of nodes. Each node is given as its
    /// coin and the nodes that the agent holds possible there.
    fn minimal(nodes: &[(u8, &[u32])]) -> (Vec<u8>, usize) {
        let mut pictures = PictureTable::new(&signature(Semantics::Forward), &INITIAL, |_| true);
        let coins = [0.0, 1.0].map(|coin| {
            let mut state = INITIAL;
            state[COIN.index()] = coin;
            pictures.intern_state(&state)
        });
        let mut graph = BeliefGraph::new(ChainAutomaton::new(Chains::All(vec![Link::belief(
            Group::of(AgentId(0)),
        )])));
        for &(coin, possible) in nodes {
            graph.add_node(coins[usize::from(coin)], PlaceId::ROOT);
            let set = graph.add_set(possible.iter().copied().map(BeliefNode));
            graph.add_edge(set);
        }
        let (mut result, mut bytes) = (graph.clone(), Vec::new());
        assert_eq!(Minimiser::default().minimise(&graph, &pictures, &mut result), Ok(true));
        result.write(&mut bytes, |picture| picture.0);
        (bytes, result.nodes.len())
    }

    #[test]
    fn a_cycle_of_equal_pictures_is_one_node() {
        assert_eq!(minimal(&[(0, &[1]), (0, &[2]), (0, &[0, 1])]), minimal(&[(0, &[0])]));
    }

    #[test]
    fn nodes_that_differ_only_three_links_in_stay_apart() {
        assert_eq!(minimal(&[(0, &[1]), (0, &[2]), (0, &[3]), (1, &[3]), (0, &[4])]).1, 5);
    }

    #[test]
    fn the_order_of_the_nodes_does_not_show() {
        let unsure = minimal(&[(0, &[0, 1]), (1, &[1])]);
        assert_eq!(unsure, minimal(&[(1, &[2]), (0, &[2, 1, 0]), (1, &[0])]));
        assert_ne!(unsure, minimal(&[(0, &[0, 1]), (1, &[0, 1])]));
    }
}
