//! Evaluating an action's effects, and storing their values.

use smallvec::SmallVec;

use super::view::View;
use super::write::Write;
use crate::task::{Effects, NONE, Operation, Row, Signature, Target, Truth, VarId};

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
    /// Receives the effects of an action. Conditions read `before`, and direct effects `moved`, the state T.
    /// Effects on variables that are not `tracked` are skipped.
    #[inline]
    pub fn direct_pass<'a>(
        &'a mut self,
        before: View<'a>,
        moved: &'a [f64],
        tracked: &'a [bool],
    ) -> DirectPass<'a> {
        self.direct.clear();
        self.hearsay.clear();
        DirectPass { writes: self, before, moved: Row(moved), tracked, place: 0 }
    }

    fn push_direct(&mut self, target: Target, value: f64, Row(moved): Row<'_>) {
        self.direct.push(Write::new(target, value, self.direct.iter().copied(), moved));
    }

    #[inline]
    fn push_hearsay(&mut self, target: Target, place: usize) {
        self.hearsay.push(Due { place, target });
    }

    /// Puts the deletes of several actions before all their other effects, as they are in one action.
    pub fn put_deletes_first(&mut self) {
        self.direct.sort_by_key(|write| !write.target.deletes);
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

    /// Whether a hearsay effect fires.
    #[inline]
    pub fn has_hearsay(&self) -> bool {
        !self.hearsay.is_empty()
    }

    /// The targets of hearsay, which have no value yet and which no one observes.
    pub fn unassigned(&self) -> &[VarId] {
        &self.unassigned
    }

    /// Receives the effects again, for the values of hearsay `after` the direct effects.
    pub fn hearsay_pass<'a>(&'a self, after: View<'a>) -> HearsayPass<'a> {
        HearsayPass { due: &self.hearsay, after, place: 0, values: Heard::new() }
    }

    /// Stores the `values` that a [`HearsayPass`] gave.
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

/// A hearsay effect that fires.
#[derive(Clone, Copy)]
struct Due {
    /// The effect's position among the action's effects.
    place: usize,
    target: Target,
}

/// Evaluates the direct effects of an action, and notes which hearsay fires.
pub(crate) struct DirectPass<'a> {
    writes: &'a mut Writes,
    before: View<'a>,
    moved: Row<'a>,
    tracked: &'a [bool],
    place: usize,
}

impl<'a> Effects for DirectPass<'a> {
    type Before = View<'a>;
    type After = Row<'a>;

    #[inline]
    fn effect(
        &mut self,
        target: Target,
        when: impl FnOnce(View<'a>) -> Truth,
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

/// Evaluates the hearsay that fires.
pub(crate) struct HearsayPass<'a> {
    due: &'a [Due],
    after: View<'a>,
    place: usize,
    pub values: Heard,
}

impl HearsayPass<'_> {
    /// Moves on by one effect, and says whether that one is due.
    #[inline]
    fn next_is_due(&mut self) -> bool {
        self.place += 1;
        self.due.get(self.values.len()).is_some_and(|due| due.place + 1 == self.place)
    }
}

impl<'a> Effects for HearsayPass<'a> {
    type Before = View<'a>;
    type After = View<'a>;

    #[inline]
    fn effect(
        &mut self,
        _: Target,
        _: impl FnOnce(View<'a>) -> Truth,
        value: impl FnOnce(View<'a>) -> f64,
    ) {
        if self.next_is_due() {
            self.values.push(value(self.after));
        }
    }
}
