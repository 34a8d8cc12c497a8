//! Moving the variables that have a rule.

use crate::task::{Domain, NONE, RuleKind, Signature, Time, VarId};
use crate::world::World;

/// Moves the variables that have a rule.
#[derive(Clone)]
pub(crate) struct Clock {
    /// Closed forms, with their values at `time`.
    closed: Vec<(VarId, f64)>,
    cycling: Vec<VarId>,
    time: Option<Time>,
    /// The variables whose rule leaves their range at `time`.
    out_of_range: Vec<VarId>,
}

impl Clock {
    pub fn new(signature: &Signature) -> Self {
        let kind = |var| signature.rule(var).kind;
        let closed = signature.ids().filter(|&var| kind(var).is_closed_form());
        Self {
            closed: closed.map(|var| (var, NONE)).collect(),
            cycling: signature.ids().filter(|&var| kind(var) == RuleKind::Cycle).collect(),
            time: None,
            out_of_range: Vec::new(),
        }
    }

    /// Turns `state` into the state T at `time`, in which every rule has set its variable.
    #[inline]
    pub fn advance<D: Domain>(&mut self, world: &World<D>, state: &mut [f64], time: Time) {
        if self.time != Some(time) {
            self.time = Some(time);
            self.out_of_range.clear();
            for (var, value) in &mut self.closed {
                *value = world.moved(*var, NONE, time);
                if !world.signature.range(*var).contains(*value) {
                    self.out_of_range.push(*var);
                }
            }
        }
        for &(var, value) in &self.closed {
            state[var.index()] = value;
        }
        for &var in &self.cycling {
            state[var.index()] = world.moved(var, state[var.index()], time);
        }
    }

    /// The variables whose rule leaves their range at the time last advanced to.
    #[inline]
    pub fn out_of_range(&self) -> &[VarId] {
        &self.out_of_range
    }

    /// The variables that have a rule.
    #[inline]
    pub fn variables(&self) -> impl Iterator<Item = VarId> {
        self.closed.iter().map(|&(var, _)| var).chain(self.cycling.iter().copied())
    }
}
