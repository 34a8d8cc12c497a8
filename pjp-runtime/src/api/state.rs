//! Checking the states that a program gives.

use super::error::Error;
use super::typed::Compiled;
use crate::belief::{History, Past};
use crate::task::{Domain, Happening, Signature, VarId};
use crate::transition::Motion;
use crate::world::World;

/// Checks that every variable of `state` is in its range, or has no value and needs none.
pub(super) fn check_state(signature: &Signature, state: &[f64]) -> Result<(), Error> {
    let is_wrong = |var: &VarId| {
        let (range, value) = (signature.range(*var), state[var.index()]);
        let missing = value.is_nan() && signature.function(*var).optional;
        !missing && (!range.contains(value) || range.stored(value) != value)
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

/// A state given for time 0, and the events that fire on it.
#[derive(Clone)]
pub(super) struct Initial {
    pub state: Vec<f64>,
    pub fired: Vec<Happening>,
}

impl Initial {
    /// `state`, and the history of the one state that the events make of it.
    pub fn settle<D: Domain>(world: &World<D>, state: Vec<f64>) -> (Self, Past) {
        let (mut settled, mut motion) = (state.clone(), Motion::default());
        let all = vec![true; state.len()];
        motion.fire_events((world, &world.happenings.events), &mut settled, &all);
        (Self { state, fired: motion.applied }, Past::new(History::new(settled)))
    }
}
