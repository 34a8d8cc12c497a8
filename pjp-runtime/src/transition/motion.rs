//! Processes and events, on the real world or on an agent's picture of it.

use super::write::Write;
use crate::task::{
    Computing, Domain, Effects, Happening, Operation, Range, Row, Signature, Target, Truth, VarId,
};
use crate::world::World;

/// Which writes take place.
pub(crate) trait WriteFilter {
    /// Whether a write of none is skipped, and so one through an argument that is none.
    fn skips_none(&self) -> bool;

    /// Whether effects on `var` count.
    fn writes(&self, var: VarId) -> bool;
}

/// The writes of the history itself, as against those of a picture.
pub(crate) struct Tracked {
    /// For each variable, whether effects on it count.
    pub variables: Vec<bool>,
    pub skips_none: bool,
}

impl Tracked {
    /// Every write that takes place in `world`.
    pub fn all<D>(world: &World<D>) -> Self {
        Self {
            variables: vec![true; world.signature.variables.len()],
            skips_none: world.is_believed,
        }
    }
}

impl WriteFilter for Tracked {
    #[inline]
    fn skips_none(&self) -> bool {
        self.skips_none
    }

    #[inline]
    fn writes(&self, var: VarId) -> bool {
        self.variables[var.index()]
    }
}

/// A variable that a process or an event wrote.
#[derive(Clone, Copy)]
pub(crate) struct Change {
    pub var: VarId,
    pub by: Happening,
}

/// Runs processes or events, and keeps what the last run did.
#[derive(Clone, Default)]
pub(crate) struct Motion {
    /// Those that applied, in order.
    pub applied: Vec<Happening>,
    pub changes: Vec<Change>,
    /// The first that would write through an argument that is none.
    pub unlocated: Option<Happening>,
    /// The writes of one round, and whose each is.
    due: Vec<(Write, Happening)>,
    /// The events that have not fired in this step.
    waiting: Vec<Happening>,
}

impl Motion {
    /// Applies to `state` each of the `processes` that holds `before`, where `last` is the last
    /// state.
    #[inline]
    pub fn run_processes<D: Domain>(
        &mut self,
        (world, processes): (&World<D>, &[Happening]),
        (before, last): (impl Computing, &[f64]),
        state: &mut [f64],
        filter: &impl WriteFilter,
    ) {
        self.clear();
        for &process in processes {
            self.try_one(&world.domain, process, (before, last), filter);
        }
        self.store(&world.signature, state, filter.skips_none());
    }

    /// Fires together all `events` that hold in `state`, until none is left. Each fires once.
    #[inline]
    pub fn fire_events<D: Domain>(
        &mut self,
        (world, events): (&World<D>, &[Happening]),
        state: &mut [f64],
        filter: &impl WriteFilter,
    ) {
        self.clear();
        let mut waiting = std::mem::take(&mut self.waiting);
        events.clone_into(&mut waiting);
        while !waiting.is_empty() {
            waiting
                .retain(|&event| !self.try_one(&world.domain, event, (Row(state), state), filter));
            if self.due.is_empty() {
                break;
            }
            self.store(&world.signature, state, filter.skips_none());
        }
        self.waiting = waiting;
    }

    #[inline]
    pub fn clear(&mut self) {
        self.applied.clear();
        self.changes.clear();
        self.unlocated = None;
    }

    /// Evaluates the effects of `by` if its precondition holds, and says whether it does.
    #[inline]
    fn try_one<D: Domain>(
        &mut self,
        domain: &D,
        by: Happening,
        (at, state): (impl Computing, &[f64]),
        filter: &impl WriteFilter,
    ) -> bool {
        let holds = domain.triggers(by, at).is_true();
        if holds {
            self.applied.push(by);
            domain.happening_effects(
                by,
                &mut Collector { due: &mut self.due, by, at, state, filter },
            );
        }
        holds
    }

    #[inline]
    fn store(&mut self, signature: &Signature, state: &mut [f64], skips_none: bool) {
        // Deletes come first, so that an add wins.
        let deletes = |write: &Write| {
            write.value == 0.0 && *signature.range(write.target.var) == Range::Boolean
        };
        self.due.sort_by_key(|(write, _)| !deletes(write));
        for (write, by) in self.due.drain(..) {
            if write.target.operation == Operation::Unlocated {
                if !skips_none {
                    self.unlocated.get_or_insert(by);
                }
                continue;
            }
            let var = write.target.var;
            let value = write.result(signature.range(var), state[var.index()]);
            if !(skips_none && value.is_nan()) {
                state[var.index()] = value;
                self.changes.push(Change { var, by });
            }
        }
    }
}

struct Collector<'a, C, F> {
    due: &'a mut Vec<(Write, Happening)>,
    by: Happening,
    at: C,
    state: &'a [f64],
    filter: &'a F,
}

impl<C, F: WriteFilter> Collector<'_, C, F> {
    #[inline]
    fn push(&mut self, target: Target, value: f64) {
        let write = Write::new(target, value, self.due.iter().map(|due| due.0), self.state);
        if !(self.filter.skips_none() && write.value.is_nan()) {
            self.due.push((write, self.by));
        }
    }
}

impl<C: Computing, F: WriteFilter> Effects for Collector<'_, C, F> {
    type Before = C;
    type After = C;

    #[inline]
    fn effect(
        &mut self,
        target: Target,
        when: impl FnOnce(C) -> Truth,
        value: impl FnOnce(C) -> f64,
    ) {
        if self.filter.writes(target.var) && when(self.at).is_true() {
            self.push(target, value(self.at));
        }
    }
}
