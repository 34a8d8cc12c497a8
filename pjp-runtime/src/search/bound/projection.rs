//! The graph of a task when only one pattern is looked at.
//!
//! What lies outside the pattern may have any value that the facts allow, so every real step is an
//! edge here or leaves the pattern as it is.

use foldhash::HashMap;

use super::facts::Facts;
use super::patterns::Pattern;
use crate::search::analysis::{
    Bits, GroundEffect, Interval, Op, Slice, Summaries, Summary, Tracker, Wire,
};
use crate::search::limits::Limits;
use crate::task::{Operation, Signature, Truth, finite};

const MAX_STATES: usize = 4096;

/// A step of the projection.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: u32,
    pub to: u32,
    /// The position of the move.
    pub by: u32,
}

/// The states that can be reached from the start, which is the first.
pub(super) struct Projection {
    pub cells: Vec<usize>,
    pub states: Vec<Vec<Bits>>,
    /// For each state, whether the goal may hold in it.
    pub goals: Vec<bool>,
    /// Sorted by where they lead.
    pub edges: Vec<Edge>,
    /// For each state and one more, where the edges that lead to it start.
    pub arrivals: Vec<usize>,
}

pub(super) struct Projector<'a> {
    pub slice: &'a Slice,
    pub summaries: &'a Summaries,
    pub signature: &'a Signature,
    pub facts: &'a Facts,
    pub start: &'a [f64],
    pub limits: &'a Limits<'a>,
    /// How many more successors may be built, over all projections.
    pub budget: usize,
    /// For each wire asked about, the gates it reads. And a value for each gate.
    pub cones: HashMap<Wire, Vec<usize>>,
    pub intervals: Vec<Interval>,
}

impl Projector<'_> {
    /// `None` if it is too large, or a limit is reached.
    pub fn project(&mut self, pattern: &Pattern, refresh: &mut Refresh<'_>) -> Option<Projection> {
        let cells = pattern.cells(self.summaries);
        let trackers: Vec<usize> = pattern.trackers.iter().copied().collect();

        let actions = &self.slice.relevance.actions;
        let touches = |effect: &GroundEffect| pattern.variables.contains(&effect.target.var);
        let moves: Vec<usize> =
            (0..actions.len()).filter(|&by| actions[by].effects.iter().any(touches)).collect();

        let mut row = self.start.to_vec();
        let mut packed: Vec<_> = cells.iter().map(|&cell| Bits::of(row[cell])).collect();
        let (mut states, mut goals, mut edges) = (vec![packed.clone()], Vec::new(), Vec::new());
        let mut numbers: HashMap<_, u32> = [(packed.clone(), 0)].into_iter().collect();
        while let Some(state) = states.get(goals.len()).cloned() {
            let from = goals.len() as u32;
            self.limits.check(0).ok()?;
            let load = |row: &mut [f64]| {
                cells.iter().zip(&state).for_each(|(&c, bits)| row[c] = bits.get());
            };
            load(&mut row);
            goals.push(self.may_hold(&self.slice.ground.goal, pattern, &row));
            let held: Vec<_> = pattern
                .variables
                .iter()
                .map(|&v| self.facts.fact(v, row[v.index()]))
                .collect::<Option<_>>()?;
            for &by in moves
                .iter()
                .filter(|&&by| held.iter().all(|&f| self.facts.possible[by].contains(f)))
            {
                if !self.may_hold(&actions[by].precondition, pattern, &row) {
                    continue;
                }
                let writes = actions[by].effects.chunk_by(|a, b| a.target.var == b.target.var);
                let choices: Vec<_> = writes
                    .filter(|effects| touches(&effects[0]))
                    .map(|effects| {
                        (effects[0].target.var, self.outcomes(effects, by, pattern, &row))
                    })
                    .collect();
                let count =
                    choices.iter().map(|(_, values)| values.len()).fold(1, usize::saturating_mul);
                self.budget = self.budget.checked_sub(count.max(1))?;
                for mut choice in 0..count {
                    for (var, values) in &choices {
                        row[var.index()] = values[choice % values.len()];
                        choice /= values.len();
                    }
                    refresh(&mut row, &trackers);
                    packed.clear();
                    packed.extend(cells.iter().map(|&cell| Bits::of(row[cell])));
                    let to = numbers.get(&packed).copied().unwrap_or_else(|| {
                        numbers.insert(packed.clone(), states.len() as u32);
                        states.push(packed.clone());
                        states.len() as u32 - 1
                    });
                    edges.extend((to != from).then_some(Edge { from, to, by: by as u32 }));
                    load(&mut row);
                }
            }
            (states.len() <= MAX_STATES).then_some(())?;
        }
        edges.sort_by_key(|edge| edge.to);
        let arrivals = (0..=states.len() as u32)
            .map(|state| edges.partition_point(|edge| edge.to < state))
            .collect();
        Some(Projection { cells, states, goals, edges, arrivals })
    }

    /// The values that one variable can have after `effects`, which are all that write it.
    fn outcomes(
        &mut self,
        effects: &[GroundEffect],
        by: usize,
        pattern: &Pattern,
        row: &[f64],
    ) -> Vec<f64> {
        let GroundEffect { target, when, value } = effects[0];
        let (range, current) = (self.signature.range(target.var), row[target.var.index()]);
        let mut values = self.facts.written(self.slice, effects, &self.facts.possible[by]);
        let (mut fires, mut skips) = (true, true);
        if effects.len() == 1 {
            let when = self.interval(when, pattern, row);
            (fires, skips) = (when.can_be(Truth::True), when.can_be(Truth::False) || when.none);
            let Interval { low, high, .. } = self.interval(value, pattern, row);
            if low == high && !target.hearsay && !target.operation.scales() {
                let exact = range.stored(match target.operation {
                    Operation::Assign | Operation::ScaleUp | Operation::ScaleDown => low,
                    Operation::Increase => range.advance(current, low),
                    Operation::Decrease => range.advance(current, -low),
                });
                values.clear();
                values.extend(
                    range.contains(exact).then(|| self.slice.representative(target.var, exact)),
                );
            }
        }
        values.retain(|_| fires);
        values.extend(skips.then_some(current).filter(|current| !values.contains(current)));
        values
    }

    fn may_hold(&mut self, conjuncts: &[Wire], pattern: &Pattern, row: &[f64]) -> bool {
        conjuncts.iter().all(|&conjunct| self.interval(conjunct, pattern, row).can_be(Truth::True))
    }

    /// The values that `wire` can have, given the pattern's in `row`.
    fn interval(&mut self, wire: Wire, pattern: &Pattern, row: &[f64]) -> Interval {
        let circuit = self.slice.ground.circuit();
        let read = |op| match op {
            Op::Var(var) if pattern.variables.contains(&var) => Interval::exactly(row[var.index()]),
            Op::Var(var) => self.slice.ground.unsettled(var, self.signature),
            Op::Cell(belief) => {
                let tracker =
                    self.summaries.tracker_of[belief].filter(|t| pattern.trackers.contains(t));
                match tracker.map(|tracker| &self.summaries.trackers[tracker]) {
                    Some(&Tracker { summary: Summary::Last { cell, .. }, relaxed, .. }) => {
                        let kept = Interval::exactly(finite(row[cell]));
                        Interval { none: kept.none || relaxed, ..kept }
                    }
                    _ => Interval::ANY,
                }
            }
            _ => Interval::ANY,
        };
        let cone = self.cones.entry(wire).or_insert_with(|| circuit.cone([wire], |_| false));
        Interval::propagate(circuit, cone, &mut self.intervals, read);
        Interval::of(wire, &self.intervals)
    }
}

/// Brings the given trackers of a row up to its variables.
pub(crate) type Refresh<'a> = dyn FnMut(&mut Vec<f64>, &[usize]) + 'a;
