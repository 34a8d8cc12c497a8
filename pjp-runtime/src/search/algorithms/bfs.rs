//! The paper's search: breadth-first over all histories, with nothing merged or left out.
//!
//! A node is its parent and an action. Neighbours in a layer share most of their history, so a
//! worker rebuilds only the steps in which a node differs from the one before.

use std::ops::Range;

use smallvec::SmallVec;

use super::driver::{Advance, Algorithm};
use super::plans::Path;
use crate::belief::Walk;
use crate::budget::Limit;
use crate::search::analysis::Task;
use crate::search::limits::{Halt, Limits, Monitor, TUNING};
use crate::search::parallel::Workers;
use crate::task::{Domain, Formula};

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    action: u32,
}

/// It is aligned so that two threads never write to one cache line.
#[derive(Default)]
#[repr(align(128))]
struct Job {
    parents: Range<usize>,
    children: Vec<Node>,
    /// `Ok(true)` if the last child reaches the goal.
    result: Option<Result<bool, Halt>>,
}

pub(crate) struct Bfs<'a, D: Domain, G> {
    goal: &'a G,
    workers: Workers<'a, Worker<'a, D>>,
    /// How many nodes one job expands.
    per_job: usize,
    nodes: Vec<Node>,
    jobs: Vec<Job>,
    /// The nodes that are still to be expanded at the depth before `depth`.
    layer: Range<usize>,
    depth: usize,
}

impl<'a, D: Domain, G: Formula<D>> Bfs<'a, D, G> {
    pub fn new(task @ &Task { actions, goal, .. }: &'a Task<'a, D, G>, limits: Limits<'a>) -> Self {
        let worker = move || Worker { walk: task.walk(), path: Vec::new(), actions, limits };
        Self {
            goal,
            workers: Workers::new(limits.search.threads, worker),
            per_job: TUNING.bfs_job.div_ceil(actions.len() + 1),
            nodes: vec![Node { parent: 0, action: 0 }],
            jobs: Vec::new(),
            layer: 0..0,
            depth: 0,
        }
    }
}

impl<D: Domain, G: Formula<D>> Algorithm for Bfs<'_, D, G> {
    fn step(&mut self, monitor: &mut Monitor<'_>) -> Result<Advance, Halt> {
        let &mut Self {
            goal,
            per_job,
            ref mut workers,
            ref mut nodes,
            ref mut jobs,
            ref mut layer,
            ..
        } = self;
        if self.depth == 0 {
            monitor.statistics.generated = 1;
            if workers.local().walk.is_plan([], goal)? {
                return Ok(Advance::Plan(Path::default()));
            }
        }
        if layer.start == layer.end {
            if layer.end == nodes.len() {
                return Ok(Advance::Exhausted);
            }
            (layer.end, self.depth) = (nodes.len(), self.depth + 1);
            monitor.prove_at_least(self.depth)?;
        }
        let most = if nodes.len() < TUNING.bfs_job { 1 } else { workers.jobs_per_round() };
        jobs.resize_with(layer.len().div_ceil(per_job).min(most), Job::default);
        for job in &mut *jobs {
            job.parents = layer.start..layer.end.min(layer.start + per_job);
            layer.start = job.parents.end;
        }
        workers.run(jobs, |worker, job| job.result = Some(worker.expand(nodes, goal, job)));
        for job in jobs {
            monitor.statistics.expanded += job.parents.len() as u64;
            monitor.statistics.generated += job.children.len() as u64;
            let reached = job.result.take().unwrap_or(Ok(false))?;
            let total = u32::try_from(nodes.len() + job.children.len()).or(Err(Limit::Memory))?;
            monitor.admit(total as usize * size_of::<Node>())?;
            nodes.extend_from_slice(&job.children);
            if reached {
                let mut plan: Vec<_> = ancestry(nodes, nodes.len() - 1)
                    .map(|node| nodes[node].action as usize)
                    .collect();
                plan.reverse();
                return Ok(Advance::Plan(Path { start: None, actions: plan }));
            }
        }
        Ok(Advance::Unfinished)
    }
}

/// `node` and its ancestors, without the root.
fn ancestry(nodes: &[Node], node: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(node), |&node| Some(nodes[node].parent as usize))
        .take_while(|&node| node != 0)
}

struct Worker<'a, D: Domain> {
    walk: Walk<'a, D>,
    /// The nodes that the walk has gone through, in ascending order.
    path: Vec<usize>,
    actions: &'a [D::Action],
    limits: Limits<'a>,
}

impl<D: Domain> Worker<'_, D> {
    fn expand(
        &mut self,
        nodes: &[Node],
        goal: &impl Formula<D>,
        job: &mut Job,
    ) -> Result<bool, Halt> {
        job.children.clear();
        let mut tries = 0_u32;
        for parent in job.parents.clone() {
            self.go_to(nodes, parent)?;
            self.walk.prepare();
            for (position, action) in self.actions.iter().enumerate() {
                tries += 1;
                if tries.is_multiple_of(TUNING.tries_per_check) {
                    self.limits.check(0)?;
                }
                if !self.walk.extend(action) {
                    continue;
                }
                job.children.push(Node { parent: parent as u32, action: position as u32 });
                let reached = self.walk.reaches(goal);
                self.walk.truncate(self.path.len());
                if reached {
                    job.parents.end = parent + 1;
                    return Ok(self.walk.take_error().map(|()| true)?);
                }
            }
            self.walk.take_error()?;
        }
        Ok(false)
    }

    /// Walks to `node`.
    fn go_to(&mut self, nodes: &[Node], node: usize) -> Result<(), Halt> {
        let on_path = |node: &usize| self.path.binary_search(node).is_ok();
        let missing: SmallVec<[usize; 16]> =
            ancestry(nodes, node).take_while(|node| !on_path(node)).collect();
        let fork = missing.last().map_or(node, |&oldest| nodes[oldest].parent as usize);
        let shared = self.path.partition_point(|&step| step <= fork);
        self.walk.truncate(shared);
        self.path.truncate(shared);
        for &node in missing.iter().rev() {
            let action = &self.actions[nodes[node].action as usize];
            self.walk.apply(action).then_some(()).ok_or(Halt::Inconsistent)?;
            self.path.push(node);
        }
        Ok(())
    }
}
