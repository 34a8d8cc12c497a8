//! One step of a policy: its outcomes, and how they part by what the agent observes.

use pjp::Truth;
use pjp_runtime::{SymbolId, VarId};

use super::possible::with;
use super::{Cell, Literal, Sequence, Step};

/// The variables that an agent observes, with their values.
pub type Observed = Vec<(VarId, Cell)>;

impl Literal<'_> {
    /// The history `after` a step, with its last state split over the variables that are uncertain and momentary.
    fn outcomes(self, after: Sequence) -> Vec<Sequence> {
        let (signature, (last, before)) =
            (&self.model.signature, after.split_last().expect("a state"));
        let is_open =
            |var: &&VarId| signature.function(**var).momentary && last[var.index()] == Cell::None;
        let mut copies = vec![last.clone()];
        for &var in signature.uncertain.iter().filter(is_open) {
            let split = |copy| {
                self.values(var).into_iter().map(move |value| with(copy, var, Cell::Value(value)))
            };
            copies = copies.iter().flat_map(split).collect();
        }
        copies.retain(|copy| self.fits(copy));
        if copies.is_empty() {
            return vec![after];
        }
        copies.into_iter().map(|copy| [before, &[copy]].concat()).collect()
    }

    /// The branches of `step` for `agent`, if it applies in all of `set`.
    pub fn branches(
        self,
        agent: SymbolId,
        set: &[Sequence],
        step: &Step,
    ) -> Option<Vec<(Observed, Vec<Sequence>)>> {
        let mut branches: Vec<(Observed, Vec<Sequence>)> = Vec::new();
        for history in set {
            for outcome in self.outcomes(self.apply_in_plan(history, step)?) {
                let last = &outcome[outcome.len() - 1];
                let seen = self
                    .model
                    .signature
                    .ids()
                    .filter(|&var| self.visibility(&[agent], var, last, true) == Truth::True);
                let observed: Observed = seen.map(|var| (var, last[var.index()])).collect();
                match branches.iter_mut().find(|branch| branch.0 == observed) {
                    Some(branch) => branch.1.push(outcome),
                    None => branches.push((observed, vec![outcome])),
                }
            }
        }
        Some(branches)
    }
}
