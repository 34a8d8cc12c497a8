//! Common belief and knowledge: a fixed point over chains of a group's members.

use std::collections::VecDeque;

use super::unanswered::Unanswered;
use crate::code::{BeliefNode, Closure, Inner, View};
use crate::task::{Concrete, NONE, SLACK, Truth, same};

/// The number of distinct perspectives within which a `common` operator must close.
pub const COMMON_LIMIT: usize = 4096;

/// The minimum of `formula` over all that the chains of `closure` reach from `start`. `is_new` says
/// whether a node differs from all that it was given before.
pub(crate) fn over_closure<'a>(
    start: View<'a>,
    closure: Closure<'_>,
    mut is_new: impl FnMut(BeliefNode) -> Result<bool, Unanswered>,
    formula: Inner<'_, 'a>,
) -> Result<Truth, Unanswered> {
    let mut distinct = 0;
    let mut queue = VecDeque::from([start]);
    let mut least = Truth::True;
    while let Some(outer) = queue.pop_front() {
        for link in closure.links() {
            let inner = outer.enter_link(link);
            if !is_new(inner.node)? {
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

/// The value on which all `values` agree, or none.
pub(crate) fn agreed(mut values: impl Iterator<Item = f64>) -> f64 {
    let first = values.next().unwrap_or(NONE);
    if !first.is_nan() && values.all(|value| agree(&[first], &[value])) { first } else { NONE }
}
