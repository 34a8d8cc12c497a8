//! Who has wants, and who acts in a step.

use super::group::Group;
use super::ids::AgentId;
use super::signature::Signature;
use super::wants::{Actor, Want};

impl Signature {
    /// The agents who have a want.
    pub(crate) fn wanting(&self) -> Group {
        self.wants.iter().map(|want| want.agent).collect()
    }

    /// The wants of `agent`, each with its position.
    pub(crate) fn wants_of(&self, agent: AgentId) -> impl Iterator<Item = (usize, &Want)> {
        self.wants.iter().enumerate().filter(move |(_, want)| want.agent == agent)
    }

    /// The actors of the action with these `words`.
    pub(crate) fn actors(&self, words: &[u32]) -> Group {
        let agent = |actor: &Actor| match *actor {
            Actor::Parameter(position) => AgentId(words[1 + position]),
            Actor::Agent(agent) => agent,
        };
        self.actions[words[0] as usize].actors.iter().map(agent).collect()
    }
}
