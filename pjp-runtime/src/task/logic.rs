//! The operations that formulas are written in.
//!
//! A domain's functions are generic over a [`Logic`]. On a history or a search node they compile
//! to plain arithmetic. Run once on a recorder, the same functions tell the analyses what they
//! depend on, so no back end has to describe its task twice.

use super::group::Group;
use super::ids::{FunctionId, VarId};
use super::number::{Arithmetic, Comparison, DEFAULT_TOLERANCE, NONE};
use super::truth::Truth;

/// Whether a link leads into what an observer believes or into what it observes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Stance {
    /// The paper's `f_i`.
    Belief,
    /// The paper's `O_i`.
    Observation,
}

/// One link in a chain of perspectives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Link {
    /// Belief or observation.
    pub stance: Stance,
    /// Whose it is.
    pub observer: Group,
}

impl Link {
    /// The link into the perspective of `observer`.
    #[inline]
    #[must_use]
    pub fn belief(observer: Group) -> Self {
        Self { stance: Stance::Belief, observer }
    }

    /// The link into the observation of `observer`.
    #[inline]
    #[must_use]
    pub fn observation(observer: Group) -> Self {
        Self { stance: Stance::Observation, observer }
    }
}

/// The subject of `believes`, `knows` or `sees`.
#[derive(Clone, Copy, Debug)]
pub enum Who<'a> {
    /// One agent, or several who pool their observations.
    One(Group),
    /// Each member.
    All(Group),
    /// Every chain of members. Two perspectives count as one when they agree on these functions,
    /// which are all that the formula depends on.
    Common(Group, &'a [FunctionId]),
}

/// What tells one formula inside `believes` from every other, so that its value can be kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site(Option<(usize, u64)>);

impl Site {
    /// The formula that is known by the address of `place`, with these `objects` for the
    /// `?variables` that it reads. With over four, its value is not kept.
    #[inline]
    pub fn new<T>(place: &T, objects: impl IntoIterator<Item = u32>) -> Self {
        let mut objects = objects.into_iter();
        let packed =
            objects.by_ref().take(4).fold(0, |all, object| all << u16::BITS | u64::from(object));
        Self(objects.next().is_none().then_some((std::ptr::from_ref(place).addr(), packed)))
    }

    pub(crate) fn is_known(self) -> bool {
        self.0.is_some()
    }
}

const NOT: [Truth; 3] = [Truth::True, Truth::Unknown, Truth::False];
const IS_UNKNOWN: [Truth; 3] = [Truth::False, Truth::True, Truth::False];
const IS_TRUE: [Truth; 3] = [Truth::False, Truth::False, Truth::True];
const DECIDED: [Truth; 3] = [Truth::True, Truth::Unknown, Truth::True];

/// A place where formulas are evaluated: a state, or a perspective at one time.
pub trait Logic: Copy {
    /// What a term evaluates to.
    type Value: Copy;
    /// What a formula evaluates to.
    type Truth: Copy;

    /// Whether epistemic operators mean anything here. If not, they are unknown or none.
    const HAS_BELIEFS: bool = true;

    /// The value of a variable here.
    fn get(self, var: VarId) -> Self::Value;
    /// A constant value.
    fn number(self, value: f64) -> Self::Value;
    /// A constant truth value.
    fn truth(self, truth: Truth) -> Self::Truth;
    /// Whether `truth` is already known to be `constant`, so that evaluation may stop early.
    fn is(self, truth: Self::Truth, constant: Truth) -> bool;
    /// An operation on two numbers.
    fn calculate(self, op: Arithmetic, a: Self::Value, b: Self::Value) -> Self::Value;
    /// The absolute value.
    fn abs(self, value: Self::Value) -> Self::Value;
    /// A comparison in which values closer than `tolerance` are equal.
    fn compare(self, op: Comparison, a: Self::Value, b: Self::Value, tolerance: f64)
    -> Self::Truth;
    /// The entry of `values` for false, unknown or true.
    fn select(self, truth: Self::Truth, values: [f64; 3]) -> Self::Value;
    /// The entry of `table` for false, unknown or true.
    fn map(self, truth: Self::Truth, table: [Truth; 3]) -> Self::Truth;
    /// The lesser of two truth values.
    fn min(self, a: Self::Truth, b: Self::Truth) -> Self::Truth;
    /// The greater of two truth values.
    fn max(self, a: Self::Truth, b: Self::Truth) -> Self::Truth;
    /// The user's function number `id`, whose result depends on `arguments` alone.
    fn call(
        self,
        id: u32,
        arguments: &[Self::Value],
        function: impl FnOnce(&[f64]) -> f64,
    ) -> Self::Value;

    /// The perspective or observation one link further in.
    #[must_use]
    fn enter(self, link: Link) -> Self;
    /// `(sees observer var)` for one observer.
    fn observed_by(self, observer: Group, var: VarId) -> Self::Truth;
    /// The minimum of `formula` over all that a non-empty chain of members reaches. It is `dyn` so
    /// that this long loop is not compiled again for each formula.
    fn closure(
        self,
        stance: Stance,
        group: Group,
        functions: &[FunctionId],
        formula: &dyn Fn(Self) -> Self::Truth,
    ) -> Self::Truth;

    /// `(if condition then otherwise)`
    fn choose(
        self,
        condition: Self::Truth,
        then: impl FnOnce() -> Self::Value,
        otherwise: impl FnOnce() -> Self::Value,
    ) -> Self::Value;

    /// `term` for the one of the ascending `symbols` that `argument` is. None if it is no such.
    fn bind<S: Copy + Into<u32>>(
        self,
        argument: Self::Value,
        symbols: &[S],
        mut term: impl FnMut(u32) -> Self::Value,
    ) -> Self::Value {
        symbols.iter().map(|&symbol| symbol.into()).rfold(self.number(NONE), |rest, symbol| {
            let is = self.compare(
                Comparison::Equal,
                argument,
                self.number(symbol.into()),
                DEFAULT_TOLERANCE,
            );
            self.choose(is, || term(symbol), || rest)
        })
    }

    /// `(@jp step term)`
    #[inline]
    fn value_within(self, link: Link, term: impl Fn(Self) -> Self::Value) -> Self::Value {
        if Self::HAS_BELIEFS { term(self.enter(link)) } else { self.number(NONE) }
    }

    /// `(not truth)`
    #[inline]
    fn not(self, truth: Self::Truth) -> Self::Truth {
        self.map(truth, NOT)
    }

    /// `(unknown truth)`
    #[inline]
    fn unknown(self, truth: Self::Truth) -> Self::Truth {
        self.map(truth, IS_UNKNOWN)
    }

    /// `(and a b)`, which skips `b` when it cannot matter.
    #[inline]
    fn and(self, a: Self::Truth, b: impl FnOnce() -> Self::Truth) -> Self::Truth {
        if self.is(a, Truth::False) { a } else { self.min(a, b()) }
    }

    /// `(or a b)`, which skips `b` when it cannot matter.
    #[inline]
    fn or(self, a: Self::Truth, b: impl FnOnce() -> Self::Truth) -> Self::Truth {
        if self.is(a, Truth::True) { a } else { self.max(a, b()) }
    }

    /// The minimum of `formula` over `items`.
    #[inline]
    fn all<T>(
        self,
        items: impl IntoIterator<Item = T>,
        mut formula: impl FnMut(T) -> Self::Truth,
    ) -> Self::Truth {
        let mut least = self.truth(Truth::True);
        for item in items {
            least = self.min(least, formula(item));
            if self.is(least, Truth::False) {
                break;
            }
        }
        least
    }

    /// The maximum of `formula` over `items`.
    #[inline]
    fn any<T>(
        self,
        items: impl IntoIterator<Item = T>,
        mut formula: impl FnMut(T) -> Self::Truth,
    ) -> Self::Truth {
        let mut greatest = self.truth(Truth::False);
        for item in items {
            greatest = self.max(greatest, formula(item));
            if self.is(greatest, Truth::True) {
                break;
            }
        }
        greatest
    }

    /// The sum of `term` over `items`, for a `count`. Each term is a small whole number, or none.
    #[inline]
    fn sum<T>(
        self,
        items: impl IntoIterator<Item = T>,
        mut term: impl FnMut(T) -> Self::Value,
    ) -> Self::Value {
        let add = |sum, item| self.calculate(Arithmetic::Add, sum, term(item));
        items.into_iter().fold(self.number(0.0), add)
    }

    /// The minimum of `formula` over the perspectives or observations that `who` stands for.
    #[inline]
    fn within(
        self,
        stance: Stance,
        who: Who<'_>,
        formula: impl Fn(Self) -> Self::Truth,
    ) -> Self::Truth {
        match who {
            Who::One(observer) => formula(self.enter(Link { stance, observer })),
            Who::All(group) => self.all(group.members(), |agent| {
                formula(self.enter(Link { stance, observer: Group::of(agent) }))
            }),
            Who::Common(group, functions) => self.closure(stance, group, functions, &formula),
        }
    }

    /// `(believes who formula)`
    #[inline]
    fn believes(
        self,
        who: Who<'_>,
        _site: impl FnOnce() -> Site,
        formula: impl Fn(Self) -> Self::Truth,
    ) -> Self::Truth {
        self.epistemic(|| self.within(Stance::Belief, who, formula))
    }

    /// `(believes-whether who term)`: the observer, or each member, holds one value of `term`.
    #[inline]
    fn holds_value(self, who: Who<'_>, term: impl Fn(Self) -> Self::Value) -> Self::Truth {
        let holds = |observer| {
            let value = self.value_within(Link::belief(observer), &term);
            self.compare(Comparison::Different, value, self.number(NONE), DEFAULT_TOLERANCE)
        };
        self.epistemic(|| match who {
            Who::One(observer) => holds(observer),
            Who::All(group) | Who::Common(group, _) => {
                self.all(group.members().map(Group::of), holds)
            }
        })
    }

    /// This place as it was, if a witness is taking a step from other values. Epistemic operators
    /// read that.
    #[inline]
    #[must_use]
    fn unrevised(self) -> Self {
        self
    }

    /// `(knows who formula)`: the formula holds, and it is decided by what `who` observes.
    #[inline]
    fn knows(self, who: Who<'_>, formula: impl Fn(Self) -> Self::Truth) -> Self::Truth {
        self.epistemic(|| self.if_true(formula(self.unrevised()), || self.decides(who, &formula)))
    }

    /// `(sees who formula)`
    #[inline]
    fn sees(self, who: Who<'_>, formula: impl Fn(Self) -> Self::Truth) -> Self::Truth {
        self.epistemic(|| {
            self.if_true(self.map(formula(self.unrevised()), DECIDED), || {
                self.decides(who, &formula)
            })
        })
    }

    /// Whether `formula` is true or false on all that `who` observes.
    #[inline]
    fn decides(self, who: Who<'_>, formula: impl Fn(Self) -> Self::Truth) -> Self::Truth {
        self.within(Stance::Observation, who, |seen| seen.not(seen.unknown(formula(seen))))
    }

    /// The entry of `table` for the value of an epistemic `operator`, as in `possible`. Where there are no
    /// such operators it stays unknown.
    #[inline]
    fn map_epistemic(self, operator: Self::Truth, table: [Truth; 3]) -> Self::Truth {
        self.epistemic(|| self.map(operator, table))
    }

    /// An epistemic `operator`, or unknown where there are none.
    #[inline]
    fn epistemic(self, operator: impl FnOnce() -> Self::Truth) -> Self::Truth {
        if Self::HAS_BELIEFS { operator() } else { self.truth(Truth::Unknown) }
    }

    /// `(sees who var)`
    #[inline]
    fn sees_variable(self, who: Who<'_>, var: VarId) -> Self::Truth {
        let each = |at: Self, group: Group| {
            at.all(group.members(), |agent| at.observed_by(Group::of(agent), var))
        };
        self.epistemic(|| match who {
            Who::One(observer) => self.observed_by(observer, var),
            Who::All(group) => each(self, group),
            Who::Common(group, _) => self.if_true(each(self, group), || {
                self.within(Stance::Observation, who, |seen| seen.map(each(seen, group), IS_TRUE))
            }),
        })
    }

    /// `then` if `condition` is true, else `condition`.
    #[inline]
    fn if_true(self, condition: Self::Truth, then: impl FnOnce() -> Self::Truth) -> Self::Truth {
        self.and(condition, || self.or(self.unknown(condition), then))
    }
}
