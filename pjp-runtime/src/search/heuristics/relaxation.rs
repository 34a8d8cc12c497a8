//! The task in which a variable, or a belief, keeps every value that it has had.
//!
//! It is a graph of conditions. What a key does not say, such as what moves by itself, is taken to be
//! whatever is needed. So it guides `fast`, and proves nothing.

use fixedbitset::FixedBitSet;
use foldhash::HashMap;

use crate::search::analysis::{
    Analysis, Ground, GroundAction, GroundEffect, Op, Passing, Summary, Wire,
};
use crate::search::keys::Layout;
use crate::search::limits::TUNING;
use crate::task::{MoveId, NONE, Operation, Signature, VarId};

/// The node that always holds, and the one that never does.
const GIVEN: u32 = 0;
const NEVER: u32 = 1;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Any,
    All,
    /// The move at this position, which needs all its inputs.
    Move(MoveId),
}

#[derive(Clone)]
pub(super) struct RelaxedNode {
    pub kind: Kind,
    pub inputs: Vec<u32>,
}

/// A node that holds from the start if the byte at this `place` of a key is `passing`.
#[derive(Clone)]
pub(super) struct FactTest {
    pub node: u32,
    pub place: usize,
    pub passing: FixedBitSet,
}

#[derive(Clone)]
pub(crate) struct Relaxation {
    pub(super) nodes: Vec<RelaxedNode>,
    pub(super) tests: Vec<FactTest>,
    pub goal: u32,
}

/// What a relaxation can read from the key of a node.
pub(crate) trait KeyBytes {
    /// Where in a key a position of the row stands and how `value` is written, if in one byte.
    fn byte(&self, position: usize, value: f64) -> Option<(usize, u8)>;

    /// The position of the row that holds a belief of the circuit, and the variable that it is about.
    fn cell(&self, _belief: usize) -> Option<(usize, VarId)> {
        None
    }

    /// The value that a key has for `var` in place of `value`.
    fn representative(&self, _: VarId, value: f64) -> f64 {
        value
    }
}

/// The keys of a search for a plan.
struct SummaryKeys<'a> {
    analysis: &'a Analysis,
    layout: &'a Layout,
}

impl KeyBytes for SummaryKeys<'_> {
    fn byte(&self, position: usize, value: f64) -> Option<(usize, u8)> {
        self.layout.byte(position, value)
    }

    fn cell(&self, belief: usize) -> Option<(usize, VarId)> {
        let summaries = &self.analysis.summaries;
        let tracker = &summaries.trackers[summaries.tracker_of[belief]?.index()];
        let Summary::Last { cell, .. } = tracker.summary else { return None };
        Some((cell, tracker.var))
    }

    fn representative(&self, var: VarId, value: f64) -> f64 {
        self.analysis.representative(var, value)
    }
}

impl Relaxation {
    /// For the moves of `analysis`, and keys with this `layout`. `None` if it says nothing of the goal.
    pub fn new(analysis: &Analysis, signature: &Signature, layout: &Layout) -> Option<Self> {
        Self::of(
            &analysis.ground,
            &analysis.relevance.actions,
            signature,
            &SummaryKeys { analysis, layout },
        )
    }

    /// The same where these `actions` are the moves, for any `keys`.
    pub fn of(
        ground: &Ground,
        actions: &[GroundAction],
        signature: &Signature,
        keys: &dyn KeyBytes,
    ) -> Option<Self> {
        let nodes =
            [Kind::All, Kind::Any].map(|kind| RelaxedNode { kind, inputs: Vec::new() }).into();
        let (tests, conditions, facts, unachieved) = Default::default();
        let moves = vec![None; actions.len()];
        let mut builder = Builder {
            ground,
            actions,
            signature,
            keys,
            nodes,
            tests,
            conditions,
            facts,
            moves,
            unachieved,
        };
        let inputs = builder.conjuncts(&ground.goal);
        let goal = builder.add(Kind::All, inputs);
        if builder.tests.is_empty() {
            return None;
        }
        let mut writers = vec![Vec::new(); signature.variables.len()];
        for (by, action) in actions.iter().enumerate() {
            action.effects.iter().for_each(|effect| {
                writers[effect.target.var.index()].push((MoveId::new(by), effect));
            });
        }
        while let Some(fact) = builder.unachieved.pop() {
            let achievers = writers[fact.var.index()]
                .iter()
                .map(|&(by, effect)| builder.achiever(by, effect, fact));
            builder.nodes[fact.node as usize].inputs =
                achievers.filter(|&node| node != NEVER).collect();
        }
        Some(Self { nodes: builder.nodes, tests: builder.tests, goal })
    }
}

/// That a variable has a value.
#[derive(Clone, Copy)]
struct Fact {
    var: VarId,
    value: f64,
    node: u32,
}

/// Which values meet a condition.
type Wanted<'a> = &'a dyn Fn(f64) -> bool;

/// It adds only the nodes that the goal depends on.
struct Builder<'a> {
    ground: &'a Ground,
    actions: &'a [GroundAction],
    signature: &'a Signature,
    keys: &'a dyn KeyBytes,
    nodes: Vec<RelaxedNode>,
    tests: Vec<FactTest>,
    conditions: HashMap<(Wire, Passing), u32>,
    /// By their place in a key and their byte.
    facts: HashMap<(usize, u8), u32>,
    moves: Vec<Option<u32>>,
    unachieved: Vec<Fact>,
}

impl Builder<'_> {
    fn add(&mut self, kind: Kind, inputs: Vec<u32>) -> u32 {
        self.nodes.push(RelaxedNode { kind, inputs });
        self.nodes.len() as u32 - 1
    }

    fn join(&mut self, kind: Kind, mut inputs: Vec<u32>) -> u32 {
        let (neutral, decisive) = if kind == Kind::All { (GIVEN, NEVER) } else { (NEVER, GIVEN) };
        inputs.retain(|&input| input != neutral);
        match inputs[..] {
            _ if inputs.contains(&decisive) => decisive,
            [] => neutral,
            [only] => only,
            _ => self.add(kind, inputs),
        }
    }

    fn conjuncts(&mut self, wires: &[Wire]) -> Vec<u32> {
        wires.iter().map(|&wire| self.condition(wire, Passing::TRUE)).collect()
    }

    /// The node that says that the formula `wire` is `passing`.
    fn condition(&mut self, wire: Wire, passing: Passing) -> u32 {
        if let Wire::Truth(truth) = wire {
            return if passing.admits(truth) { GIVEN } else { NEVER };
        }
        if let Some(&node) = self.conditions.get(&(wire, passing)) {
            return node;
        }
        let circuit = self.ground.circuit();
        let node = match (circuit.op(wire), circuit.inputs(wire)) {
            (Some(op @ (Op::Min | Op::Max)), parts)
                if let Some(needs_all) = passing.needs_all(op) =>
            {
                let inputs = parts.iter().map(|&part| self.condition(part, passing)).collect();
                self.join(if needs_all { Kind::All } else { Kind::Any }, inputs)
            }
            (Some(Op::Map(table)), &[inner]) => self.condition(inner, passing.before(table)),
            (Some(Op::Compare(op, tolerance)), &[a, b]) => {
                self.pair([a, b], &|a, b| passing.admits(op.apply(a, b, tolerance.get())))
            }
            _ => GIVEN,
        };
        self.conditions.insert((wire, passing), node);
        node
    }

    /// The node that says that the term `wire` has a `wanted` value.
    fn term(&mut self, wire: Wire, wanted: Wanted<'_>) -> u32 {
        if let Some(constant) = wire.constant() {
            return if wanted(constant) { GIVEN } else { NEVER };
        }
        let circuit = self.ground.circuit();
        match (circuit.op(wire), circuit.inputs(wire)) {
            (Some(Op::Var(var)), _) if let Some((_, values)) = self.values(wire) => {
                let facts = values
                    .into_iter()
                    .filter(|&value| wanted(value))
                    .map(|value| self.fact(var, value))
                    .collect();
                self.join(Kind::Any, facts)
            }
            (Some(Op::Cell(_)), &[source, sight, ..])
                if let Some((cell, values)) = self.values(wire).filter(|_| !wanted(NONE)) =>
            {
                let inputs = vec![self.term(source, wanted), self.condition(sight, Passing::TRUE)];
                let seen = self.join(Kind::All, inputs);
                self.test(cell, values.into_iter().filter(|&value| wanted(value)), vec![seen])
            }
            (Some(Op::Abs), &[inner]) => self.term(inner, &|value| wanted(value.abs())),
            (Some(Op::Calculate(op)), &[a, b]) => self.pair([a, b], &|a, b| wanted(op.apply(a, b))),
            _ => GIVEN,
        }
    }

    /// The node that holds if two terms can have a pair of values that is `wanted`.
    fn pair(&mut self, [a, b]: [Wire; 2], wanted: &dyn Fn(f64, f64) -> bool) -> u32 {
        match (a.constant(), b.constant(), self.values(a).zip(self.values(b))) {
            (Some(a), ..) => self.term(b, &|b| wanted(a, b)),
            (_, Some(b), _) => self.term(a, &|a| wanted(a, b)),
            (.., Some(((_, values), (_, others))))
                if values.len() * others.len() <= TUNING.relaxed_pairs =>
            {
                let with = |value| {
                    let inputs = vec![
                        self.term(a, &|own| own == value),
                        self.term(b, &|other| wanted(value, other)),
                    ];
                    self.join(Kind::All, inputs)
                };
                let inputs = values.into_iter().map(with).collect();
                self.join(Kind::Any, inputs)
            }
            _ => GIVEN,
        }
    }

    /// The position of the row that `wire` reads and its values, if it is one byte of a key that only
    /// actions change.
    fn values(&self, wire: Wire) -> Option<(usize, Vec<f64>)> {
        let (position, var) = match self.ground.circuit().op(wire)? {
            Op::Var(var) if self.ground.is_plain(var, self.signature) => (var.index(), var),
            Op::Cell(belief) => self.keys.cell(belief)?,
            _ => return None,
        };
        self.keys.byte(position, NONE)?;
        let mut values = self.signature.range(var).values(u8::MAX.into())?;
        values.retain(|&value| self.keys.representative(var, value) == value);
        Some((position, values))
    }

    /// A node that holds where a `position` of the row has one of these `values`, or by one of its `inputs`.
    fn test(
        &mut self,
        position: usize,
        values: impl IntoIterator<Item = f64>,
        inputs: Vec<u32>,
    ) -> u32 {
        let (node, keys) = (self.add(Kind::Any, inputs), self.keys);
        let passing = values
            .into_iter()
            .filter_map(|value| Some(usize::from(keys.byte(position, value)?.1)))
            .collect();
        self.tests.extend(keys.byte(position, NONE).map(|(place, _)| FactTest {
            node,
            place,
            passing,
        }));
        node
    }

    fn fact(&mut self, var: VarId, value: f64) -> u32 {
        let Some(byte) = self.keys.byte(var.index(), value) else { return GIVEN };
        self.facts.get(&byte).copied().unwrap_or_else(|| {
            let node = self.test(var.index(), [value], Vec::new());
            self.facts.insert(byte, node);
            self.unachieved.push(Fact { var, value, node });
            node
        })
    }

    /// The node that says that the move `by` brings `fact` about through `effect`.
    fn achiever(
        &mut self,
        by: MoveId,
        effect: &GroundEffect,
        Fact { var, value, .. }: Fact,
    ) -> u32 {
        let (keys, range) = (self.keys, self.signature.range(var));
        let is_it = |result: f64| {
            range.contains(range.stored(result))
                && keys.representative(var, range.stored(result)) == value
        };
        let precondition = &self.actions[by.index()].precondition;
        let source = match (effect.target.operation, effect.value.constant()) {
            (Operation::Assign, _) => self.term(effect.value, &is_it),
            // Each step from one value to the next counts, so each has a node of its own.
            (operation @ (Operation::Increase | Operation::Decrease), Some(amount))
                if let Some(own) = self.ground.circuit().find(Op::Var(var), &[]) =>
            {
                let amount = if operation == Operation::Increase { amount } else { -amount };
                let mut inputs = self.conjuncts(precondition);
                inputs.push(self.condition(effect.when, Passing::TRUE));
                inputs.push(self.term(own, &|before| is_it(range.advance(before, amount))));
                return self.add(Kind::Move(by), inputs);
            }
            _ => GIVEN,
        };
        if source == NEVER {
            return NEVER;
        }
        let step = self.moves[by.index()].unwrap_or_else(|| {
            let inputs = self.conjuncts(precondition);
            self.add(Kind::Move(by), inputs)
        });
        self.moves[by.index()] = Some(step);
        let inputs = vec![step, source, self.condition(effect.when, Passing::TRUE)];
        self.join(Kind::All, inputs)
    }
}
