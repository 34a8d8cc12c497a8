//! Formulas as data, for goals that are chosen or combined at run time.
//!
//! A formula's code is run once on a [`Logic`] that builds its tree. The tree can then be
//! evaluated on any other.

use std::cell::RefCell;
use std::sync::Arc;

use super::domain::Domain;
use super::group::Group;
use super::ids::{FunctionId, VarId};
use super::logic::{Link, Logic, Site, Stance, Who};
use super::number::{Arithmetic, Comparison};
use super::truth::Truth;

/// A term or a formula, with its quantifiers written out.
#[derive(Clone)]
pub(crate) enum Expression {
    Variable(VarId),
    Number(f64),
    Calculate(Arithmetic, [Shared; 2]),
    Abs(Shared),
    Sum(Vec<Shared>),
    Select(Shared, [f64; 3]),
    If([Shared; 3]),
    /// The argument, the symbols that it can be, and the term for each.
    Bind(Shared, Vec<u32>, Vec<Shared>),
    Call(u32, Vec<Shared>),
    Within(Link, Shared),

    Truth(Truth),
    Compare(Comparison, [Shared; 2], f64),
    Map(Shared, [Truth; 3]),
    All(Vec<Shared>),
    Any(Vec<Shared>),
    Believes(Subject, Shared),
    Knows(Subject, Shared),
    Sees(Subject, Shared),
    SeesVariable(Subject, VarId),
    /// The task's own goal.
    DeclaredGoal,
}

pub(crate) type Shared = Arc<Expression>;

/// A [`Who`] that owns its parts.
#[derive(Clone)]
pub(crate) enum Subject {
    One(Group),
    All(Group),
    Common(Group, Vec<FunctionId>),
}

impl Subject {
    fn of(who: Who<'_>) -> Self {
        match who {
            Who::One(group) => Self::One(group),
            Who::All(group) => Self::All(group),
            Who::Common(group, functions) => Self::Common(group, functions.to_vec()),
        }
    }

    fn who(&self) -> Who<'_> {
        match self {
            Self::One(group) => Who::One(*group),
            Self::All(group) => Who::All(*group),
            Self::Common(group, functions) => Who::Common(*group, functions),
        }
    }
}

impl Expression {
    pub fn value<L: Logic>(&self, domain: &impl Domain, at: L) -> L::Value {
        let value = |term: &Shared| term.value(domain, at);
        match self {
            Self::Variable(var) => at.get(*var),
            Self::Number(number) => at.number(*number),
            Self::Calculate(op, [a, b]) => at.calculate(*op, value(a), value(b)),
            Self::Abs(inner) => at.abs(value(inner)),
            Self::Sum(terms) => at.sum(terms, value),
            Self::Select(formula, values) => at.select(formula.truth(domain, at), *values),
            Self::If([condition, then, otherwise]) => {
                at.choose(condition.truth(domain, at), || value(then), || value(otherwise))
            }
            Self::Bind(argument, symbols, terms) => at.bind(value(argument), symbols, |symbol| {
                value(&terms[symbols.partition_point(|&other| other < symbol)])
            }),
            Self::Call(id, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(value).collect();
                at.call(*id, &arguments, |arguments| domain.call(*id, arguments))
            }
            Self::Within(link, inner) => at.value_within(*link, |at| inner.value(domain, at)),
            _ => unreachable!("a `Logic` keeps terms and formulas apart"),
        }
    }

    pub fn truth<L: Logic>(&self, domain: &impl Domain, at: L) -> L::Truth {
        match self {
            Self::Truth(truth) => at.truth(*truth),
            Self::Compare(op, [a, b], tolerance) => {
                at.compare(*op, a.value(domain, at), b.value(domain, at), *tolerance)
            }
            Self::Map(inner, table) => at.map(inner.truth(domain, at), *table),
            Self::All(parts) => at.all(parts, |part| part.truth(domain, at)),
            Self::Any(parts) => at.any(parts, |part| part.truth(domain, at)),
            Self::Believes(subject, inner) => at.believes(
                subject.who(),
                || Site::new::<Self>(inner, []),
                |at| inner.truth(domain, at),
            ),
            Self::Knows(subject, inner) => at.knows(subject.who(), |at| inner.truth(domain, at)),
            Self::Sees(subject, inner) => at.sees(subject.who(), |at| inner.truth(domain, at)),
            Self::SeesVariable(subject, var) => at.sees_variable(subject.who(), *var),
            Self::DeclaredGoal => {
                let mut least = at.truth(Truth::True);
                domain.goal(at, |_, truth| {
                    least = at.min(least, truth);
                    !at.is(least, Truth::False)
                });
                least
            }
            _ => unreachable!("a `Logic` keeps terms and formulas apart"),
        }
    }
}

/// The expressions built so far. As a [`Logic`], its terms and formulas are their positions.
#[derive(Default)]
pub(crate) struct Builder(RefCell<Vec<Shared>>);

/// A position in a [`Builder`].
#[derive(Clone, Copy)]
pub(crate) struct Built(usize);

impl Builder {
    pub fn shared(&self, built: Built) -> Shared {
        Arc::clone(&self.0.borrow()[built.0])
    }

    fn add(&self, expression: Expression) -> Built {
        let mut all = self.0.borrow_mut();
        all.push(Arc::new(expression));
        Built(all.len() - 1)
    }

    fn each<T>(
        &self,
        items: impl IntoIterator<Item = T>,
        build: impl FnMut(T) -> Built,
    ) -> Vec<Shared> {
        items.into_iter().map(build).map(|built| self.shared(built)).collect()
    }
}

impl Logic for &Builder {
    type Value = Built;
    type Truth = Built;

    fn get(self, var: VarId) -> Built {
        self.add(Expression::Variable(var))
    }

    fn number(self, value: f64) -> Built {
        self.add(Expression::Number(value))
    }

    fn truth(self, truth: Truth) -> Built {
        self.add(Expression::Truth(truth))
    }

    fn is(self, _: Built, _: Truth) -> bool {
        false
    }

    fn calculate(self, op: Arithmetic, a: Built, b: Built) -> Built {
        self.add(Expression::Calculate(op, [a, b].map(|term| self.shared(term))))
    }

    fn abs(self, value: Built) -> Built {
        self.add(Expression::Abs(self.shared(value)))
    }

    fn compare(self, op: Comparison, a: Built, b: Built, tolerance: f64) -> Built {
        self.add(Expression::Compare(op, [a, b].map(|term| self.shared(term)), tolerance))
    }

    fn select(self, truth: Built, values: [f64; 3]) -> Built {
        self.add(Expression::Select(self.shared(truth), values))
    }

    fn map(self, truth: Built, table: [Truth; 3]) -> Built {
        self.add(Expression::Map(self.shared(truth), table))
    }

    fn min(self, a: Built, b: Built) -> Built {
        let (a, b) = (self.shared(a), self.shared(b));
        self.add(Expression::All(if let Expression::All(parts) = &*a {
            [parts, &[b][..]].concat()
        } else {
            vec![a, b]
        }))
    }

    fn max(self, a: Built, b: Built) -> Built {
        let (a, b) = (self.shared(a), self.shared(b));
        self.add(Expression::Any(if let Expression::Any(parts) = &*a {
            [parts, &[b][..]].concat()
        } else {
            vec![a, b]
        }))
    }

    fn call(self, id: u32, arguments: &[Built], _: impl FnOnce(&[f64]) -> f64) -> Built {
        self.add(Expression::Call(id, self.each(arguments, |&argument| argument)))
    }

    fn choose(
        self,
        condition: Built,
        then: impl FnOnce() -> Built,
        otherwise: impl FnOnce() -> Built,
    ) -> Built {
        self.add(Expression::If([condition, then(), otherwise()].map(|part| self.shared(part))))
    }

    fn bind<S: Copy + Into<u32>>(
        self,
        argument: Built,
        symbols: &[S],
        term: impl FnMut(u32) -> Built,
    ) -> Built {
        let symbols: Vec<u32> = symbols.iter().map(|&symbol| symbol.into()).collect();
        let terms = self.each(symbols.iter().copied(), term);
        self.add(Expression::Bind(self.shared(argument), symbols, terms))
    }

    fn all<T>(self, items: impl IntoIterator<Item = T>, formula: impl FnMut(T) -> Built) -> Built {
        self.add(Expression::All(self.each(items, formula)))
    }

    fn any<T>(self, items: impl IntoIterator<Item = T>, formula: impl FnMut(T) -> Built) -> Built {
        self.add(Expression::Any(self.each(items, formula)))
    }

    fn sum<T>(self, items: impl IntoIterator<Item = T>, term: impl FnMut(T) -> Built) -> Built {
        self.add(Expression::Sum(self.each(items, term)))
    }

    fn value_within(self, link: Link, term: impl Fn(Self) -> Built) -> Built {
        self.add(Expression::Within(link, self.shared(term(self))))
    }

    fn believes(
        self,
        who: Who<'_>,
        _: impl FnOnce() -> Site,
        formula: impl Fn(Self) -> Built,
    ) -> Built {
        self.add(Expression::Believes(Subject::of(who), self.shared(formula(self))))
    }

    fn knows(self, who: Who<'_>, formula: impl Fn(Self) -> Built) -> Built {
        self.add(Expression::Knows(Subject::of(who), self.shared(formula(self))))
    }

    fn sees(self, who: Who<'_>, formula: impl Fn(Self) -> Built) -> Built {
        self.add(Expression::Sees(Subject::of(who), self.shared(formula(self))))
    }

    fn sees_variable(self, who: Who<'_>, var: VarId) -> Built {
        self.add(Expression::SeesVariable(Subject::of(who), var))
    }

    fn enter(self, _: Link) -> Self {
        below_the_operators()
    }

    fn observed_by(self, _: Group, _: VarId) -> Built {
        below_the_operators()
    }

    fn closure(self, _: Stance, _: Group, _: &[FunctionId], _: &dyn Fn(Self) -> Built) -> Built {
        below_the_operators()
    }
}

fn below_the_operators() -> ! {
    unreachable!("only the epistemic operators call this, and they are built whole")
}
