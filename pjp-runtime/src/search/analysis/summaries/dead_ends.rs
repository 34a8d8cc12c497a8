//! Beliefs that must never form.
//!
//! A belief that cannot be dropped keeps some value once it has one. If a part of the goal is
//! true only while that belief is none, no plan passes through a node where it has a value.

use super::summarise::Premises;
use super::trackers::Summaries;
use crate::search::analysis::circuit::Op;
use crate::task::{Interval, TrackerId, Truth};

/// The positions of the trackers whose beliefs the goal forbids.
pub(crate) fn forbidden_beliefs(
    &Premises { ground, signature, semantics, .. }: &Premises<'_>,
    summaries: &Summaries,
) -> Vec<TrackerId> {
    let circuit = ground.circuit();
    let mut forbidden = Vec::new();
    let mut intervals = Vec::new();
    for &conjunct in &ground.goal {
        let cone = circuit.cone([conjunct], |_| false);
        let mut cells = cone.iter().filter_map(|&id| match circuit.gates[id].op {
            Op::Cell(belief) => Some(summaries.tracker_of[belief]),
            _ => None,
        });
        let (Some(Some(position)), None) = (cells.next(), cells.next()) else { continue };
        let tracker = &summaries.trackers[position.index()];
        let prediction = signature.prediction(tracker.observer, tracker.var);
        if tracker.droppable
            || tracker.relaxed
            || tracker.fading
            || tracker.cases.is_some()
            || (semantics.properties().predicts && !prediction.is_all_or_nothing())
        {
            continue;
        }
        intervals.resize(circuit.gates.len(), Interval::ANY);
        Interval::propagate(circuit, &cone, &mut intervals, |op| match op {
            Op::Var(var) => ground.settled(var, signature),
            _ => Interval { none: false, ..Interval::ANY },
        });
        if !Interval::of(conjunct, &intervals).can_be(Truth::True) {
            forbidden.push(position);
        }
    }
    forbidden
}
