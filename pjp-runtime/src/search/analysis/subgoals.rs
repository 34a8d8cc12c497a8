//! The beliefs that a goal asks for inside one of its parts.
//!
//! `(believes a (and p q))` is one part of a goal, but a node in which a believes p is nearer to it
//! than one in which she believes neither. This only orders nodes, and proves nothing.

use super::circuit::{Ground, Test};
use crate::code::View;
use crate::task::{Concrete, Link};

/// A test of one variable in the perspective that `chain` leads to.
struct Subgoal {
    chain: Vec<Link>,
    test: Test,
}

#[derive(Default)]
pub(crate) struct Subgoals(Vec<Subgoal>);

impl Subgoals {
    /// There are none where each part of the goal is one conjunct already.
    pub(super) fn find(ground: &Ground) -> Self {
        let subgoal = |&conjunct| {
            let (view, test) = ground.circuit().test_in_view(conjunct)?;
            Some(Subgoal { chain: ground.recorded.views.chain(view), test })
        };
        let conjuncts = ground.goal.iter().filter(|_| ground.goal.len() > ground.goal_parts);
        Self(conjuncts.filter_map(subgoal).collect())
    }

    /// Whether each holds in `reality`.
    pub fn truths(&self, reality: View<'_>) -> impl Iterator<Item = bool> {
        self.0.iter().map(move |Subgoal { chain, test }| {
            test.on(reality.through(chain).read(test.var)).is_true()
        })
    }
}
