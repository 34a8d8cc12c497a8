//! Giving up a belief: had it been true, it would have been seen.

use smallvec::SmallVec;

use crate::task::{NONE, VarId};

/// A variable that would be observed in a picture, and is not.
struct Missed {
    var: VarId,
    /// The beliefs that it is expected to be seen on.
    grounds: SmallVec<[VarId; 4]>,
}

/// Drops the grounds of what was looked for and not found in a picture, and gives them.
///
/// Of the `unseen` variables only the `missable` ones can be missed. `note` is told each value that
/// is lost, and the variable that was missed.
#[inline]
pub(crate) fn drop_missed_among(
    values: &mut [f64],
    missable: &(impl Iterator<Item = VarId> + Clone),
    unseen: &(impl Iterator<Item = VarId> + Clone),
    mut would_see: impl FnMut(VarId, &[f64]) -> bool,
    mut note: impl FnMut(VarId, VarId),
) -> SmallVec<[VarId; 8]> {
    let mut dropped: SmallVec<[VarId; 8]> = SmallVec::new();
    loop {
        let mut missed: SmallVec<[Missed; 4]> = SmallVec::new();
        for var in missable.clone() {
            if dropped.contains(&var) || !would_see(var, values) {
                continue;
            }
            let is_ground = |other: &VarId| {
                let value = std::mem::replace(&mut values[other.index()], NONE);
                let is_ground = !value.is_nan() && !would_see(var, values);
                values[other.index()] = value;
                is_ground
            };
            let mut grounds: SmallVec<_> = unseen.clone().filter(is_ground).collect();
            if grounds.is_empty() {
                grounds.push(var);
            }
            missed.push(Missed { var, grounds });
        }
        if missed.is_empty() {
            return dropped;
        }
        let is_narrower = |other: &Missed, own: &Missed| {
            other.grounds.len() < own.grounds.len()
                && other.grounds.iter().all(|ground| own.grounds.contains(ground))
        };
        for own in missed.iter().filter(|own| !missed.iter().any(|other| is_narrower(other, own))) {
            for &ground in &own.grounds {
                if !std::mem::replace(&mut values[ground.index()], NONE).is_nan() {
                    note(ground, own.var);
                }
                dropped.push(ground);
            }
        }
    }
}

/// The grounds of a test that fails on `values`, `among` some variables: those without any one of
/// which it `passes`, or else those that each make it fail when the others are none.
pub(crate) fn grounds(
    values: &[f64],
    among: &[VarId],
    mut passes: impl FnMut(&[f64]) -> bool,
) -> Vec<VarId> {
    let mut changed = values.to_vec();
    let among: Vec<_> = among.iter().copied().filter(|var| !values[var.index()].is_nan()).collect();
    let mut passes_with = |changed: &mut [f64], var: VarId, value: f64| {
        let before = std::mem::replace(&mut changed[var.index()], value);
        let result = passes(changed);
        changed[var.index()] = before;
        result
    };
    let mut grounds = among.clone();
    grounds.retain(|&var| passes_with(&mut changed, var, NONE));
    if let (true, Some(&first)) = (grounds.is_empty(), among.first()) {
        for var in &among {
            changed[var.index()] = NONE;
        }
        if passes_with(&mut changed, first, NONE) {
            grounds.extend(
                among.iter().filter(|&&var| !passes_with(&mut changed, var, values[var.index()])),
            );
        }
    }
    grounds
}
