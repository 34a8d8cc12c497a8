//! Common belief and knowledge: a fixed point over chains of a group's members.

use std::collections::VecDeque;

use crate::task::{Concrete, Group, SLACK, Stance, Step, Truth, same};

/// The number of distinct perspectives within which a `common` operator must close.
pub const COMMON_LIMIT: usize = 4096;

/// The perspectives of a `common` group did not close within [`COMMON_LIMIT`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unclosed;

/// The minimum of `formula` over all that a non-empty chain of `group`'s members reaches from
/// `start`. Two perspectives count as one if their `contents` agree.
pub(super) fn over_closure<C: Concrete>(
    start: C,
    (stance, group): (Stance, Group),
    contents: impl Fn(C) -> Vec<f64>,
    formula: impl Fn(C) -> Truth,
) -> Result<Truth, Unclosed> {
    let mut distinct: Vec<Vec<f64>> = Vec::new();
    let mut queue = VecDeque::from([start]);
    let mut least = Truth::True;
    while let Some(outer) = queue.pop_front() {
        for agent in group.members() {
            let inner = outer.step_into(Step { stance, observer: Group::of(agent) });
            let contents = contents(inner);
            if distinct.iter().any(|known| agree(known, &contents)) {
                continue;
            }
            least = least.min(formula(inner));
            if least == Truth::False {
                return Ok(least);
            }
            if distinct.len() == COMMON_LIMIT {
                return Err(Unclosed);
            }
            distinct.push(contents);
            queue.push_back(inner);
        }
    }
    Ok(least)
}

/// Equality up to the float error that refitting a curve to its own values brings.
fn agree(a: &[f64], b: &[f64]) -> bool {
    let close = |a: f64, b: f64| (a - b).abs() <= SLACK * a.abs().min(b.abs()).clamp(1.0, 1e6);
    a.iter().zip(b).all(|(&a, &b)| same(a, b) || close(a, b))
}
