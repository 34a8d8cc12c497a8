//! The search for a shortest plan among merged nodes: A* (Hart, Nilsson and Raphael 1968), which is
//! breadth-first search where there is no estimate.
//!
//! Nodes of equal bound and depth are expanded together, in rounds of jobs. While the other threads
//! expand one round, the calling thread stores the successors of the round before, in the order of
//! their parents. So the result does not depend on the number of threads. Then all threads remove
//! the successors that are known or dead ends.
//!
//! Among nodes of one bound the deepest go first, a few at a time, so an exact estimate leads straight to the
//! goal. A node that is reached again in fewer steps is opened again, so the bound only has to be admissible. Of
//! two arrivals at one key the earlier is kept, which has at least as long until a rule ends time.

use std::cmp::Reverse;
use std::collections::{BTreeMap, VecDeque};

use crate::search::algorithms::driver::{Advance, Algorithm};
use crate::search::algorithms::task::SearchTask;
use crate::search::heuristics::Heuristic;
use crate::search::keys::{NodeId, Store};
use crate::search::limits::{Halt, Limits, Monitor, TUNING};
use crate::search::parallel::Workers;
use crate::search::space::{Merging, OpenNode, Parent, Space, Successors};
use crate::search::symmetry::Symmetries;
use crate::task::{MoveId, Time};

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
    parents: Vec<(OpenNode, usize)>,
    keys: Vec<u8>,
    /// The paths of those nodes, which are equally long, if the space needs them.
    paths: Vec<MoveId>,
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
        for (position, &(OpenNode { node, unmet }, end)) in self.parents.iter().enumerate() {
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

pub(crate) struct AStar<'a> {
    spaces: &'a SearchTask<'a>,
    limits: Limits<'a>,
    workers: Workers<'a, Box<dyn Space + 'a>>,
    nodes: Layers<'a>,
    /// The jobs to expand, and those whose successors are to be stored, of which `pending` are in use.
    fresh: Vec<Job<'a>>,
    ready: Vec<Job<'a>>,
    pending: usize,
}

/// The nodes, by the order in which they are expanded.
struct Layers<'a> {
    store: Store,
    heuristic: &'a Heuristic,
    open: BTreeMap<Rank, VecDeque<NodeId>>,
    /// The number of nodes in `open`.
    waiting: usize,
    /// The nodes being expanded; the rank of the first; and how many
    /// have had their successors stored.
    batch: Vec<OpenNode>,
    rank: Rank,
    done: usize,
    /// How many nodes have been in batches with this bound.
    at_bound: usize,
    moves: usize,
    /// As [`Spaces::price`].
    price: usize,
    needs_paths: bool,
}

impl<'a> AStar<'a> {
    pub fn new(
        spaces: &'a SearchTask<'a>,
        symmetries: &'a Symmetries,
        heuristic: &'a Heuristic,
        limits: Limits<'a>,
    ) -> Self {
        let mut workers = Workers::new(limits.search.threads, move || {
            spaces.factory.space(symmetries, Merging::Exact)
        });
        let ((store, open, batch, rank), moves) = (Default::default(), spaces.analysis.moves.len());
        let needs_paths = workers.local().needs_paths();
        let nodes = Layers {
            store,
            heuristic,
            open,
            waiting: 0,
            batch,
            rank,
            done: 0,
            at_bound: 0,
            moves,
            price: spaces.price() as usize,
            needs_paths,
        };
        Self { spaces, limits, workers, nodes, fresh: Vec::new(), ready: Vec::new(), pending: 0 }
    }

    /// Stores the nodes to start from.
    fn start(&mut self, monitor: &mut Monitor<'_>) -> Result<Option<NodeId>, Halt> {
        let job = self.ready.push_mut(Job::new(self.limits));
        self.workers.local().start(&mut job.successors);
        job.successors.estimate(self.nodes.heuristic);
        self.nodes.store_successors(&mut self.ready, 0, monitor)
    }

    /// Expands some of the batch, and stores the successors of the round before.
    fn round(&mut self, monitor: &mut Monitor<'_>) -> Result<Option<NodeId>, Halt> {
        let Self { workers, nodes, fresh, ready, .. } = self;
        let small = nodes.store.len() < TUNING.small_search && !self.limits.search.eager;
        let most = if small { 1 } else { workers.jobs_per_round() };
        let pending = std::mem::take(&mut self.pending);
        let count = nodes.split_batch(fresh, &ready[..pending], most, self.limits);

        let Reverse(depth) = nodes.rank.depth;
        let (time, mut stored) = (Time(self.spaces.start.0 + depth as usize), Ok(None));
        workers.run_beside(
            &mut fresh[..count],
            |space, job| job.expand(&mut **space, time),
            || stored = nodes.store_successors(&mut ready[..pending], depth + 1, monitor),
        );
        if matches!(stored, Ok(None)) && monitor.turn > 0 {
            workers.run(&mut fresh[..count], |_, job| {
                // While the store is in the cache, looking twice costs more than it saves.
                if !small {
                    job.successors.drop_known(&nodes.store, depth + 1);
                }
                job.successors.estimate(nodes.heuristic);
            });
            std::mem::swap(fresh, ready);
            self.pending = count;
        }
        stored
    }
}

impl Algorithm for AStar<'_> {
    fn step(&mut self, monitor: &mut Monitor<'_>) -> Result<Advance, Halt> {
        let goal = if self.ready.is_empty() && self.fresh.is_empty() {
            self.start(monitor)?
        } else {
            if self.nodes.done == self.nodes.batch.len() {
                if !self.nodes.next_batch() {
                    return Ok(Advance::Exhausted);
                }
                monitor.prove_at_least(self.nodes.rank.bound as usize)?;
            }
            self.round(monitor)?
        };
        let Some(goal) = goal else { return Ok(Advance::Unfinished) };
        self.spaces
            .trace(&mut **self.workers.local(), &self.nodes.store.steps(goal))
            .map(Advance::Plan)
    }
}

impl Layers<'_> {
    /// Makes a batch of the best open nodes. False if there are none.
    fn next_batch(&mut self) -> bool {
        let Some((&best, _)) = self.open.first_key_value() else { return false };
        let alike = |rank: &Rank| (rank.bound, rank.depth) == (best.bound, best.depth);
        self.batch.clear();
        self.at_bound *= usize::from(best.bound == self.rank.bound);
        let most =
            if self.heuristic.is_blind() { usize::MAX } else { 1 + self.at_bound / TUNING.dive };
        while let Some(mut entry) =
            self.open.first_entry().filter(|entry| alike(entry.key()) && self.batch.len() < most)
        {
            let (unmet, nodes) = (entry.key().unmet, entry.get_mut());
            let taken = nodes.drain(..nodes.len().min(most - self.batch.len()));
            self.batch.extend(taken.map(|node| OpenNode { node, unmet }));
            if nodes.is_empty() {
                entry.remove();
            }
        }
        self.at_bound += self.batch.len();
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
        let most = most.min(limits.search.memory_limit / (64 * TUNING.job_bytes)).max(1);
        // The size of a job may depend on the batch, but not on what other jobs have stored.
        let bytes = if self.batch.len() < TUNING.small_search {
            TUNING.job_bytes / 2
        } else {
            TUNING.job_bytes
        };
        let (mut first, mut count) = (ready.last().map_or(self.done, |job| job.end), 0);
        while count < most && first < self.batch.len() {
            if count == jobs.len() {
                jobs.push(Job::new(limits));
            }
            let job = &mut jobs[count];
            let per_node =
                (self.moves + 1) * (self.store.key(self.batch[first].node).len() + 32) * self.price;
            let nodes = if limits.search.eager { 2 } else { bytes.div_ceil(per_node) };
            job.end = self.batch.len().min(first + nodes);
            job.parents.clear();
            job.keys.clear();
            job.paths.clear();
            // A node that has since been reached in fewer steps waits elsewhere.
            let current = |waiting: &&OpenNode| self.store.depth(waiting.node) == self.rank.depth.0;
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

    /// Stores the successors of `jobs`, unless one reaches the goal or the turn ends on the way.
    ///
    /// The bound of their parents counts at least one more step and no plan is shorter than it, so
    /// the first that reaches the goal ends a shortest plan.
    fn store_successors(
        &mut self,
        jobs: &mut [Job<'_>],
        depth: u32,
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<NodeId>, Halt> {
        let buffers = 2 * jobs.iter().map(|job| job.successors.bytes()).sum::<usize>();
        for Job { successors, end, .. } in jobs {
            let open = self.waiting * size_of::<NodeId>() + size_of_val(&*self.batch);
            successors.account(monitor, &self.store, open + buffers)?;
            for child in &successors.children {
                let Some(node) = self.store.add(successors.key(child), child.edge, depth) else {
                    continue;
                };
                if child.unmet == 0 {
                    return Ok(Some(node));
                }
                let bound = self.rank.bound.max(depth + child.distance.max(1));
                let rank = Rank { bound, depth: Reverse(depth), unmet: child.unmet };
                self.open.entry(rank).or_default().push_back(node);
                self.waiting += 1;
                monitor.spend(1);
            }
            self.done = *end;
            // Ending after the same job whatever the number of threads keeps the plan the same.
            if monitor.turn == 0 {
                break;
            }
        }
        Ok(None)
    }
}
