//! Plans.

use std::fmt;
use std::ops::Deref;

/// A sequence of actions that reaches a goal.
///
/// It is a slice of its actions. `Display` writes a plan file: one `(action args)` a line.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Plan<A> {
    steps: Vec<A>,
    shortest: bool,
}

impl<A> Plan<A> {
    pub(crate) fn new(steps: Vec<A>, shortest: bool) -> Self {
        Self { steps, shortest }
    }

    /// Whether it is proved that no plan has fewer steps.
    #[must_use]
    pub fn is_shortest(&self) -> bool {
        self.shortest
    }
}

impl<A> Deref for Plan<A> {
    type Target = [A];

    fn deref(&self) -> &[A] {
        &self.steps
    }
}

impl<T> From<Plan<T>> for Vec<T> {
    fn from(plan: Plan<T>) -> Self {
        plan.steps
    }
}

impl<A> IntoIterator for Plan<A> {
    type Item = A;
    type IntoIter = std::vec::IntoIter<A>;

    fn into_iter(self) -> Self::IntoIter {
        self.steps.into_iter()
    }
}

impl<'a, A> IntoIterator for &'a Plan<A> {
    type Item = &'a A;
    type IntoIter = std::slice::Iter<'a, A>;

    fn into_iter(self) -> Self::IntoIter {
        self.steps.iter()
    }
}

impl<A: fmt::Display> fmt::Display for Plan<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.steps.iter().try_for_each(|step| writeln!(f, "({step})"))
    }
}
