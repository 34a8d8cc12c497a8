//! Following a policy on a live run.

use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use super::judging::{describe_observation, resolve};
use crate::api::error::{Error, check_own};
use crate::api::problem::Problem;
use crate::api::run::Run;
use crate::policy::{Policy, PolicyGraph};
use crate::task::{AgentId, Domain, Formula, Group};

/// A place in a policy, from [`Problem::follow`].
///
/// Ask for the [`action`](Self::action), take that step on a run, and [`advance`](Self::advance). A clone is cheap.
#[derive(Clone)]
#[must_use]
pub struct Follower<D> {
    domain: D,
    agent: AgentId,
    graph: Arc<PolicyGraph>,
    node: usize,
}

impl<D: Domain, G: Formula<D>> Problem<D, G> {
    /// The start of `policy`, for the agent that [`policy`](Self::policy) would choose.
    ///
    /// # Errors
    ///
    /// [`Error::Policy`] if it names what the task does not have.
    pub fn follow(&self, policy: &Policy) -> Result<Follower<D>, Error> {
        self.check(&[])?;
        let (agent, graph) = (self.start.policy_agent()?, resolve(&self.start.world, policy)?);
        Ok(Follower { domain: self.domain.clone(), agent, graph: Arc::new(graph), node: 0 })
    }
}

impl<D: Domain> Follower<D> {
    /// The action to take now. `None` at the end of the policy.
    #[inline]
    #[must_use]
    pub fn action(&self) -> Option<D::Action> {
        self.graph.nodes[self.node]
            .action
            .map(|action| self.graph.actions.typed::<D::Action>()[action].clone())
    }

    /// Goes on to the branch for what the agent now observes in `run`, which has just taken that action. At the end of the policy
    /// it does nothing.
    ///
    /// # Errors
    ///
    /// [`Error::Unexpected`] if no branch expects that. The follower is then unchanged, and a new policy can be made
    /// [from the run](Problem::with_history).
    pub fn advance(&mut self, run: &Run<D>) -> Result<(), Error> {
        let (world, state, decision) =
            (&*run.untyped.world, run.untyped.past.last(), &self.graph.nodes[self.node]);
        check_own(world, "follower", self.domain.is_same(&run.domain))?;
        let observe =
            |&var| world.sees(Group::of(self.agent), var, state).then(|| state[var.index()]);
        let observed: SmallVec<[_; 4]> = decision.named.iter().map(observe).collect();
        match self.graph.edge(&world.signature, self.node, &observed) {
            Some(edge) => self.node = decision.edges[edge].node,
            None if decision.action.is_none() => {}
            None => {
                return Err(Error::Unexpected {
                    observed: describe_observation(
                        &world.signature,
                        self.agent,
                        &decision.named,
                        &observed,
                    ),
                });
            }
        }
        Ok(())
    }
}

impl<D: Domain> fmt::Debug for Follower<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Follower")
            .field("node", &self.node)
            .field("action", &self.action())
            .finish_non_exhaustive()
    }
}
