//! Moving cost from the moves that make a fact true to those that make it false.
//!
//! Say that an agent must fall silent before anyone speaks again. A projection onto one secret
//! counts the speaking, but not the last silence after it. A plan ends silence at most once more
//! than it restores it. So speaking may cost 2 and falling silent 0, if 1 is taken off the sum
//! while there is silence. This is a potential function, or cost partitioning with negative costs.

use std::cmp::Reverse;

use super::facts::Facts;
use crate::search::analysis::{Analysis, Wire};
use crate::search::limits::TUNING;
use crate::task::{MoveId, Signature, VarId};

/// What each move costs, in units of the least that any is sure to cost.
pub(super) type Costs = Vec<u8>;

/// The fact that `var` has `value`. Where it holds, distances under `costs` are 1 too large.
pub(crate) struct Potential {
    pub var: VarId,
    pub value: f64,
    pub(super) costs: Costs,
}

impl Potential {
    /// The facts that the most moves are sure to make false.
    pub(super) fn candidates(
        analysis: &Analysis,
        signature: &Signature,
        facts: &Facts,
        costs: &[u8],
    ) -> Vec<Self> {
        let mut ended = vec![0_usize; facts.len()];
        for_each_change(analysis, facts, |change| {
            if let [only] = change.before[..]
                && change.ends(only)
            {
                facts.fact(change.var, only).into_iter().for_each(|fact| ended[fact] += 1);
            }
        });
        let mut all: Vec<_> = signature
            .ids()
            .flat_map(|var| facts.facts_of(var).map(move |(fact, value)| (fact, var, value)))
            .filter(|&(fact, ..)| ended[fact] > 1)
            .collect();
        all.sort_by_key(|&(fact, ..)| Reverse(ended[fact]));
        all.truncate(TUNING.potentials);
        all.into_iter()
            .filter_map(|(_, var, value)| Self::new(var, value, analysis, facts, costs))
            .collect()
    }

    /// `None` if a move that is free may make the fact true.
    fn new(
        var: VarId,
        value: f64,
        analysis: &Analysis,
        facts: &Facts,
        costs: &[u8],
    ) -> Option<Self> {
        let mut shifted: Vec<_> = costs.iter().copied().map(Some).collect();
        for_each_change(analysis, facts, |change| {
            if change.var == var {
                let shift = i8::from(change.ends(value)) - i8::from(change.may_start(value));
                shifted[change.by.index()] = costs[change.by.index()].checked_add_signed(shift);
            }
        });
        Some(Self { var, value, costs: shifted.into_iter().collect::<Option<_>>()? })
    }
}

/// What a move does to one variable.
struct Change {
    by: MoveId,
    var: VarId,
    /// The values that it can have where the move applies.
    before: Vec<f64>,
    /// The values that the move can write, and whether it always writes one.
    written: Vec<f64>,
    is_certain: bool,
}

impl Change {
    fn ends(&self, value: f64) -> bool {
        self.is_certain && self.before == [value] && !self.written.contains(&value)
    }

    fn may_start(&self, value: f64) -> bool {
        self.before != [value] && self.written.contains(&value)
    }
}

fn for_each_change(analysis: &Analysis, facts: &Facts, mut visit: impl FnMut(Change)) {
    for (by, (action, possible)) in
        analysis.relevance.actions.iter().zip(&facts.possible).enumerate()
    {
        for effects in action.effects.chunk_by(|a, b| a.target.var == b.target.var) {
            let var = effects[0].target.var;
            visit(Change {
                by: MoveId::new(by),
                var,
                before: facts.values_among(var, possible),
                written: facts.written(analysis, effects, possible),
                is_certain: effects.iter().any(|effect| effect.when == Wire::TRUE),
            });
        }
    }
}
