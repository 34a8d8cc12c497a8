//! Evaluating formulas where only bounds on the variables are known.
//!
//! With two of 24 facts true and the rest still open, a `count` of them lies between 2 and 24. So it is
//! not 1, however the rest turn out.

use super::concrete::not_epistemic;
use super::group::Group;
use super::ids::{FunctionId, VarId};
use super::interval::Interval;
use super::logic::{Link, Logic, Stance};
use super::number::{Arithmetic, Comparison};
use super::truth::Truth;

/// All the states in which each variable lies within the interval that this function gives.
#[derive(Clone, Copy)]
pub(crate) struct Bounded<'a>(pub &'a dyn Fn(VarId) -> Interval);

impl Logic for Bounded<'_> {
    type Value = Interval;
    type Truth = Interval;

    const HAS_BELIEFS: bool = false;

    fn get(self, var: VarId) -> Interval {
        self.0(var)
    }

    fn number(self, value: f64) -> Interval {
        Interval::exactly(value)
    }

    fn truth(self, truth: Truth) -> Interval {
        Interval::truth(truth)
    }

    fn is(self, truth: Interval, constant: Truth) -> bool {
        truth == Interval::truth(constant)
    }

    fn calculate(self, op: Arithmetic, a: Interval, b: Interval) -> Interval {
        a.calculate(op, b)
    }

    fn abs(self, value: Interval) -> Interval {
        value.abs()
    }

    fn compare(self, op: Comparison, a: Interval, b: Interval, tolerance: f64) -> Interval {
        a.compare(op, b, tolerance)
    }

    fn select(self, truth: Interval, values: [f64; 3]) -> Interval {
        truth.over(|truth| Interval::exactly(values[truth as usize]))
    }

    fn map(self, truth: Interval, table: [Truth; 3]) -> Interval {
        truth.over(|truth| Interval::truth(table[truth as usize]))
    }

    fn min(self, a: Interval, b: Interval) -> Interval {
        a.join(b, Truth::min)
    }

    fn max(self, a: Interval, b: Interval) -> Interval {
        a.join(b, Truth::max)
    }

    fn call(self, _: u32, _: &[Interval], _: impl FnOnce(&[f64]) -> f64) -> Interval {
        Interval::ANY
    }

    fn choose(
        self,
        condition: Interval,
        then: impl FnOnce() -> Interval,
        otherwise: impl FnOnce() -> Interval,
    ) -> Interval {
        condition.choose(then(), otherwise())
    }

    /// An argument that can be several objects is not followed, since trying each would cost more than
    /// it rules out.
    fn bind<S: Copy + Into<u32>>(
        self,
        argument: Interval,
        symbols: &[S],
        mut term: impl FnMut(u32) -> Interval,
    ) -> Interval {
        if !argument.has_number() {
            return argument;
        }
        let is_it = |symbol: &u32| argument == Interval::exactly((*symbol).into());
        let position = symbols.partition_point(|&symbol| f64::from(symbol.into()) < argument.low);
        symbols
            .get(position)
            .map(|&symbol| symbol.into())
            .filter(is_it)
            .map_or(Interval::ANY, &mut term)
    }

    fn enter(self, _: Link) -> Self {
        not_epistemic()
    }

    fn observed_by(self, _: Group, _: VarId) -> Interval {
        not_epistemic()
    }

    fn closure(
        self,
        _: Stance,
        _: Group,
        _: &[FunctionId],
        _: &dyn Fn(Self) -> Interval,
    ) -> Interval {
        not_epistemic()
    }
}
