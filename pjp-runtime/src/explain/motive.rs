//! Why an agent would take a step.

use std::fmt;

use super::reading::Reading;
use crate::task::Value;

/// A step that an agent has a motive for, with its best reason. `A` is the type of an action.
///
/// It displays as a sentence or two: `sally does (open basket), counting on (take), for (found): a gain of 1. This rests on the
/// false belief that (marble) = basket.`
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Motive<A> {
    /// The name of the agent.
    pub agent: String,
    /// The step.
    pub action: A,
    /// By how much the reason raises the agent's utility.
    pub gain: f64,
    /// The steps that the agent imagines, its own and those of others. The first is `action`.
    pub reason: Vec<A>,
    /// The wants that the reason serves, such as `(found)` or `more (coins)`.
    pub wants: Vec<String>,
    /// What the agent believes wrongly, where the reason would fail with the true value.
    pub false_beliefs: Vec<Reading>,
    /// What the agent is unsure of, where the reason would fail with another value that it holds possible.
    pub hopes: Vec<Reading>,
}

impl<A> Motive<A> {
    /// The same with these steps for its `reason`.
    pub(crate) fn with_reason<B: Clone>(self, reason: Vec<B>) -> Motive<B> {
        let Self { agent, gain, wants, false_beliefs, hopes, .. } = self;
        Motive { agent, action: reason[0].clone(), gain, reason, wants, false_beliefs, hopes }
    }
}

impl<A: fmt::Display> Motive<A> {
    /// The same with the names of its actions, such as `open basket`.
    #[must_use]
    pub fn named(self) -> Motive<String> {
        let names = self.reason.iter().map(ToString::to_string).collect();
        self.with_reason(names)
    }

    /// What follows the step in a sentence about it.
    pub(super) fn purpose(&self) -> String {
        let later: Vec<_> = self.reason[1..].iter().map(|step| format!("({step})")).collect();
        let later = if later.is_empty() {
            String::new()
        } else {
            format!(", counting on {}", later.join(" "))
        };
        format!("{later}, for {}", self.wants.join(" and "))
    }
}

impl<A: fmt::Display> fmt::Display for Motive<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} does ({}){}: a gain of {}.",
            self.agent,
            self.action,
            self.purpose(),
            Value::Number(self.gain)
        )?;
        for (kind, readings) in [("false belief", &self.false_beliefs), ("hope", &self.hopes)] {
            if !readings.is_empty() {
                write!(
                    f,
                    " This rests on the {kind} that {}.",
                    readings.iter().map(ToString::to_string).collect::<Vec<_>>().join(" and ")
                )?;
            }
        }
        Ok(())
    }
}
