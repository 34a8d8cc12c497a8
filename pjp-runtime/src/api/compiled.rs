//! Tasks whose states and beliefs a program can read and write.

use super::viewpoint::Viewpoint;
use crate::task::{AgentId, Domain, VarId};

/// A task with Rust types for its agents, states and variables: one that `domain!` compiled, or
/// one that was read from files.
///
/// Like [`Domain`], it is for use in bounds and not to be implemented by hand.
pub trait Compiled: Domain {
    /// The generated `Agent` enum.
    type Agent: Copy;
    /// The generated `State` struct.
    type State;
    /// The generated `Variable` enum.
    type Variable: Copy;
    /// The generated `Beliefs` struct, which has a method for each function.
    type Beliefs<'a>;

    /// `None` if it is of another task, as for the next two.
    #[doc(hidden)]
    fn agent(&self, agent: Self::Agent) -> Option<AgentId>;
    #[doc(hidden)]
    fn variable(&self, variable: Self::Variable) -> Option<VarId>;
    #[doc(hidden)]
    fn pack(&self, state: &Self::State) -> Option<Vec<f64>>;
    #[doc(hidden)]
    fn typed_agent(&self, agent: AgentId) -> Self::Agent;
    #[doc(hidden)]
    fn unpack(&self, values: &[f64]) -> Self::State;
    #[doc(hidden)]
    fn beliefs(viewpoint: Viewpoint<'_, Self>) -> Self::Beliefs<'_>;
}
