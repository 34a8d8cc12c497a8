//! The cost that a search minimises.
//!
//! An accumulator is no part of a key, unless its range can refuse a step: nothing reads it, so of two arrivals
//! the cheaper has the better future.

use crate::search::analysis::circuit::{GroundAction, Wire};
use crate::task::{Cost, INTEGER_LIMIT, Operation, Signature, VarId};

/// A task's cost, and what is known of it from the start of one search on.
#[derive(Clone)]
pub(crate) struct Objective {
    pub cost: Cost,
    /// Whether it is proved that no step lowers it. If not, no plan is proved cheapest.
    pub only_rises: bool,
    /// The accumulators that need not be in a key, because a step adds the same to them and applies
    /// alike whatever they hold.
    pub carried: Vec<VarId>,
}

impl Objective {
    /// `least` gives the least value of a variable in any state that the search starts from.
    pub fn new(cost: &Cost, signature: &Signature, least: impl Fn(VarId) -> f64) -> Self {
        let only_rises = cost.rises_given.as_ref().is_some_and(|functions| {
            let mut variables = functions.iter().flat_map(|&id| signature.variables_of(id));
            !variables.any(|var| least(var) < 0.0)
        });
        let is_carried = |&&(var, weight): &&(VarId, f64)| {
            let (range, open) = (signature.range(var), INTEGER_LIMIT - 1.0);
            let ((low, high), grows) = (range.bounds(), only_rises && weight > 0.0);
            // How an integer is rounded depends on its sign.
            let is_free =
                if range.is_real() { grows || low <= -open } else { grows && least(var) >= 0.0 };
            is_free && high >= open
        };
        let carried = cost.accumulators.iter().filter(is_carried).map(|own| own.0).collect();
        Self { cost: cost.clone(), only_rises, carried }
    }

    /// What the step from `before` to `after` adds. A range allows for float error, so a step that
    /// is proved to add nothing below zero may seem to.
    #[inline]
    pub fn of_step(&self, before: &[f64], after: &[f64]) -> f64 {
        let added = self.cost.of_step(before, after);
        if self.only_rises { added.max(0.0) } else { added }
    }

    /// What `action` is certain to add.
    pub fn least(&self, action: &GroundAction, signature: &Signature) -> f64 {
        let certain = action.effects.iter().filter(|effect| effect.when == Wire::TRUE);
        let amounts = certain.filter_map(|effect| {
            let (var, amount) = (effect.target.var, effect.value.constant()?);
            let amount =
                if effect.target.operation == Operation::Decrease { -amount } else { amount };
            let amount = if signature.range(var).is_real() { amount } else { amount.trunc() };
            Some((self.cost.weight(var) * amount).max(0.0))
        });
        amounts.sum::<f64>() + self.cost.per_step.max(0.0)
    }
}
