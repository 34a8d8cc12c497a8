//! A plan for one member of a set, whose steps apply in all members that the agent cannot tell from it.
//!
//! The search is greedy. It is guided by a relaxed plan for that member, which asks for no knowledge. Where that does not lead on,
//! every other expansion goes to the set with the fewest members left, and so looks around.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use foldhash::HashSet;

use super::moves::{PolicySpace, PolicyTask};
use super::sets::{BySet, Member, SetId};
use crate::belief::Interner;
use crate::search::heuristics::{KeyBytes, Relaxation, RelaxedPlans};
use crate::search::limits::Halt;
use crate::task::{MoveId, VarId};

/// What is known of a set.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Status {
    #[default]
    Unknown,
    /// It is on the way to the set that is being solved, so a step back to it would make a loop.
    Pending,
    /// It has a policy that starts with this move.
    Solved(MoveId),
    Dead,
}

/// A step of a plan.
pub(super) struct Planned {
    pub from: Member,
    pub by: MoveId,
    pub branches: Vec<SetId>,
    to: Member,
}

/// The length of a relaxed plan for one member, and its moves.
#[derive(Clone)]
struct Estimate {
    length: u32,
    preferred: Arc<[MoveId]>,
}

struct Node {
    member: Member,
    /// The position of its parent, with the step from there.
    parent: Option<(usize, Planned)>,
    estimate: Estimate,
    unmet: u32,
    is_expanded: bool,
}

/// The nodes of one search.
#[derive(Default)]
struct Frontier {
    nodes: Vec<Node>,
    seen: HashSet<SetId>,
    /// By the estimate, whether the preferred moves have been tried, and the unmet members.
    nearest: BinaryHeap<Reverse<(u32, bool, u32, usize)>>,
    /// By the unmet members, all members, and the estimate.
    surest: BinaryHeap<Reverse<(u32, usize, u32, usize)>>,
    is_surest_due: bool,
}

pub(super) struct HopefulPlanner {
    pub statuses: BySet<Status>,
    /// The steps that have been found to make a loop.
    pub looping: HashSet<(SetId, MoveId)>,
    /// Whether a step was passed over for making a loop. A set that is then called dead may have a policy.
    pub has_met_loop: bool,
    relaxed: Option<RelaxedPlans>,
    /// The members that have been estimated, each as a byte for each slot.
    keys: Interner<u8>,
    estimates: Vec<Estimate>,
    lows: Vec<f64>,
}

/// A key has a byte for each slot.
impl KeyBytes for PolicyTask<'_> {
    fn byte(&self, position: usize, value: f64) -> Option<(usize, u8)> {
        let var = VarId::new(position);
        let (low, high) = self.task.signature.range(var).bounds();
        Some((self.slot(var).filter(|_| high - low < u8::MAX.into())?, byte(value, low)))
    }
}

fn byte(value: f64, low: f64) -> u8 {
    if value.is_nan() { u8::MAX } else { (value - low) as u8 }
}

impl HopefulPlanner {
    pub fn new(task: &PolicyTask<'_>) -> Self {
        let signature = task.task.signature;
        Self {
            statuses: BySet::default(),
            looping: HashSet::default(),
            has_met_loop: false,
            relaxed: Relaxation::of(task.ground, &task.ground.actions, signature, task)
                .map(RelaxedPlans::new),
            keys: Interner::default(),
            estimates: Vec::new(),
            lows: task.variables.iter().map(|&var| signature.range(var).bounds().0).collect(),
        }
    }

    /// Whether the goal holds in `set`, or it has a policy.
    pub fn is_done(&mut self, space: &mut PolicySpace<'_, '_>, set: SetId) -> bool {
        matches!(self.statuses.at(set), Status::Solved(_)) || space.sets.unmet(set) == 0
    }

    /// A plan from `start`, which is not done, to a set that is. No step of it has a branch that is dead or pending.
    ///
    /// If there is none, every set that was reached is dead: the best policy from any of them would lead, for the member
    /// that was followed, to another of them that has a shorter one.
    pub async fn plan(
        &mut self,
        space: &mut PolicySpace<'_, '_>,
        start: SetId,
    ) -> Result<Option<Vec<Planned>>, Halt> {
        let mut frontier = Frontier::default();
        self.add(space, &mut frontier, start.first(), None);
        while let Some((position, tries_all)) = frontier.pop() {
            space.monitor.statistics.expanded += 1;
            space.bytes = self.bytes() + 4 * frontier.nodes.len() * size_of::<Node>();
            let Node { member, estimate: Estimate { length, ref preferred }, .. } =
                frontier.nodes[position];
            let values = &space.sets.values(member);
            let moves = if tries_all {
                space.task.candidates(values)
            } else {
                preferred.iter().copied().filter(|&by| space.task.may_apply(by, values)).collect()
            };
            for by in moves {
                let Some(step) = self
                    .step(space, member, by)
                    .await?
                    .filter(|step| !frontier.seen.contains(&step.to.set))
                else {
                    continue;
                };
                let to = step.to;
                if self.is_done(space, to.set) {
                    let plan = frontier.plan(position, step);
                    return self.shortened(space, plan).await.map(Some);
                }
                if self.add(space, &mut frontier, to, Some((position, step))) < length && !tries_all
                {
                    break;
                }
            }
        }
        frontier.seen.into_iter().for_each(|set| *self.statuses.at(set) = Status::Dead);
        Ok(None)
    }

    fn bytes(&self) -> usize {
        self.statuses.bytes() + self.keys.bytes() + 8 * self.estimates.len() * size_of::<Estimate>()
    }

    /// The step `by` from `from`, if it applies and may be part of a policy.
    async fn step(
        &mut self,
        space: &mut PolicySpace<'_, '_>,
        from: Member,
        by: MoveId,
    ) -> Result<Option<Planned>, Halt> {
        let Some(step) = space.step(from, by).await? else { return Ok(None) };
        let branches: Vec<_> = step.branches.iter().map(|branch| branch.set).collect();
        if branches.iter().any(|&set| set == from.set || *self.statuses.at(set) == Status::Dead) {
            return Ok(None);
        }
        if branches.iter().any(|&set| *self.statuses.at(set) == Status::Pending)
            || self.looping.contains(&(from.set, by))
        {
            self.has_met_loop = true;
            return Ok(None);
        }
        Ok(Some(Planned { from, by, branches, to: step.followed }))
    }

    /// Adds a node for `member`, and gives its estimate.
    fn add(
        &mut self,
        space: &mut PolicySpace<'_, '_>,
        frontier: &mut Frontier,
        member: Member,
        parent: Option<(usize, Planned)>,
    ) -> u32 {
        let (estimate, position) =
            (self.estimate(&space.sets.values(member)), frontier.nodes.len());
        let (length, unmet) = (estimate.length, space.sets.unmet(member.set) as u32);
        frontier.seen.insert(member.set);
        frontier.nearest.push(Reverse((length, false, unmet, position)));
        frontier.surest.push(Reverse((unmet, space.sets.len(member.set), length, position)));
        frontier.nodes.push(Node { member, parent, estimate, unmet, is_expanded: false });
        length
    }

    fn estimate(&mut self, values: &[f64]) -> Estimate {
        let Some(relaxed) = &mut self.relaxed else {
            return Estimate { length: 0, preferred: Arc::default() };
        };
        let key: Vec<_> =
            values.iter().zip(&self.lows).map(|(&value, &low)| byte(value, low)).collect();
        let id = self.keys.intern(&key) as usize;
        if id == self.estimates.len() {
            // A relaxation proves nothing, so a member with no relaxed plan only comes last.
            let length = relaxed.length(&key).unwrap_or(u32::MAX);
            self.estimates.push(Estimate {
                length,
                preferred: relaxed.preferred.ones().map(MoveId::new).collect(),
            });
        }
        self.estimates[id].clone()
    }

    /// `plan` without each step that is not needed, and without those that then no longer apply.
    async fn shortened(
        &mut self,
        space: &mut PolicySpace<'_, '_>,
        mut plan: Vec<Planned>,
    ) -> Result<Vec<Planned>, Halt> {
        let mut skipped = 0;
        while skipped + 1 < plan.len() {
            let (mut at, mut rest) = (plan[skipped].from, Vec::<Planned>::new());
            let mut values = space.sets.values(at);
            for later in &plan[skipped + 1..] {
                if !space.task.may_apply(later.by, &values) {
                    continue;
                }
                let Some(step) = self.step(space, at, later.by).await? else { continue };
                if plan[..skipped]
                    .iter()
                    .chain(&rest)
                    .all(|earlier| earlier.from.set != step.to.set)
                {
                    (at, values) = (step.to, space.sets.values(step.to));
                    rest.push(step);
                    if self.is_done(space, at.set) {
                        break;
                    }
                }
            }
            if self.is_done(space, at.set) {
                plan.splice(skipped.., rest);
            } else {
                skipped += 1;
            }
        }
        Ok(plan)
    }
}

impl Frontier {
    /// The next node, and whether all its moves are to be tried and not only the preferred ones.
    fn pop(&mut self) -> Option<(usize, bool)> {
        loop {
            let &Reverse((length, is_tried, _, mut position)) = self.nearest.peek()?;
            if !is_tried || self.nodes[position].is_expanded {
                self.nearest.pop();
                if self.nodes[position].is_expanded {
                    continue;
                }
                self.nearest.push(Reverse((length, true, self.nodes[position].unmet, position)));
                return Some((position, false));
            }
            if self.is_surest_due {
                position = self.surest.pop()?.0.3;
            }
            if !std::mem::replace(&mut self.nodes[position].is_expanded, true) {
                self.is_surest_due ^= true;
                return Some((position, true));
            }
        }
    }

    /// The steps to the node at `position`, and then the `last`.
    fn plan(mut self, mut position: usize, last: Planned) -> Vec<Planned> {
        let mut plan = vec![last];
        while let Some((parent, step)) = self.nodes[position].parent.take() {
            plan.push(step);
            position = parent;
        }
        plan.reverse();
        plan
    }
}
