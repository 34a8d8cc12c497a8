//! Evaluating formulas on values.

use super::group::Group;
use super::ids::{FunctionId, VarId};
use super::logic::{Link, Logic, Site, Stance, Who};
use super::number::{Arithmetic, Comparison, NONE, finite};
use super::truth::Truth;

/// A [`Logic`] that computes: it only has to say what each variable holds.
pub(crate) trait Concrete: Copy {
    /// As [`Logic::HAS_BELIEFS`]. A type that sets it provides the three methods below `read`.
    const HAS_BELIEFS: bool = false;

    fn read(self, var: VarId) -> f64;

    fn enter_link(self, _: Link) -> Self {
        not_epistemic()
    }

    fn visibility(self, _: Group, _: VarId) -> Truth {
        not_epistemic()
    }

    fn common(self, _: Stance, _: Group, _: &[FunctionId], _: &dyn Fn(Self) -> Truth) -> Truth {
        not_epistemic()
    }

    /// `(believes who formula)`. Where an observer has one perspective, that is a step into it.
    #[inline]
    fn believe(
        self,
        who: Who<'_>,
        _: impl FnOnce() -> Site,
        formula: impl Fn(Self) -> Truth,
    ) -> Truth {
        self.epistemic(|| self.within(Stance::Belief, who, formula))
    }

    /// `(@jp step term)`, likewise.
    #[inline]
    fn agreed(self, link: Link, term: impl Fn(Self) -> f64) -> f64 {
        if <Self as Concrete>::HAS_BELIEFS { term(self.enter_link(link)) } else { NONE }
    }

    /// As [`Logic::unrevised`].
    #[inline]
    fn as_it_was(self) -> Self {
        self
    }
}

pub(super) fn not_epistemic() -> ! {
    unreachable!("`HAS_BELIEFS` keeps epistemic operators from a single state")
}

impl<C: Concrete> Logic for C {
    type Value = f64;
    type Truth = Truth;

    const HAS_BELIEFS: bool = C::HAS_BELIEFS;

    #[inline]
    fn get(self, var: VarId) -> f64 {
        self.read(var)
    }

    #[inline]
    fn number(self, value: f64) -> f64 {
        value
    }

    #[inline]
    fn truth(self, truth: Truth) -> Truth {
        truth
    }

    #[inline]
    fn is(self, truth: Truth, constant: Truth) -> bool {
        truth == constant
    }

    #[inline]
    fn calculate(self, op: Arithmetic, a: f64, b: f64) -> f64 {
        op.apply(a, b)
    }

    #[inline]
    fn abs(self, value: f64) -> f64 {
        value.abs()
    }

    #[inline]
    fn compare(self, op: Comparison, a: f64, b: f64, tolerance: f64) -> Truth {
        op.apply(a, b, tolerance)
    }

    #[inline]
    fn select(self, truth: Truth, values: [f64; 3]) -> f64 {
        values[truth as usize]
    }

    #[inline]
    fn map(self, truth: Truth, table: [Truth; 3]) -> Truth {
        table[truth as usize]
    }

    #[inline]
    fn min(self, a: Truth, b: Truth) -> Truth {
        a.min(b)
    }

    #[inline]
    fn max(self, a: Truth, b: Truth) -> Truth {
        a.max(b)
    }

    #[inline]
    fn call(self, _: u32, arguments: &[f64], function: impl FnOnce(&[f64]) -> f64) -> f64 {
        finite(function(arguments))
    }

    #[inline]
    fn choose(
        self,
        condition: Truth,
        then: impl FnOnce() -> f64,
        otherwise: impl FnOnce() -> f64,
    ) -> f64 {
        match condition {
            Truth::True => then(),
            Truth::False => otherwise(),
            Truth::Unknown => NONE,
        }
    }

    #[inline]
    fn bind<S: Copy + Into<u32>>(
        self,
        argument: f64,
        symbols: &[S],
        mut term: impl FnMut(u32) -> f64,
    ) -> f64 {
        let symbol = argument as u32;
        let listed = || symbols.binary_search_by_key(&symbol, |&other| other.into()).is_ok();
        if f64::from(symbol) == argument && listed() { term(symbol) } else { NONE }
    }

    #[inline]
    fn believes(
        self,
        who: Who<'_>,
        site: impl FnOnce() -> Site,
        formula: impl Fn(Self) -> Truth,
    ) -> Truth {
        self.believe(who, site, formula)
    }

    #[inline]
    fn value_within(self, link: Link, term: impl Fn(Self) -> f64) -> f64 {
        self.agreed(link, term)
    }

    #[inline]
    fn unrevised(self) -> Self {
        self.as_it_was()
    }

    #[inline]
    fn enter(self, link: Link) -> Self {
        self.enter_link(link)
    }

    #[inline]
    fn observed_by(self, observer: Group, var: VarId) -> Truth {
        self.visibility(observer, var)
    }

    fn closure(
        self,
        stance: Stance,
        group: Group,
        functions: &[FunctionId],
        formula: &dyn Fn(Self) -> Truth,
    ) -> Truth {
        self.common(stance, group, functions, formula)
    }
}

/// One state. On it every epistemic operator is unknown or none.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a>(pub &'a [f64]);

impl Concrete for Row<'_> {
    #[inline]
    fn read(self, var: VarId) -> f64 {
        self.0[var.index()]
    }
}
