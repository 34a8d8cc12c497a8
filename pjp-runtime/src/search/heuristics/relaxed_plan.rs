//! A plan for the [`Relaxation`], as FF finds one (Hoffmann and Nebel 2001).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;

use super::relaxation::{Kind, Relaxation};
use crate::search::limits::TUNING;

/// What a node misses if any one input will do.
const ANY: u32 = u32::MAX;
/// What gave a node its cost if it held from the start.
const NO_INPUT: u32 = u32::MAX;

/// What one evaluation knows of a node.
#[derive(Clone, Copy)]
struct Mark {
    /// How many inputs it still waits for.
    missing: u32,
    /// The sum of the costs of its inputs, or the least if any will do (Bonet and Geffner 2001).
    cost: u32,
    cheapest_input: u32,
}

#[derive(Clone)]
pub(crate) struct RelaxedPlans {
    relaxation: Relaxation,
    /// The nodes that each node is an input of, and where those of each node and one more start.
    outputs: Vec<u32>,
    starts: Vec<u32>,
    /// The marks before an evaluation, and the nodes that need nothing.
    blank: Vec<Mark>,
    given: Vec<u32>,
    marks: Vec<Mark>,
    /// The nodes whose cost is final and has yet to be passed on, and those whose cost may still fall.
    ready: Vec<u32>,
    open: BinaryHeap<Reverse<(u32, u32)>>,
    in_plan: FixedBitSet,
    /// The moves of the last plan.
    pub preferred: FixedBitSet,
}

impl RelaxedPlans {
    pub fn new(relaxation: Relaxation) -> Self {
        let nodes = &relaxation.nodes;
        let mut edges: Vec<_> = (0..)
            .zip(nodes)
            .flat_map(|(to, node)| node.inputs.iter().map(move |&from| (from, to)))
            .collect();
        edges.sort_unstable();
        let starts = (0..=nodes.len() as u32)
            .map(|node| edges.partition_point(|edge| edge.0 < node) as u32)
            .collect();
        let blank: Vec<_> = nodes
            .iter()
            .map(|node| match node.kind {
                Kind::Any => Mark { missing: ANY, cost: u32::MAX, cheapest_input: NO_INPUT },
                kind => Mark {
                    missing: node.inputs.len() as u32,
                    cost: u32::from(kind != Kind::All),
                    cheapest_input: NO_INPUT,
                },
            })
            .collect();
        let given =
            (0..).zip(&blank).filter(|(_, mark)| mark.missing == 0).map(|(node, _)| node).collect();
        let (marks, ready, open, preferred) = Default::default();
        let (outputs, in_plan) = (
            edges.into_iter().map(|edge| edge.1).collect(),
            FixedBitSet::with_capacity(nodes.len()),
        );
        Self { relaxation, outputs, starts, blank, given, marks, ready, open, in_plan, preferred }
    }

    /// What one plan takes.
    pub fn effort(&self) -> u64 {
        ((self.blank.len() + self.outputs.len()) / TUNING.relaxed_parts_per_node) as u64
    }

    /// The number of moves in a plan from the node with this key, if there is one.
    pub fn length(&mut self, key: &[u8]) -> Option<u32> {
        self.preferred.clear();
        self.find_costs(key)?;
        let Self { relaxation, marks, ready: needed, in_plan, preferred, .. } = self;
        let mut length = 0;
        in_plan.clear();
        needed.push(relaxation.goal);
        while let Some(position) = needed.pop().map(|node| node as usize) {
            if marks[position].cost == 0 || in_plan.put(position) {
                continue;
            }
            let node = &relaxation.nodes[position];
            if let Kind::Move(by) = node.kind {
                length += 1;
                preferred.grow_and_insert(by.index());
            }
            match node.kind {
                Kind::Any => needed.push(marks[position].cheapest_input),
                Kind::All | Kind::Move(_) => needed.extend(&node.inputs),
            }
        }
        Some(length)
    }

    /// Dijkstra's algorithm, until the goal has its cost. `None` if it never does.
    fn find_costs(&mut self, key: &[u8]) -> Option<()> {
        let Self { relaxation, outputs, starts, marks, ready, open, .. } = self;
        marks.clone_from(&self.blank);
        ready.clone_from(&self.given);
        open.clear();
        for test in
            relaxation.tests.iter().filter(|test| test.passing.contains(key[test.place].into()))
        {
            marks[test.node as usize].cost = 0;
            ready.push(test.node);
        }
        let mut reached = 0;
        loop {
            while let Some(node) = ready.pop() {
                let cost = marks[node as usize].cost;
                for &output in
                    &outputs[starts[node as usize] as usize..starts[node as usize + 1] as usize]
                {
                    let mark = &mut marks[output as usize];
                    if mark.missing != ANY {
                        (mark.missing, mark.cost) =
                            (mark.missing - 1, mark.cost.saturating_add(cost).min(u32::MAX - 1));
                        if mark.missing == 0 {
                            ready.push(output);
                        }
                    } else if cost < mark.cost {
                        (mark.cost, mark.cheapest_input) = (cost, node);
                        if cost == reached {
                            ready.push(output);
                        } else {
                            open.push(Reverse((cost, output)));
                        }
                    }
                }
            }
            if marks[relaxation.goal as usize].missing == 0 {
                return Some(());
            }
            let Reverse((cost, node)) = open.pop()?;
            reached = cost;
            if marks[node as usize].cost == cost {
                ready.push(node);
            }
        }
    }
}
