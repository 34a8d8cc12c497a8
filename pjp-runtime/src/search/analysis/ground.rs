//! Recording a whole task: every ground action, and the goal.

use super::circuit::{Circuit, Gate, Op, Visit, Wire};
use super::interval::Interval;
use super::recorder::{Recorded, Recorder, Recording, Variability};
use crate::belief::{Past, Variation};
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

/// An action, a process or an event.
pub(crate) struct GroundAction {
    /// Its position in the domain's list of actions, of processes or of events.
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

/// Records the effects and the conjuncts of the action at a position, and says if it can apply.
type RecordOne<'a, D> = dyn Fn(usize, &mut Sink<'_, D>, &mut Vec<Wire>) -> bool + 'a;

/// What is being searched.
pub(crate) struct SearchTask<'a, D: Domain, G> {
    pub world: &'a World<D>,
    pub past: &'a Past,
    pub actions: &'a [D::Action],
    pub goal: &'a G,
}

/// A task as a circuit.
pub(crate) struct Ground {
    pub recorded: Recorded,
    /// The actions whose precondition is not constantly false.
    pub actions: Vec<GroundAction>,
    /// The same of the processes and of the events.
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
    /// For each variable, whether it has been none. No step makes a variable none.
    pub missing: Vec<bool>,
}

/// What writes a variable, besides its rule.
#[derive(Clone, Copy, Default)]
pub(crate) struct Writers {
    pub action: bool,
    /// A process or an event.
    pub happening: bool,
    pub hearsay: bool,
}

impl Writers {
    pub fn any(self) -> bool {
        self.action || self.happening
    }
}

impl Ground {
    /// With `visits`, it notes what each part asks of perspectives. That is only for pictures.
    pub fn record<D: Domain>(
        &SearchTask { world, past, actions, goal }: &SearchTask<'_, D, impl Formula<D>>,
        visits: bool,
        limits: &Limits<'_>,
    ) -> Result<Self, Limit> {
        let World { domain, signature, happenings, .. } = world;
        let writers = WriteFinder::find(world, actions, limits)?;
        let Variation { varied, missing, .. } = past.index().variation(past);
        let variability = |var: VarId| match writers[var.index()] {
            Writers { hearsay: true, .. } => Variability::Hearsay,
            own if own.any()
                || varied[var.index()]
                || signature.rule(var).kind != RuleKind::Static =>
            {
                Variability::Changing
            }
            _ => Variability::Constant(past.last()[var.index()]),
        };
        let variabilities: Vec<_> = signature.ids().map(variability).collect();

        let recorder = Recorder::new(world, &variabilities, &missing).with_visits(visits);
        let (at, mut wires) = (recorder.reality(), 0);
        let mut record = |count: usize, one: &RecordOne<'_, D>| {
            let mut ground = Vec::with_capacity(count);
            for index in 0..count {
                if index % 64 == 63 {
                    limits.check((recorder.size() + wires) * BYTES_PER_GATE)?;
                }
                let (mut sink, mut conjuncts) = (Sink { at, effects: Vec::new() }, Vec::new());
                let (possible, visits) =
                    (one(index, &mut sink, &mut conjuncts), recorder.take_visits());
                if possible {
                    let (precondition, mut effects) = (sorted(conjuncts), sink.effects);
                    effects.sort_by_key(|effect| effect.target.var);
                    wires += effects.len() + 1;
                    ground.push(GroundAction { index, precondition, effects, safe: false, visits });
                }
            }
            Ok(ground)
        };
        let actions = record(actions.len(), &|index, sink, conjuncts| {
            let possible = domain.precondition(&actions[index], at, collect(&recorder, conjuncts));
            possible.then(|| domain.effects(&actions[index], sink)).is_some()
        })?;
        let [processes, events] = [&happenings.processes, &happenings.events].map(|all| {
            record(all.len(), &|index, sink, conjuncts| {
                let possible = collect(&recorder, conjuncts)(0, domain.triggers(all[index], at));
                possible.then(|| domain.happening_effects(all[index], sink)).is_some()
            })
        });
        let (processes, events, mut conjuncts) = (processes?, events?, Vec::new());
        let mut goal_parts = 0;
        goal.parts(domain, at, |position, wire| {
            goal_parts += 1;
            collect(&recorder, &mut conjuncts)(position, wire)
        });
        let goal_visits = recorder.take_visits();
        let constant =
            variabilities.iter().map(|own| matches!(own, Variability::Constant(_))).collect();
        let (ground, goal) = (recorder.finish(), sorted(conjuncts));
        Ok(Self {
            recorded: ground,
            actions,
            processes,
            events,
            goal,
            goal_parts,
            goal_visits,
            constant,
            writers,
            missing,
        })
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
struct WriteFinder {
    writers: Vec<Writers>,
    in_action: bool,
}

impl WriteFinder {
    fn find<D: Domain>(
        world: &World<D>,
        actions: &[D::Action],
        limits: &Limits<'_>,
    ) -> Result<Vec<Writers>, Limit> {
        let writers = vec![Writers::default(); world.signature.variables.len()];
        let mut finder = Self { writers, in_action: true };
        for (position, some) in actions.chunks(256).enumerate() {
            if position > 0 {
                limits.check(0)?;
            }
            for action in some {
                world.domain.effects(action, &mut finder);
            }
        }
        finder.in_action = false;
        for &happening in world.happenings.processes.iter().chain(&world.happenings.events) {
            world.domain.happening_effects(happening, &mut finder);
        }
        Ok(finder.writers)
    }
}

impl Effects for WriteFinder {
    type Before = Row<'static>;
    type After = Row<'static>;

    fn effect(
        &mut self,
        target: Target,
        _: impl FnOnce(Self::Before) -> Truth,
        _: impl FnOnce(Self::After) -> f64,
    ) {
        let writers = &mut self.writers[target.var.index()];
        writers.action |= self.in_action;
        writers.happening |= !self.in_action;
        writers.hearsay |= target.hearsay;
    }
}

/// Records the effects that can take place.
pub(super) struct Sink<'a, D> {
    pub at: Recording<'a, D>,
    pub effects: Vec<GroundEffect>,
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
