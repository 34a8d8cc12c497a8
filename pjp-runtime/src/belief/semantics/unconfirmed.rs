//! Giving up a belief under `pjp` and `jp`: had it been true, it would have been seen.

use crate::task::{Group, VarId};
use crate::world::World;

/// A belief about one variable, held by one who did not see it confirmed.
#[derive(Clone, Copy)]
pub(crate) struct Unconfirmed {
    pub observer: Group,
    pub var: VarId,
    pub value: f64,
}

impl Unconfirmed {
    /// Whether the observer would see the variable in `state` if it had the believed value, which is the
    /// paper's `s<{v = e}>`. No one would see the `unassigned` targets of hearsay.
    #[inline]
    pub fn is_dropped(
        self,
        world: &World,
        state: impl Fn(VarId) -> f64,
        unassigned: &[VarId],
    ) -> bool {
        let Self { observer, var, value } = self;
        let supposed = |other| if other == var { value } else { state(other) };
        value.is_finite()
            && !unassigned.contains(&var)
            && world.observes_in(observer, var, &supposed).is_true()
    }
}
