//! The task of a search for a policy, and taking its moves within the limits.

use super::sets::{Member, Sets, Step};
use crate::belief::Costing;
use crate::budget::Limit;
use crate::code::Action;
use crate::search::analysis::{Ground, Task, Test};
use crate::search::limits::{Halt, Monitor, TUNING};
use crate::task::{AgentId, Group, MoveId, VarId};

/// A task as one agent makes a policy for it. Its moves are the actions of `ground`.
pub(super) struct PolicyTask<'a> {
    pub task: &'a Task<'a>,
    pub agent: AgentId,
    pub ground: &'a Ground,
    pub costing: Costing<'a>,
    /// The variable in each slot, and for each variable its slot.
    pub variables: Vec<VarId>,
    slots: Vec<Option<u32>>,
    /// For each move, the parts of its precondition that compare one slot with a constant.
    tests: Vec<Vec<(usize, Test)>>,
}

impl<'a> PolicyTask<'a> {
    /// A constant has a slot too if it can differ by being `in_sight`.
    pub fn new(
        task: &'a Task<'a>,
        agent: AgentId,
        ground: &'a Ground,
        in_sight: &[bool],
        costing: Costing<'a>,
    ) -> Self {
        let differs = |var: &VarId| {
            (!ground.constant[var.index()] || in_sight[var.index()])
                && !costing.carried.contains(var)
        };
        let variables: Vec<_> = task.signature.ids().filter(differs).collect();
        let mut slots = vec![None; ground.constant.len()];
        (0..).zip(&variables).for_each(|(slot, var)| slots[var.index()] = Some(slot));
        let test = |&wire| {
            ground
                .circuit()
                .test(wire)
                .and_then(|test| Some((slots[test.var.index()]? as usize, test)))
        };
        let tests = ground
            .actions
            .iter()
            .map(|action| action.precondition.iter().filter_map(test).collect())
            .collect();
        Self { task, agent, ground, costing, variables, slots, tests }
    }

    #[inline]
    pub fn slot(&self, var: VarId) -> Option<usize> {
        self.slots[var.index()].map(|slot| slot as usize)
    }

    pub fn action(&self, by: MoveId) -> &'a Action {
        self.task.actions.get(self.ground.actions[by.index()].index)
    }

    /// Whether the move `by` may apply in a member with these `values`.
    #[inline]
    pub fn may_apply(&self, by: MoveId, values: &[f64]) -> bool {
        self.tests[by.index()].iter().all(|(slot, test)| test.on(values[*slot]).is_true())
    }

    /// The moves of which that is so.
    pub fn candidates(&self, values: &[f64]) -> Vec<MoveId> {
        MoveId::all(self.tests.len()).filter(|&by| self.may_apply(by, values)).collect()
    }

    /// Whether the agent observes `var` in a member with these `values`.
    pub fn sees(&self, var: VarId, values: &[f64]) -> bool {
        let value =
            |var| self.slot(var).map_or(self.task.past.last()[var.index()], |slot| values[slot]);
        self.task.world.observes_in(Group::of(self.agent), var, &value).is_true()
    }
}

/// What every search for a policy works with.
pub(super) struct PolicySpace<'a, 'm> {
    pub task: &'a PolicyTask<'a>,
    pub sets: Box<dyn Sets + 'a>,
    pub monitor: &'a mut Monitor<'m>,
    /// The memory of the search, besides the sets.
    pub bytes: usize,
}

impl PolicySpace<'_, '_> {
    /// As [`Sets::step`]. It counts the work, keeps to the limits, and may pause.
    pub async fn step(&mut self, member: Member, by: MoveId) -> Result<Option<Step>, Halt> {
        let monitor = &mut *self.monitor;
        if monitor.turn == 0 {
            return Err(Limit::Effort.into());
        }
        monitor.spend(1);
        monitor.statistics.generated += 1;
        // A step of a large set takes as long as many of small ones.
        let work = u64::from(TUNING.tries_per_check) / self.sets.len(member.set) as u64;
        if monitor.statistics.generated.is_multiple_of(work.max(1)) {
            monitor.pause().await;
            let [sets, engine] = self.sets.bytes();
            monitor.admit_beside(self.bytes + sets, engine)?;
        }
        Ok(self.sets.step(member, by)?)
    }
}
