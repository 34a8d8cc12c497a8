//! The one interface to what is so and what is believed.

use super::bytes::Reader;
use super::unanswered::Unanswered;
use crate::code::{Action, View};
use crate::task::Time;

/// Stores situations, and takes steps between them. A *situation* is a real state with all that is believed
/// in it. For an agent who plans while it is unsure, it has a real state for each possibility: its *roots*.
///
/// | Model | A situation is | It serves |
/// |---|---|---|
/// | `HistoryModel` | all states so far | every task in which an observer has one perspective |
/// | `GraphModel` | a graph of possibilities | witnesses, telling, uncertain variables and nested priors |
/// | `ForestModel` | one stored set of possibilities for each observer | search alone, from one root along a tree of chains |
/// | `TreeModel` | one picture for each chain | search alone, where that decides the future |
///
/// Situations are used as a stack: once a step is taken from one, those after it are spent.
pub(crate) trait BeliefModel: Send {
    type Situation: Clone + Send;

    /// Whether [`decode`](Self::decode) can rebuild a situation from its key.
    const KEY_IS_WHOLE: bool;

    /// The situation that plans start from, or only the `root` of it at this position.
    fn start(&mut self, root: Option<usize>) -> Result<Self::Situation, Unanswered>;

    /// Does the work that all steps from `from` share.
    fn prepare(&mut self, from: &Self::Situation) -> Result<(), Unanswered>;

    /// Makes `into` the situation after a step from `from`, which was the last to be prepared. `None` if
    /// the step does not apply.
    fn step(
        &mut self,
        from: &Self::Situation,
        input: StepInput<'_, impl Fn(View<'_>) -> bool>,
        into: &mut Self::Situation,
    ) -> Result<Option<Applied>, Unanswered>;

    /// Calls `ask` with each root of `situation`.
    fn view(
        &mut self,
        situation: &Self::Situation,
        ask: impl FnMut(View<'_>),
    ) -> Result<(), Unanswered>;

    /// The real state at the first root.
    fn state<'s>(&'s self, situation: &'s Self::Situation) -> &'s [f64];

    /// Appends to `key` what decides the future of `situation`, besides its [`state`](Self::state).
    fn encode(&mut self, situation: &Self::Situation, key: &mut Vec<u8>);

    /// Makes `into` the situation that was encoded.
    fn decode(&mut self, encoded: Encoded<'_>, into: &mut Self::Situation);

    /// The memory that grows with the situations met so far.
    fn bytes(&self) -> usize {
        0
    }
}

/// What a step from one real state to the next costs.
pub(crate) type StepCost<'a> = &'a dyn Fn(&[f64], &[f64]) -> f64;

/// A step to try.
pub(crate) struct StepInput<'a, P> {
    /// The actions of the step. A search has one.
    pub actions: &'a [&'a Action],
    /// Whether their precondition holds at a root. It is generic so that `bfs` can inline it.
    pub precondition: P,
    pub cost: Option<StepCost<'a>>,
}

/// A step that applies.
pub(crate) struct Applied {
    /// What it adds to the greatest cost at any root.
    pub cost: f64,
}

/// A situation as a search stores it.
pub(crate) struct Encoded<'a> {
    pub state: &'a [f64],
    pub time: Time,
    pub key: Reader<'a>,
}
