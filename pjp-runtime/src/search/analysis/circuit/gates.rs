//! Ground formulas with their constants folded and their equal parts shared.
//!
//! A circuit is only ever analysed. The search evaluates the domain's own code.

use std::collections::BinaryHeap;
use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use smallvec::SmallVec;

use crate::belief::ViewId;
use crate::task::{Arithmetic, Comparison, NONE, Truth, VarId};

/// An `f64` that can be hashed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bits(u64);

impl Bits {
    pub fn of(value: f64) -> Self {
        Self(if value.is_nan() { NONE } else { value + 0.0 }.to_bits())
    }

    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// A term or a formula. Two wires are equal exactly when they were built alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Wire {
    Number(Bits),
    Truth(Truth),
    Gate(usize),
}

/// One word for each wire, since recording a task is mostly hashing them.
impl Hash for Wire {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(match *self {
            Self::Number(Bits(bits)) => bits,
            Self::Truth(truth) => !(truth as u64),
            Self::Gate(id) => id as u64 + 1,
        });
    }
}

impl Wire {
    pub const TRUE: Self = Self::Truth(Truth::True);

    pub fn number(value: f64) -> Self {
        Self::Number(Bits::of(value))
    }

    pub fn gate(self) -> Option<usize> {
        if let Self::Gate(id) = self { Some(id) } else { None }
    }

    pub fn constant(self) -> Option<f64> {
        if let Self::Number(bits) = self { Some(bits.get()) } else { None }
    }
}

/// The truth values that meet a condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Passing([bool; 3]);

impl Passing {
    pub const TRUE: Self = Self([false, false, true]);

    pub fn admits(self, truth: Truth) -> bool {
        self.0[truth as usize]
    }

    /// The passing values of the input of `Op::Map(table)`.
    pub fn before(self, table: [Truth; 3]) -> Self {
        Self(table.map(|truth| self.admits(truth)))
    }

    /// Whether an `Op::Min` or an `Op::Max` passes when all its inputs do, or else when any does.
    /// `None` if it is neither.
    pub fn needs_all(self, op: Op) -> Option<bool> {
        match self.0 {
            [false, _, true] => Some(op == Op::Min),
            [true, _, false] => Some(op == Op::Max),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// A variable of the real world.
    Var(VarId),
    /// The present cell of a [`Belief`]. Its inputs are the belief's source, its sight and, if it
    /// can be dropped, the condition for that.
    Cell(usize),
    /// The believed value, in the condition for dropping it.
    Guess,
    /// False while the variable is an unassigned target of hearsay, else true.
    Assigned(VarId),
    /// The second input where the first is true, else none.
    Shown,
    /// The second input where the first is true, the third where it is false, else none.
    If,
    /// A `common` operator, which may depend on the whole history of its inputs.
    Common(usize),
    /// What all of an observer's possibilities agree on, where its input is of any one of them.
    Agreed(ViewId),
    Calculate(Arithmetic),
    /// The sum of its inputs. They are small whole numbers, so their order does not matter.
    Count,
    Abs,
    Compare(Comparison, Bits),
    Select([Bits; 3]),
    Map([Truth; 3]),
    Min,
    Max,
    Call(u32),
}

pub(crate) type Inputs = SmallVec<[Wire; 3]>;

#[derive(Clone, Debug)]
pub(crate) struct Gate {
    pub op: Op,
    pub inputs: Inputs,
}

/// Something that evaluating a formula does inside a perspective.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Visit {
    View(ViewId),
    Variable(VarId),
    Common,
}

/// One variable in one perspective.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Belief {
    pub view: ViewId,
    pub var: VarId,
    /// The variable in the outer perspective.
    pub source: Wire,
    /// Whether the observer sees it there.
    pub sight: Wire,
    /// Whether the observer would see the believed value, where that is another question.
    pub supposed: Option<Wire>,
    /// The gate of its cell.
    pub gate: usize,
}

/// A variable compared with a constant, perhaps under `not` or `unknown`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Test {
    pub var: VarId,
    op: Comparison,
    constant: f64,
    tolerance: f64,
    variable_first: bool,
    /// Its value for each value of the comparison.
    table: [Truth; 3],
}

impl Test {
    #[inline]
    pub fn on(&self, value: f64) -> Truth {
        let (a, b) =
            if self.variable_first { (value, self.constant) } else { (self.constant, value) };
        self.table[self.op.apply(a, b, self.tolerance) as usize]
    }
}

/// The gates, each after all of its inputs.
pub(crate) struct Circuit {
    pub gates: Vec<Gate>,
    pub beliefs: Vec<Belief>,
    /// Each gate's position and hash.
    table: HashTable<(usize, u64)>,
}

/// It has room for a small task, whose search would otherwise be much spent on growing.
impl Default for Circuit {
    fn default() -> Self {
        let (gates, beliefs) = (Vec::with_capacity(112), Vec::with_capacity(16));
        Self { gates, beliefs, table: HashTable::with_capacity(112) }
    }
}

impl Circuit {
    pub fn gate(&mut self, op: Op, inputs: &[Wire]) -> Wire {
        let (Self { gates, table, .. }, hash) = (self, hash(op, inputs));
        let entry = table.entry(hash, |&(id, _)| gates[id].is(op, inputs), |&(_, hash)| hash);
        let (id, _) = *entry.or_insert((gates.len(), hash)).get();
        if id == gates.len() {
            gates.push(Gate { op, inputs: Inputs::from_slice(inputs) });
        }
        Wire::Gate(id)
    }

    pub fn find(&self, op: Op, inputs: &[Wire]) -> Option<Wire> {
        let entry = self.table.find(hash(op, inputs), |&(id, _)| self.gates[id].is(op, inputs));
        entry.map(|&(id, _)| Wire::Gate(id))
    }

    pub fn op(&self, wire: Wire) -> Option<Op> {
        if let Wire::Gate(id) = wire { Some(self.gates[id].op) } else { None }
    }

    /// The inputs of `wire`, if it is a gate.
    pub fn inputs(&self, wire: Wire) -> &[Wire] {
        if let Wire::Gate(id) = wire { &self.gates[id].inputs } else { &[] }
    }

    /// `Op::Min` or `Op::Max` of `operands`, flattened and sorted so that order does not matter.
    pub fn junction(&mut self, op: Op, operands: &[Wire]) -> Wire {
        let neutral = Wire::Truth(Truth::from(op == Op::Min));
        let decisive = Wire::Truth(Truth::from(op != Op::Min));
        let mut inputs = Inputs::new();
        for &operand in operands {
            match operand {
                _ if operand == decisive => return decisive,
                _ if operand == neutral => {}
                Wire::Gate(id) if self.gates[id].op == op => {
                    inputs.extend_from_slice(&self.gates[id].inputs);
                }
                _ => inputs.push(operand),
            }
        }
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => neutral,
            [only] => only,
            _ => self.gate(op, &inputs),
        }
    }

    /// `wire` as a test of the real world, if it is one.
    pub fn test(&self, wire: Wire) -> Option<Test> {
        self.test_in_view(wire).filter(|found| found.0 == ViewId::REALITY).map(|found| found.1)
    }

    /// `wire` as a test, with the perspective whose variable it tests.
    pub fn test_in_view(&self, wire: Wire) -> Option<(ViewId, Test)> {
        let Gate { op, inputs } = &self.gates[wire.gate()?];
        let (op, tolerance) = match *op {
            Op::Compare(op, tolerance) => (op, tolerance),
            Op::Map(outer) => {
                let (view, test) = self.test_in_view(inputs[0])?;
                let table = test.table.map(|truth| outer[truth as usize]);
                return Some((view, Test { table, ..test }));
            }
            _ => return None,
        };
        let variable_first = inputs[1].constant().is_some();
        let (variable, constant) =
            if variable_first { (inputs[0], inputs[1]) } else { (inputs[1], inputs[0]) };
        let (view, var) = match self.op(variable)? {
            Op::Var(var) => (ViewId::REALITY, var),
            Op::Cell(belief) => (self.beliefs[belief].view, self.beliefs[belief].var),
            _ => return None,
        };
        let table = [Truth::False, Truth::Unknown, Truth::True];
        let (constant, tolerance) = (constant.constant()?, tolerance.get());
        Some((view, Test { var, op, constant, tolerance, variable_first, table }))
    }

    /// The gates that `wires` read, in ascending order. Behind a cell lie its belief's inputs,
    /// which count only for the cells that `opens` accepts.
    pub fn cone(
        &self,
        wires: impl IntoIterator<Item = Wire>,
        opens: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        // Inputs come before their gates, so the greatest that is left is never met again.
        let mut open: BinaryHeap<usize> = wires.into_iter().filter_map(Wire::gate).collect();
        let mut cone = Vec::new();
        while let Some(id) = open.pop() {
            let gate = &self.gates[id];
            if cone.last() != Some(&id) {
                cone.push(id);
                if !matches!(gate.op, Op::Cell(_)) || opens(id) {
                    open.extend(gate.children());
                }
            }
        }
        cone.reverse();
        cone
    }

    /// The variables that the gate `id` is a belief about.
    pub fn believed(&self, id: usize) -> impl Iterator<Item = VarId> + use<> {
        let gate = &self.gates[id];
        let variables: SmallVec<[VarId; 2]> = match gate.op {
            Op::Cell(belief) => [self.beliefs[belief].var].into_iter().collect(),
            Op::Common(_) => self.variables(&gate.children().collect::<Vec<_>>()).collect(),
            _ => SmallVec::new(),
        };
        variables.into_iter()
    }

    /// The variables of the real world among `gates`.
    pub fn variables(&self, gates: &[usize]) -> impl Iterator<Item = VarId> {
        gates
            .iter()
            .filter_map(|&id| if let Op::Var(var) = self.gates[id].op { Some(var) } else { None })
    }

    /// A value for each gate, computed from the values of the gates before it.
    pub fn fold<T>(&self, mut value: impl FnMut(&Gate, &[T]) -> T) -> Vec<T> {
        let mut values = Vec::with_capacity(self.gates.len());
        for gate in &self.gates {
            values.push(value(gate, &values));
        }
        values
    }
}

impl Op {
    /// Whether the order of its inputs does not matter, so that they are kept sorted.
    pub fn is_commutative(self) -> bool {
        matches!(self, Self::Min | Self::Max | Self::Count)
    }
}

impl Gate {
    /// The inputs that are not constants.
    pub fn children(&self) -> impl Iterator<Item = usize> {
        self.inputs.iter().filter_map(|input| input.gate())
    }

    fn is(&self, op: Op, inputs: &[Wire]) -> bool {
        self.op == op && *self.inputs == *inputs
    }
}

fn hash(op: Op, inputs: &[Wire]) -> u64 {
    FixedState::default().hash_one((op, inputs))
}
