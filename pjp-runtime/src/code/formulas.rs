//! Goals and queries of any task.

use super::actions::Action;
use super::domain::Code;
use super::lister::Lister;
use super::view::View;
use crate::task::{Domain, Formula, Term, Truth};

/// A goal or a query with the task that it is about.
pub(crate) struct Bound<'a, D, Q> {
    pub domain: &'a D,
    pub query: &'a Q,
}

/// A [`Formula`] of any task.
pub(crate) trait AnyFormula: Sync {
    /// Passes each conjunct to `holds`, with its number, until that returns false.
    fn parts(&self, at: View<'_>, holds: &mut dyn FnMut(usize, Truth) -> bool) -> bool;

    /// Lists each conjunct, and then asks `go_on` with its number.
    fn list(&self, lister: Lister<'_>, go_on: &mut dyn FnMut(usize) -> bool);

    /// The text of one conjunct.
    fn text(&self, part: usize) -> String;
}

impl dyn AnyFormula + '_ {
    #[inline]
    pub fn holds(&self, at: View<'_>) -> bool {
        self.parts(at, &mut |_, truth| truth.is_true())
    }

    pub fn list_all(&self, lister: Lister<'_>) {
        self.list(lister, &mut |_| true);
    }
}

impl<D: Domain, F: Formula<D>> AnyFormula for Bound<'_, D, F> {
    fn parts(&self, at: View<'_>, holds: &mut dyn FnMut(usize, Truth) -> bool) -> bool {
        self.query.parts(self.domain, at, holds)
    }

    fn list(&self, lister: Lister<'_>, go_on: &mut dyn FnMut(usize) -> bool) {
        self.query.parts(self.domain, lister, |part, ()| go_on(part));
    }

    fn text(&self, part: usize) -> String {
        self.query.text(self.domain, part)
    }
}

/// The precondition of an action, as a formula.
pub(crate) struct Precondition<'a> {
    pub code: &'a dyn Code,
    pub action: &'a Action,
}

impl AnyFormula for Precondition<'_> {
    fn parts(&self, at: View<'_>, holds: &mut dyn FnMut(usize, Truth) -> bool) -> bool {
        self.code.precondition(self.action, at, holds)
    }

    fn list(&self, lister: Lister<'_>, go_on: &mut dyn FnMut(usize) -> bool) {
        self.code.list_precondition(self.action, lister, go_on);
    }

    fn text(&self, part: usize) -> String {
        self.code.precondition_text(self.action, part)
    }
}

/// A [`Term`] of any task.
pub(crate) trait AnyTerm {
    fn value(&self, at: View<'_>) -> f64;
    fn list(&self, lister: Lister<'_>);
}

impl<D: Domain, T: Term<D>> AnyTerm for Bound<'_, D, T> {
    fn value(&self, at: View<'_>) -> f64 {
        self.query.evaluate(self.domain, at)
    }

    fn list(&self, lister: Lister<'_>) {
        self.query.evaluate(self.domain, lister);
    }
}
