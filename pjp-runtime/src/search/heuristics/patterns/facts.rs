//! Which values of two variables can hold at once, and so where each move can apply.
//!
//! This is reachability of pairs of facts, with every condition that is not a plain test taken to
//! hold. It finds, say, that a room with an agent in it has been searched.

use fixedbitset::FixedBitSet;

use crate::search::analysis::{Analysis, GroundAction, GroundEffect, Op, Wire};
use crate::search::limits::{Limits, TUNING};
use crate::search::symmetry::Symmetries;
use crate::task::{Operation, Signature, VarId};

/// The values of the variables that have few and that only actions change.
pub(super) struct Facts {
    /// For each variable, its first fact and its values in ascending order. They may be none.
    variables: Vec<(usize, Vec<f64>)>,
    /// For each move, the facts that can hold where it applies. Empty if it never does.
    pub possible: Vec<FixedBitSet>,
}

impl Facts {
    /// `None` if the task is too large, or a limit is reached.
    pub async fn find(
        analysis: &Analysis,
        signature: &Signature,
        start: &[f64],
        symmetries: &Symmetries,
        limits: &Limits<'_>,
    ) -> Option<Self> {
        let mut count = 0;
        let mut variables = Vec::new();
        for var in signature.ids() {
            let need = &analysis.needs()[var.index()];
            let plain = need.is_stored() && analysis.ground.is_plain(var, signature);
            let mut values = plain
                .then(|| signature.range(var).values(TUNING.fact_values))
                .flatten()
                .unwrap_or_default();
            values.retain(|&value| need.representative(value) == value);
            values.sort_unstable_by(f64::total_cmp);
            count += values.len();
            variables.push((count - values.len(), values));
        }
        let actions = &analysis.relevance.actions;
        if !(count <= TUNING.facts && count * actions.len() <= TUNING.fact_work) {
            return None;
        }

        let mut facts = Self { variables, possible: vec![FixedBitSet::new(); actions.len()] };
        let mut pairs = Pairs(vec![FixedBitSet::with_capacity(count); count]);
        let mut initial = FixedBitSet::with_capacity(count);
        initial.extend(signature.ids().filter_map(|var| facts.fact(var, start[var.index()])));
        // The search renames interchangeable objects, so any may start as any other.
        let trades = symmetries.trades(signature);
        loop {
            let known = initial.count_ones(..);
            for (var, from) in trades.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
                let values = facts.values_among(from, &initial);
                initial.extend(values.into_iter().filter_map(|value| facts.fact(var, value)));
            }
            if initial.count_ones(..) == known {
                break;
            }
        }
        for var in signature.ids() {
            for (fact, _) in facts.facts_of(var).filter(|&(fact, _)| initial.contains(fact)) {
                pairs.0[fact] = facts.with_only(&initial, var, fact);
            }
        }
        loop {
            let mut grew = false;
            for (position, action) in actions.iter().enumerate() {
                limits.pause_at(position, 0).await.ok()?;
                if let Some(before) = facts.before(analysis, action, &pairs) {
                    grew |= facts.apply(analysis, action, &before, &mut pairs);
                    facts.possible[position] = before;
                }
            }
            if !grew {
                break;
            }
        }
        Some(facts)
    }

    /// The values of `var`, if it is one of these variables.
    pub fn values(&self, var: VarId) -> &[f64] {
        &self.variables[var.index()].1
    }

    pub fn fact(&self, var: VarId, value: f64) -> Option<usize> {
        let (first, values) = &self.variables[var.index()];
        values.iter().position(|&other| other == value).map(|position| first + position)
    }

    /// How many facts there are.
    pub fn len(&self) -> usize {
        self.variables.last().map_or(0, |(first, values)| first + values.len())
    }

    /// The values of `var` whose facts are among `facts`.
    pub fn values_among(&self, var: VarId, facts: &FixedBitSet) -> Vec<f64> {
        self.facts_of(var).filter(|&(fact, _)| facts.contains(fact)).map(|own| own.1).collect()
    }

    pub fn facts_of(&self, var: VarId) -> impl Iterator<Item = (usize, f64)> {
        let (first, values) = &self.variables[var.index()];
        (*first..).zip(values.iter().copied())
    }

    /// `facts` with `fact` as the only value of `var`.
    fn with_only(&self, facts: &FixedBitSet, var: VarId, fact: usize) -> FixedBitSet {
        let mut facts = facts.clone();
        self.facts_of(var).for_each(|(other, _)| facts.set(other, other == fact));
        facts
    }

    /// The facts that can hold where `action` applies, unless it cannot.
    fn before(
        &self,
        analysis: &Analysis,
        action: &GroundAction,
        pairs: &Pairs,
    ) -> Option<FixedBitSet> {
        let tests =
            action.precondition.iter().filter_map(|&wire| analysis.ground.circuit().test(wire));
        let tests = tests.filter(|test| !self.values(test.var).is_empty());
        let mut possible: FixedBitSet = FixedBitSet::with_capacity(pairs.0.len());
        possible.extend((0..pairs.0.len()).filter(|&fact| pairs.0[fact].contains(fact)));
        for test in tests.clone() {
            let mut beside = FixedBitSet::with_capacity(pairs.0.len());
            let passing = self.facts_of(test.var).filter(|&(_, value)| test.on(value).is_true());
            passing.for_each(|(fact, _)| beside.union_with(&pairs.0[fact]));
            possible.intersect_with(&beside);
        }
        let mut tests = tests;
        tests
            .all(|test| self.facts_of(test.var).any(|(fact, _)| possible.contains(fact)))
            .then_some(possible)
    }

    /// The values that `effects`, which are all that an action does to one variable, can give it
    /// where the facts `before` can hold.
    pub fn written(
        &self,
        analysis: &Analysis,
        effects: &[GroundEffect],
        before: &FixedBitSet,
    ) -> Vec<f64> {
        let var = effects[0].target.var;
        let copied = |value: Wire| match (value.constant(), analysis.ground.circuit().op(value)) {
            (Some(constant), _) => Some(vec![constant]),
            (_, Some(Op::Var(from))) if !self.values(from).is_empty() => {
                Some(self.values_among(from, before))
            }
            _ => None,
        };
        let values = match effects {
            [only] if only.target.operation == Operation::Assign && !only.target.hearsay => {
                copied(only.value)
            }
            _ => None,
        };
        // A value that is not listed is rounded, merged or out of range, so it may become any.
        let listed =
            values.filter(|values| values.iter().all(|value| self.values(var).contains(value)));
        listed.unwrap_or_else(|| self.values(var).to_vec())
    }

    /// Adds the pairs that can hold after `action`, and says whether any were new.
    fn apply(
        &self,
        analysis: &Analysis,
        action: &GroundAction,
        before: &FixedBitSet,
        pairs: &mut Pairs,
    ) -> bool {
        let mut after = before.clone();
        let mut added = Vec::new();
        for effects in action.effects.chunk_by(|a, b| a.target.var == b.target.var) {
            let var = effects[0].target.var;
            if effects.iter().any(|effect| effect.when == Wire::TRUE) {
                self.facts_of(var).for_each(|(fact, _)| after.remove(fact));
            }
            let values = self.written(analysis, effects, before);
            added
                .extend(values.into_iter().filter_map(|value| Some((var, self.fact(var, value)?))));
        }
        after.extend(added.iter().map(|&(_, fact)| fact));
        let mut grew = false;
        for (var, fact) in added {
            let mut beside = self.with_only(&after, var, fact);
            beside.difference_with(&pairs.0[fact]);
            for other in beside.ones() {
                pairs.0[fact].insert(other);
                pairs.0[other].insert(fact);
                grew = true;
            }
        }
        grew
    }
}

/// For each fact, those that can hold with it. It is among them if it can hold at all.
struct Pairs(Vec<FixedBitSet>);
