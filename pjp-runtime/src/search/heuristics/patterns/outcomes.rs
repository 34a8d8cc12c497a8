//! What a move can do when only one pattern is known.
//!
//! What lies outside the pattern may have any value that the facts allow, so the outcomes include
//! that of every real step.

use foldhash::HashMap;

use super::facts::Facts;
use super::selection::Pattern;
use super::speakers::{Outsiders, Speaker, ValueSet};
use crate::search::analysis::{Analysis, GroundEffect, Op, Summary, Tracker, Wire};
use crate::task::{Interval, MoveId, Operation, Signature, TrackerId, Truth, VarId, finite};

/// All that is known of a state.
#[derive(Clone, Copy)]
pub(super) struct Known<'a> {
    pub pattern: &'a Pattern,
    pub outsiders: &'a [Outsiders],
    /// It is right at the cells of the pattern.
    pub row: &'a [f64],
    /// What the outsiders may have seen last.
    pub seen: ValueSet,
}

/// What a move reads besides the variables of a pattern.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Reads {
    pub trackers: Vec<TrackerId>,
    pub outsiders: bool,
}

/// Evaluates conditions and effects on what is known.
pub(super) struct Evaluator<'a> {
    analysis: &'a Analysis,
    signature: &'a Signature,
    facts: &'a Facts,
    /// For each wire asked about, the gates it reads. And a value for each gate.
    cones: HashMap<Wire, Vec<usize>>,
    intervals: Vec<Interval>,
}

impl<'a> Evaluator<'a> {
    pub fn new(analysis: &'a Analysis, signature: &'a Signature, facts: &'a Facts) -> Self {
        let intervals = vec![Interval::ANY; analysis.ground.circuit().gates.len()];
        Self { analysis, signature, facts, cones: HashMap::default(), intervals }
    }

    /// What the [`choices`](Self::choices) of the move `by` depend on.
    pub fn reads(&self, by: MoveId, pattern: &Pattern) -> Reads {
        let (action, circuit) =
            (&self.analysis.relevance.actions[by.index()], self.analysis.ground.circuit());
        if self.analysis.summaries.trackers.is_empty() {
            return Reads::default();
        }
        let effects = pattern.effects(action).flatten();
        let wires = effects.clone().flat_map(|effect| [effect.when, effect.value]);
        let cone = circuit.cone(wires.chain(action.precondition.iter().copied()), |_| false);
        let trackers =
            cone.into_iter().filter_map(|id| pattern.tracker(circuit.gates[id].op, self.analysis));
        let mut speakers = effects.filter_map(|effect| Speaker::of(effect, self.analysis));
        Reads {
            trackers: trackers.collect(),
            outsiders: speakers.any(|speaker| !pattern.trackers.contains(&speaker.tracker)),
        }
    }

    /// The values that the move `by` can give each variable of the pattern that it writes, unless
    /// it cannot apply.
    pub fn choices(&mut self, by: MoveId, known: Known<'_>) -> Option<Vec<(VarId, Vec<f64>)>> {
        let action = &self.analysis.relevance.actions[by.index()];
        let applies = self.may_hold(&action.precondition, known);
        applies.then(|| {
            known
                .pattern
                .effects(action)
                .map(|effects| (effects[0].target.var, self.outcomes(effects, by, known)))
                .collect()
        })
    }

    /// The present values that an outsider may be seeing.
    pub fn in_sight(&mut self, known: Known<'_>) -> ValueSet {
        let watching = known.outsiders.iter().filter(|own| {
            own.speakers.iter().any(|speaker| self.may_hold(&[speaker.sight], known))
        });
        watching.fold(0, |all, own| all | own.set_of(known.row[own.var.index()]))
    }

    pub fn may_hold(&mut self, conjuncts: &[Wire], known: Known<'_>) -> bool {
        conjuncts.iter().all(|&conjunct| self.interval(conjunct, known).can_be(Truth::True))
    }

    /// The values that one variable can have after `effects`, which are all that write it.
    fn outcomes(&mut self, effects: &[GroundEffect], by: MoveId, known: Known<'_>) -> Vec<f64> {
        let GroundEffect { target, when, value } = effects[0];
        let (range, current) = (self.signature.range(target.var), known.row[target.var.index()]);
        let mut values = self.said(effects, known).unwrap_or_else(|| {
            self.facts.written(self.analysis, effects, &self.facts.possible[by.index()])
        });
        let (mut fires, mut skips) = (true, true);
        if effects.len() == 1 {
            let when = self.interval(when, known);
            (fires, skips) = (when.can_be(Truth::True), when.can_be(Truth::False) || when.none);
            let Interval { low, high, .. } = self.interval(value, known);
            if low == high && !target.hearsay && !target.operation.scales() {
                let exact = range.stored(match target.operation {
                    Operation::Assign | Operation::ScaleUp | Operation::ScaleDown => low,
                    Operation::Unlocated => current,
                    Operation::Increase => range.advance(current, low),
                    Operation::Decrease => range.advance(current, -low),
                });
                values.clear();
                if range.contains(exact) {
                    values.push(self.analysis.representative(target.var, exact));
                }
            }
        }
        values.retain(|_| fires);
        values.extend(skips.then_some(current).filter(|current| !values.contains(current)));
        values
    }

    /// The values that `effects` can pass on, if they are hearsay that can be followed. A step that
    /// passes on no belief is refused.
    fn said(&self, effects: &[GroundEffect], known: Known<'_>) -> Option<Vec<f64>> {
        let [effect] = effects else { return None };
        let speaker = Speaker::of(effect, self.analysis)?;
        if known.pattern.trackers.contains(&speaker.tracker) {
            let values = self.facts.values(effect.target.var).iter().copied();
            return Some(values.filter(|&value| value == known.row[speaker.memory]).collect());
        }
        let own = known.outsiders.iter().find(|own| own.var == effect.target.var)?;
        Some(own.values_in(known.seen).collect())
    }

    /// The values that `wire` can have.
    fn interval(&mut self, wire: Wire, Known { pattern, row, .. }: Known<'_>) -> Interval {
        let Self { analysis, signature, cones, intervals, .. } = self;
        let read = |op| match op {
            Op::Var(var) if pattern.variables.contains(&var) => Interval::exactly(row[var.index()]),
            Op::Var(var) => analysis.ground.unsettled(var, signature),
            _ => match pattern
                .tracker(op, analysis)
                .map(|own| &analysis.summaries.trackers[own.index()])
            {
                Some(&Tracker { summary: Summary::Last { cell, .. }, relaxed, .. }) => {
                    let kept = Interval::exactly(finite(row[cell]));
                    Interval { none: kept.none || relaxed, ..kept }
                }
                _ => Interval::ANY,
            },
        };
        let circuit = analysis.ground.circuit();
        let cone = cones.entry(wire).or_insert_with(|| circuit.cone([wire], |_| false));
        Interval::propagate(circuit, cone, intervals, read);
        Interval::of(wire, intervals)
    }
}
