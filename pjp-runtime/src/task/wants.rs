//! What agents want, who acts in a step, and how far they look ahead.

use super::ids::AgentId;

/// One entry of `:wants`, for one agent.
#[derive(Clone, Debug, PartialEq)]
pub struct Want {
    /// Who wants it.
    pub agent: AgentId,
    /// What its formula or term is multiplied by.
    pub weight: f64,
    /// What a rise in its worth brings, such as `(found)`, `(not (wet))` or `more (coins ann)`.
    pub text: String,
    /// Whether it is a formula, which counts as 0 or 1.
    pub is_formula: bool,
    /// Whether it holds an epistemic operator.
    pub is_epistemic: bool,
}

/// The `:foresight` of a task.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Foresight {
    /// The most steps of a reason.
    pub steps: u32,
    /// How deeply agents think of one another's motives.
    pub depth: u32,
    /// How many steps of others an agent guards against.
    pub caution: u32,
}

impl Default for Foresight {
    fn default() -> Self {
        Self { steps: 5, depth: 2, caution: 0 }
    }
}

/// One entry of an action's `:by`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Actor {
    /// The argument at this position.
    Parameter(usize),
    /// This agent.
    Agent(AgentId),
}
