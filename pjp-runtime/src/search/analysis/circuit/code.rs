//! A task's code, as the analyses run it.
//!
//! They reach it through one trait object, and so are compiled once for all tasks.

use super::gates::Wire;
use super::recorder::{Recorder, Recording, Variability, Visibility};
use crate::belief::{Past, Roots};
use crate::task::{
    AgentId, Domain, Effects, Formula, Group, Happening, NONE, Row, Semantics, Signature, Target,
    Time, Truth, VarId,
};
use crate::world::{Happenings, World};

/// What is being searched.
pub(crate) struct Task<'a, D: Domain, G> {
    pub world: &'a World<D>,
    pub past: &'a Past,
    /// Set if there are several starts, or if beliefs are a graph of possibilities.
    pub roots: Option<&'a Roots>,
    pub actions: &'a [D::Action],
    pub goal: &'a G,
}

impl<D: Domain, G: Formula<D>> Task<'_, D, G> {
    pub fn erased(&self) -> ErasedTask<'_> {
        let &Self { world, past, roots, actions, .. } = self;
        ErasedTask {
            signature: &world.signature,
            semantics: world.semantics,
            happenings: &world.happenings,
            past,
            roots,
            actions: actions.len(),
            code: self,
        }
    }
}

/// A [`Task`] of any type.
pub(crate) struct ErasedTask<'a> {
    pub signature: &'a Signature,
    pub semantics: Semantics,
    pub happenings: &'a Happenings,
    pub past: &'a Past,
    pub roots: Option<&'a Roots>,
    /// How many there are.
    pub actions: usize,
    pub code: &'a dyn Code,
}

impl<'a> ErasedTask<'a> {
    pub fn has_several_starts(&self) -> bool {
        self.roots.is_some_and(|roots| roots.len() > 1)
    }
    /// Whether a rule leaves its range at `time`. Unless an effect repairs that, no step leads there.
    pub fn ends_before(&self, time: Time) -> bool {
        let signature = self.signature;
        let mut ruled = signature.ids().filter(|&var| signature.rule(var).reads_time());
        ruled.any(|var| !signature.range(var).contains(self.code.moved(var, NONE, time)))
    }

    pub fn recorder(&self, variabilities: &'a [Variability], missing: &'a [bool]) -> Recorder<'a> {
        Recorder::new(self.signature, self.semantics, self.code, variabilities, missing)
    }
}

/// What has a precondition and effects.
#[derive(Clone, Copy)]
pub(crate) enum Operator {
    /// The action at this position.
    Action(usize),
    Happening(Happening),
}

/// Receives conjuncts until it returns false.
pub(super) type Conjuncts<'a> = &'a mut dyn FnMut(usize, Wire) -> bool;

/// The methods of [`Domain`], for a recording.
pub(crate) trait Code: Visibility {
    fn precondition(&self, of: Operator, at: Recording<'_>, holds: Conjuncts<'_>) -> bool;
    fn triggers(&self, happening: Happening, at: Recording<'_>) -> Wire;
    /// The effects whose condition is not constantly false. One that is unknown still bears on a witness.
    fn effects(&self, of: Operator, at: Recording<'_>) -> Vec<GroundEffect>;
    /// Notes the targets of all effects, and evaluates nothing.
    fn note_writes(&self, of: Operator, writers: &mut [Writers]);
    fn infers(&self, clause: usize, agent: AgentId, var: VarId, at: Recording<'_>) -> Wire;
    fn witnesses(&self, agent: AgentId, action: usize, at: Recording<'_>) -> Wire;

    fn constraint(&self, id: usize, at: Recording<'_>, holds: Conjuncts<'_>);

    /// As [`Domain::encode`].
    fn words(&self, action: usize) -> Vec<u32>;

    fn goal(&self, at: Recording<'_>, holds: Conjuncts<'_>);
    /// As [`World::moved`].
    fn moved(&self, var: VarId, previous: f64, time: Time) -> f64;
}

impl<D: Domain, G> Task<'_, D, G> {
    fn pass_effects(&self, of: Operator, effects: &mut impl Effects) {
        match of {
            Operator::Action(action) => self.world.domain.effects(&self.actions[action], effects),
            Operator::Happening(own) => self.world.domain.happening_effects(own, effects),
        }
    }
}

impl<D: Domain, G: Sync> Visibility for Task<'_, D, G> {
    fn observes(&self, observer: Group, var: VarId, at: Recording<'_>) -> Wire {
        self.world.observes(observer, var, at)
    }
}

impl<D: Domain, G: Formula<D>> Code for Task<'_, D, G> {
    fn precondition(&self, of: Operator, at: Recording<'_>, holds: Conjuncts<'_>) -> bool {
        let domain = &self.world.domain;
        match of {
            Operator::Action(action) => domain.precondition(&self.actions[action], at, holds),
            Operator::Happening(own) => holds(0, self.triggers(own, at)),
        }
    }

    fn triggers(&self, happening: Happening, at: Recording<'_>) -> Wire {
        self.world.domain.triggers(happening, at)
    }

    fn effects(&self, of: Operator, at: Recording<'_>) -> Vec<GroundEffect> {
        let mut sink = Sink { at, effects: Vec::new() };
        self.pass_effects(of, &mut sink);
        sink.effects
    }

    fn note_writes(&self, of: Operator, writers: &mut [Writers]) {
        let in_action = matches!(of, Operator::Action(_));
        self.pass_effects(of, &mut WriteFinder { writers, in_action });
    }

    fn infers(&self, clause: usize, agent: AgentId, var: VarId, at: Recording<'_>) -> Wire {
        self.world.domain.infers(clause, agent, var, at)
    }

    fn witnesses(&self, agent: AgentId, action: usize, at: Recording<'_>) -> Wire {
        self.world.domain.witnesses(agent, &self.actions[action], at)
    }

    fn constraint(&self, id: usize, at: Recording<'_>, holds: Conjuncts<'_>) {
        self.world.domain.constraint(id, at, holds);
    }

    fn words(&self, action: usize) -> Vec<u32> {
        let mut words = Vec::new();
        self.world.domain.encode(&self.actions[action], &mut words);
        words
    }

    fn goal(&self, at: Recording<'_>, holds: Conjuncts<'_>) {
        self.goal.parts(&self.world.domain, at, holds);
    }

    fn moved(&self, var: VarId, previous: f64, time: Time) -> f64 {
        self.world.moved(var, previous, time)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GroundEffect {
    pub target: Target,
    pub when: Wire,
    pub value: Wire,
}

struct Sink<'a> {
    at: Recording<'a>,
    effects: Vec<GroundEffect>,
}

impl<'a> Effects for Sink<'a> {
    type Before = Recording<'a>;
    type After = Recording<'a>;

    fn effect(
        &mut self,
        target: Target,
        when: impl FnOnce(Recording<'a>) -> Wire,
        value: impl FnOnce(Recording<'a>) -> Wire,
    ) {
        let when = when(self.at);
        if when != Wire::Truth(Truth::False) {
            self.effects.push(GroundEffect { target, when, value: value(self.at) });
        }
    }
}

/// What writes a variable, besides its rule.
#[derive(Clone, Copy, Default)]
pub(crate) struct Writers {
    pub action: bool,
    /// A process or an event, or the passing of a moment.
    pub happening: bool,
    pub hearsay: bool,
}

impl Writers {
    pub fn any(self) -> bool {
        self.action || self.happening
    }
}

struct WriteFinder<'a> {
    writers: &'a mut [Writers],
    in_action: bool,
}

impl WriteFinder<'_> {
    #[inline]
    fn note(&mut self, target: Target) {
        let writers = &mut self.writers[target.var.index()];
        writers.action |= self.in_action;
        writers.happening |= !self.in_action;
        writers.hearsay |= target.hearsay;
    }
}

impl Effects for WriteFinder<'_> {
    type Before = Row<'static>;
    type After = Row<'static>;

    fn effect(
        &mut self,
        target: Target,
        _: impl FnOnce(Self::Before) -> Truth,
        _: impl FnOnce(Self::After) -> f64,
    ) {
        self.note(target);
    }
}
