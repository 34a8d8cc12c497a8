//! Breadth-first search over merged nodes.
//!
//! Within a layer the nodes nearest the goal go first, so little of the last layer is built.
//! Threads expand runs of a layer and weed out known successors. One thread then stores the rest
//! in the order of their parents, so the result does not depend on how many there are.

use std::ops::Range;

use super::brood::{Brood, Open};
use super::crew::Crew;
use super::monitor::{Halt, Monitor};
use super::store::{NodeId, Store};
use crate::Time;
use crate::space::Space;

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

pub(super) struct Layers<'a> {
    pub store: Store,
    /// The layer being expanded, of which `done` nodes are, and the one after it.
    layer: Vec<Open>,
    done: usize,
    next: Vec<Open>,
    /// The depth of the next layer.
    depth: usize,
    start: Time,
    moves: usize,
    jobs: Vec<(Range<usize>, Brood<'a>)>,
}

impl<'a> Layers<'a> {
    /// A search from the time `start`, with this many moves to choose from.
    pub fn new(start: Time, moves: usize) -> Self {
        let (layer, next, jobs) = Default::default();
        Self { store: Store::default(), layer, done: 0, next, depth: 0, start, moves, jobs }
    }

    /// Searches on until it has an answer or more than `budget` nodes.
    pub fn run<S: Space>(
        &mut self,
        crew: &mut Crew<S, impl Fn() -> S>,
        monitor: &mut Monitor<'a>,
        budget: usize,
    ) -> Result<Progress, Halt> {
        if self.jobs.is_empty() {
            let mut brood = Brood::new(monitor.watch);
            crew.leader().start(&mut brood);
            self.jobs.push((0..0, brood));
            if let Some(goal) = self.adopt(0, monitor)? {
                return Ok(Progress::Reached(goal));
            }
        }
        while self.store.len() <= budget {
            if self.done == self.layer.len() {
                if self.next.is_empty() {
                    return Ok(Progress::Exhausted);
                }
                self.descend();
                monitor.prove_at_least(self.depth)?;
            }
            let count = self.deal(crew, monitor);
            let (store, layer) = (&self.store, &self.layer);
            let time = Time(self.start.0 + self.depth - 1);
            crew.run(&mut self.jobs[..count], |space, (nodes, brood)| {
                brood.clear();
                for &parent in &layer[nodes.clone()] {
                    brood.expand(space, store, parent, time);
                }
                if store.len() >= SMALL || count > 1 {
                    brood.drop_known(store);
                }
            });
            for job in 0..count {
                self.done = self.jobs[job].0.end;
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

    /// Makes the next layer the present one, sorted by counting.
    fn descend(&mut self) {
        let mut starts =
            vec![0; self.next.iter().map(|open| open.unmet as usize + 2).max().unwrap_or(0)];
        self.next.iter().for_each(|open| starts[open.unmet as usize + 1] += 1);
        (1..starts.len()).for_each(|unmet| starts[unmet] += starts[unmet - 1]);
        self.layer.clone_from(&self.next);
        for open in self.next.drain(..) {
            let place = &mut starts[open.unmet as usize];
            self.layer[*place] = open;
            *place += 1;
        }
        self.done = 0;
        self.depth += 1;
    }

    /// Cuts jobs from what is left of the layer, and says how many.
    fn deal<S: Space>(
        &mut self,
        crew: &mut Crew<S, impl Fn() -> S>,
        monitor: &Monitor<'a>,
    ) -> usize {
        let search = monitor.search();
        let small = self.store.len() < SMALL && !search.eager;
        // The jobs under way must not take a noticeable share of the memory allowed.
        let most = if small {
            1
        } else {
            crew.appetite().min(search.memory_limit / (16 * JOB_BYTES)).max(1)
        };
        let (mut first, mut count) = (self.done, 0);
        while count < most && first < self.layer.len() {
            let per_node = (self.moves + 1) * (self.store.key(self.layer[first].node).len() + 32);
            let bytes = if small || search.eager { JOB_BYTES / 32 } else { JOB_BYTES };
            let nodes = first..self.layer.len().min(first + bytes.div_ceil(per_node));
            if count == self.jobs.len() {
                self.jobs.push((0..0, Brood::new(monitor.watch)));
            }
            (first, self.jobs[count].0) = (nodes.end, nodes);
            count += 1;
        }
        count
    }

    /// Stores the successors of one job, up to the first that reaches the goal.
    fn adopt(&mut self, job: usize, monitor: &mut Monitor<'_>) -> Result<Option<NodeId>, Halt> {
        let open = 2 * self.layer.len().max(self.next.len()) * size_of::<Open>();
        let buffers = self.jobs.len() * self.jobs[job].1.bytes();
        let brood = &mut self.jobs[job].1;
        brood.account(monitor, &self.store, open + buffers)?;
        for child in &brood.children {
            match self.store.add(brood.key(child), child.edge) {
                Some(node) if child.unmet == 0 => return Ok(Some(node)),
                Some(node) => self.next.push(Open { unmet: child.unmet, node }),
                None => {}
            }
        }
        Ok(None)
    }
}
