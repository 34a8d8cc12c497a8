//! What values a gate can take, given bounds on what it reads.

use super::circuit::{Circuit, Gate, Op, Wire};
use crate::task::{Arithmetic, Comparison, INTEGER_LIMIT, Truth};

/// A superset of the values of a wire. False and true count as 0 and 1, and unknown as
/// none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
    /// Whether the value can be none, or the truth unknown.
    pub none: bool,
}

impl Interval {
    pub const ANY: Self = Self { low: f64::MIN, high: f64::MAX, none: true };
    pub const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY, none: false };
    const ANY_TRUTH: Self = Self { low: 0.0, high: 1.0, none: true };

    pub fn between((low, high): (f64, f64)) -> Self {
        Self { low, high, none: false }
    }

    pub fn exactly(value: f64) -> Self {
        if value.is_nan() {
            Self { none: true, ..Self::EMPTY }
        } else {
            Self::between((value, value))
        }
    }

    fn truth(truth: Truth) -> Self {
        Self::exactly([0.0, f64::NAN, 1.0][truth as usize])
    }

    /// The interval of `wire`, given those of the gates.
    pub fn of(wire: Wire, gates: &[Self]) -> Self {
        match wire {
            Wire::Number(bits) => Self::exactly(bits.get()),
            Wire::Truth(truth) => Self::truth(truth),
            Wire::Gate(id) => gates[id],
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            none: self.none || other.none,
        }
    }

    pub fn can_be(self, truth: Truth) -> bool {
        match truth {
            Truth::False => self.low <= 0.0,
            Truth::Unknown => self.none,
            Truth::True => self.high >= 1.0,
        }
    }

    fn has_number(self) -> bool {
        self.low <= self.high
    }

    fn truths(self) -> impl Iterator<Item = Truth> + Clone {
        [Truth::False, Truth::Unknown, Truth::True].into_iter().filter(move |&t| self.can_be(t))
    }

    /// Sets the intervals of a `cone` in `gates`. `read` gives those of variables and cells.
    pub fn propagate(
        circuit: &Circuit,
        cone: &[usize],
        gates: &mut [Self],
        read: impl Fn(Op) -> Self,
    ) {
        for &id in cone {
            gates[id] = Self::through(&circuit.gates[id], gates, &read);
        }
    }

    fn through(gate: &Gate, gates: &[Self], read: impl FnOnce(Op) -> Self) -> Self {
        let input = |position: usize| Self::of(gate.inputs[position], gates);
        let over = |truth: Self, value: &dyn Fn(Truth) -> Self| {
            truth.truths().map(value).fold(Self::EMPTY, Self::union)
        };
        match gate.op {
            Op::Var(_) | Op::Cell(_) => read(gate.op),
            Op::Guess | Op::Call(_) => Self::ANY,
            Op::Agreed(_) => Self { none: true, ..input(0) },
            Op::Assigned(_) | Op::Common(_) => Self::ANY_TRUTH,
            Op::Shown => over(input(0), &|truth| {
                if truth.is_true() { input(1) } else { Self::exactly(f64::NAN) }
            }),
            Op::If => over(input(0), &|truth| match truth {
                Truth::True => input(1),
                Truth::False => input(2),
                Truth::Unknown => Self::exactly(f64::NAN),
            }),
            Op::Calculate(op) => input(0).calculate(op, input(1)),
            Op::Abs => match input(0) {
                value @ Self { low, high, .. } if value.has_number() => {
                    Self { low: low.max(-high).max(0.0), high: high.max(-low), ..value }
                }
                none => none,
            },
            Op::Compare(op, tolerance) => input(0).compare(op, input(1), tolerance.get()),
            Op::Select(values) => over(input(0), &|t| Self::exactly(values[t as usize].get())),
            Op::Map(table) => over(input(0), &|truth| Self::truth(table[truth as usize])),
            Op::Min | Op::Max => {
                let join = if gate.op == Op::Min { Truth::min } else { Truth::max };
                let neutral = Self::truth(Truth::from(gate.op == Op::Min));
                (0..gate.inputs.len()).map(input).fold(neutral, |sofar, next| {
                    over(sofar, &|a| over(next, &|b| Self::truth(join(a, b))))
                })
            }
        }
    }

    /// Rounding is monotone, so the extremes of a float operation lie at the corners.
    pub fn calculate(self, op: Arithmetic, other: Self) -> Self {
        let none = self.none || other.none;
        if !self.has_number() || !other.has_number() {
            return Self { none, ..Self::EMPTY };
        }
        // Neither of these is monotone in each operand.
        if op == Arithmetic::Power
            || (op == Arithmetic::Divide && other.low <= 0.0 && other.high >= 0.0)
        {
            return Self::ANY;
        }
        let corners = [self.low, self.high]
            .into_iter()
            .flat_map(|a| [other.low, other.high].map(|b| Self::exactly(op.apply(a, b))))
            .fold(Self::EMPTY, Self::union);
        if corners.none { Self::ANY } else { Self { none, ..corners } }
    }

    fn compare(self, op: Comparison, other: Self, tolerance: f64) -> Self {
        let outcome = |a: f64, b: f64| Self::truth(op.apply(a, b, tolerance));
        let mut result = Self::EMPTY;
        if self.has_number() && other.has_number() {
            // The outcome depends on the gap alone, and changes only around zero.
            let (least, most) = (self.low - other.high, self.high - other.low);
            for gap in [least, 0.0_f64.clamp(least, most), most] {
                result = result.union(outcome(gap, 0.0));
            }
        }
        if (self.none && other.has_number()) || (other.none && self.has_number()) {
            result = result.union(outcome(f64::NAN, 0.0));
        }
        if self.none && other.none {
            result = result.union(outcome(f64::NAN, f64::NAN));
        }
        result
    }

    /// Whether every value survives being rounded to an integer.
    pub fn is_roundable(self) -> bool {
        -INTEGER_LIMIT < self.low && self.high < INTEGER_LIMIT
    }
}
