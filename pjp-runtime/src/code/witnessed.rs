//! An action's effects as a witness takes them, who may not know whether a condition held.

use super::view::View;
use super::write::Write;
use crate::task::{Effects, NONE, Row, Signature, Target, Truth, VarId, same};

/// An effect that may have happened.
#[derive(Clone, Copy)]
struct Possible {
    write: Write,
    is_certain: bool,
    /// The effect's position among the action's effects.
    place: usize,
}

/// The effects of one witnessed action.
#[derive(Default)]
pub(crate) struct Witnessed {
    effects: Vec<Possible>,
    /// The variables that have been written.
    pub written: Vec<VarId>,
}

impl Witnessed {
    /// Receives the effects. Conditions read `before` and values `moved`. In a history that waits for
    /// hearsay, its `waiting` targets are not written and no hearsay is evaluated.
    pub fn direct_pass<'a>(
        &'a mut self,
        before: View<'a>,
        moved: &'a [f64],
        waiting: &'a [VarId],
    ) -> WitnessedPass<'a> {
        self.effects.clear();
        self.written.clear();
        WitnessedPass { effects: &mut self.effects, before, moved, waiting, place: 0 }
    }

    /// Receives the effects again, for the values of hearsay `after` the others.
    pub fn hearsay_pass<'a>(&'a mut self, after: View<'a>) -> WitnessedHearsayPass<'a> {
        WitnessedHearsayPass { effects: &mut self.effects, after, place: 0 }
    }

    /// Puts the deletes of several actions before all their other effects, as they are in one action.
    pub fn put_deletes_first(&mut self) {
        self.effects.sort_by_key(|effect| !effect.write.target.deletes);
    }

    /// The targets of hearsay, in ascending order.
    pub fn unassigned(&self) -> Vec<VarId> {
        let targets = self.effects.iter().map(|effect| effect.write.target);
        let mut unassigned: Vec<_> =
            targets.filter(|target| target.hearsay).map(|target| target.var).collect();
        unassigned.sort_unstable();
        unassigned.dedup();
        unassigned
    }

    /// Stores the `hearsay` effects, or else the others. One that is in doubt makes its target none,
    /// unless it would change nothing.
    pub fn store(&mut self, signature: &Signature, values: &mut [f64], hearsay: bool) {
        for &Possible { write, is_certain, .. } in
            self.effects.iter().filter(|own| own.write.target.hearsay == hearsay)
        {
            let var = write.target.var;
            let result = write.result(signature.range(var), values[var.index()]);
            if is_certain || !same(result, values[var.index()]) {
                values[var.index()] = if is_certain { result } else { NONE };
                self.written.push(var);
            }
        }
    }
}

/// Evaluates the direct effects that may have happened.
pub(crate) struct WitnessedPass<'a> {
    effects: &'a mut Vec<Possible>,
    before: View<'a>,
    moved: &'a [f64],
    waiting: &'a [VarId],
    place: usize,
}

impl<'a> Effects for WitnessedPass<'a> {
    type Before = View<'a>;
    type After = Row<'a>;

    #[inline]
    fn effect(
        &mut self,
        target: Target,
        when: impl FnOnce(View<'a>) -> Truth,
        value: impl FnOnce(Row<'a>) -> f64,
    ) {
        self.place += 1;
        let is_skipped =
            !self.waiting.is_empty() && (target.hearsay || self.waiting.contains(&target.var));
        let truth = if is_skipped { Truth::False } else { when(self.before) };
        if truth != Truth::False {
            let value = if target.hearsay { NONE } else { value(Row(self.moved)) };
            self.push(target, value, truth.is_true());
        }
    }
}

impl WitnessedPass<'_> {
    fn push(&mut self, target: Target, mut value: f64, is_certain: bool) {
        // Later scalings build on this one.
        if target.operation.scales() && !is_certain && value != 1.0 {
            value = NONE;
        }
        let earlier = self.effects.iter().map(|own| own.write).filter(|own| !own.target.hearsay);
        let write = Write::new(target, value, earlier, self.moved);
        self.effects.push(Possible { write, is_certain, place: self.place });
    }
}

/// Evaluates the hearsay that may have happened.
pub(crate) struct WitnessedHearsayPass<'a> {
    effects: &'a mut [Possible],
    after: View<'a>,
    place: usize,
}

impl<'a> Effects for WitnessedHearsayPass<'a> {
    type Before = View<'a>;
    type After = View<'a>;

    #[inline]
    fn effect(
        &mut self,
        target: Target,
        _: impl FnOnce(View<'a>) -> Truth,
        value: impl FnOnce(View<'a>) -> f64,
    ) {
        self.place += 1;
        // A scaling reads its own target, which has no value yet.
        if target.hearsay
            && !target.operation.scales()
            && let Some(own) = self.effects.iter_mut().find(|own| own.place == self.place)
        {
            own.write.value = value(self.after);
        }
    }
}
