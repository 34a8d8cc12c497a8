//! What the searches for a policy need of a store of sets.

use crate::belief::Unanswered;
use crate::task::MoveId;

/// A set of possibilities, by its number in a store. Equal sets have one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SetId(pub u32);

impl SetId {
    /// The possibilities that the agent starts with.
    pub const START: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn first(self) -> Member {
        Member { set: self, position: 0 }
    }
}

/// One possibility of a set.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Member {
    pub set: SetId,
    pub position: usize,
}

/// One branch of a step.
pub(super) struct Successor {
    pub set: SetId,
    /// What the step adds to the least cost of any member.
    pub cost: f64,
    /// The value in each slot of one outcome. All outcomes of the branch look alike to the agent.
    pub outcome: Vec<f64>,
}

/// A move that applies in every member of a set.
pub(super) struct Step {
    pub branches: Vec<Successor>,
    /// What one member has become, in its first outcome.
    pub followed: Member,
}

/// Stores sets of possibilities, and takes steps between them. A *slot* is the position of a variable among those that can differ.
pub(super) trait Sets: Send {
    fn len(&self, set: SetId) -> usize;

    /// In how many members of `set` the goal does not hold.
    fn unmet(&mut self, set: SetId) -> usize;

    /// By how much its dearest member has cost more than its cheapest.
    fn spread(&self, _: SetId) -> f64 {
        0.0
    }

    /// The value in each slot of `member`.
    fn values(&self, member: Member) -> Vec<f64>;

    /// The step by the move at this position from the set of `member`, if it applies.
    fn step(&mut self, member: Member, by: MoveId) -> Result<Option<Step>, Unanswered>;

    /// The set of only those members of `set` that are at these `positions`.
    fn part(&mut self, set: SetId, positions: &[usize]) -> Result<SetId, Unanswered>;

    /// The memory of the sets, and that of an engine which counts itself.
    fn bytes(&self) -> [usize; 2];
}

/// Something about each set.
pub(super) struct BySet<T>(Vec<T>);

impl<T> Default for BySet<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Default> BySet<T> {
    pub fn at(&mut self, set: SetId) -> &mut T {
        if self.0.len() <= set.index() {
            self.0.resize_with(set.index() + 1, T::default);
        }
        &mut self.0[set.index()]
    }

    pub fn bytes(&self) -> usize {
        self.0.capacity() * size_of::<T>()
    }
}
