//! The paper's search: breadth-first over all histories, with nothing merged or left out.
//!
//! A node is its parent and an action. Neighbours in a layer share most of their history, so a
//! worker rebuilds only the steps in which a node differs from the one before.
//!
//! The loop over a node's actions is compiled for each task and goal, with their code inlined.

use std::ops::Range;

use smallvec::SmallVec;

use super::driver::{Advance, Algorithm};
use super::plans::Path;
use crate::belief::{Unanswered, Walk};
use crate::budget::{self, Limit};
use crate::code::{Actions, Bound, is_true};
use crate::search::analysis::{Recordable, Task};
use crate::search::limits::{Halt, Limits, Monitor, TUNING};
use crate::search::parallel::Workers;
use crate::task::{Domain, Formula};

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    action: u32,
}

/// Some nodes to expand. It is aligned so that two threads never write to one cache line.
#[derive(Default)]
#[repr(align(128))]
struct Job {
    parents: Range<usize>,
    children: Vec<Node>,
    /// `Ok(true)` if the last child reaches the goal.
    result: Option<Result<bool, Halt>>,
}

/// A goal with its task, for which the inner loop of `bfs` is compiled.
pub(crate) trait Monomorphised: Recordable {
    /// Passes to `each` the position of every action that applies where `walk` was prepared. It stops
    /// after one that reaches the goal, and says whether one did.
    fn try_actions(
        &self,
        walk: &mut Walk<'_>,
        actions: &Actions,
        each: &mut dyn FnMut(usize),
    ) -> Result<bool, Unanswered>;
}

impl<D: Domain, G: Formula<D>> Monomorphised for Bound<'_, D, G> {
    fn try_actions(
        &self,
        walk: &mut Walk<'_>,
        actions: &Actions,
        each: &mut dyn FnMut(usize),
    ) -> Result<bool, Unanswered> {
        let (&Self { domain, query: goal }, depth) = (self, walk.len());
        for (position, action) in actions.typed::<D::Action>().iter().enumerate() {
            if (position + 1).is_multiple_of(TUNING.tries_per_check as usize) {
                budget::check(0)?;
            }
            if walk.extend_if(&[action], |at| domain.precondition(action, at, is_true))? {
                each(position);
                let reached = walk.reaches(|at| goal.parts(domain, at, is_true))?;
                walk.truncate(depth);
                if reached {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

pub(crate) struct Bfs<'a> {
    task: &'a Task<'a>,
    workers: Workers<'a, Worker<'a>>,
    /// How many nodes one job expands.
    per_job: usize,
    nodes: Vec<Node>,
    jobs: Vec<Job>,
    /// The nodes that are still to be expanded at the depth before `depth`.
    layer: Range<usize>,
    depth: usize,
}

impl<'a> Bfs<'a> {
    pub fn new(task: &'a Task<'a>, goal: &'a dyn Monomorphised, limits: Limits<'a>) -> Self {
        let worker = move || Worker {
            walk: task.walk(None).expect("the whole start is only copied"),
            path: Vec::new(),
            actions: task.actions,
            goal,
        };
        Self {
            task,
            workers: Workers::new(limits.search.threads, worker),
            per_job: TUNING.bfs_job.div_ceil(task.actions.len() + 1),
            nodes: vec![Node { parent: 0, action: 0 }],
            jobs: Vec::new(),
            layer: 0..0,
            depth: 0,
        }
    }
}

impl Algorithm for Bfs<'_> {
    fn step(&mut self, monitor: &mut Monitor<'_>) -> Result<Advance, Halt> {
        let &mut Self {
            task,
            per_job,
            ref mut workers,
            ref mut nodes,
            ref mut jobs,
            ref mut layer,
            ..
        } = self;
        if self.depth == 0 {
            monitor.statistics.generated = 1;
            if workers.local().walk.is_plan([[]; 0], task.goal)? {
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
        workers.run(jobs, |worker, job| job.result = Some(worker.expand(nodes, job)));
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

struct Worker<'a> {
    walk: Walk<'a>,
    /// The nodes that the walk has gone through, in ascending order.
    path: Vec<usize>,
    actions: &'a Actions,
    goal: &'a dyn Monomorphised,
}

impl Worker<'_> {
    fn expand(&mut self, nodes: &[Node], job: &mut Job) -> Result<bool, Halt> {
        job.children.clear();
        let mut tries = 0;
        for parent in job.parents.clone() {
            tries += self.actions.len();
            if tries >= TUNING.tries_per_check as usize {
                tries = 0;
                budget::check(0)?;
            }
            self.go_to(nodes, parent)?;
            self.walk.prepare()?;
            let add = &mut |action| {
                job.children.push(Node { parent: parent as u32, action: action as u32 });
            };
            if self.goal.try_actions(&mut self.walk, self.actions, add)? {
                job.parents.end = parent + 1;
                return Ok(true);
            }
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
            if !self.walk.apply(self.actions.get(nodes[node].action as usize))? {
                return Err(Halt::Inconsistent);
            }
            self.path.push(node);
        }
        Ok(())
    }
}
