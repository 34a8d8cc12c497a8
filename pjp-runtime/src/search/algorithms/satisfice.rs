//! Finding some plan, and improving it within a fixed effort.

use super::beam::Beam;
use super::cheapest::{Cheapest, Settings};
use super::relaxed_plan::Relaxation;
use super::task::Searchable;
use super::{beam, greedy, guided};
use crate::search::limits::{Halt, Limit, Monitor};
use crate::search::space::{Estimator, NodeId, Space, Store};

/// Each beam is this many times wider than the last.
const WIDENING: usize = 3;

/// How many nodes the stages of a search may take. Dear nodes get smaller numbers.
#[derive(Clone, Copy)]
pub(super) struct Efforts {
    /// A task that is solved within this many stored nodes is not worth symmetry or an estimate.
    pub simple: usize,
    /// `fast` proves what it can within this many stored nodes before it turns greedy.
    pub exact: usize,
    /// It gives up finding a plan after generating this many,
    pub greedy: u64,
    /// and spends about this many on improving one.
    pub improving: u64,
}

/// A space with what guides a search in it.
pub(super) struct Satisficer<'a, 't> {
    pub task: &'a Searchable<'t>,
    pub space: &'a mut (dyn Space + 't),
    pub estimator: &'a Estimator,
    /// Whether nodes with one key have the same futures.
    pub is_exact: bool,
}

impl Satisficer<'_, '_> {
    /// Some plan, or `None` once every node has been expanded, which proves nothing. It gives up
    /// after generating about `effort` nodes.
    ///
    /// Novelty, a beam and relaxed plans are misled by different things, so they take turns, each
    /// time with more to spend. The first turn has `first`.
    pub fn find(
        &mut self,
        (first, effort): (u64, u64),
        monitor: &mut Monitor<'_>,
    ) -> Result<Option<Vec<usize>>, Halt> {
        let start = (self.task.start, self.estimator);
        let mut beam = Beam {
            width: 16,
            bound: monitor.search().max_depth.saturating_add(1),
            effort: first.max(1),
            spreads: true,
        };
        let mut relaxation = None;
        let (store, goal) = loop {
            match greedy::search(self.space, start, beam.effort, monitor) {
                Ok(Some(found)) => break found,
                Ok(None) => return Ok(None),
                Err(Halt::Limit(Limit::Effort)) if beam.effort < effort / 4 => {}
                Err(halt) => return Err(halt),
            }
            if let Some(found) = beam::search(self.space, start, beam, monitor)?.found {
                break found;
            }
            let Searchable { slice, signature, .. } = self.task;
            if let Some(relaxation) = relaxation
                .get_or_insert_with(|| Relaxation::new(slice, signature, self.space.layout()))
                && let Some(found) =
                    guided::search(self.space, (start.0, relaxation), beam.effort, monitor)?
            {
                break found;
            }
            (beam.width, beam.effort) = (4 * beam.width, 4 * beam.effort);
        };
        self.plan(&store, goal, monitor).map(Some)
    }

    fn plan(
        &mut self,
        store: &Store,
        goal: NodeId,
        monitor: &Monitor<'_>,
    ) -> Result<Vec<usize>, Halt> {
        let mut plan = self.task.trace(self.space, &store.steps(goal))?;
        self.task.plans.trim(self.task.slice.objective.as_ref(), &mut plan, &monitor.limits);
        Ok(plan)
    }

    /// Replaces `plan` by better ones, until the `effort` is spent or a limit is reached.
    pub fn improve(
        &mut self,
        plan: &mut Vec<usize>,
        effort: u64,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Halt> {
        let improved = match self.task.slice.objective {
            Some(_) => self.cheapen(plan, effort, monitor),
            None => self.shorten(plan, effort, monitor),
        };
        improved.or_else(|halt| if let Halt::Limit(_) = halt { Ok(()) } else { Err(halt) })
    }

    fn shorten(
        &mut self,
        plan: &mut Vec<usize>,
        effort: u64,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Halt> {
        let (start, allowance) =
            ((self.task.start, self.estimator), monitor.statistics.generated + effort);
        let (mut width, mut expected) = (16, 0);
        while plan.len() > monitor.statistics.lower_bound
            && monitor.statistics.generated + expected < allowance
        {
            let before = monitor.statistics.generated;
            let result = beam::search(
                self.space,
                start,
                Beam {
                    width,
                    bound: plan.len(),
                    effort: u64::MAX,
                    spreads: !self.task.slice.is_settled(),
                },
                monitor,
            )?;
            if let Some((store, goal)) = result.found {
                *plan = self.plan(&store, goal, monitor)?;
            }
            if result.complete {
                return if self.is_exact {
                    Ok(monitor.prove_at_least(plan.len())?)
                } else {
                    Ok(())
                };
            }
            width *= WIDENING;
            expected = (monitor.statistics.generated - before) * WIDENING as u64;
        }
        Ok(())
    }

    /// Weighted A*, ever less greedy, each time for a plan cheaper than the last.
    fn cheapen(
        &mut self,
        plan: &mut Vec<usize>,
        effort: u64,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Halt> {
        for weight in [4.0, 1.5, 0.5, 0.1] {
            let cost = self.task.cost(plan)?;
            let per_step = (cost - self.task.spent).abs() / plan.len().max(1) as f64;
            let settings = Settings {
                below: Some(cost),
                greed: weight * per_step + f64::MIN_POSITIVE,
                budget: effort as usize / 8,
            };
            match Cheapest::search((self.task, self.space), (self.estimator, settings), monitor) {
                Ok(Some(cheaper)) => *plan = cheaper,
                Ok(None) => {
                    if self.is_exact && self.task.cost_only_rises() {
                        monitor.statistics.cost_bound = cost;
                    }
                    break;
                }
                Err(Halt::Limit(Limit::Effort)) => {}
                Err(halt) => return Err(halt),
            }
            self.task.plans.trim(self.task.slice.objective.as_ref(), plan, &monitor.limits);
        }
        Ok(())
    }
}
