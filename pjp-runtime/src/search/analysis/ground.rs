//! Recording a whole task: every ground action, and the goal.

use super::circuit::{Circuit, Gate, Wire};
use super::interval::Interval;
use super::recorder::{Recorded, Recorder, Recording, Variability};
use crate::belief::History;
use crate::search::limits::{Limit, Limits};
use crate::task::{Domain, Effects, Formula, Row, RuleKind, Signature, Target, Truth, VarId};
use crate::world::World;

/// What a gate costs in all the analyses together, roughly.
const BYTES_PER_GATE: usize = 3 * size_of::<Gate>();

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GroundEffect {
    pub target: Target,
    pub when: Wire,
    pub value: Wire,
}

pub(crate) struct GroundAction {
    /// Its position in the domain's list.
    pub index: usize,
    /// The conjuncts, sorted.
    pub precondition: Vec<Wire>,
    /// Sorted by variable, and otherwise in the order they take effect.
    pub effects: Vec<GroundEffect>,
    /// Whether it is known that no effect can put its variable out of range.
    pub safe: bool,
}

/// A task as a circuit.
pub(crate) struct Ground {
    pub recorded: Recorded,
    /// The actions whose precondition is not constantly false.
    pub actions: Vec<GroundAction>,
    /// The conjuncts, sorted.
    pub goal: Vec<Wire>,
    /// For each variable, whether some action writes it.
    pub written: Vec<bool>,
}

impl Ground {
    pub fn record<D: Domain>(
        world: &World<D>,
        past: &History,
        actions: &[D::Action],
        goal: &impl Formula<D>,
        limits: &Limits<'_>,
    ) -> Result<Self, Limit> {
        let mut finder =
            WriteFinder(past.last().iter().map(|&value| Variability::Constant(value)).collect());
        for action in actions {
            world.domain.effects(action, &mut finder);
        }
        let mut variabilities = finder.0;
        let written: Vec<_> =
            variabilities.iter().map(|n| !matches!(n, Variability::Constant(_))).collect();
        for (var, variability) in world.signature.ids().zip(&mut variabilities) {
            if let Variability::Constant(value) = *variability
                && (world.signature.rule(var).kind != RuleKind::Static
                    || past.rows().any(|row| row[var.index()] != value))
            {
                *variability = Variability::Changing;
            }
        }

        let recorder = Recorder::new(world, &variabilities);
        let mut ground = Vec::with_capacity(actions.len());
        let mut wires = 0;
        for (index, action) in actions.iter().enumerate() {
            if index % 64 == 63 {
                limits.check((recorder.size() + wires) * BYTES_PER_GATE)?;
            }
            let mut precondition = Vec::new();
            let holds = collect(&recorder, &mut precondition);
            if world.domain.precondition(action, recorder.reality(), holds) {
                let mut sink = Sink { at: recorder.reality(), effects: Vec::new() };
                world.domain.effects(action, &mut sink);
                sink.effects.sort_by_key(|effect| effect.target.var);
                wires += sink.effects.len() + 1;
                let precondition = sorted(precondition);
                ground.push(GroundAction {
                    index,
                    precondition,
                    effects: sink.effects,
                    safe: false,
                });
            }
        }
        let mut conjuncts = Vec::new();
        goal.parts(&world.domain, recorder.reality(), collect(&recorder, &mut conjuncts));
        Ok(Self { recorded: recorder.finish(), actions: ground, goal: sorted(conjuncts), written })
    }

    /// A conjunct that is constant is not true, or it would have been left out.
    #[inline]
    pub fn is_goal_false(&self) -> bool {
        matches!(self.goal.first(), Some(Wire::Truth(_)))
    }

    pub fn circuit(&self) -> &Circuit {
        &self.recorded.circuit
    }

    /// The values that `var` can have when it is read.
    pub fn readable(&self, var: VarId, signature: &Signature) -> Interval {
        // An action can repair a value that the rule put out of range, and read it meanwhile.
        if self.written[var.index()] && signature.rule(var).kind.is_closed_form() {
            Interval::ANY
        } else {
            Interval::between(signature.range(var).bounds())
        }
    }

    pub fn bytes(&self) -> usize {
        (self.circuit().gates.len() + 2 * self.actions.len()) * BYTES_PER_GATE
    }
}

/// Gathers conjuncts until one can never be true.
fn collect<'a, D: Domain>(
    recorder: &'a Recorder<'a, D>,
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

/// Notes which variables are written, and evaluates nothing.
struct WriteFinder(Vec<Variability>);

impl Effects for WriteFinder {
    type Before = Row<'static>;
    type After = Row<'static>;

    fn effect(
        &mut self,
        target: Target,
        _: impl FnOnce(Self::Before) -> Truth,
        _: impl FnOnce(Self::After) -> f64,
    ) {
        let variability = &mut self.0[target.var.index()];
        if target.hearsay {
            *variability = Variability::Hearsay;
        } else if let Variability::Constant(_) = variability {
            *variability = Variability::Changing;
        }
    }
}

struct Sink<'a, D> {
    at: Recording<'a, D>,
    effects: Vec<GroundEffect>,
}

impl<'a, D: Domain> Effects for Sink<'a, D> {
    type Before = Recording<'a, D>;
    type After = Recording<'a, D>;

    fn effect(
        &mut self,
        target: Target,
        when: impl FnOnce(Recording<'a, D>) -> Wire,
        value: impl FnOnce(Recording<'a, D>) -> Wire,
    ) {
        let when = when(self.at);
        if !matches!(when, Wire::Truth(Truth::False | Truth::Unknown)) {
            self.effects.push(GroundEffect { target, when, value: value(self.at) });
        }
    }
}
