//! The search for a shortest plan among merged nodes: A*, which is breadth-first search where
//! there is no estimate.
//!
//! Nodes of equal bound and depth are expanded together, in rounds of jobs. While the other threads
//! expand one round, the calling thread stores the successors of the round before, in the order of
//! their parents. So the result does not depend on the number of threads. Then all threads remove
//! the successors that are known or dead ends.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::search::limits::{Halt, Limits, Monitor};
use crate::search::parallel::Workers;
use crate::search::space::{Estimator, NodeId, Parent, Space, Store, Successors, Waiting};
use crate::task::Time;

/// One job has about this many bytes of successors at most.
const JOB_BYTES: usize = 64 << 10;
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

/// Some nodes to expand. It has its own copy of their keys, so that the store can change meanwhile.
struct Job<'a> {
    /// Each node, and where its key ends.
    parents: Vec<(Waiting, usize)>,
    keys: Vec<u8>,
    /// Their paths, which are equally long, if the space needs them.
    paths: Vec<u32>,
    /// Where in the batch the next job starts.
    end: usize,
    successors: Successors<'a>,
}

impl<'a> Job<'a> {
    fn new(limits: Limits<'a>) -> Self {
        Self {
            parents: Vec::new(),
            keys: Vec::new(),
            paths: Vec::new(),
            end: 0,
            successors: Successors::new(limits),
        }
    }

    fn expand(&mut self, space: &mut dyn Space, time: Time) {
        self.successors.clear();
        let (mut start, depth) = (0, self.paths.len() / self.parents.len().max(1));
        for (position, &(Waiting { node, unmet }, end)) in self.parents.iter().enumerate() {
            let path = &self.paths[position * depth..][..depth];
            self.successors.expand(
                space,
                node,
                Parent::new(&self.keys[start..end], time, unmet, path),
            );
            start = end;
        }
    }
}

pub(super) struct Exact<'a> {
    pub store: Store,
    estimator: &'a Estimator,
    open: BTreeMap<Rank, Vec<NodeId>>,
    /// The number of nodes in `open`.
    waiting: usize,
    /// The nodes being expanded; the rank of the first; and how many
    /// have had their successors stored.
    batch: Vec<Waiting>,
    rank: Rank,
    done: usize,
    start: Time,
    moves: usize,
    needs_paths: bool,
}

impl<'a> Exact<'a> {
    /// A search from the time `start`, with this many moves to choose from.
    pub fn new(start: Time, moves: usize, estimator: &'a Estimator) -> Self {
        let (store, open, batch, rank) = Default::default();
        Self {
            store,
            estimator,
            open,
            waiting: 0,
            batch,
            rank,
            done: 0,
            start,
            moves,
            needs_paths: false,
        }
    }

    /// Searches on until it has an answer or more than `budget` nodes.
    pub fn run<'s>(
        &mut self,
        workers: &mut Workers<Box<dyn Space + 's>, impl Fn() -> Box<dyn Space + 's> + Sync>,
        monitor: &mut Monitor<'_>,
        budget: usize,
    ) -> Result<Progress, Halt> {
        // The jobs to expand, and those whose successors are to be stored.
        let (mut fresh, mut ready) = (Vec::new(), vec![Job::new(monitor.limits)]);
        self.needs_paths = workers.local().needs_paths();
        if self.store.len() == 0 {
            workers.local().start(&mut ready[0].successors);
            ready[0].successors.estimate(self.estimator);
            if let Some(progress) = self.store_successors(&mut ready, 0, budget, monitor)? {
                return Ok(progress);
            }
        }
        let mut pending = 0;
        loop {
            if self.done == self.batch.len() {
                if !self.next_batch() {
                    return Ok(Progress::Exhausted);
                }
                monitor.prove_at_least(self.rank.bound as usize)?;
            }
            let small = self.store.len() < SMALL && !monitor.search().eager;
            let most = if small { 1 } else { workers.jobs_per_round() };
            let count = self.split_batch(&mut fresh, &ready[..pending], most, monitor.limits);

            let Reverse(depth) = self.rank.depth;
            let time = Time(self.start.0 + depth as usize);
            let mut stored = Ok(None);
            workers.run_beside(
                &mut fresh[..count],
                |space, job| job.expand(&mut **space, time),
                || {
                    stored =
                        self.store_successors(&mut ready[..pending], depth + 1, budget, monitor);
                },
            );
            if let Some(progress) = stored? {
                return Ok(progress);
            }
            workers.run(&mut fresh[..count], |_, job| {
                // While the store is in the cache, looking twice costs more than it saves.
                if !small {
                    job.successors.drop_known(&self.store, depth + 1);
                }
                job.successors.estimate(self.estimator);
            });
            std::mem::swap(&mut fresh, &mut ready);
            pending = count;
        }
    }

    /// Makes a batch of the best open nodes. False if there are none.
    fn next_batch(&mut self) -> bool {
        let Some((&best, _)) = self.open.first_key_value() else { return false };
        let alike = |rank: &Rank| (rank.bound, rank.depth) == (best.bound, best.depth);
        self.batch.clear();
        while let Some(entry) = self.open.first_entry().filter(|entry| alike(entry.key())) {
            let (rank, nodes) = entry.remove_entry();
            self.batch.extend(nodes.into_iter().map(|node| Waiting { node, unmet: rank.unmet }));
        }
        self.waiting -= self.batch.len();
        (self.rank, self.done) = (best, 0);
        true
    }

    /// Cuts up to `most` jobs from the batch, after those that are `ready`, and says how many.
    fn split_batch<'w>(
        &self,
        jobs: &mut Vec<Job<'w>>,
        ready: &[Job<'_>],
        most: usize,
        limits: Limits<'w>,
    ) -> usize {
        if ready.iter().any(|job| job.successors.is_done()) {
            return 0;
        }
        // The jobs under way must not take a noticeable share of the memory allowed.
        let most = most.min(limits.search.memory_limit / (64 * JOB_BYTES)).max(1);
        // The size of a job may depend on the batch, but not on what other jobs have stored.
        let bytes = if self.batch.len() < SMALL { JOB_BYTES / 2 } else { JOB_BYTES };
        let (mut first, mut count) = (ready.last().map_or(self.done, |job| job.end), 0);
        while count < most && first < self.batch.len() {
            if count == jobs.len() {
                jobs.push(Job::new(limits));
            }
            let job = &mut jobs[count];
            let per_node = (self.moves + 1) * (self.store.key(self.batch[first].node).len() + 32);
            let nodes = if limits.search.eager { 2 } else { bytes.div_ceil(per_node) };
            job.end = self.batch.len().min(first + nodes);
            job.parents.clear();
            job.keys.clear();
            job.paths.clear();
            // A node that has since been reached in fewer steps waits elsewhere.
            let current = |waiting: &&Waiting| self.store.depth(waiting.node) == self.rank.depth.0;
            for &waiting in self.batch[first..job.end].iter().filter(current) {
                job.keys.extend_from_slice(self.store.key(waiting.node));
                job.parents.push((waiting, job.keys.len()));
                if self.needs_paths {
                    self.store.moves(waiting.node, &mut job.paths);
                }
            }
            (first, count) = (job.end, count + 1);
        }
        count
    }

    /// Stores the successors of `jobs`, unless the search ends or pauses on the way.
    ///
    /// The bound of their parents counts at least one more step and no plan is shorter than it, so
    /// the first that reaches the goal ends a shortest plan.
    fn store_successors(
        &mut self,
        jobs: &mut [Job<'_>],
        depth: u32,
        budget: usize,
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<Progress>, Halt> {
        let buffers = 2 * jobs.iter().map(|job| job.successors.bytes()).sum::<usize>();
        for Job { successors, end, .. } in jobs {
            let open = self.waiting * size_of::<NodeId>() + size_of_val(&*self.batch);
            successors.account(monitor, &self.store, open + buffers)?;
            for child in &successors.children {
                let Some(node) = self.store.add(successors.key(child), child.edge, depth) else {
                    continue;
                };
                if child.unmet == 0 {
                    return Ok(Some(Progress::Reached(node)));
                }
                let bound = self.rank.bound.max(depth + child.distance.max(1));
                let rank = Rank { bound, depth: Reverse(depth), unmet: child.unmet };
                self.open.entry(rank).or_default().push(node);
                self.waiting += 1;
            }
            self.done = *end;
            // Pausing after the same job whatever the number of threads keeps the plan the same.
            if self.store.len() > budget {
                return Ok(Some(Progress::Paused));
            }
        }
        Ok(None)
    }
}
