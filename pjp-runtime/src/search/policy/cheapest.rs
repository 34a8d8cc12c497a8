//! A cheapest policy, or a proof that there is none.
//!
//! Sets are expanded in the order of the least cost of reaching them. Each has the *value* of the best policy from it among
//! the sets so far, and a better value is passed back at once. No step lowers the cost, so a policy through a set that is
//! not yet expanded costs at least what reaching that set does. Once the start's value is no more, it is the least.
//!
//! A set changes its move only for a strictly better value, so the moves that are chosen form no loop.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use smallvec::SmallVec;

use super::moves::PolicySpace;
use super::sets::{BySet, SetId};
use crate::budget::Limit;
use crate::search::algorithms::Rounded;
use crate::search::limits::Halt;
use crate::task::MoveId;

/// What a policy from a set adds to the cost of that set's cheapest member, and then its most steps.
#[derive(Clone, Copy)]
struct Value {
    cost: f64,
    steps: u32,
}

impl Value {
    fn order(self) -> (Rounded, u32) {
        (Rounded::of(self.cost), self.steps)
    }
}

#[derive(Default)]
struct Entry {
    /// The least cost of reaching the set, and the steps of that way.
    reached: Option<Value>,
    value: Option<Value>,
    chosen: Option<MoveId>,
    is_expanded: bool,
    /// The connectors that have the set as a branch.
    parents: SmallVec<[u32; 4]>,
}

/// A move from a set, with each branch and its cost.
struct Connector {
    from: SetId,
    by: MoveId,
    branches: SmallVec<[(SetId, f64); 2]>,
}

#[derive(Default)]
pub(super) struct Cheapest {
    entries: BySet<Entry>,
    connectors: Vec<Connector>,
    open: BinaryHeap<Reverse<(Rounded, u32)>>,
    /// Whether some set was left out for lying too deep.
    pub is_cut: bool,
    /// Whether each step counts as 1, whatever it costs.
    counts_steps: bool,
}

impl Cheapest {
    /// The search for a policy whose longest branch is shortest.
    pub fn shortest() -> Self {
        Self { counts_steps: true, ..Self::default() }
    }

    /// The move of the policy in `set`, unless the goal holds there.
    pub fn chosen(&mut self, set: SetId) -> Option<MoveId> {
        self.entries.at(set).chosen
    }

    /// Whether there is a policy from `start`. `spent` is the cost that has come before it.
    pub async fn search(
        &mut self,
        space: &mut PolicySpace<'_, '_>,
        start: SetId,
        spent: f64,
    ) -> Result<bool, Halt> {
        self.counts_steps |= space.task.costing.cost.is_none();
        let counts_steps = self.counts_steps;
        self.reach(space, start, Value { cost: 0.0, steps: 0 });
        while let Some(Reverse((_, set))) = self.open.pop() {
            let (set, best) = (SetId(set), self.entries.at(start).value);
            let entry = self.entries.at(set);
            let Some(reached) = entry.reached.filter(|_| !entry.is_expanded) else { continue };
            let bound = reached.cost + f64::from(counts_steps);
            if best.is_some_and(|best| Rounded::of(best.cost) <= Rounded::of(bound)) {
                break;
            }
            entry.is_expanded = true;
            if counts_steps {
                space.monitor.prove_at_least(bound as usize)?;
            } else if reached.steps as usize >= space.monitor.search().max_depth {
                self.is_cut = true;
                continue;
            } else if !self.is_cut {
                space.monitor.statistics.cost_bound = spent + bound;
            }
            self.expand(space, set, reached).await?;
        }
        match self.entries.at(start).value {
            None if self.is_cut => Err(Limit::Depth.into()),
            Some(value) if value.steps as usize > space.monitor.search().max_depth => {
                Err(Limit::Depth.into())
            }
            value => Ok(value.is_some()),
        }
    }

    fn reach(&mut self, space: &mut PolicySpace<'_, '_>, set: SetId, by: Value) {
        let entry = self.entries.at(set);
        if entry.reached.is_some_and(|known| known.order() <= by.order()) {
            return;
        }
        entry.reached = Some(by);
        if space.sets.unmet(set) == 0 {
            entry.value = Some(Value {
                cost: if self.counts_steps { 0.0 } else { space.sets.spread(set) },
                steps: 0,
            });
        } else {
            self.open.push(Reverse((Rounded::of(by.cost), set.0)));
        }
    }

    async fn expand(
        &mut self,
        space: &mut PolicySpace<'_, '_>,
        set: SetId,
        reached: Value,
    ) -> Result<(), Halt> {
        space.monitor.statistics.expanded += 1;
        space.bytes =
            self.entries.bytes() + 2 * self.connectors.capacity() * size_of::<Connector>();
        for by in space.task.candidates(&space.sets.values(set.first())) {
            let Some(mut step) = space.step(set.first(), by).await? else { continue };
            if self.counts_steps {
                step.branches.iter_mut().for_each(|branch| branch.cost = 1.0);
            }
            if step.branches.iter().any(|branch| branch.set == set) {
                continue;
            }
            let id = self.connectors.len() as u32;
            for branch in &step.branches {
                self.reach(
                    space,
                    branch.set,
                    Value { cost: reached.cost + branch.cost, steps: reached.steps + 1 },
                );
                self.entries.at(branch.set).parents.push(id);
            }
            let branches = step.branches.iter().map(|branch| (branch.set, branch.cost)).collect();
            self.connectors.push(Connector { from: set, by, branches });
            self.pass_back(id);
        }
        Ok(())
    }

    /// Gives a better value to the set that `connector` leaves, if it has one, and so on towards the start.
    fn pass_back(&mut self, connector: u32) {
        let mut due = VecDeque::from([connector]);
        while let Some(id) = due.pop_front() {
            let Connector { from, by, branches } = &self.connectors[id as usize];
            let value =
                branches.iter().try_fold(Value { cost: 0.0, steps: 0 }, |most, &(set, cost)| {
                    let own = self.entries.at(set).value?;
                    Some(Value {
                        cost: most.cost.max(cost + own.cost),
                        steps: most.steps.max(own.steps + 1),
                    })
                });
            let entry = self.entries.at(*from);
            if value
                .is_some_and(|value| entry.value.is_none_or(|known| value.order() < known.order()))
            {
                (entry.value, entry.chosen) = (value, Some(*by));
                due.extend(&entry.parents);
            }
        }
    }
}
