//! What a step of a plan asks of whoever knows the actors' motives.

use smallvec::SmallVec;

use super::pictures::PictureTable;
use super::structure::BeliefGraph;
use crate::belief::unanswered::Unanswered;
use crate::code::{Action, BeliefNode};
use crate::task::{AgentId, Time};

/// A node of some graph that is taken for the real history, and at which an actor may act.
#[derive(Clone, Copy)]
pub(crate) struct Occasion<'a> {
    pub graph: &'a BeliefGraph,
    pub pictures: &'a PictureTable,
    pub node: BeliefNode,
    pub now: Time,
}

impl Occasion<'_> {
    /// The value of each variable there.
    pub fn state(&self) -> Vec<f64> {
        self.pictures.state(self.graph.picture(self.node))
    }
}

/// The possibilities of one agent, each taken for the real history, by their number among some situations.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct MindId(pub(super) u32);

/// The minds that have been looked up on one occasion.
pub(crate) type ImportedMinds = SmallVec<[(AgentId, MindId); 4]>;

/// Says whether actors have a motive.
pub(crate) trait Motivation: Send + Sync {
    /// An actor of `action` who needs a motive for it on this `occasion`, and has none.
    fn unmotivated(
        &self,
        occasion: Occasion<'_>,
        action: &Action,
        imported: &mut ImportedMinds,
    ) -> Result<Option<AgentId>, Unanswered>;

    /// The memory of what it has worked out.
    fn bytes(&self) -> usize;
}
