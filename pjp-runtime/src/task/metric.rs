//! What a plan costs.

use super::ids::{FunctionId, Time, VarId};

/// What a task's `:metric` asks for.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Metric {
    /// It has none, so a plan's cost is its length.
    #[default]
    Length,
    /// It has one that cannot be followed. No plan is then known to be a best one.
    Ignored,
    /// It minimises this.
    Minimize(Cost),
}

/// A sum of multiples of accumulators and of the number of steps.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cost {
    /// Each accumulator, with its weight.
    pub accumulators: Vec<(VarId, f64)>,
    /// The weight of `total-time`.
    pub per_step: f64,
    /// What is added to the sum.
    pub constant: f64,
    /// No step lowers the cost if none of these functions starts below zero. `None` if that could
    /// not be shown at all.
    pub rises_given: Option<Vec<FunctionId>>,
}

impl Metric {
    /// The cost to minimise from `state` on. There is none if an accumulator has no value.
    pub(crate) fn cost_from(&self, state: &[f64]) -> Option<&Cost> {
        let Self::Minimize(cost) = self else { return None };
        cost.of(state, Time(0)).is_finite().then_some(cost)
    }

    /// Whether `var` is one of its accumulators.
    pub(crate) fn counts(&self, var: VarId) -> bool {
        matches!(self, Self::Minimize(cost) if cost.weight(var) != 0.0)
    }
}

impl Cost {
    /// The cost of a history that ends in `state` at `time`.
    pub(crate) fn of(&self, state: &[f64], time: Time) -> f64 {
        let parts = self.accumulators.iter().map(|&(var, weight)| weight * state[var.index()]);
        parts.fold(self.constant + self.per_step * time.as_f64(), |sum, part| sum + part)
    }

    /// What the step from `before` to `after` adds.
    #[inline]
    pub(crate) fn of_step(&self, before: &[f64], after: &[f64]) -> f64 {
        self.accumulators.iter().fold(self.per_step, |sum, &(var, weight)| {
            sum + weight * (after[var.index()] - before[var.index()])
        })
    }

    pub(crate) fn weight(&self, var: VarId) -> f64 {
        self.accumulators.iter().find(|own| own.0 == var).map_or(0.0, |own| own.1)
    }
}
