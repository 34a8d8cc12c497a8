//! Breadth-first search over merged nodes.
//!
//! Threads expand runs of a layer and weed out known successors. One thread then stores the rest
//! in the order of their parents, so the result does not depend on how many there are.

use std::ops::Range;

use super::brood::{Brood, Wants};
use super::crew::Crew;
use super::monitor::{Halt, Monitor};
use super::store::{NodeId, Store};
use crate::Time;
use crate::space::Space;

/// One job has about this many bytes of successors at most.
const JOB_BYTES: usize = 128 << 10;
/// Below this many nodes, threads cost more than they save.
const SMALL: usize = 8192;

pub(super) enum Progress {
    Reached(NodeId),
    Exhausted,
    /// The budget is spent. The search can be resumed.
    Paused,
}

pub(super) struct Layers<'a> {
    pub store: Store,
    /// What is left of the layer being expanded.
    layer: Range<NodeId>,
    depth: usize,
    start: Time,
    moves: usize,
    jobs: Vec<(Range<NodeId>, Brood<'a>)>,
}

impl<'a> Layers<'a> {
    /// A search from the time `start`, with this many moves to choose from.
    pub fn new(start: Time, moves: usize) -> Self {
        let layer = NodeId::ROOT..NodeId::ROOT;
        Self { store: Store::default(), layer, depth: 0, start, moves, jobs: Vec::new() }
    }

    /// Searches on until it has an answer or more than `budget` nodes.
    pub fn run<S: Space>(
        &mut self,
        crew: &mut Crew<S, impl Fn() -> S>,
        monitor: &mut Monitor<'a>,
        budget: usize,
    ) -> Result<Progress, Halt> {
        if self.jobs.is_empty() {
            let mut brood = Brood::new(monitor.watch, Wants::GOAL);
            crew.leader().start(&mut brood);
            self.jobs.push((self.layer.clone(), brood));
            if let Some(goal) = self.adopt(0, monitor)? {
                return Ok(Progress::Reached(goal));
            }
            self.layer.end = self.store.end();
        }
        while self.store.len() <= budget {
            if self.layer.is_empty() {
                self.layer.end = self.store.end();
                self.depth += 1;
                if self.layer.is_empty() {
                    return Ok(Progress::Exhausted);
                }
            }
            monitor.prove_at_least(self.depth + 1)?;
            let small = self.store.len() < SMALL && !monitor.search().eager;
            let count = self.deal(if small { 1 } else { crew.appetite() }, monitor);
            let (store, time) = (&self.store, Time(self.start.0 + self.depth));
            crew.run(&mut self.jobs[..count], |space, (nodes, brood)| {
                brood.clear();
                let mut node = nodes.start;
                while node != nodes.end {
                    brood.expand(space, store, node, time);
                    node = store.after(node);
                }
                if count > 1 {
                    brood.drop_known(store);
                }
            });
            for job in 0..count {
                self.layer.start = self.jobs[job].0.end;
                if let Some(goal) = self.adopt(job, monitor)? {
                    return Ok(Progress::Reached(goal));
                }
                // Stopping at the same job whatever the number of threads keeps the plan the same.
                if self.store.len() > budget {
                    break;
                }
            }
        }
        Ok(Progress::Paused)
    }

    /// Cuts up to `most` jobs from the front of the layer, and says how many.
    fn deal(&mut self, most: usize, monitor: &Monitor<'a>) -> usize {
        let mut node = self.layer.start;
        let mut count = 0;
        // The jobs under way must not take a noticeable share of the memory allowed.
        let most = most.min(monitor.search().memory_limit / (16 * JOB_BYTES)).max(1);
        while count < most && node != self.layer.end {
            let first = node;
            let per_node = (self.moves + 1) * (self.store.key(first).len() + 32);
            let nodes = if monitor.search().eager { 2 } else { JOB_BYTES.div_ceil(per_node) };
            for _ in 0..nodes {
                if node != self.layer.end {
                    node = self.store.after(node);
                }
            }
            if count == self.jobs.len() {
                self.jobs.push((first..node, Brood::new(monitor.watch, Wants::GOAL)));
            }
            self.jobs[count].0 = first..node;
            count += 1;
        }
        count
    }

    /// Stores the successors of one job, up to the first that reaches the goal.
    fn adopt(&mut self, job: usize, monitor: &mut Monitor<'_>) -> Result<Option<NodeId>, Halt> {
        let buffers = self.jobs.len() * self.jobs[job].1.bytes();
        let brood = &mut self.jobs[job].1;
        brood.account(monitor, &self.store, buffers)?;
        Ok(brood.children.iter().find_map(|child| {
            self.store.add(brood.key(child), child.edge).filter(|_| child.unmet == 0)
        }))
    }
}
