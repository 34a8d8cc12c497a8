//! Recording a whole task: every ground action, and the goal.

use super::gates::{Circuit, Gate, Op, Visit, Wire};
use super::recorder::{Beliefs, Recorded, Recorder, Variability};
use super::task::{GroundEffect, Operator, Task, Writers};
use crate::belief::Variation;
use crate::budget::Limit;
use crate::search::limits::{Limits, Reduction, TUNING};
use crate::task::{Interval, Operation, RuleKind, Signature, Truth, VarId};

/// What a gate costs in all the analyses together, roughly.
const BYTES_PER_GATE: usize = 3 * size_of::<Gate>();

/// An action, a process or an event.
pub(crate) struct GroundAction {
    /// The operator's position in the domain's list of actions, of processes or of events.
    pub index: usize,
    /// The conjuncts, sorted.
    pub precondition: Vec<Wire>,
    /// Sorted by variable, and otherwise in the order they take effect.
    pub effects: Vec<GroundEffect>,
    /// Whether it is known that no effect can put its variable out of range.
    pub safe: bool,
    /// What it asks of perspectives, if the task may need pictures.
    pub visits: Vec<Visit>,
}

impl GroundAction {
    pub fn effects_on(&self, var: VarId) -> &[GroundEffect] {
        let later = &self.effects[self.effects.partition_point(|effect| effect.target.var < var)..];
        &later[..later.iter().take_while(|effect| effect.target.var == var).count()]
    }
}

/// A task as a circuit.
pub(crate) struct Ground {
    pub beliefs: Beliefs,
    pub recorded: Recorded,
    /// The actions whose precondition is not constantly false.
    pub actions: Vec<GroundAction>,
    /// The processes and the events that can apply.
    pub processes: Vec<GroundAction>,
    pub events: Vec<GroundAction>,
    /// The conjuncts, sorted.
    pub goal: Vec<Wire>,
    /// How many parts of the goal those came from.
    pub goal_parts: usize,
    pub goal_visits: Vec<Visit>,
    /// For each variable, whether it has had one value all along, which nothing can change.
    pub constant: Vec<bool>,
    /// For each variable, what writes it.
    pub writers: Vec<Writers>,
    /// For each variable, whether a formula can find it none: it has been, or it can be while
    /// hearsay waits. No step that applies ends with another variable none.
    pub missing: Vec<bool>,
}

impl Ground {
    pub async fn record(
        task: &Task<'_>,
        writers: &[Writers],
        beliefs: Beliefs,
        limits: &Limits<'_>,
    ) -> Result<Self, Limit> {
        let &Task { signature, happenings, past, .. } = task;
        let Variation { varied, mut missing, .. } = task
            .roots
            .map_or_else(|| past.index().variation(past), |roots| roots.variation.clone());
        for (var, missing) in signature.ids().zip(&mut missing) {
            let function = signature.function(var);
            *missing |= function.repaired || (function.momentary && function.reset().is_nan());
        }
        let variability = |var: VarId| match writers[var.index()] {
            Writers { hearsay: true, .. } => Variability::Hearsay,
            own if own.any()
                || varied[var.index()]
                || !limits.search.allows(Reduction::Constants)
                || signature.rule(var).kind != RuleKind::Static =>
            {
                Variability::Changing
            }
            _ => Variability::Constant(past.last()[var.index()]),
        };
        let variabilities: Vec<_> = signature.ids().map(variability).collect();

        let recorder = task.recorder(&variabilities, &missing).with_beliefs(beliefs);
        let (mut lists, mut wires) = ([const { Vec::new() }; 3], 0);
        let counts = [task.actions.len(), happenings.processes.len(), happenings.events.len()];
        for (kind, count) in counts.into_iter().enumerate() {
            lists[kind].reserve(count);
            for index in 0..count {
                let bytes = (recorder.size() + wires) * BYTES_PER_GATE;
                limits.pause_at(index, bytes).await?;
                let operator = match kind {
                    0 => Operator::Action(index),
                    1 => Operator::Happening(happenings.processes[index]),
                    _ => Operator::Happening(happenings.events[index]),
                };
                let (at, mut conjuncts) = (recorder.reality(), Vec::new());
                let possible =
                    task.precondition(operator, at, &mut collect(&recorder, &mut conjuncts));
                let effects = possible.then(|| task.effects(operator, at));
                let visits = recorder.take_visits();
                if let Some(mut effects) = effects {
                    let precondition = sorted(conjuncts);
                    effects.retain(|effect| effect.when != Wire::Truth(Truth::Unknown));
                    sort_effects(&mut effects);
                    remove_overwritten(&mut effects);
                    wires += effects.len() + 1;
                    lists[kind].push(GroundAction {
                        index,
                        precondition,
                        effects,
                        safe: false,
                        visits,
                    });
                }
            }
        }
        let ([actions, processes, events], at) = (lists, recorder.reality());
        let (mut goal_parts, mut conjuncts) = (0, Vec::new());
        task.record_goal(at, &mut |position, wire| {
            goal_parts += 1;
            collect(&recorder, &mut conjuncts)(position, wire)
        });
        let goal_visits = recorder.take_visits();
        let constant =
            variabilities.iter().map(|own| matches!(own, Variability::Constant(_))).collect();
        let (ground, goal) = (recorder.finish(), sorted(conjuncts));
        Ok(Self {
            beliefs,
            recorded: ground,
            actions,
            processes,
            events,
            goal,
            goal_parts,
            goal_visits,
            constant,
            writers: writers.to_vec(),
            missing,
        })
    }

    /// Whether a table can say where a node keeps each variable of each perspective.
    pub fn fits_summaries(&self) -> bool {
        let views = &self.recorded.views;
        let is_too_deep = |view| {
            !views.entry(view).beliefs_only && views.entry(view).depth > TUNING.observation_depth
        };
        views.len() == 1
            || (views.len() * self.writers.len() <= TUNING.places
                && !views.inner().any(is_too_deep))
    }

    pub fn has_beliefs(&self) -> bool {
        self.recorded.views.len() > 1
    }

    pub fn has_common(&self) -> bool {
        self.circuit().gates.iter().any(|gate| matches!(gate.op, Op::Common(_)))
    }

    /// The processes and the events.
    pub fn happenings(&self) -> impl Iterator<Item = &GroundAction> {
        self.processes.iter().chain(&self.events)
    }

    /// A conjunct that is constant is not true, or it would have been left out.
    #[inline]
    pub fn is_goal_false(&self) -> bool {
        matches!(self.goal.first(), Some(Wire::Truth(_)))
    }

    pub fn circuit(&self) -> &Circuit {
        &self.recorded.circuit
    }

    /// Whether `var` always has a value, which only actions change.
    pub fn is_plain(&self, var: VarId, signature: &Signature) -> bool {
        signature.rule(var).kind == RuleKind::Static
            && !self.writers[var.index()].happening
            && !self.missing[var.index()]
    }

    /// The values that `var` can have in a state.
    pub fn settled(&self, var: VarId, signature: &Signature) -> Interval {
        Interval {
            none: self.missing[var.index()],
            ..Interval::between(signature.range(var).bounds())
        }
    }

    /// The values that `var` can have within a step, where a later write can still repair it.
    pub fn unsettled(&self, var: VarId, signature: &Signature) -> Interval {
        let writers = self.writers[var.index()];
        if writers.happening || (writers.action && signature.rule(var).kind.is_closed_form()) {
            Interval::ANY
        } else {
            self.settled(var, signature)
        }
    }

    pub fn bytes(&self) -> usize {
        (self.circuit().gates.len() + 2 * self.actions.len()) * BYTES_PER_GATE
    }
}

/// Sorts by variable, and keeps the order of the effects on each.
pub(crate) fn sort_effects(effects: &mut [GroundEffect]) {
    effects.sort_by_key(|effect| effect.target.var);
}

/// Removes each assignment that the next effect is certain to replace. `effects` are sorted.
fn remove_overwritten(effects: &mut Vec<GroundEffect>) {
    let assigns = |effect: &GroundEffect| {
        effect.target.operation == Operation::Assign && !effect.target.hearsay
    };
    effects.dedup_by(|later, earlier| {
        let replaces = later.target.var == earlier.target.var
            && later.when == Wire::TRUE
            && assigns(later)
            && assigns(earlier);
        if replaces {
            *earlier = *later;
        }
        replaces
    });
}

pub(crate) async fn find_writers(
    task: &Task<'_>,
    limits: &Limits<'_>,
) -> Result<Vec<Writers>, Limit> {
    let mut writers = vec![Writers::default(); task.signature.variables.len()];
    task.signature.momentary().for_each(|var| writers[var.index()].happening = true);
    for action in 0..task.actions.len() {
        limits.pause_at(action, 0).await?;
        task.note_writes(Operator::Action(action), &mut writers);
    }
    for &happening in task.happenings.processes.iter().chain(&task.happenings.events) {
        task.note_writes(Operator::Happening(happening), &mut writers);
    }
    Ok(writers)
}

/// Gathers conjuncts until one can never be true.
fn collect<'a>(
    recorder: &'a Recorder<'a>,
    conjuncts: &'a mut Vec<Wire>,
) -> impl FnMut(usize, Wire) -> bool {
    |_, wire| {
        conjuncts.extend(recorder.conjuncts(wire));
        !matches!(wire, Wire::Truth(Truth::False | Truth::Unknown))
    }
}

pub(crate) fn sorted(mut wires: Vec<Wire>) -> Vec<Wire> {
    wires.sort_unstable();
    wires.dedup();
    wires
}
