//! Every short plan of a trial, by the literal evaluator.

use pjp::files::GroundAction;
use pjp_runtime::Metric;

use crate::enumeration::rounded;
use crate::literal::{Literal, Sequence, Step};
use crate::trial::Trial;

/// No further depth is listed if that takes more steps than this, which keeps a trial to milliseconds.
const STEPS_PER_DEPTH: usize = 300;
const DEEPEST: usize = 5;

/// The cost and the length of a plan. Of two, the lesser is the better.
pub type Rank = (f64, usize);

/// Judges the plans of one trial.
pub struct Judge<'a> {
    pub literal: Literal<'a>,
    pub starts: Vec<Sequence>,
    pub steps: Vec<Step>,
    is_hopeful: bool,
}

impl<'a> Judge<'a> {
    pub fn new(trial: &Trial, literal: Literal<'a>, starts: Vec<Sequence>) -> Self {
        Self {
            literal,
            starts,
            steps: trial.steps(literal),
            is_hopeful: trial.planner.is_hopeful(),
        }
    }

    fn after(&self, ends: &[Sequence], step: &Step) -> Option<Vec<Sequence>> {
        let next: Vec<_> =
            ends.iter().filter_map(|end| self.literal.apply_in_plan(end, step)).collect();
        let are_enough = if self.is_hopeful { !next.is_empty() } else { next.len() == ends.len() };
        are_enough.then_some(next)
    }

    fn cost(&self, end: &Sequence, length: usize) -> f64 {
        let Metric::Minimize(cost) = &self.literal.model.signature.metric else {
            return length as f64;
        };
        let now = end.len() - 1;
        let parts = cost
            .accumulators
            .iter()
            .map(|(var, weight)| weight * end[now][var.index()].value().expect("a cost"));
        rounded(parts.sum::<f64>() + cost.constant + cost.per_step * now as f64)
    }

    /// The rank of the `length` steps that led to `ends`, if they are a plan.
    pub fn rank_of_ends(&self, ends: &[Sequence], length: usize) -> Option<Rank> {
        let reaching =
            ends.iter().filter(|end| self.literal.holds(&self.literal.model.goal, &[], end));
        let costs: Vec<_> = reaching.map(|end| self.cost(end, length)).collect();
        let cost =
            costs.iter().copied().reduce(if self.is_hopeful { f64::min } else { f64::max })?;
        (self.is_hopeful || costs.len() == ends.len()).then_some((cost, length))
    }

    /// The rank of `actions`, if they are a plan.
    pub fn rank(&self, actions: &[GroundAction]) -> Option<Rank> {
        let ends = actions.iter().try_fold(self.starts.clone(), |ends, action| {
            self.after(
                &ends,
                self.steps.iter().find(|step| self.literal.name(step) == action.to_string())?,
            )
        })?;
        self.rank_of_ends(&ends, actions.len())
    }

    /// A depth, and the rank of each plan up to it.
    pub fn short_plans(&self) -> (usize, Vec<Rank>) {
        let (mut layer, mut ranks, mut depth) = (vec![self.starts.clone()], Vec::new(), 0);
        loop {
            ranks.extend(layer.iter().filter_map(|ends| self.rank_of_ends(ends, depth)));
            let histories: usize = layer.iter().map(Vec::len).sum();
            if depth == DEEPEST || histories * self.steps.len() > STEPS_PER_DEPTH {
                return (depth, ranks);
            }
            layer = layer
                .iter()
                .flat_map(|ends| self.steps.iter().filter_map(|step| self.after(ends, step)))
                .collect();
            depth += 1;
        }
    }
}
