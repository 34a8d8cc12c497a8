//! Evaluating an action's effects, and storing their values.

use smallvec::SmallVec;

use super::write::Write;
use crate::task::{
    Computing, Domain, Effects, NONE, Operation, Row, Signature, Target, Truth, VarId,
};

/// The effects of one action, evaluated but not yet stored.
#[derive(Clone, Default)]
pub(crate) struct Writes {
    direct: Vec<Write>,
    hearsay: Vec<Due>,
    /// What the targets of hearsay held before they were blanked.
    covered: Vec<f64>,
    unassigned: Vec<VarId>,
    targets: Vec<VarId>,
}

impl Writes {
    /// Evaluates the conditions on `before` and the direct effects on `moved`, the state T.
    /// Effects on variables that are not `tracked` are skipped.
    #[inline]
    pub fn collect<D: Domain>(
        &mut self,
        domain: &D,
        action: &D::Action,
        (before, moved): (impl Computing, Row<'_>),
        tracked: &[bool],
    ) {
        self.direct.clear();
        self.hearsay.clear();
        domain.effects(action, &mut FirstPass { writes: self, before, moved, tracked, place: 0 });
    }

    #[inline]
    fn push_direct(&mut self, target: Target, value: f64, Row(moved): Row<'_>) {
        self.direct.push(Write::new(target, value, self.direct.iter().copied(), moved));
    }

    #[inline]
    fn push_hearsay(&mut self, target: Target, place: usize) {
        self.hearsay.push(Due { place, target });
    }

    /// Stores the direct effects, and blanks the targets of hearsay.
    #[inline]
    pub fn store_direct(&mut self, signature: &Signature, state: &mut [f64]) {
        self.targets.clear();
        for write in &self.direct {
            self.targets.push(write.target.var);
            write.store(signature, state);
        }
        self.unassigned.clear();
        self.covered.clear();
        for Due { target, .. } in &self.hearsay {
            if !self.unassigned.contains(&target.var) {
                self.unassigned.push(target.var);
                self.targets.push(target.var);
                self.covered.push(std::mem::replace(&mut state[target.var.index()], NONE));
            }
        }
    }

    /// The hearsay effects of `action` that fire, if any do.
    #[inline]
    pub fn hearsay<'a, D: Domain>(
        &'a self,
        domain: &'a D,
        action: &'a D::Action,
    ) -> Option<Hearsay<'a, D>> {
        (!self.hearsay.is_empty()).then_some(Hearsay { writes: self, domain, action })
    }

    /// Stores the `values` that [`Hearsay::evaluate`] gave.
    pub fn store_hearsay(&mut self, signature: &Signature, state: &mut [f64], values: &[f64]) {
        for (var, &value) in self.unassigned.iter().zip(&self.covered) {
            state[var.index()] = value;
        }
        for (&Due { target, .. }, &value) in self.hearsay.iter().zip(values) {
            // A scaling reads its own target, which has no value yet.
            let value = if target.operation.scales() { NONE } else { value };
            Write { target, value }.store(signature, state);
        }
        // Passing on no belief to a variable that has no value yet leaves it as it is. The targets
        // of hearsay are the last of all targets.
        let first = self.targets.len() - self.unassigned.len();
        for (position, (&var, before)) in
            self.unassigned.iter().zip(&self.covered).enumerate().rev()
        {
            let mut own = self.hearsay.iter().filter(|due| due.target.var == var);
            if before.is_nan()
                && state[var.index()].is_nan()
                && own.all(|due| due.target.operation == Operation::Assign)
            {
                self.targets.remove(first + position);
            }
        }
    }

    #[inline]
    pub fn forget_targets(&mut self) {
        self.targets.clear();
    }

    /// The variables written.
    #[inline]
    pub fn targets(&self) -> &[VarId] {
        &self.targets
    }
}

/// The values of the hearsay effects of one step.
pub(crate) type Heard = SmallVec<[f64; 4]>;

/// Hearsay effects that wait for the beliefs that they read.
pub(crate) struct Hearsay<'a, D: Domain> {
    writes: &'a Writes,
    domain: &'a D,
    action: &'a D::Action,
}

impl<'a, D: Domain> Hearsay<'a, D> {
    /// Their targets, which have no value yet and which no one observes.
    pub fn unassigned(&self) -> &'a [VarId] {
        &self.writes.unassigned
    }

    /// All variables that the action writes.
    pub fn written(&self) -> &'a [VarId] {
        &self.writes.targets
    }

    /// Their values on the history `after` the direct effects.
    pub fn evaluate(&self, after: impl Computing) -> Heard {
        let due = &self.writes.hearsay;
        let mut pass = SecondPass { due, after, place: 0, values: SmallVec::new() };
        self.domain.effects(self.action, &mut pass);
        pass.values
    }
}

/// A hearsay effect that fires.
#[derive(Clone, Copy)]
struct Due {
    /// Its position among the action's effects.
    place: usize,
    target: Target,
}

struct FirstPass<'a, B> {
    writes: &'a mut Writes,
    before: B,
    moved: Row<'a>,
    tracked: &'a [bool],
    place: usize,
}

impl<'a, B: Computing> Effects for FirstPass<'a, B> {
    type Before = B;
    type After = Row<'a>;

    #[inline]
    fn effect(
        &mut self,
        target: Target,
        when: impl FnOnce(B) -> Truth,
        value: impl FnOnce(Row<'a>) -> f64,
    ) {
        if self.tracked[target.var.index()] && when(self.before).is_true() {
            if target.hearsay {
                self.writes.push_hearsay(target, self.place);
            } else {
                self.writes.push_direct(target, value(self.moved), self.moved);
            }
        }
        self.place += 1;
    }
}

struct SecondPass<'a, A> {
    due: &'a [Due],
    after: A,
    place: usize,
    values: SmallVec<[f64; 4]>,
}

impl<A> SecondPass<'_, A> {
    /// Moves on by one effect, and says whether that one is due.
    #[inline]
    fn next_is_due(&mut self) -> bool {
        self.place += 1;
        self.due.get(self.values.len()).is_some_and(|due| due.place + 1 == self.place)
    }
}

impl<A: Computing> Effects for SecondPass<'_, A> {
    type Before = A;
    type After = A;

    #[inline]
    fn effect(&mut self, _: Target, _: impl FnOnce(A) -> Truth, value: impl FnOnce(A) -> f64) {
        if self.next_is_due() {
            self.values.push(value(self.after));
        }
    }
}
