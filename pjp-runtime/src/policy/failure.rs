//! Why a policy fails.

use std::fmt;

use crate::belief::Roots;
use crate::explain::{Failure, Reading};
use crate::task::{Signature, Truth, Value};

/// More values than this would bury the cause.
const SHOWN: usize = 12;

/// A possibility in which a policy does not reach the goal, and how far it gets there.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct PolicyFailure {
    /// The values that set the possibility apart from the agent's others, at the start.
    pub possibility: Vec<Reading>,
    /// The actions that the policy has taken there.
    pub steps: Vec<String>,
    /// The next step that does not apply, or the goal that is missed. `None` if no branch fits.
    pub failure: Option<Failure>,
    /// If no branch fits, what the agent observes after the last of the steps.
    pub unexpected: Option<String>,
}

impl fmt::Display for PolicyFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the policy fails")?;
        if !self.possibility.is_empty() {
            write!(f, " where {}", describe_member(&self.possibility))?;
        }
        if !self.steps.is_empty() {
            write!(f, "\nafter ({})", self.steps.join(") ("))?;
        }
        self.unexpected
            .iter()
            .try_for_each(|observed| write!(f, "\nno branch expects that {observed}"))?;
        self.failure.iter().try_for_each(|failure| write!(f, "\n{failure}"))
    }
}

/// The values of one `member` of the `roots` in which they differ.
pub(crate) fn readings(signature: &Signature, roots: &Roots, member: usize) -> Vec<Reading> {
    let state = roots.state(member);
    let varied = signature.ids().filter(|var| roots.variation.varied[var.index()]);
    varied.map(|var| Reading::of(signature, var, state[var.index()])).collect()
}

/// Those values in a sentence. Among many facts, the few that hold say most.
pub(crate) fn describe_member(readings: &[Reading]) -> String {
    let is_false = |reading: &&Reading| reading.value == Value::Truth(Truth::False);
    let is_long = readings.len() > SHOWN;
    let shown = readings.iter().filter(|reading| !(is_long && is_false(reading)));
    let mut parts: Vec<_> = shown.clone().take(SHOWN).map(ToString::to_string).collect();
    if shown.count() > SHOWN {
        parts.push("and so on".into());
    } else if is_long {
        parts.push("every other open fact is false".into());
    }
    parts.join(", ")
}
