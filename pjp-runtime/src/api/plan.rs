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
    pub(super) fn new(&Replayed { ref steps, cost, shortest, cheapest }: &Replayed) -> Self
    where
        A: Clone + 'static,
    {
        Self {
            steps: steps.typed().to_vec(),
            shortest,
            metric: cost.map(|cost| Metric { cost, cheapest }),
        }
    }

    /// The final value of the task's metric. With none that is followed, its length.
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

/// A text format has a field `metric` if the task has one.
///
/// A binary format may not be able to tell that a field is missing. There a plan with no metric is
/// its steps and `shortest`. Any other is no steps and `false`, which no plan is, and then `whole`.
#[cfg(feature = "serde")]
mod serialisation {
    use std::fmt;
    use std::marker::PhantomData;

    use serde::de::value::MapAccessDeserializer;
    use serde::de::{Error as _, MapAccess, SeqAccess, Visitor};
    use serde::ser::SerializeStruct;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Metric, Plan};

    #[derive(Deserialize)]
    #[serde(rename = "Plan")]
    struct Fields<A> {
        steps: Vec<A>,
        shortest: bool,
        #[serde(default)]
        metric: Option<Metric>,
        #[serde(default = "Option::default")]
        whole: Option<(Vec<A>, bool, Option<Metric>)>,
    }

    impl<A> From<Fields<A>> for Plan<A> {
        fn from(Fields { steps, shortest, metric, whole }: Fields<A>) -> Self {
            let (steps, shortest, metric) = whole.unwrap_or((steps, shortest, metric));
            Self { steps, shortest, metric }
        }
    }

    impl<A: Serialize> Serialize for Plan<A> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let Self { steps, shortest, metric } = self;
            let is_plain = metric.is_none() && (*shortest || !steps.is_empty());
            let is_marked = !is_plain && !serializer.is_human_readable();
            let mut fields = serializer.serialize_struct("Plan", 2 + usize::from(!is_plain))?;
            fields.serialize_field("steps", &steps[..if is_marked { 0 } else { steps.len() }])?;
            fields.serialize_field("shortest", &(*shortest && !is_marked))?;
            if is_marked {
                fields.serialize_field("whole", &(steps, shortest, metric))?;
            } else if !is_plain {
                fields.serialize_field("metric", metric)?;
            }
            fields.end()
        }
    }

    struct Binary<A>(PhantomData<A>);

    impl<'de, A: Deserialize<'de>> Visitor<'de> for Binary<A> {
        type Value = Fields<A>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a plan")
        }

        fn visit_seq<S: SeqAccess<'de>>(self, mut fields: S) -> Result<Fields<A>, S::Error> {
            let steps: Vec<A> =
                fields.next_element()?.ok_or_else(|| S::Error::missing_field("steps"))?;
            let shortest =
                fields.next_element()?.ok_or_else(|| S::Error::missing_field("shortest"))?;
            let whole = if shortest || !steps.is_empty() { None } else { fields.next_element()? };
            Ok(Fields { steps, shortest, metric: None, whole })
        }

        fn visit_map<M: MapAccess<'de>>(self, fields: M) -> Result<Fields<A>, M::Error> {
            Fields::deserialize(MapAccessDeserializer::new(fields))
        }
    }

    impl<'de, A: Deserialize<'de>> Deserialize<'de> for Plan<A> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let fields = if deserializer.is_human_readable() {
                Fields::deserialize(deserializer)
            } else {
                deserializer.deserialize_struct(
                    "Plan",
                    &["steps", "shortest", "whole"],
                    Binary(PhantomData),
                )
            };
            fields.map(Self::from)
        }
    }
}
