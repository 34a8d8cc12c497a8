//! One evaluated effect.

use crate::task::{Arithmetic, Operation, Range, Signature, Target};

/// A value on its way into a variable.
#[derive(Clone, Copy)]
pub(crate) struct Write {
    pub target: Target,
    pub value: f64,
}

impl Write {
    /// A write that joins the `earlier` ones of its step, all of which read `state`. Scalings of
    /// one variable multiply, so a scaling's value is the product so far.
    #[inline]
    pub fn new(
        target: Target,
        value: f64,
        earlier: impl DoubleEndedIterator<Item = Self>,
        state: &[f64],
    ) -> Self {
        if !target.operation.scales() {
            return Self { target, value };
        }
        let scales =
            |write: &Self| write.target.var == target.var && write.target.operation.scales();
        let product =
            earlier.rev().find(scales).map_or(state[target.var.index()], |write| write.value);
        Self::changing(target, value, product)
    }

    /// A write that, if it is a scaling, scales this `current` value.
    #[inline]
    pub fn changing(target: Target, value: f64, current: f64) -> Self {
        let value = match target.operation {
            Operation::ScaleUp => Arithmetic::Multiply.apply(current, value),
            Operation::ScaleDown => Arithmetic::Divide.apply(current, value),
            _ => value,
        };
        Self { target, value }
    }

    /// What it makes of a variable with this `range` and `current` value.
    #[inline]
    pub fn result(self, range: &Range, current: f64) -> f64 {
        range.stored(match self.target.operation {
            Operation::Assign | Operation::ScaleUp | Operation::ScaleDown => self.value,
            Operation::Unlocated => current,
            Operation::Increase => range.advance(current, self.value),
            Operation::Decrease => range.advance(current, -self.value),
        })
    }

    #[inline]
    pub fn store(self, signature: &Signature, state: &mut [f64]) {
        let var = self.target.var;
        state[var.index()] = self.result(signature.range(var), state[var.index()]);
    }
}
