//! A task as a circuit in which nothing is folded away, so that each fact keeps its name.

use crate::budget;
use crate::search::analysis::circuit::{
    Beliefs, GroundEffect, Operator, Recorded, Task, Variability, Wire, Writers,
};
use crate::search::limits::TUNING;

/// A conjunct, with the number of the part of the source that it stands in.
pub(super) type Part = (usize, Wire);

/// An action, a process or an event.
pub(super) struct GroundOperator {
    pub operator: Operator,
    /// Whether the search could try it.
    pub is_listed: bool,
    pub precondition: Vec<Part>,
    /// In the order they take effect.
    pub effects: Vec<GroundEffect>,
}

pub(super) struct Operators {
    pub recorded: Recorded,
    pub all: Vec<GroundOperator>,
    pub goal: Vec<Part>,
    /// For each variable, what writes it.
    pub writers: Vec<Writers>,
}

impl Operators {
    /// Records `task`, unless it is too large. The search could try its first `listed` actions.
    pub fn record(task: &Task<'_>, listed: usize) -> Option<Self> {
        let &Task { signature, semantics, happenings, .. } = task;
        let happenings = happenings.processes.iter().chain(&happenings.events);
        let operators = (0..task.actions.len())
            .map(Operator::Action)
            .chain(happenings.map(|&own| Operator::Happening(own)));
        let mut writers = vec![Writers::default(); signature.variables.len()];
        operators.clone().for_each(|operator| task.note_writes(operator, &mut writers));
        let variability =
            |own: &Writers| if own.hearsay { Variability::Hearsay } else { Variability::Changing };
        let variabilities: Vec<_> = writers.iter().map(variability).collect();
        let missing = vec![true; writers.len()];
        let beliefs = if semantics.properties().joint { Beliefs::Joint } else { Beliefs::Apart };
        let recorder =
            task.recorder(&variabilities, &missing).with_beliefs(beliefs).without_calls();
        let (at, mut all, mut goal, mut size) = (recorder.reality(), Vec::new(), Vec::new(), 0);
        task.record_goal(at, &mut collect(&mut goal));
        for operator in operators {
            let mut precondition = Vec::new();
            task.precondition(operator, at, &mut collect(&mut precondition));
            let effects = task.effects(operator, at);
            recorder.take_visits();
            size += precondition.len() + effects.len();
            if !(recorder.size() + size <= TUNING.traced_gates && budget::check(0).is_ok()) {
                return None;
            }
            let is_listed = !matches!(operator, Operator::Action(position) if position >= listed);
            all.push(GroundOperator { operator, is_listed, precondition, effects });
        }
        Some(Self { recorded: recorder.finish(), all, goal, writers })
    }
}

fn collect(parts: &mut Vec<Part>) -> impl FnMut(usize, Wire) -> bool {
    |part, wire| {
        parts.push((part, wire));
        true
    }
}
