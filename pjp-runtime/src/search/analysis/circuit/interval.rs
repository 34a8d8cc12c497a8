//! What values a gate can take, given bounds on what it reads.

use super::gates::{Circuit, Gate, Op, Wire};
use crate::task::{Arithmetic, Interval, NONE, Truth};

impl Interval {
    /// The interval of `wire`, given those of the gates.
    pub fn of(wire: Wire, gates: &[Self]) -> Self {
        match wire {
            Wire::Number(bits) => Self::exactly(bits.get()),
            Wire::Truth(truth) => Self::truth(truth),
            Wire::Gate(id) => gates[id],
        }
    }

    /// Sets the intervals of a `cone` in `gates`. `read` gives those of variables and cells.
    pub fn propagate(
        circuit: &Circuit,
        cone: &[usize],
        gates: &mut [Self],
        read: impl Fn(Op) -> Self,
    ) {
        for &id in cone {
            let Gate { op, inputs } = &circuit.gates[id];
            gates[id] = match op {
                Op::Var(_) | Op::Cell(_) => read(*op),
                _ => Self::through(*op, inputs.len(), |position| Self::of(inputs[position], gates)),
            };
        }
    }

    /// The interval of a gate with so many `inputs`, given that of each `input`.
    #[inline]
    pub fn through(op: Op, inputs: usize, input: impl Fn(usize) -> Self) -> Self {
        let all = || (0..inputs).map(&input);
        match op {
            Op::Var(_) | Op::Cell(_) | Op::Guess | Op::Call(_) => Self::ANY,
            Op::Agreed(_) => Self { none: true, ..input(0) },
            Op::Assigned(_) | Op::Common(_) => Self::ANY_TRUTH,
            Op::Shown => input(0).choose(input(1), Self::exactly(NONE)),
            Op::If => input(0).choose(input(1), input(2)),
            Op::Calculate(op) => input(0).calculate(op, input(1)),
            Op::Count => {
                all().fold(Self::exactly(0.0), |sum, next| sum.calculate(Arithmetic::Add, next))
            }
            Op::Abs => input(0).abs(),
            Op::Compare(op, tolerance) => input(0).compare(op, input(1), tolerance.get()),
            Op::Select(values) => {
                input(0).over(|truth| Self::exactly(values[truth as usize].get()))
            }
            Op::Map(table) => input(0).over(|truth| Self::truth(table[truth as usize])),
            Op::Min => {
                all().fold(Self::truth(Truth::True), |least, next| least.join(next, Truth::min))
            }
            Op::Max => {
                all().fold(Self::truth(Truth::False), |most, next| most.join(next, Truth::max))
            }
        }
    }
}
