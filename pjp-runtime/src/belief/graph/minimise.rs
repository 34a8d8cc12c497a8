//! Merging the nodes that no formula tells apart, and putting the rest in a canonical order.
//!
//! This is bisimulation by colour refinement. Hashes only propose the classes: a node is merged
//! into another once it is seen to have the same picture and the same sets.

use foldhash::HashMap;

use super::interner::Interner;
use super::pictures::PictureTable;
use super::structure::BeliefGraph;
use crate::belief::bytes::mix;
use crate::budget::{self, Limit, Meter};

/// Memory for minimising graphs.
#[derive(Default)]
pub(super) struct Minimiser {
    colours: Vec<u64>,
    refined: Vec<u64>,
    set_colours: Vec<u64>,
    /// For each node the number of its class, and for each class its first node.
    classes: Vec<u32>,
    firsts: Vec<u32>,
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
            graph.nodes.iter().map(|node| mix(pictures.hash(node.picture), node.place.into())),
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
        for (node, &colour) in (0..).zip(&self.refined) {
            let class = *self.numbers.entry(colour).or_insert(self.firsts.len() as u32);
            self.firsts.extend((class as usize == self.firsts.len()).then_some(node));
            self.classes.push(class);
        }
        self.firsts.len()
    }

    fn refine(&mut self, graph: &BeliefGraph, count: usize) {
        self.counted.clear();
        self.counted.resize(count, u32::MAX);
        self.set_colours.clear();
        for set in 0..graph.sets() {
            let is_new = |&&member: &&u32| {
                std::mem::replace(&mut self.counted[self.classes[member as usize] as usize], set)
                    != set
            };
            let distinct = graph.members(set).iter().filter(is_new);
            self.set_colours.push(
                distinct.fold(0, |sum, &member| sum.wrapping_add(self.colours[member as usize])),
            );
        }
        for (node, colour) in (0..).zip(&mut self.refined) {
            *colour = graph
                .edges(node)
                .iter()
                .fold(*colour, |colour, &set| mix(colour, self.set_colours[set as usize]));
        }
    }

    fn build(&mut self, graph: &BeliefGraph, minimal: &mut BeliefGraph) -> bool {
        let Self { colours, classes, firsts, counted: positions, .. } = self;
        // A graph that is built plain is not minimised, so one that becomes plain takes the same order.
        let is_plain = graph.automaton.is_plain(firsts.len());
        firsts.sort_unstable_by_key(|&node| {
            if is_plain {
                graph.automaton.rank(graph.nodes[node as usize].place).into()
            } else {
                colours[node as usize]
            }
        });
        positions.resize(firsts.len(), 0);
        (0..)
            .zip(&*firsts)
            .for_each(|(position, &node)| positions[classes[node as usize] as usize] = position);
        let image = |node: u32| positions[classes[node as usize] as usize];

        minimal.reset(&graph.automaton);
        minimal.roots.extend(graph.roots.iter().map(|&root| image(root)));
        let (mut sets, mut images, mut members) =
            (Interner::default(), vec![u32::MAX; graph.ends.len()], Vec::new());
        let mut image_of_set = |set: u32| {
            if images[set as usize] == u32::MAX {
                members.clear();
                members.extend(graph.members(set).iter().map(|&member| image(member)));
                members.sort_unstable();
                members.dedup();
                images[set as usize] = sets.intern(&members);
            }
            images[set as usize]
        };
        for &node in &*firsts {
            minimal.add_node(graph.picture(node), graph.nodes[node as usize].place);
            minimal.edges.extend(graph.edges(node).iter().map(|&set| image_of_set(set)));
        }
        let is_alike = |node: u32| {
            let (own, other) = (graph.nodes[node as usize], minimal.nodes[image(node) as usize]);
            (own.picture, own.place) == (other.picture, other.place)
                && graph
                    .edges(node)
                    .iter()
                    .map(|&set| image_of_set(set))
                    .eq(minimal.edges(image(node)).iter().copied())
        };
        let is_sound =
            firsts.len() == graph.nodes.len() || (0..graph.nodes.len() as u32).all(is_alike);
        for set in 0..sets.len() as u32 {
            minimal.add_set(sets.get(set).iter().copied());
        }
        is_sound
    }
}
