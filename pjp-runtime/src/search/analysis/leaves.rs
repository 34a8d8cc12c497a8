//! The beliefs that only the goal reads.

use super::circuit::{Op, Test, Wire};
use super::conclusions::Analysis;
use super::summaries::{Summary, Tracker};
use crate::task::VarId;

/// A belief that only the goal reads. It is the last value that was seen, whatever it was before.
pub(crate) struct Leaf {
    /// The leaf's position in a row.
    pub cell: usize,
    pub var: VarId,
    /// The parts of the goal that ask about it, by their positions.
    pub parts: Vec<(u32, Test)>,
}

impl Analysis {
    /// For each gate, whether a condition or an effect reads it, or one of the `further` wires does.
    /// What lies behind a belief does not count.
    fn read_gates(&self, further: impl Iterator<Item = Wire>) -> Vec<bool> {
        let (circuit, relevance) = (self.ground.circuit(), &self.relevance);
        let operators =
            relevance.actions.iter().chain(&relevance.processes).chain(&relevance.events);
        let wires = operators.flat_map(|own| {
            own.precondition
                .iter()
                .copied()
                .chain(own.effects.iter().flat_map(|effect| [effect.when, effect.value]))
        });
        let mut is_read = vec![false; circuit.gates.len()];
        circuit.cone(wires.chain(further), |_| false).into_iter().for_each(|id| is_read[id] = true);
        is_read
    }

    /// The leaves, if the goal fits a table.
    pub fn leaves(&self) -> Vec<Leaf> {
        let (circuit, goal) = (self.ground.circuit(), &self.ground.goal);
        let trackers = &self.summaries.trackers
            [..self.goal.as_ref().map_or(0, |_| self.summaries.trackers.len())];
        let gate = |tracker: &Tracker| circuit.beliefs[tracker.belief].gate;
        let inputs =
            trackers.iter().flat_map(|tracker| circuit.gates[gate(tracker)].inputs.iter().copied());
        let is_read = self.read_gates(
            inputs.chain(goal.iter().copied().filter(|&part| circuit.test_in_view(part).is_none())),
        );
        let mut parts = vec![Vec::new(); circuit.gates.len()];
        for (position, &part) in (0..).zip(goal) {
            if let Some((_, test)) = circuit.test_in_view(part) {
                parts[circuit.cone([part], |_| false)[0]].push((position, test));
            }
        }
        let leaf = |tracker: &Tracker| {
            let Summary::Last { memory, cell, latest: None, open: false, cycles: false } =
                tracker.summary
            else {
                return None;
            };
            let source = circuit.beliefs[tracker.belief].source;
            let is_outermost =
                source.constant().is_some() || circuit.op(source) == Some(Op::Var(tracker.var));
            let is_simple = memory == cell
                && tracker.cases.is_none()
                && !self.ground.missing[tracker.var.index()];
            (is_outermost && is_simple && !is_read[gate(tracker)]).then(|| Leaf {
                cell,
                var: tracker.var,
                parts: std::mem::take(&mut parts[gate(tracker)]),
            })
        };
        trackers.iter().filter_map(leaf).collect()
    }
}
