//! Plans.

use std::fmt;
use std::ops::Deref;

use crate::search::Replayed;

/// A sequence of actions that reaches a goal.
///
/// It is a slice of its actions. `Display` writes a plan file: one `(action args)` a line.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Plan<A> {
    steps: Vec<A>,
    shortest: bool,
    /// Set if the task has a metric.
    metric: Option<Metric>,
}

/// What a plan costs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Metric {
    cost: f64,
    cheapest: bool,
}

/// A cost is a stored value, so it is never NaN.
impl Eq for Metric {}

impl std::hash::Hash for Metric {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        ((self.cost + 0.0).to_bits(), self.cheapest).hash(state);
    }
}

impl<A> Plan<A> {
    pub(super) fn new(Replayed { steps, cost, shortest, cheapest }: Replayed<A>) -> Self {
        Self { steps, shortest, metric: cost.map(|cost| Metric { cost, cheapest }) }
    }

    /// Its final `total-cost` if the task minimises that, and else its length.
    #[must_use]
    pub fn cost(&self) -> f64 {
        self.metric.map_or(self.steps.len() as f64, |metric| metric.cost)
    }

    /// Whether it is proved that no plan has a lower [`cost`](Self::cost).
    #[must_use]
    pub fn is_cheapest(&self) -> bool {
        self.metric.map_or(self.shortest, |metric| metric.cheapest)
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

/// A text format has a field `metric` if the task has one. A binary format has only the steps and
/// `shortest`, because it cannot tell that a field is missing from a plan that was saved without.
#[cfg(feature = "serde")]
mod serialisation {
    use serde::ser::SerializeStruct;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Metric, Plan};

    #[derive(Deserialize)]
    #[serde(rename = "Plan")]
    struct Text<A> {
        steps: Vec<A>,
        shortest: bool,
        metric: Option<Metric>,
    }

    #[derive(Deserialize)]
    #[serde(rename = "Plan")]
    struct Binary<A> {
        steps: Vec<A>,
        shortest: bool,
    }

    impl<A: Serialize> Serialize for Plan<A> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let metric = self.metric.filter(|_| serializer.is_human_readable());
            let mut fields =
                serializer.serialize_struct("Plan", 2 + usize::from(metric.is_some()))?;
            fields.serialize_field("steps", &self.steps)?;
            fields.serialize_field("shortest", &self.shortest)?;
            if metric.is_some() {
                fields.serialize_field("metric", &metric)?;
            }
            fields.end()
        }
    }

    impl<'de, A: Deserialize<'de>> Deserialize<'de> for Plan<A> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            if deserializer.is_human_readable() {
                Text::deserialize(deserializer).map(|Text { steps, shortest, metric }| Self {
                    steps,
                    shortest,
                    metric,
                })
            } else {
                Binary::deserialize(deserializer).map(|Binary { steps, shortest }| Self {
                    steps,
                    shortest,
                    metric: None,
                })
            }
        }
    }
}
