//! Moving the variables that have a rule.

use crate::task::{NONE, RuleKind, Signature, Time, VarId};
use crate::world::World;

/// Moves the variables that have a rule.
#[derive(Clone)]
pub(crate) struct Clock {
    closed: Vec<VarId>,
    cycling: Vec<VarId>,
    /// Each momentary variable, with what it becomes.
    momentary: Vec<(VarId, f64)>,
    /// The values at the time last advanced to, and at the one before that. A search goes back and
    /// forth between a node and its parent.
    latest: ClosedForms,
    previous: ClosedForms,
}

/// What the rules with a closed form give at one time.
#[derive(Clone, Default)]
struct ClosedForms {
    time: Option<Time>,
    values: Vec<f64>,
    /// The variables whose rule leaves their range.
    out_of_range: Vec<VarId>,
}

impl Clock {
    pub fn new(signature: &Signature) -> Self {
        let kind = |var| signature.rule(var).kind;
        Self {
            closed: signature.ids().filter(|&var| kind(var).is_closed_form()).collect(),
            cycling: signature.ids().filter(|&var| kind(var) == RuleKind::Cycle).collect(),
            momentary: signature
                .momentary()
                .map(|var| (var, signature.function(var).reset()))
                .collect(),
            latest: ClosedForms::default(),
            previous: ClosedForms::default(),
        }
    }

    /// Turns `state` into the state T at `time`, in which every rule has set its variable.
    #[inline]
    pub fn advance(&mut self, world: &World, state: &mut [f64], time: Time) {
        if self.latest.time != Some(time) && !self.closed.is_empty() {
            self.turn_to(world, time);
        }
        for (var, &value) in self.closed.iter().zip(&self.latest.values) {
            state[var.index()] = value;
        }
        for &(var, value) in &self.momentary {
            state[var.index()] = value;
        }
        for &var in &self.cycling {
            state[var.index()] = world.moved(var, state[var.index()], time);
        }
    }

    fn turn_to(&mut self, world: &World, time: Time) {
        std::mem::swap(&mut self.latest, &mut self.previous);
        let ClosedForms { time: known, values, out_of_range } = &mut self.latest;
        if known.replace(time) == Some(time) {
            return;
        }
        values.resize(self.closed.len(), NONE);
        out_of_range.clear();
        for (&var, value) in self.closed.iter().zip(values) {
            *value = world.moved(var, NONE, time);
            if !world.signature.range(var).contains(*value) {
                out_of_range.push(var);
            }
        }
    }

    /// The variables whose rule leaves their range at the time last advanced to.
    #[inline]
    pub fn out_of_range(&self) -> &[VarId] {
        &self.latest.out_of_range
    }

    /// The variables that have a rule or are momentary.
    #[inline]
    pub fn variables(&self) -> impl Iterator<Item = VarId> {
        self.closed
            .iter()
            .chain(&self.cycling)
            .copied()
            .chain(self.momentary.iter().map(|own| own.0))
    }
}
