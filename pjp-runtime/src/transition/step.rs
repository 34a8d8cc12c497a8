//! The order of a step: rules and processes, direct effects, hearsay, events, ranges.

use super::clock::Clock;
use super::motion::{Dynamics, Motion, Tracked};
use crate::code::{Action, Code, Heard, View, Writes};
use crate::task::{AgentId, Happening, Time, VarId};
use crate::world::{Happenings, World};

/// Why an action does not apply.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Refusal {
    Precondition,
    /// This actor has no motive for it.
    Unmotivated(AgentId),
    /// This process or event would write through an argument that is none.
    Unlocated(Happening),
    /// This variable would take this value.
    OutOfRange {
        var: VarId,
        value: f64,
    },
}

/// The state that a step is building, wherever its history is kept.
pub(crate) trait NextState {
    /// The state's variables. They start as the state T.
    fn variables(&mut self) -> &mut [f64];

    /// The values of `hearsay`, on the history that ends in the variables as they now are.
    fn hear(&mut self, hearsay: Hearsay<'_>) -> Heard;
}

/// Hearsay effects that wait for the beliefs that they read.
pub(crate) struct Hearsay<'a> {
    writes: &'a Writes,
    code: &'a dyn Code,
    actions: &'a [&'a Action],
}

impl<'a> Hearsay<'a> {
    /// The targets of the hearsay, which have no value yet and which no one observes.
    pub fn unassigned(&self) -> &'a [VarId] {
        self.writes.unassigned()
    }

    /// All variables that the action writes.
    pub fn written(&self) -> &'a [VarId] {
        self.writes.targets()
    }

    /// The values of the hearsay `after` the direct effects.
    pub fn evaluate(&self, after: View<'_>) -> Heard {
        let mut pass = self.writes.hearsay_pass(after);
        self.actions.iter().for_each(|&action| self.code.hearsay(action, &mut pass));
        pass.values
    }
}

/// Takes steps, reusing its memory. For one state, call [`begin`](Self::begin); then for each
/// action whose precondition holds, [`evaluate`](Self::evaluate) and [`finish`](Self::finish).
pub(crate) struct Transition<'a> {
    pub world: &'a World,
    happenings: &'a Happenings,
    memory: Box<Memory>,
}

/// What a transition keeps from step to step.
pub(crate) struct Memory {
    tracked: Tracked,
    clock: Clock,
    processes: Motion,
    writes: Writes,
    events: Motion,
    /// The variables that are out of their range in the state T.
    overshot: Vec<VarId>,
}

impl Memory {
    /// The processes that ran and the events that fired in the last step.
    pub fn happened(&self) -> Happenings {
        Happenings {
            processes: self.processes.applied.clone(),
            events: self.events.applied.clone(),
        }
    }
}

impl<'a> Transition<'a> {
    pub fn new(world: &'a World) -> Self {
        let memory = Memory {
            tracked: Tracked::all(world),
            clock: Clock::new(&world.signature),
            processes: Motion::default(),
            writes: Writes::default(),
            events: Motion::default(),
            overshot: Vec::new(),
        };
        Self::resume(world, Box::new(memory))
    }

    /// With the memory of an earlier transition in the same world.
    #[inline]
    pub fn resume(world: &'a World, memory: Box<Memory>) -> Self {
        Self { world, happenings: &world.happenings, memory }
    }

    #[inline]
    pub fn into_memory(self) -> Box<Memory> {
        self.memory
    }

    /// Skips effects on the variables that are not `tracked`, and all but these `happenings`.
    pub fn restricted(mut self, tracked: Vec<bool>, happenings: &'a Happenings) -> Self {
        self.memory.tracked.variables = tracked;
        Self { happenings, ..self }
    }

    /// Turns `state`, a copy of the `last` one, into the state T at `time`, which all actions
    /// share. Processes read the history `before`.
    #[inline]
    pub fn begin(&mut self, before: View<'_>, last: &[f64], state: &mut [f64], time: Time) {
        self.memory.clock.advance(self.world, state, time);
        self.memory.overshot.clear();
        self.memory.overshot.extend(self.memory.clock.out_of_range());
        if !self.happenings.processes.is_empty() {
            let rules = Dynamics {
                world: self.world,
                happenings: self.happenings,
                filter: &self.memory.tracked,
            };
            self.memory.processes.run_processes(rules, Some(before), last, state);
            let changed = self.memory.processes.changes.iter().map(|change| change.var);
            self.memory
                .overshot
                .extend(changed.filter(|&var| !self.world.signature.admits(var, state)));
        }
    }

    /// The variables that [`begin`](Self::begin) set.
    #[inline]
    pub fn moved(&self) -> impl Iterator<Item = VarId> {
        self.memory
            .clock
            .variables()
            .chain(self.memory.processes.changes.iter().map(|change| change.var))
    }

    /// Whether a step is complete once effects that stay in range are stored in the state T.
    #[inline]
    pub fn ends_with_effects(&self) -> bool {
        self.memory.overshot.is_empty()
            && self.happenings.events.is_empty()
            && self.memory.processes.unlocated.is_none()
    }

    /// Evaluates the conditions of the effects of one step's `actions` on `before`, and their values on `moved`,
    /// the state T.
    #[inline]
    pub fn evaluate(&mut self, actions: &[&Action], before: View<'_>, moved: &[f64]) {
        let Memory { writes, tracked, .. } = &mut *self.memory;
        let pass = &mut writes.direct_pass(before, moved, &tracked.variables);
        for &action in actions {
            self.world.code.direct_effects(action, pass);
        }
        if actions.len() > 1 {
            writes.put_deletes_first();
        }
    }

    /// Stores the direct effects, then the hearsay, fires the events and checks the ranges.
    #[inline]
    pub fn finish(
        &mut self,
        actions: &[&Action],
        next: &mut impl NextState,
    ) -> Result<(), Refusal> {
        let World { code, signature, .. } = self.world;
        self.memory.writes.store_direct(signature, next.variables());
        if self.memory.writes.has_hearsay() {
            let heard = next.hear(Hearsay { writes: &self.memory.writes, code: &**code, actions });
            self.memory.writes.store_hearsay(signature, next.variables(), &heard);
        }
        self.fire_and_check(next.variables())
    }

    /// As [`finish`](Self::finish), where the caller has stored effects that stay in range.
    #[inline]
    pub fn settle(&mut self, state: &mut [f64]) -> Result<(), Refusal> {
        self.memory.writes.forget_targets();
        self.fire_and_check(state)
    }

    #[inline]
    fn fire_and_check(&mut self, state: &mut [f64]) -> Result<(), Refusal> {
        if !self.happenings.events.is_empty() {
            let rules = Dynamics {
                world: self.world,
                happenings: self.happenings,
                filter: &self.memory.tracked,
            };
            self.memory.events.fire_events(rules, state);
        }
        if let Some(by) = self.memory.processes.unlocated.or(self.memory.events.unlocated) {
            return Err(Refusal::Unlocated(by));
        }
        let mut suspects = self.written().chain(self.memory.overshot.iter().copied());
        match suspects.find(|&var| !self.world.signature.admits(var, state)) {
            Some(var) => Err(Refusal::OutOfRange { var, value: state[var.index()] }),
            None => Ok(()),
        }
    }

    /// The variables that the last step wrote after the state T, also if it failed.
    #[inline]
    pub fn written(&self) -> impl Iterator<Item = VarId> + Clone {
        self.memory
            .writes
            .targets()
            .iter()
            .copied()
            .chain(self.memory.events.changes.iter().map(|change| change.var))
    }
}
