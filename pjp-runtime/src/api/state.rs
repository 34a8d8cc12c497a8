//! Checking the states that a program gives.

use super::compiled::Compiled;
use super::error::Error;
use crate::task::{Function, Signature, VarId};

/// Checks that every variable of `state` is in its range, or has no value and needs none.
pub(super) fn check_state(signature: &Signature, state: &[f64]) -> Result<(), Error> {
    let is_wrong = |var: &VarId| !can_hold(signature, *var, state[var.index()]);
    let error = |var: VarId| {
        Err(Error::out_of_range(signature, var, signature.value(var, state[var.index()])))
    };
    signature.ids().find(is_wrong).map_or(Ok(()), error)
}

/// The values of a typed state, if they are all in range.
pub(super) fn admit<D: Compiled>(
    domain: &D,
    signature: &Signature,
    state: &D::State,
) -> Result<Vec<f64>, Error> {
    let mut values = domain.pack(state).ok_or_else(|| Error::other_task("state", signature))?;
    check_state(signature, &values)?;
    for (var, value) in signature.ids().zip(&mut values) {
        *value = signature.range(var).stored(*value);
    }
    Ok(values)
}

/// Whether `value` is one that `var` can have in the real world.
pub(super) fn can_hold(signature: &Signature, var: VarId, value: f64) -> bool {
    let Function { range, optional, .. } = signature.function(var);
    if value.is_nan() { *optional } else { range.contains(value) && range.stored(value) == value }
}

/// Fails unless the rule of `var` can take these `coefficients`.
pub(super) fn check_coefficients(
    signature: &Signature,
    var: VarId,
    coefficients: &[f64],
) -> Result<(), Error> {
    let expected = signature.rule(var).coefficients.len();
    if coefficients.len() == expected && coefficients.iter().all(|number| number.is_finite()) {
        Ok(())
    } else {
        Err(Error::Coefficients { variable: signature.name(var), expected })
    }
}
