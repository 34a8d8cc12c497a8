//! A lower bound on the steps to the goal, from the task in which a variable keeps every value that it has had: h-max (Bonet and
//! Geffner 2001).
//!
//! Each layer takes all actions at once. Processes and events take no step of their own, and a belief, a sum or what a rule moves may
//! be anything. So the values of layer n include those of every state that n steps lead to, whoever has a motive for them.

use foldhash::HashMap;

use crate::belief::table_bytes;
use crate::search::analysis::{Analysis, Circuit, Gate, GroundAction, GroundEffect, Op, Wire};
use crate::task::{Comparison, Interval, Operation, Range, RuleKind, Signature, Truth, VarId};

/// Some values of a variable.
#[derive(Clone, Copy, PartialEq)]
struct Values {
    bounds: Interval,
    /// For each whole number, the bit of its remainder by 64. A fraction has all bits.
    remainders: u64,
}

impl Values {
    const ANY: Self = Self { bounds: Interval::ANY, remainders: u64::MAX };

    fn exactly(value: f64) -> Self {
        let remainders = match value {
            _ if value.is_nan() => 0,
            _ if value.fract() == 0.0 => 1 << value.rem_euclid(u64::BITS.into()) as u32,
            _ => u64::MAX,
        };
        Self { bounds: Interval::exactly(value), remainders }
    }

    fn union(self, other: Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            remainders: self.remainders | other.remainders,
        }
    }
}

/// An operator with those of its effects that the goal can depend on.
struct Achiever<'a> {
    precondition: &'a [Wire],
    effects: Vec<GroundEffect>,
}

pub(crate) struct Layers<'a> {
    analysis: &'a Analysis,
    signature: &'a Signature,
    /// The gates and the variables that the goal can depend on.
    cone: Vec<usize>,
    read: Vec<VarId>,
    actions: Vec<Achiever<'a>>,
    happenings: Vec<Achiever<'a>>,
    variables: Vec<Values>,
    gates: Vec<Interval>,
    /// For the values of the variables that are read, the bound.
    known: HashMap<Box<[u64]>, Option<u32>>,
    key: Vec<u64>,
}

impl<'a> Layers<'a> {
    pub fn new(analysis: &'a Analysis, signature: &'a Signature) -> Self {
        let (ground, circuit) = (&analysis.ground, analysis.ground.circuit());
        let (mut cone, mut is_read) = (
            circuit.cone(ground.goal.iter().copied(), |_| false),
            vec![false; signature.variables.len()],
        );
        loop {
            circuit.variables(&cone).for_each(|var| is_read[var.index()] = true);
            let achiever = |own: &'a GroundAction| {
                let effects: Vec<_> = own
                    .effects
                    .iter()
                    .copied()
                    .filter(|effect| is_read[effect.target.var.index()])
                    .collect();
                (!effects.is_empty())
                    .then_some(Achiever { precondition: &own.precondition, effects })
            };
            let (actions, happenings): (Vec<_>, Vec<_>) = (
                ground.actions.iter().filter_map(achiever).collect(),
                ground.happenings().filter_map(achiever).collect(),
            );
            let wires = actions.iter().chain(&happenings).flat_map(|own| {
                own.precondition
                    .iter()
                    .copied()
                    .chain(own.effects.iter().flat_map(|effect| [effect.when, effect.value]))
            });
            let wider = circuit.cone(wires.chain(ground.goal.iter().copied()), |_| false);
            if wider.len() == cone.len() {
                let (read, variables) =
                    (circuit.variables(&cone).collect(), vec![Values::ANY; is_read.len()]);
                let gates = vec![Interval::ANY; circuit.gates.len()];
                return Self {
                    analysis,
                    signature,
                    cone,
                    read,
                    actions,
                    happenings,
                    variables,
                    gates,
                    known: HashMap::default(),
                    key: Vec::new(),
                };
            }
            cone = wider;
        }
    }

    pub fn bytes(&self) -> usize {
        table_bytes(&self.known) + self.known.len() * size_of_val(&*self.key)
    }

    /// How many steps the goal is at least from the `state` that a key holds. `None` if no steps lead to it.
    pub fn bound(&mut self, state: &[f64]) -> Option<u32> {
        self.key.clear();
        self.key.extend(self.read.iter().map(|var| state[var.index()].to_bits()));
        if let Some(&known) = self.known.get(&*self.key) {
            return known;
        }
        for &var in &self.read {
            let (function, own) =
                (self.signature.function(var), Values::exactly(state[var.index()]));
            self.variables[var.index()] = match self.signature.rule(var).kind {
                RuleKind::Static if self.analysis.needs()[var.index()].is_stored() => {
                    if function.momentary {
                        own.union(Values::exactly(function.reset()))
                    } else {
                        own
                    }
                }
                _ => Values::ANY,
            };
        }
        let bound = self.count_layers();
        self.known.insert(self.key[..].into(), bound);
        bound
    }

    fn count_layers(&mut self) -> Option<u32> {
        for layer in 0.. {
            self.evaluate();
            while apply(
                &self.happenings,
                self.signature,
                self.analysis.ground.circuit(),
                &self.gates,
                &mut self.variables,
            ) {
                self.evaluate();
            }
            if may_hold(&self.analysis.ground.goal, &self.gates) {
                return Some(layer);
            } else if !apply(
                &self.actions,
                self.signature,
                self.analysis.ground.circuit(),
                &self.gates,
                &mut self.variables,
            ) {
                break;
            }
        }
        None
    }

    fn evaluate(&mut self) {
        let circuit = self.analysis.ground.circuit();
        for &id in &self.cone {
            let Gate { op, inputs } = &circuit.gates[id];
            let remainders =
                |position: usize| values_of(inputs[position], circuit, &self.variables).remainders;
            let bounds = Interval::through(*op, inputs.len(), |position| {
                Interval::of(inputs[position], &self.gates)
            });
            self.gates[id] = match *op {
                Op::Var(var) => self.variables[var.index()].bounds,
                // Two different whole numbers are further apart than such a tolerance.
                Op::Compare(Comparison::Equal, tolerance)
                    if tolerance.get() < 1.0 && remainders(0) & remainders(1) == 0 =>
                {
                    Interval { none: bounds.none, ..Interval::truth(Truth::False) }
                }
                _ => bounds,
            };
        }
    }
}

fn may_hold(conjuncts: &[Wire], gates: &[Interval]) -> bool {
    conjuncts.iter().all(|&wire| Interval::of(wire, gates).can_be(Truth::True))
}

/// The values of `wire`, which are all unless it is a constant or a variable.
fn values_of(wire: Wire, circuit: &Circuit, variables: &[Values]) -> Values {
    match circuit.op(wire) {
        Some(Op::Var(var)) => variables[var.index()],
        _ => wire.constant().map_or(Values::ANY, Values::exactly),
    }
}

/// Adds what the `achievers` can write to the `variables`, and says whether any of it is new.
fn apply(
    achievers: &[Achiever<'_>],
    signature: &Signature,
    circuit: &Circuit,
    gates: &[Interval],
    variables: &mut [Values],
) -> bool {
    let mut is_new = false;
    let applying = achievers.iter().filter(|own| may_hold(own.precondition, gates));
    for &GroundEffect { target, value, .. } in
        applying.flat_map(|own| &own.effects).filter(|effect| may_hold(&[effect.when], gates))
    {
        let range = signature.range(target.var);
        let written = match (target.operation, value.constant()) {
            (Operation::Assign, Some(constant)) => Values::exactly(range.stored(constant)),
            (Operation::Assign, None) if matches!(range, Range::Symbols(_)) && !target.hearsay => {
                values_of(value, circuit, variables)
            }
            _ => Values::ANY,
        };
        let own = &mut variables[target.var.index()];
        is_new |= std::mem::replace(own, own.union(written)) != *own;
    }
    is_new
}
