//! A task's code, as the engine runs it.
//!
//! It is reached through one trait object, so that the engine is compiled once for all tasks.

use std::cell::Cell;

use super::reader::{View, Visibility};
use crate::belief::chains::Chains;
use crate::belief::forward::Simulated;
use crate::task::{
    AgentId, Bounded, Concrete, Domain, Group, Logic, NONE, Observation, Row, Signature, Time,
    Truth, VarId,
};
use crate::transition::{Motion, Witnessed};
use crate::world::World;

/// The none that a split has yet to replace. Its lowest bits are its position in the split.
const OPEN: u64 = NONE.to_bits() | 1 << 32;

/// A picture in the middle of a split. It notes the earliest of the open variables that is read.
#[derive(Clone, Copy)]
pub(crate) struct Partial<'a> {
    pub values: &'a [f64],
    pub earliest: &'a Cell<u32>,
}

impl Partial<'_> {
    /// What the variable at this `position` of a split holds until it is given a value.
    pub fn open(position: usize) -> f64 {
        f64::from_bits(OPEN + position as u64)
    }

    /// Whether `value` is what a variable holds until a split gives it one.
    #[inline]
    pub fn is_open(value: f64) -> bool {
        value.to_bits() >> u32::BITS == OPEN >> u32::BITS
    }
}

impl Concrete for Partial<'_> {
    #[inline]
    fn read(self, var: VarId) -> f64 {
        let value = self.values[var.index()];
        if Self::is_open(value) {
            self.earliest.set(self.earliest.get().min(value.to_bits() as u32));
        }
        value
    }
}

/// The methods of [`Domain`], for one step. Those about the action are called only if it has one.
pub(crate) trait Code: Visibility {
    fn signature(&self) -> &Signature;
    fn observes(&self, observer: Group, var: VarId, values: &[f64]) -> Truth;
    fn observes_partly(&self, observer: Group, var: VarId, at: Partial<'_>) -> Truth;
    fn infers(&self, clause: usize, agent: AgentId, var: VarId, observation: &[f64]) -> f64;
    /// Passes each conjunct of a constraint to `holds`, until that returns false.
    fn constraint(&self, id: usize, at: Partial<'_>, holds: &mut dyn FnMut(Truth) -> bool) -> bool;
    /// Whether a constraint is false throughout these `bounds`.
    fn is_constraint_false(&self, id: usize, bounds: Bounded<'_>) -> bool;
    fn predict(&self, observer: Group, var: VarId, observations: &[Observation], time: Time)
    -> f64;
    fn run_processes(
        &self,
        observer: Group,
        motion: &mut Motion,
        previous: &[f64],
        values: &mut [f64],
    );
    fn fire_events(&self, observer: Group, motion: &mut Motion, values: &mut [f64]);

    /// Appends the action's words, if the step has one that someone can witness.
    fn encode(&self, words: &mut Vec<u32>);
    fn witnesses(&self, observer: Group, values: &[f64]) -> Truth;
    /// Whether a part of the precondition, as it is written, is false.
    fn is_impossible(&self, at: View<'_>) -> bool;
    fn effects(&self, effects: &mut Witnessed, before: View<'_>, moved: &[f64], waiting: &[VarId]);
    fn hearsay(&self, effects: &mut Witnessed, after: View<'_>);
    /// The chains that the effects step through.
    fn chains_of_effects(&self) -> Chains;
}

/// A task with the action of one step.
pub(crate) struct Bound<'a, D: Domain> {
    pub world: &'a World<D>,
    pub action: Option<&'a D::Action>,
}

impl<D: Domain> Visibility for World<D> {
    fn visibility(&self, observer: Group, var: VarId, at: View<'_>) -> Truth {
        self.observes(observer, var, at)
    }
}

impl<D: Domain> Visibility for Bound<'_, D> {
    fn visibility(&self, observer: Group, var: VarId, at: View<'_>) -> Truth {
        self.world.visibility(observer, var, at)
    }
}

/// The step that a graph is taken through.
#[derive(Clone, Copy)]
pub(crate) struct Instant<'a> {
    pub code: &'a dyn Code,
    /// The time that it leads to.
    pub time: Time,
    /// The targets of hearsay, which no one observes.
    pub waiting: &'a [VarId],
}

impl<D: Domain> Bound<'_, D> {
    /// Its step to `time`, in which no hearsay waits.
    pub fn at(&self, time: Time) -> Instant<'_> {
        Instant { code: self, time, waiting: &[] }
    }
    fn action(&self) -> &D::Action {
        self.action.expect("only an action is witnessed")
    }
}

impl<D: Domain> Code for Bound<'_, D> {
    fn signature(&self) -> &Signature {
        &self.world.signature
    }

    fn observes(&self, observer: Group, var: VarId, values: &[f64]) -> Truth {
        self.world.observes(observer, var, Row(values))
    }

    fn observes_partly(&self, observer: Group, var: VarId, at: Partial<'_>) -> Truth {
        self.world.observes(observer, var, at)
    }

    fn infers(&self, clause: usize, agent: AgentId, var: VarId, observation: &[f64]) -> f64 {
        self.world.domain.infers(clause, agent, var, Row(observation))
    }

    fn constraint(&self, id: usize, at: Partial<'_>, holds: &mut dyn FnMut(Truth) -> bool) -> bool {
        self.world.domain.constraint(id, at, |_, truth| holds(truth))
    }

    fn is_constraint_false(&self, id: usize, bounds: Bounded<'_>) -> bool {
        !self.world.domain.constraint(id, bounds, |_, truth| !bounds.is(truth, Truth::False))
    }

    fn predict(
        &self,
        observer: Group,
        var: VarId,
        observations: &[Observation],
        time: Time,
    ) -> f64 {
        self.world.predict(&self.world.fit(observer, var, observations), time)
    }

    fn run_processes(
        &self,
        observer: Group,
        motion: &mut Motion,
        previous: &[f64],
        values: &mut [f64],
    ) {
        let world = self.world;
        motion.run_processes(
            (world, &world.happenings.processes),
            (Row(previous), previous),
            values,
            &Simulated { world, observer },
        );
    }

    fn fire_events(&self, observer: Group, motion: &mut Motion, values: &mut [f64]) {
        let world = self.world;
        motion.fire_events(
            (world, &world.happenings.events),
            values,
            &Simulated { world, observer },
        );
    }

    fn encode(&self, words: &mut Vec<u32>) {
        if let Some(action) = self.action {
            let World { domain, signature, .. } = self.world;
            if signature.actions[domain.schema(action)].is_witnessed {
                domain.encode(action, words);
            }
        }
    }

    fn witnesses(&self, observer: Group, values: &[f64]) -> Truth {
        let each = observer
            .members()
            .map(|agent| self.world.domain.witnesses(agent, self.action(), Row(values)));
        each.max().unwrap_or(Truth::False)
    }

    fn is_impossible(&self, at: View<'_>) -> bool {
        let World { domain, signature, .. } = self.world;
        let written = signature.actions[domain.schema(self.action())].written_parts;
        !domain
            .precondition(self.action(), at, |part, truth| truth != Truth::False || part >= written)
    }

    fn effects(&self, effects: &mut Witnessed, before: View<'_>, moved: &[f64], waiting: &[VarId]) {
        self.world.domain.effects(self.action(), &mut effects.first_pass(before, moved, waiting));
    }

    fn hearsay(&self, effects: &mut Witnessed, after: View<'_>) {
        self.world.domain.effects(self.action(), &mut effects.second_pass(after));
    }

    fn chains_of_effects(&self) -> Chains {
        Chains::of(|mut lister| self.world.domain.effects(self.action(), &mut lister))
    }
}
