//! Common belief and knowledge: a fixed point over chains of a group's members.

use std::collections::VecDeque;

use super::unanswered::Unanswered;
use crate::task::{Concrete, Group, Link, SLACK, Stance, Truth, same};

/// The number of distinct perspectives within which a `common` operator must close.
pub const COMMON_LIMIT: usize = 4096;

/// The minimum of `formula` over all that a non-empty chain of `group`'s members reaches from
/// `start`. `is_new` says whether a perspective differs from all that it was given before.
pub(super) fn over_closure<C: Concrete>(
    start: C,
    (stance, group): (Stance, Group),
    mut is_new: impl FnMut(C) -> Result<bool, Unanswered>,
    formula: &dyn Fn(C) -> Truth,
) -> Result<Truth, Unanswered> {
    let mut distinct = 0;
    let mut queue = VecDeque::from([start]);
    let mut least = Truth::True;
    while let Some(outer) = queue.pop_front() {
        for agent in group.members() {
            let inner = outer.enter_link(Link { stance, observer: Group::of(agent) });
            if !is_new(inner)? {
                continue;
            }
            least = least.min(formula(inner));
            if least == Truth::False {
                return Ok(least);
            }
            if distinct == COMMON_LIMIT {
                return Err(Unanswered::Unclosed);
            }
            distinct += 1;
            queue.push_back(inner);
        }
    }
    Ok(least)
}

/// Equality up to the float error that refitting a curve to its own values brings.
pub(super) fn agree(a: &[f64], b: &[f64]) -> bool {
    let close = |a: f64, b: f64| (a - b).abs() <= SLACK * a.abs().min(b.abs()).clamp(1.0, 1e6);
    a.iter().zip(b).all(|(&a, &b)| same(a, b) || close(a, b))
}
