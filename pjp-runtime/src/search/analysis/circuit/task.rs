//! The task of a search, and running its code on a recording.

use super::gates::Wire;
use super::recorder::{Recorder, Recording, Variability, Visibility};
use crate::belief::{Past, Roots, StartSituation, Unanswered, Walk};
use crate::code::{Action, Actions, AnyFormula, Bound, typed};
use crate::task::{
    AgentId, Domain, Effects, Formula, Group, Happening, MindEffect, NONE, Row, Semantics,
    Signature, Target, Time, Truth, VarId,
};
use crate::world::{Happenings, World};

/// What is being searched.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub world: &'a World,
    pub signature: &'a Signature,
    pub semantics: Semantics,
    pub happenings: &'a Happenings,
    pub past: &'a Past,
    /// Set if there are several starts, or if beliefs are a graph of possibilities.
    pub roots: Option<&'a Roots>,
    pub actions: &'a Actions,
    pub goal: &'a dyn Recordable,
}

impl<'a> Task<'a> {
    pub fn new(
        StartSituation { world, past, roots }: &'a StartSituation,
        actions: &'a Actions,
        goal: &'a dyn Recordable,
    ) -> Self {
        let World { signature, semantics, happenings, .. } = &**world;
        Self {
            world,
            signature,
            semantics: *semantics,
            happenings,
            past,
            roots: roots.as_ref(),
            actions,
            goal,
        }
    }

    /// A walk from the start. With a `root`, from that alone.
    pub fn walk(&self, root: Option<usize>) -> Result<Walk<'a>, Unanswered> {
        Walk::new(self.world, self.past, self.roots.map(Roots::graph), root)
    }

    pub fn has_several_starts(&self) -> bool {
        self.roots.is_some_and(|roots| roots.len() > 1)
    }

    /// Whether a step needs its actors' motives. Those may depend on all that anyone perceives, and on who is who.
    pub fn asks_motives(&self) -> bool {
        self.roots.is_some_and(|roots| roots.motivation.is_some())
    }

    /// Whether a rule leaves its range at `time`. Unless an effect repairs that, no step leads there.
    pub fn ends_before(&self, time: Time) -> bool {
        let signature = self.signature;
        let mut ruled = signature.ids().filter(|&var| signature.rule(var).reads_time());
        ruled.any(|var| !signature.range(var).contains(self.world.moved(var, NONE, time)))
    }

    pub fn recorder(
        &'a self,
        variabilities: &'a [Variability],
        missing: &'a [bool],
    ) -> Recorder<'a> {
        Recorder::new(self.signature, self.semantics, self, variabilities, missing)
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

/// A goal with its task, as the methods of [`Domain`] for a recording.
pub(crate) trait Recordable: AnyFormula {
    fn record_goal(&self, at: Recording<'_>, holds: Conjuncts<'_>);
    fn precondition(&self, action: &Action, at: Recording<'_>, holds: Conjuncts<'_>) -> bool;
    fn effects(&self, action: &Action, sink: &mut Sink<'_>);
    fn targets(&self, action: &Action, finder: &mut WriteFinder<'_>);
    fn mind_effects<'a>(
        &self,
        action: &Action,
        each: &mut dyn FnMut(MindEffect<'_, Recording<'a>>),
    );
    fn triggers(&self, happening: Happening, at: Recording<'_>) -> Wire;
    fn happening_effects(&self, happening: Happening, sink: &mut Sink<'_>);
    fn happening_targets(&self, happening: Happening, finder: &mut WriteFinder<'_>);
    fn observes(&self, agent: AgentId, var: VarId, at: Recording<'_>) -> Wire;
    fn infers(&self, clause: usize, agent: AgentId, var: VarId, at: Recording<'_>) -> Wire;
    fn witnesses(&self, agent: AgentId, action: &Action, at: Recording<'_>) -> Wire;
    fn constraint(&self, id: usize, at: Recording<'_>, holds: Conjuncts<'_>);
}

impl<D: Domain, G: Formula<D>> Recordable for Bound<'_, D, G> {
    fn record_goal(&self, at: Recording<'_>, holds: Conjuncts<'_>) {
        self.query.parts(self.domain, at, holds);
    }

    fn precondition(&self, action: &Action, at: Recording<'_>, holds: Conjuncts<'_>) -> bool {
        self.domain.precondition(typed(action), at, holds)
    }

    fn effects(&self, action: &Action, sink: &mut Sink<'_>) {
        self.domain.effects(typed(action), sink);
    }

    fn targets(&self, action: &Action, finder: &mut WriteFinder<'_>) {
        self.domain.effects(typed(action), finder);
    }

    fn mind_effects<'a>(
        &self,
        action: &Action,
        each: &mut dyn FnMut(MindEffect<'_, Recording<'a>>),
    ) {
        self.domain.mind_effects(typed(action), each);
    }

    fn triggers(&self, happening: Happening, at: Recording<'_>) -> Wire {
        self.domain.triggers(happening, at)
    }

    fn happening_effects(&self, happening: Happening, sink: &mut Sink<'_>) {
        self.domain.happening_effects(happening, sink);
    }

    fn happening_targets(&self, happening: Happening, finder: &mut WriteFinder<'_>) {
        self.domain.happening_effects(happening, finder);
    }

    fn observes(&self, agent: AgentId, var: VarId, at: Recording<'_>) -> Wire {
        self.domain.observes(agent, var, at)
    }

    fn infers(&self, clause: usize, agent: AgentId, var: VarId, at: Recording<'_>) -> Wire {
        self.domain.infers(clause, agent, var, at)
    }

    fn witnesses(&self, agent: AgentId, action: &Action, at: Recording<'_>) -> Wire {
        self.domain.witnesses(agent, typed(action), at)
    }

    fn constraint(&self, id: usize, at: Recording<'_>, holds: Conjuncts<'_>) {
        self.domain.constraint(id, at, holds);
    }
}

impl Visibility for Task<'_> {
    fn observes(&self, observer: Group, var: VarId, at: Recording<'_>) -> Wire {
        self.world.pooled(observer, var, at, |agent| self.goal.observes(agent, var, at))
    }
}

/// Recording the parts of a task. An action is named by its position.
impl Task<'_> {
    pub fn precondition(&self, of: Operator, at: Recording<'_>, holds: Conjuncts<'_>) -> bool {
        match of {
            Operator::Action(action) => self.goal.precondition(self.actions.get(action), at, holds),
            Operator::Happening(own) => holds(0, self.triggers(own, at)),
        }
    }

    pub fn triggers(&self, happening: Happening, at: Recording<'_>) -> Wire {
        self.goal.triggers(happening, at)
    }

    /// The effects whose condition is not constantly false. One that is unknown still bears on a witness.
    pub fn effects(&self, of: Operator, at: Recording<'_>) -> Vec<GroundEffect> {
        let mut sink = Sink { at, effects: Vec::new() };
        match of {
            Operator::Action(action) => self.goal.effects(self.actions.get(action), &mut sink),
            Operator::Happening(own) => self.goal.happening_effects(own, &mut sink),
        }
        sink.effects
    }

    /// Notes the targets of all effects, and evaluates nothing.
    pub fn note_writes(&self, of: Operator, writers: &mut [Writers]) {
        let finder = &mut WriteFinder { writers, in_action: matches!(of, Operator::Action(_)) };
        match of {
            Operator::Action(action) => self.goal.targets(self.actions.get(action), finder),
            Operator::Happening(own) => self.goal.happening_targets(own, finder),
        }
    }

    pub fn infers(&self, clause: usize, agent: AgentId, var: VarId, at: Recording<'_>) -> Wire {
        self.goal.infers(clause, agent, var, at)
    }

    pub fn witnesses(&self, agent: AgentId, action: usize, at: Recording<'_>) -> Wire {
        self.goal.witnesses(agent, self.actions.get(action), at)
    }

    pub fn constraint(&self, id: usize, at: Recording<'_>, holds: Conjuncts<'_>) {
        self.goal.constraint(id, at, holds);
    }

    /// The words of an action, as [`Domain::encode`] gives them.
    pub fn words(&self, action: usize) -> Vec<u32> {
        let mut words = Vec::new();
        self.world.code.encode(self.actions.get(action), &mut words);
        words
    }

    pub fn record_goal(&self, at: Recording<'_>, holds: Conjuncts<'_>) {
        self.goal.record_goal(at, holds);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GroundEffect {
    pub target: Target,
    pub when: Wire,
    pub value: Wire,
}

/// Records effects.
pub(crate) struct Sink<'a> {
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

/// Notes the targets of effects.
pub(crate) struct WriteFinder<'a> {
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
