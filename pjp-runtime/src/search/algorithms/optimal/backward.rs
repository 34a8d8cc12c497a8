//! The search for a shortest plan from the goal backwards, where many beliefs are [leaves](Leaf).
//!
//! A key less its leaves is a *core*, and there may be few of those. A step between two cores shows the
//! same values whatever the leaves held. So a node here is a core with the leaves that must be right
//! there already, because no later step shows them anything.
//!
//! Going back over a step is forbidden if it shows one of those leaves a wrong value, and frees those that it
//! shows a right one. Breadth-first search ends at the start, once all the leaves that are left are right there.
//! It needs a key with no metric or clock, and goes no deeper than a rule that ends time allows.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use crate::belief::NOTHING;
use crate::budget::Limit;
use crate::search::algorithms::driver::{Advance, Algorithm};
use crate::search::algorithms::plans::Path;
use crate::search::algorithms::task::SearchTask;
use crate::search::analysis::Leaf;
use crate::search::keys::{Edge, Key, NodeId, Store};
use crate::search::limits::{Halt, Limits, Monitor, TUNING};
use crate::search::space::{Merging, Parent, Space, Successors, Survey};
use crate::search::symmetry::Symmetries;
use crate::task::{MoveId, NONE, Time};

/// A leaf's place in a key, and the bytes with which the goal is content.
struct Wanted {
    place: usize,
    bytes: FixedBitSet,
}

/// A step that leads to a core, with a bit for each leaf that it makes right, and wrong.
struct Arrival {
    from: u32,
    by: MoveId,
    right: u128,
    wrong: u128,
}

#[derive(Default)]
struct Core {
    node: NodeId,
    arrivals: Vec<Arrival>,
}

#[derive(Clone, Copy)]
struct Node {
    core: u32,
    /// A bit for each leaf that must be right.
    needed: u128,
}

pub(crate) struct Backward<'a> {
    spaces: &'a SearchTask<'a>,
    space: Box<dyn Space + 'a>,
    successors: Successors<'a>,
    leaves: Vec<Wanted>,
    /// The parts of the goal that ask about leaves.
    parts: FixedBitSet,
    /// The keys of the cores, each with its position as its depth. The first is the start.
    keys: Store,
    cores: Vec<Core>,
    /// How many cores have been expanded, and the steps that this has given.
    expanded: usize,
    arrivals: usize,
    /// The leaves that are right at the start.
    given: u128,
    nodes: Store,
    open: VecDeque<(NodeId, Node)>,
    /// The depth of the latest nodes.
    depth: u32,
}

impl<'a> Backward<'a> {
    /// `None` unless the task has enough leaves, one start, and neither costs nor a clock.
    pub fn new(spaces: &'a SearchTask<'a>, limits: Limits<'a>) -> Option<Self> {
        let analysis = spaces.analysis;
        if analysis.objective.is_some() || analysis.clocked || spaces.task.has_several_starts() {
            return None;
        }
        let (mut space, mut parts) = (
            spaces.factory.space(Symmetries::NONE, Merging::Exact),
            FixedBitSet::with_capacity(analysis.ground.goal.len()),
        );
        let wanted = |leaf: Leaf| {
            let (place, _) = space.layout().byte(leaf.cell, NONE)?;
            let values = spaces
                .task
                .signature
                .range(leaf.var)
                .values(NOTHING.into())?
                .into_iter()
                .chain([NONE]);
            let passing =
                values.filter(|&value| leaf.parts.iter().all(|(_, test)| test.on(value).is_true()));
            parts.extend(leaf.parts.iter().map(|&(part, _)| part as usize));
            Some(Wanted {
                place,
                bytes: passing
                    .filter_map(|value| Some(space.layout().byte(leaf.cell, value)?.1.into()))
                    .collect(),
            })
        };
        let leaves: Vec<_> =
            analysis.leaves().into_iter().filter_map(wanted).take(u128::BITS as usize).collect();
        let least = if limits.search.eager { 1 } else { TUNING.least_leaves };
        if leaves.len() < least {
            return None;
        }
        let mut successors = Successors::new(limits);
        successors.exhaustive = true;
        space.start(&mut successors);
        let (keys, cores, nodes, open) = Default::default();
        let mut this = Self {
            spaces,
            space,
            successors,
            leaves,
            parts,
            keys,
            cores,
            expanded: 0,
            arrivals: 0,
            given: 0,
            nodes,
            open,
            depth: 0,
        };
        let mut start = this.successors.key(this.successors.children.first()?).bytes.to_vec();
        this.given = this.leaves_with(&start, |leaf, byte| leaf.bytes.contains(byte.into()));
        this.core_of(&mut start);
        Some(this)
    }

    fn leaves_with(&self, key: &[u8], test: impl Fn(&Wanted, u8) -> bool) -> u128 {
        self.leaves
            .iter()
            .rfold(0, |bits, leaf| bits << 1 | u128::from(test(leaf, key[leaf.place])))
    }

    /// Blanks the leaves of `key`, and gives the position of that core.
    fn core_of(&mut self, key: &mut [u8]) -> usize {
        self.leaves.iter().for_each(|leaf| key[leaf.place] = NOTHING);
        if let Some(known) = self.keys.find(Key::of(key)) {
            return self.keys.depth(known) as usize;
        }
        let node = self.keys.add(Key::of(key), Edge::START, self.cores.len() as u32);
        self.cores.push(Core { node: node.expect("a new key is added"), arrivals: Vec::new() });
        self.cores.len() - 1
    }

    /// Finds the steps from the next core. It gives a node to start from if the goal can hold there.
    fn expand_core(&mut self) -> Result<Option<Node>, Halt> {
        let (from, mut survey) = (self.expanded as u32, Survey::default());
        let parent =
            Parent::new(self.keys.key(self.cores[self.expanded].node), self.spaces.start, 0, &[]);
        self.space.survey(parent, &mut survey)?;
        self.successors.clear();
        self.successors.expand(
            &mut *self.space,
            NodeId::NONE,
            Parent { unmet: survey.unmet.len() as u32, ..parent },
        );
        for position in 0..self.successors.children.len() {
            let child = &self.successors.children[position];
            let (by, mut key) = (child.edge.by, self.successors.key(child).bytes.to_vec());
            let [right, wrong] = [true, false].map(|passes| {
                self.leaves_with(&key, |leaf, byte| {
                    byte != NOTHING && leaf.bytes.contains(byte.into()) == passes
                })
            });
            let core = self.core_of(&mut key);
            self.cores[core].arrivals.push(Arrival { from, by, right, wrong });
        }
        self.expanded += 1;
        self.arrivals += self.successors.children.len();
        let is_end = survey.unmet.iter().all(|&part| self.parts.contains(part as usize));
        Ok(is_end.then_some(Node {
            core: from,
            needed: u128::MAX >> (u128::BITS as usize - self.leaves.len()),
        }))
    }

    /// Stores `node`, and gives the plan that goes on from it if the start is such a node.
    fn add(&mut self, node: Node, edge: Edge, depth: u32) -> Option<Path> {
        let bytes = [
            &node.core.to_le_bytes()[..],
            &node.needed.to_le_bytes()[..self.leaves.len().div_ceil(8)],
        ]
        .concat();
        let stored = self.nodes.add(Key::of(&bytes), edge, depth)?;
        self.open.push_back((stored, node));
        let moves = self.nodes.ancestry(stored).map(|step| self.nodes.edge(step).by);
        (node.core == 0 && node.needed & !self.given == 0)
            .then(|| self.spaces.path(MoveId(0), moves))
    }
}

impl Algorithm for Backward<'_> {
    /// It fails with [`Limit::Effort`] if there are too many cores.
    fn step(&mut self, monitor: &mut Monitor<'_>) -> Result<Advance, Halt> {
        let held = 2 * self.arrivals * size_of::<Arrival>()
            + 2 * self.open.len() * size_of::<(NodeId, Node)>();
        self.successors.account(
            monitor,
            &self.keys,
            held + self.nodes.bytes_with(self.successors.children.len(), 0)?,
        )?;
        if self.cores.len() > TUNING.cores {
            return Err(Limit::Effort.into());
        }
        if self.expanded < self.cores.len() {
            let end = self.expand_core()?;
            monitor.spend(1 + self.successors.children.len() as u64);
            return Ok(end
                .and_then(|end| self.add(end, Edge::START, 0))
                .map_or(Advance::Unfinished, Advance::Plan));
        }
        let Some((parent, Node { core, needed })) = self.open.pop_front() else {
            return Ok(Advance::Exhausted);
        };
        let (depth, arrivals) =
            (self.nodes.depth(parent) + 1, self.cores[core as usize].arrivals.len());
        // No key holds the time, so no effect writes a variable whose rule reads it, and none repairs one.
        let is_deeper = std::mem::replace(&mut self.depth, depth) < depth;
        if is_deeper && self.spaces.task.ends_before(Time(self.spaces.start.0 + depth as usize)) {
            return Ok(Advance::Exhausted);
        }
        monitor.prove_at_least(depth as usize)?;
        monitor.spend(1 + arrivals as u64);
        monitor.statistics.expanded += 1;
        for position in 0..arrivals {
            let Arrival { from, by, right, wrong } = self.cores[core as usize].arrivals[position];
            if needed & wrong == 0 {
                monitor.statistics.generated += 1;
                if let Some(plan) = self.add(
                    Node { core: from, needed: needed & !right },
                    Edge { parent, by },
                    depth,
                ) {
                    return Ok(Advance::Plan(plan));
                }
            }
        }
        Ok(Advance::Unfinished)
    }
}
