//! Who observed and believed what at each step of a plan.

use super::failure::Failure;
use super::motive::Motive;
use super::words::Observers;
use crate::task::{Happening, Signature, Time, Truth, Value, VarId};
use crate::world::Happenings;

/// The paper's Table 1, for any task and plan.
///
/// `Display` lays it out for a terminal of 80 columns, or of the formatter's width. The alternate
/// form, `{:#}`, also says what each belief rests on at every time, and not only at the last.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Explanation {
    /// The time of the first entry of each list over time. It is 0, unless the run has forgotten its past
    /// or the plan is made on an agent's possibilities.
    pub start: Time,
    /// For each time, the action that led to it, or several as `and (go ann hall) (go bob yard)`. `None` for the times before the plan starts.
    pub actions: Vec<Option<String>>,
    /// For each time, the processes that ran and the events that fired on the way to it.
    pub happenings: Vec<Happened>,
    /// For each time, why each actor with wants took the step that led to it.
    pub motives: Vec<Vec<Motive<String>>>,
    /// For each time, the motives of its step and what that changed in the rows, in sentences.
    pub story: Vec<Vec<String>>,
    /// For each variable its real values, followed by the perspectives on it.
    pub rows: Vec<Timeline>,
    /// The conjuncts of the goal.
    pub goal: Vec<GoalPart>,
    /// Why the plan is invalid, if it is. The times end before a step that does not apply.
    pub failure: Option<Failure>,
    /// The chain of agents on whose beliefs the plan is made. What the rows call real is then what they believe.
    pub believed_by: Vec<String>,
}

/// What the world did by itself in one step.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Happened {
    /// The ground processes that ran, such as `walk g1`.
    pub processes: Vec<String>,
    /// The ground events that fired, in order.
    pub events: Vec<String>,
}

impl Happened {
    pub(crate) fn new(signature: &Signature, happenings: &Happenings) -> Self {
        let names =
            |all: &[Happening]| all.iter().map(|&one| signature.happening_name(one)).collect();
        Self { processes: names(&happenings.processes), events: names(&happenings.events) }
    }
}

/// One variable in one perspective, over time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Timeline {
    /// The variable, such as `(said sa)`.
    pub variable: String,
    /// The perspective as a query string, such as `b[a] b[c]`. Empty for the real world.
    pub perspective: String,
    /// The perspective in words, such as `a thinks c believes`. Empty for the real world.
    pub label: String,
    /// The predictor that the innermost believer uses, if it predicts at all.
    pub predictor: Option<String>,
    /// The model that answers: what `auto` chose, or `static` if too little was observed.
    pub model: Option<String>,
    /// One cell for each time.
    pub cells: Vec<Cell>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) observers: Observers,
    /// Two numbers of the variable are equal if they are nearer than this.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) tolerance: f64,
    /// The variables that the reasons of its cells name.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) cited: Vec<VarId>,
}

/// A value at one time, and where it comes from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Cell {
    /// The value.
    pub value: Value,
    /// How the perspective came by it.
    pub origin: Origin,
    /// The times of the observations that it rests on.
    pub rests_on: Vec<Time>,
    /// Under `forward`: the process or event that simulated it, the clause that inferred it, the
    /// action that told it, the witnessed action that gave or took it, or for a dropped belief what did not fit.
    pub because: Option<String>,
    /// Where the possibilities differ, each value that one of them has. `value` is then none.
    pub possible: Vec<Value>,
    /// Where there are such values, whether the innermost believer knows which is so, though those outside do not. It is
    /// false if that believer is unsure, and unknown if those outside cannot tell.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "is_false"))]
    pub knows_which: Truth,
    /// The values that this step ruled out.
    pub ruled_out: Vec<RuledOut>,
}

#[cfg(feature = "serde")]
#[allow(clippy::trivially_copy_pass_by_ref, reason = "serde passes a reference")]
fn is_false(truth: &Truth) -> bool {
    *truth == Truth::False
}

/// Some values that one thing ruled out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct RuledOut {
    /// The values.
    pub values: Vec<Value>,
    /// What ruled them out, such as `(thief) would have been seen`.
    pub because: String,
}

impl Cell {
    pub(super) fn new(value: Value, origin: Origin, rests_on: Vec<Time>) -> Self {
        Self {
            value,
            origin,
            rests_on,
            because: None,
            possible: Vec::new(),
            knows_which: Truth::False,
            ruled_out: Vec::new(),
        }
    }
}

/// How a perspective came by a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "lowercase"))]
pub enum Origin {
    /// It is the value in the real world.
    Real,
    /// It was seen at that time.
    Observed,
    /// It was seen at another time, and is taken not to have changed.
    Remembered,
    /// It follows from a model of how the variable moves.
    Predicted,
    /// A belief was given up: had it been true, it would have been seen.
    Dropped,
    /// There is nothing to go on.
    None,
    /// The agent ran the world's processes and events on its own picture.
    Simulated,
    /// An `infers` clause gave it.
    Inferred,
    /// It is a prior: it was expected from the start.
    Expected,
    /// The agent witnessed an action, and ran its effects on its own picture.
    Witnessed,
    /// The agent holds several values possible.
    Uncertain,
    /// It is the only value that the evidence leaves.
    Deduced,
    /// It made a witnessed action look impossible, or such an action may have changed it.
    Refuted,
    /// An effect in a mind gave it.
    Told,
    /// It is known at the start.
    Known,
}

/// One conjunct of the goal, over time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct GoalPart {
    /// The conjunct as it is written.
    pub text: String,
    /// Its value at each time, as things stood then.
    pub truths: Vec<Truth>,
    /// The time from which it stays true to the end, if it ends true.
    pub true_since: Option<Time>,
}
