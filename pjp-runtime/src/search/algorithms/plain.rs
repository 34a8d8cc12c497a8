//! The paper's search: breadth-first over all histories, with nothing merged or left out.
//!
//! A node is its parent and an action. Neighbours in a layer share most of their history, so a
//! worker rebuilds only the steps in which a node differs from the one before.

use std::ops::Range;

use smallvec::SmallVec;

use crate::belief::Walk;
use crate::search::analysis::SearchTask;
use crate::search::limits::{Halt, Limit, Limits, Monitor};
use crate::search::parallel::Workers;
use crate::task::{Domain, Formula};

/// One job tries about this many actions.
const JOB_SIZE: usize = 4096;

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

/// The positions in `actions` of a shortest plan, or `None` if there is no plan.
pub(crate) fn search<D: Domain>(
    task @ &SearchTask { actions, goal, .. }: &SearchTask<'_, D, impl Formula<D>>,
    monitor: &mut Monitor<'_>,
) -> Result<Option<Vec<usize>>, Halt> {
    let limits = monitor.limits;
    let mut workers = Workers::new(monitor.search().threads, || Worker {
        walk: task.walk(),
        path: Vec::new(),
        actions,
        limits,
    });
    monitor.statistics.generated = 1;
    if workers.local().walk.is_plan([], goal)? {
        return Ok(Some(Vec::new()));
    }

    let mut nodes = vec![Node { parent: 0, action: 0 }];
    let mut jobs: Vec<Job> = Vec::new();
    let (mut layer, mut depth) = (0..1, 0);
    let per_job = JOB_SIZE.div_ceil(actions.len() + 1);
    while !layer.is_empty() {
        depth += 1;
        monitor.prove_at_least(depth)?;
        while !layer.is_empty() {
            let most = if nodes.len() < JOB_SIZE { 1 } else { workers.jobs_per_round() };
            jobs.resize_with(layer.len().div_ceil(per_job).min(most), Job::default);
            for job in &mut jobs {
                job.parents = layer.start..layer.end.min(layer.start + per_job);
                layer.start = job.parents.end;
            }
            workers
                .run(&mut jobs, |worker, job| job.result = Some(worker.expand(&nodes, goal, job)));
            for job in &mut jobs {
                monitor.statistics.expanded += job.parents.len() as u64;
                monitor.statistics.generated += job.children.len() as u64;
                let reached = job.result.take().unwrap_or(Ok(false))?;
                let total =
                    u32::try_from(nodes.len() + job.children.len()).or(Err(Limit::Memory))?;
                monitor.admit(total as usize * size_of::<Node>())?;
                nodes.extend_from_slice(&job.children);
                if reached {
                    let steps = ancestry(&nodes, nodes.len() - 1).map(|n| nodes[n].action as usize);
                    return Ok(Some(steps.collect::<Vec<_>>().into_iter().rev().collect()));
                }
            }
        }
        layer.end = nodes.len();
    }
    Ok(None)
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
        let mut tries = 0_usize;
        for parent in job.parents.clone() {
            self.go_to(nodes, parent)?;
            self.walk.prepare();
            for (position, action) in self.actions.iter().enumerate() {
                tries += 1;
                if tries.is_multiple_of(256) {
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
