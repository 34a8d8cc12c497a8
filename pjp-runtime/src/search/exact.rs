//! The search for a shortest plan among merged nodes: A*, which is breadth-first search where
//! there is no estimate.
//!
//! Nodes of equal rank are expanded together. Threads expand runs of them and weed out known
//! successors. One thread then stores the rest in the order of their parents, so the result does
//! not depend on how many there are.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use super::brood::{Brood, Open};
use super::crew::Crew;
use super::monitor::{Halt, Monitor};
use super::store::{NodeId, Store};
use crate::Time;
use crate::space::{Estimator, Space};

/// One job has about this many bytes of successors at most.
const JOB_BYTES: usize = 256 << 10;
/// Below this many nodes threads cost more than they save, and jobs are kept small.
const SMALL: usize = 8192;

pub(super) enum Progress {
    Reached(NodeId),
    Exhausted,
    /// The budget is spent. The search can be resumed.
    Paused,
}

/// Deeper nodes and those nearer the goal go first, so that little of the last bound is built.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// No plan through such a node has fewer steps.
    bound: u32,
    depth: Reverse<u32>,
    unmet: u32,
}

pub(super) struct Exact<'a> {
    pub store: Store,
    estimator: &'a Estimator,
    open: BTreeMap<Rank, Vec<NodeId>>,
    /// The number of nodes in `open`.
    waiting: usize,
    /// The nodes being expanded, their rank, and how many of them are done.
    batch: Vec<NodeId>,
    rank: Rank,
    done: usize,
    start: Time,
    moves: usize,
    jobs: Vec<(Range<usize>, Brood<'a>)>,
}

impl<'a> Exact<'a> {
    /// A search from the time `start`, with this many moves to choose from.
    pub fn new(start: Time, moves: usize, estimator: &'a Estimator) -> Self {
        let (store, open, batch, rank, jobs) = Default::default();
        Self { store, estimator, open, waiting: 0, batch, rank, done: 0, start, moves, jobs }
    }

    /// Searches on until it has an answer or more than `budget` nodes.
    pub fn run<'w: 'a, S: Space>(
        &mut self,
        crew: &mut Crew<S, impl Fn() -> S>,
        monitor: &mut Monitor<'w>,
        budget: usize,
    ) -> Result<Progress, Halt> {
        if self.jobs.is_empty() {
            let mut brood = Brood::new(monitor.watch);
            crew.leader().start(&mut brood);
            brood.estimate(self.estimator);
            self.jobs.push((0..0, brood));
            if let Some(goal) = self.adopt(0, 0, monitor)? {
                return Ok(Progress::Reached(goal));
            }
        }
        while self.store.len() <= budget {
            if self.done == self.batch.len() {
                let Some((rank, batch)) = self.open.pop_first() else {
                    return Ok(Progress::Exhausted);
                };
                monitor.prove_at_least(rank.bound as usize)?;
                self.waiting -= batch.len();
                (self.rank, self.batch, self.done) = (rank, batch, 0);
            }
            let small = self.store.len() < SMALL && !monitor.search().eager;
            let count = self.deal(if small { 1 } else { crew.appetite() }, monitor);
            let Self {
                store,
                batch,
                estimator,
                rank: Rank { depth: Reverse(depth), unmet, .. },
                ..
            } = self;
            let (store, depth, time) = (&*store, *depth, Time(self.start.0 + *depth as usize));
            crew.run(&mut self.jobs[..count], |space, (nodes, brood)| {
                brood.clear();
                // A node that has since been reached in fewer steps waits elsewhere.
                for &node in batch[nodes.clone()].iter().filter(|&&node| store.depth(node) == depth)
                {
                    brood.expand(space, store, Open { unmet: *unmet, node }, time);
                }
                if !small {
                    brood.drop_known(store, depth + 1);
                }
                brood.estimate(estimator);
            });
            for job in 0..count {
                self.done = self.jobs[job].0.end;
                if let Some(goal) = self.adopt(job, depth + 1, monitor)? {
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

    /// Cuts up to `most` jobs from what is left of the batch, and says how many.
    fn deal<'w: 'a>(&mut self, most: usize, monitor: &Monitor<'w>) -> usize {
        let search = monitor.search();
        // The jobs under way must not take a noticeable share of the memory allowed.
        let most = most.min(search.memory_limit / (64 * JOB_BYTES)).max(1);
        // The size of a job may depend on the batch, but not on what other jobs have stored.
        let bytes = if self.batch.len() < SMALL { JOB_BYTES / 8 } else { JOB_BYTES };
        let (mut first, mut count) = (self.done, 0);
        while count < most && first < self.batch.len() {
            let per_node = (self.moves + 1) * (self.store.key(self.batch[first]).len() + 32);
            let nodes = first
                ..self
                    .batch
                    .len()
                    .min(first + if search.eager { 2 } else { bytes.div_ceil(per_node) });
            if count == self.jobs.len() {
                self.jobs.push((0..0, Brood::new(monitor.watch)));
            }
            (first, self.jobs[count].0) = (nodes.end, nodes);
            count += 1;
        }
        count
    }

    /// Stores the successors of one job, up to the first that reaches the goal.
    ///
    /// The bound of their parents counts at least one more step and no plan is shorter than it, so
    /// that first one ends a shortest plan.
    fn adopt(
        &mut self,
        job: usize,
        depth: u32,
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<NodeId>, Halt> {
        let open = (self.waiting + self.batch.len()) * size_of::<NodeId>();
        let buffers = self.jobs.len() * self.jobs[job].1.bytes();
        let brood = &mut self.jobs[job].1;
        brood.account(monitor, &self.store, open + buffers)?;
        for child in &brood.children {
            let Some(node) = self.store.add(brood.key(child), child.edge, depth) else { continue };
            if child.unmet == 0 {
                return Ok(Some(node));
            }
            let bound = self.rank.bound.max(depth + child.distance.max(1));
            self.open
                .entry(Rank { bound, depth: Reverse(depth), unmet: child.unmet })
                .or_default()
                .push(node);
            self.waiting += 1;
        }
        Ok(None)
    }
}
