//! A policy for serde: the object that `pjp policy --json` prints.

use std::fmt;

use serde::de::{Error as _, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::named::{Branch, Node, Policy};
use crate::task::Value;

#[derive(Serialize, Deserialize)]
struct Stored {
    policy: Option<Vec<StoredNode>>,
    #[serde(default)]
    cost: Option<f64>,
    #[serde(default)]
    optimal: bool,
    #[serde(default)]
    ordered: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredNode {
    action: Option<String>,
    #[serde(default)]
    next: Vec<StoredBranch>,
}

#[derive(Serialize, Deserialize)]
struct StoredBranch {
    #[serde(default)]
    observed: Observed,
    node: usize,
}

/// A map from variables to values, in the order written.
#[derive(Default)]
struct Observed(Vec<(String, Value)>);

/// A value where the format tells the kinds apart by itself.
#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "true, false, a number, a symbol or null")]
enum Bare {
    Truth(bool),
    Number(f64),
    Symbol(String),
}

/// A value where the format does not.
#[derive(Serialize, Deserialize)]
struct Tagged(Option<bool>, Option<f64>, Option<String>);

impl Serialize for Observed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let tagged = self.0.iter().map(|(variable, value)| {
            let truth = matches!(value, Value::Truth(_)).then(|| value.is_true());
            (variable, Tagged(truth, value.as_number(), value.as_symbol().map(str::to_owned)))
        });
        if !serializer.is_human_readable() {
            return serializer.collect_map(tagged);
        }
        serializer.collect_map(tagged.map(|(variable, Tagged(truth, number, symbol))| {
            (
                variable,
                truth.map(Bare::Truth).or(number.map(Bare::Number)).or(symbol.map(Bare::Symbol)),
            )
        }))
    }
}

struct ObservedVisitor {
    is_bare: bool,
}

impl<'de> Visitor<'de> for ObservedVisitor {
    type Value = Observed;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map from variables to their values")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Observed, A::Error> {
        let mut observed = Vec::new();
        while let Some(variable) = map.next_key()? {
            let value = if self.is_bare {
                map.next_value()?
            } else {
                let Tagged(truth, number, symbol) = map.next_value()?;
                truth.map(Bare::Truth).or(number.map(Bare::Number)).or(symbol.map(Bare::Symbol))
            };
            let value = match value {
                Some(Bare::Truth(holds)) => holds.into(),
                Some(Bare::Number(number)) => number.into(),
                Some(Bare::Symbol(name)) => name.into(),
                None => Value::None,
            };
            observed.push((variable, value));
        }
        Ok(Observed(observed))
    }
}

impl<'de> Deserialize<'de> for Observed {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let is_bare = deserializer.is_human_readable();
        deserializer.deserialize_map(ObservedVisitor { is_bare })
    }
}

impl Serialize for Policy {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let branch = |own: &Branch| StoredBranch {
            observed: Observed(own.observed.clone()),
            node: own.node,
        };
        let node = |own: &Node| StoredNode {
            action: own.action.clone(),
            next: own.next.iter().map(branch).collect(),
        };
        let policy = Some(self.nodes.iter().map(node).collect());
        Stored { policy, cost: self.cost, optimal: self.is_cheapest, ordered: self.is_ordered }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Policy {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Stored { policy, cost, optimal, ordered } = Stored::deserialize(deserializer)?;
        let branch = |own: StoredBranch| Branch { observed: own.observed.0, node: own.node };
        let node = |own: StoredNode| Node {
            action: own.action,
            next: own.next.into_iter().map(branch).collect(),
        };
        let nodes =
            policy.ok_or_else(|| D::Error::custom("its field `policy` holds no list of nodes"))?;
        let policy = Self::checked(nodes.into_iter().map(node).collect(), ordered)
            .map_err(D::Error::custom)?;
        Ok(Self { cost, is_cheapest: optimal, ..policy })
    }
}
