//! The step that a graph is taken through.

use crate::belief::chains::Chains;
use crate::code::{Action, View};
use crate::task::{Group, Row, Time, Truth, VarId};
use crate::world::World;

#[derive(Clone, Copy)]
pub(crate) struct GraphStep<'a> {
    pub world: &'a World,
    pub actions: &'a [&'a Action],
    /// The time that the step leads to.
    pub time: Time,
    /// The targets of hearsay, which no one observes.
    pub waiting: &'a [VarId],
    /// Whether the pictures that it makes are first ones: it leads to time 0, or it lets newcomers in.
    pub is_first: bool,
    /// The newcomers whose beliefs have not started.
    pub absent: Group,
}

impl<'a> GraphStep<'a> {
    /// The step to `time`, in which no hearsay waits.
    #[inline]
    pub fn new(world: &'a World, actions: &'a [&'a Action], time: Time) -> Self {
        let absent = world.newcomers(|arrival| arrival >= time);
        Self { world, actions, time, waiting: &[], is_first: time == Time(0), absent }
    }

    /// The time that the step starts from.
    #[inline]
    pub(super) fn previous_time(self) -> Time {
        Time(self.time.0.saturating_sub(1))
    }

    /// The condition on which a member of `observer` witnesses `action`, in `state`.
    pub(super) fn witnesses(self, observer: Group, action: &Action, state: &[f64]) -> Truth {
        let each =
            observer.members().map(|agent| self.world.code.witnesses(agent, action, Row(state)));
        each.max().unwrap_or(Truth::False)
    }

    /// Whether a part of the precondition of `action`, as it is written, is false.
    pub(super) fn is_impossible(self, action: &Action, at: View<'_>) -> bool {
        let written = self.world.schema(action).written_parts;
        !self
            .world
            .code
            .precondition(action, at, &mut |part, truth| truth != Truth::False || part >= written)
    }

    /// The chains that the effects of the `actions` on the world go through.
    pub(super) fn chains_of_effects(self, actions: &[&Action]) -> Chains {
        Chains::of(|lister| {
            for &action in actions {
                self.world.code.list_effects(action, lister);
            }
        })
    }
}
