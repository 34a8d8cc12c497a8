//! The test behind dropping a belief: had it been true, it would have been seen.

use crate::task::{Concrete, Domain, Group, Supposing, VarId};
use crate::world::World;

/// A belief about one variable, held by one who did not see it confirmed.
#[derive(Clone, Copy)]
pub(crate) struct Unconfirmed {
    pub observer: Group,
    pub var: VarId,
    pub value: f64,
}

impl Unconfirmed {
    /// Whether the observer would see the variable in `state` if it had the believed value. No
    /// one would see the `unassigned` targets of hearsay.
    #[inline]
    pub fn is_dropped<D: Domain>(
        self,
        world: &World<D>,
        state: impl Concrete,
        unassigned: &[VarId],
    ) -> bool {
        let Self { observer, var, value } = self;
        value.is_finite()
            && !unassigned.contains(&var)
            && world.sees(observer, var, Supposing { state, var, value })
    }
}
