//! Checking the states that a program gives.

use super::error::Error;
use super::typed::Compiled;
use crate::task::{Signature, VarId};
use crate::world::World;

/// Checks that every variable of `state` is in its range.
pub(super) fn check_state(signature: &Signature, state: &[f64]) -> Result<(), Error> {
    let is_wrong = |var: &VarId| {
        let (range, value) = (signature.range(*var), state[var.index()]);
        !range.contains(value) || range.stored(value) != value
    };
    signature.ids().find(is_wrong).map_or(Ok(()), |var| {
        Err(Error::OutOfRange {
            variable: signature.name(var),
            value: signature.value(var, state[var.index()]),
            range: signature.describe(signature.range(var)),
        })
    })
}

/// The values of a typed state, if they are all in range.
pub(super) fn admit<D: Compiled>(world: &World<D>, state: &D::State) -> Result<Vec<f64>, Error> {
    let mut values = D::pack(state);
    check_state(&world.signature, &values)?;
    for (var, value) in world.signature.ids().zip(&mut values) {
        *value = world.signature.range(var).stored(*value);
    }
    Ok(values)
}
