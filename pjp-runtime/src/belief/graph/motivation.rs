//! What a step of a plan asks of whoever knows the actors' motives.

use smallvec::SmallVec;

use super::pictures::PictureTable;
use super::structure::BeliefGraph;
use crate::belief::unanswered::Unanswered;
use crate::code::{Action, BeliefNode};
use crate::task::{AgentId, Time};

/// A node of some graph that is taken for the real history.
#[derive(Clone, Copy)]
pub(crate) struct Site<'a> {
    pub graph: &'a BeliefGraph,
    pub pictures: &'a PictureTable,
    pub node: BeliefNode,
    pub now: Time,
}

impl Site<'_> {
    /// The value of each variable there.
    pub fn state(&self) -> Vec<f64> {
        let mut draft = self.pictures.blank();
        self.pictures.load(self.graph.picture(self.node), self.now, &mut draft);
        draft.values
    }
}

/// The possibilities of one agent, each taken for the real history, by their number among some situations.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct MindId(pub(super) u32);

/// The minds that have been looked up at one site.
pub(crate) type ImportedMinds = SmallVec<[(AgentId, MindId); 4]>;

/// Says whether actors have a motive.
pub(crate) trait Motivation: Send + Sync {
    /// An actor of `action` who needs a motive for it at `site`, and has none.
    fn unmotivated(
        &self,
        site: Site<'_>,
        action: &Action,
        imported: &mut ImportedMinds,
    ) -> Result<Option<AgentId>, Unanswered>;

    /// The memory of what it has worked out.
    fn bytes(&self) -> usize;
}
