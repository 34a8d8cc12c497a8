//! The search for a shortest plan where actors need motives: A* with lazy edges (Cohen, Phillips and Likhachev 2014).
//!
//! A motive takes a search of its own. So successors are built as if everyone had one, and wait in the order of their bounds. The actors
//! of a step are asked only once it is first in that order. A step that they refuse is dropped, and its key can still be reached by another.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::search::algorithms::driver::{Advance, Algorithm};
use crate::search::algorithms::task::SearchTask;
use crate::search::heuristics::Layers;
use crate::search::keys::{Edge, Frame, Key, Layout, NodeId, Store};
use crate::search::limits::{Halt, Limits, Monitor};
use crate::search::space::{Merging, Parent, Space, Successors};
use crate::search::symmetry::Symmetries;
use crate::task::{MoveId, Time};

/// A step whose actors have not been asked. The least comes first: the deepest of those with the least bound, and then the earliest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    bound: u32,
    depth: Reverse<u32>,
    /// Where its key starts and ends among those that wait.
    key: (usize, usize),
    parent: NodeId,
    by: MoveId,
    unmet: u32,
}

pub(crate) struct LazyAStar<'a> {
    spaces: &'a SearchTask<'a>,
    /// A space in which no one needs a motive, and one with the same keys in which actors do.
    puppets: Box<dyn Space + 'a>,
    actors: Box<dyn Space + 'a>,
    /// What has been built, and is not yet among those that wait.
    successors: Successors<'a>,
    depth: u32,
    layers: Layers<'a>,
    layout: Layout,
    frame: Frame,
    store: Store,
    open: BinaryHeap<Reverse<Waiting>>,
    keys: Vec<u8>,
}

impl<'a> LazyAStar<'a> {
    pub fn new(spaces: &'a SearchTask<'a>, limits: Limits<'a>) -> Self {
        let (mut puppets, mut successors) =
            (spaces.factory.space_without_motives(), Successors::new(limits));
        successors.exhaustive = true;
        puppets.start(&mut successors);
        Self {
            spaces,
            puppets,
            actors: spaces.factory.space(Symmetries::NONE, Merging::Exact),
            successors,
            depth: 0,
            layers: Layers::new(spaces.analysis, spaces.task.signature),
            layout: Layout::new(spaces.task.signature, spaces.analysis, Symmetries::NONE),
            frame: spaces.factory.setup.frame.clone(),
            store: Store::default(),
            open: BinaryHeap::new(),
            keys: Vec::new(),
        }
    }

    fn is_known(&self, key: Key<'_>, depth: u32) -> bool {
        self.store.find(key).is_some_and(|node| self.store.depth(node) <= depth)
    }

    /// Lets the successors wait.
    fn queue(&mut self, monitor: &mut Monitor<'_>) -> Result<(), Halt> {
        let waiting = self.keys.capacity() + self.open.capacity() * size_of::<Waiting>();
        self.successors.account(monitor, &self.store, waiting + self.layers.bytes())?;
        for child in &self.successors.children {
            let key = self.successors.key(child);
            if self.is_known(key, self.depth) {
                continue;
            }
            self.layout.read(key.bytes, &mut self.frame);
            let distance = if child.unmet == 0 {
                Some(0)
            } else {
                self.layers.bound(&self.frame.row).map(|steps| steps.max(1))
            };
            let (Some(distance), start) = (distance, self.keys.len()) else { continue };
            self.keys.extend_from_slice(key.bytes);
            let (Edge { parent, by }, unmet) = (child.edge, child.unmet);
            self.open.push(Reverse(Waiting {
                bound: self.depth + distance,
                depth: Reverse(self.depth),
                key: (start, self.keys.len()),
                parent,
                by,
                unmet,
            }));
        }
        self.successors.clear();
        Ok(())
    }

    /// Whether the actors of `edge` have a motive for it.
    fn is_motivated(&mut self, Edge { parent, by }: Edge) -> Result<bool, Halt> {
        if parent == NodeId::NONE {
            return Ok(true);
        }
        let time = Time(self.spaces.start.0 + self.store.depth(parent) as usize);
        self.successors.expand_by(
            &mut *self.actors,
            parent,
            Parent::new(self.store.key(parent), time, 0, &[]),
            [by],
        );
        self.successors.take_error()?;
        let is_motivated = !self.successors.children.is_empty();
        self.successors.clear();
        Ok(is_motivated)
    }
}

impl Algorithm for LazyAStar<'_> {
    fn step(&mut self, monitor: &mut Monitor<'_>) -> Result<Advance, Halt> {
        self.queue(monitor)?;
        let Some(Reverse(Waiting {
            bound,
            depth: Reverse(depth),
            key: (start, end),
            parent,
            by,
            unmet,
        })) = self.open.pop()
        else {
            return Ok(Advance::Exhausted);
        };
        let edge = Edge { parent, by };
        if self.is_known(Key::of(&self.keys[start..end]), depth) {
            return Ok(Advance::Unfinished);
        }
        // The bound is that of a step that may yet be refused, so a limit on depth is only reached by one that is not.
        monitor.statistics.lower_bound = monitor.statistics.lower_bound.max(bound as usize);
        if !self.is_motivated(edge)? {
            return Ok(Advance::Unfinished);
        }
        monitor.prove_at_least(bound as usize)?;
        monitor.spend(1);
        let key = Key::of(&self.keys[start..end]);
        let node = self.store.add(key, edge, depth).expect("it was not known at this depth");
        if unmet == 0 {
            let steps = self.store.steps(node);
            return Ok(Advance::Plan(
                self.spaces.path(steps[0].by, steps[1..].iter().map(|step| step.by)),
            ));
        }
        self.depth = depth + 1;
        self.successors.expand(
            &mut *self.puppets,
            node,
            Parent::new(key.bytes, Time(self.spaces.start.0 + depth as usize), unmet, &[]),
        );
        Ok(Advance::Unfinished)
    }
}
