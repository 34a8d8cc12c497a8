//! Evaluating the effects of processes and events.

use super::write::Write;
use crate::task::{Effects, Happening, Logic, Target, Truth, VarId};

/// Which writes take place.
pub(crate) trait WriteFilter {
    /// Whether a write of none is skipped, and so one through an argument that is none.
    fn skips_none(&self) -> bool;

    /// Whether effects on `var` count.
    fn writes(&self, var: VarId) -> bool;
}

/// Evaluates the effects of the process or event `by`.
pub(crate) struct HappeningPass<'a, L> {
    /// The writes so far, and whose each is.
    pub due: &'a mut Vec<(Write, Happening)>,
    pub by: Happening,
    /// Where conditions and values are evaluated, and the state there.
    pub at: L,
    pub state: &'a [f64],
    pub filter: &'a dyn WriteFilter,
}

impl<L: Logic<Value = f64, Truth = Truth>> Effects for HappeningPass<'_, L> {
    type Before = L;
    type After = L;

    #[inline]
    fn effect(
        &mut self,
        target: Target,
        when: impl FnOnce(L) -> Truth,
        value: impl FnOnce(L) -> f64,
    ) {
        if self.filter.writes(target.var) && when(self.at).is_true() {
            add(
                self.due,
                self.by,
                Write { target, value: value(self.at) },
                self.state,
                self.filter,
            );
        }
    }
}

fn add(
    due: &mut Vec<(Write, Happening)>,
    by: Happening,
    Write { target, value }: Write,
    state: &[f64],
    filter: &dyn WriteFilter,
) {
    let write = Write::new(target, value, due.iter().map(|due| due.0), state);
    if !(write.value.is_nan() && filter.skips_none()) {
        due.push((write, by));
    }
}
