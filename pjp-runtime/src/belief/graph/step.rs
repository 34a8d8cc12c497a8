//! The step that a graph is taken through.

use crate::belief::chains::Chains;
use crate::code::{Action, View};
use crate::task::{Group, Row, Time, Truth, VarId};
use crate::world::World;

#[derive(Clone, Copy)]
pub(crate) struct GraphStep<'a> {
    pub world: &'a World,
    /// The action of the step, if it has one.
    pub action: Option<&'a Action>,
    /// The time that the step leads to.
    pub time: Time,
    /// The targets of hearsay, which no one observes.
    pub waiting: &'a [VarId],
}

impl<'a> GraphStep<'a> {
    /// The step to `time`, in which no hearsay waits.
    pub fn new(world: &'a World, action: Option<&'a Action>, time: Time) -> Self {
        Self { world, action, time, waiting: &[] }
    }

    /// The action, where someone witnesses it.
    pub(super) fn witnessed(self) -> &'a Action {
        self.action.expect("only an action is witnessed")
    }

    /// The condition on which a member of `observer` witnesses the action, in `state`.
    pub(super) fn witnesses(self, observer: Group, state: &[f64]) -> Truth {
        let each = observer
            .members()
            .map(|agent| self.world.code.witnesses(agent, self.witnessed(), Row(state)));
        each.max().unwrap_or(Truth::False)
    }

    /// Whether a part of the precondition, as it is written, is false.
    pub(super) fn is_impossible(self, at: View<'_>) -> bool {
        let written = self.world.schema(self.witnessed()).written_parts;
        !self.world.code.precondition(self.witnessed(), at, &mut |part, truth| {
            truth != Truth::False || part >= written
        })
    }

    /// The chains that the effects go through.
    pub(super) fn chains_of_effects(self) -> Chains {
        Chains::of(|lister| self.world.code.list_effects(self.witnessed(), lister))
    }
}
