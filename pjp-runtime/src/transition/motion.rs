//! Processes and events, on the real world or on an agent's picture of it.

use fixedbitset::FixedBitSet;

use super::watch::Watch;
use crate::code::{HappeningPass, View, Write, WriteFilter};
use crate::task::{Happening, Operation, Range, Row, Signature, VarId};
use crate::world::{Happenings, World};

/// The writes of the history itself, as against those of a picture.
pub(crate) struct Tracked {
    /// For each variable, whether effects on it count.
    pub variables: Vec<bool>,
    pub skips_none: bool,
}

impl Tracked {
    /// Every write that takes place in `world`.
    pub fn all(world: &World) -> Self {
        Self {
            variables: vec![true; world.signature.variables.len()],
            skips_none: world.is_believed(),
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

/// Some processes and events of a task, and which of their writes take place.
#[derive(Clone, Copy)]
pub(crate) struct Dynamics<'a> {
    pub world: &'a World,
    pub happenings: &'a Happenings,
    pub filter: &'a dyn WriteFilter,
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
    /// The processes or events that applied, in order.
    pub applied: Vec<Happening>,
    pub changes: Vec<Change>,
    /// The first that would write through an argument that is none.
    pub unlocated: Option<Happening>,
    /// The writes of one round, and whose each is.
    due: Vec<(Write, Happening)>,
    watch: Watch,
    /// The positions of the events to try in one round, and of those that have fired in this step.
    tried: Vec<usize>,
    fired: FixedBitSet,
}

impl Motion {
    /// Applies to `state` each of the processes that holds in the `last` state. They read `beliefs` if
    /// there are any.
    pub fn run_processes(
        &mut self,
        rules: Dynamics<'_>,
        beliefs: Option<View<'_>>,
        last: &[f64],
        state: &mut [f64],
    ) {
        let Dynamics { world, happenings, filter } = rules;
        self.clear();
        for &by in &happenings.processes {
            let due = &mut self.due;
            let applies = match beliefs {
                Some(at) => world.code.run_on_beliefs(&mut HappeningPass {
                    due,
                    by,
                    at,
                    state: last,
                    filter,
                }),
                None => world.code.run_on_state(&mut HappeningPass {
                    due,
                    by,
                    at: Row(last),
                    state: last,
                    filter,
                }),
            };
            if applies {
                self.applied.push(by);
            }
        }
        self.store(&world.signature, state, filter.skips_none());
    }

    /// Fires together all events that hold in `state`, until none is left. Each fires once.
    pub fn fire_events(
        &mut self,
        Dynamics { world, happenings, filter }: Dynamics<'_>,
        state: &mut [f64],
    ) {
        self.clear();
        self.watch.begin(world, &happenings.events);
        self.fired.clear();
        while self.applied.len() < happenings.events.len() {
            self.watch.look_at(state);
            self.tried.clear();
            self.tried.extend(self.watch.open.difference(&self.fired));
            for &position in &self.tried {
                let by = happenings.events[position];
                if world.code.run_on_state(&mut HappeningPass {
                    due: &mut self.due,
                    by,
                    at: Row(state),
                    state,
                    filter,
                }) {
                    self.applied.push(by);
                    self.fired.grow_and_insert(position);
                } else {
                    self.watch.close(position);
                }
            }
            if self.due.is_empty() {
                break;
            }
            self.store(&world.signature, state, filter.skips_none());
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.applied.clear();
        self.changes.clear();
        self.unlocated = None;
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
