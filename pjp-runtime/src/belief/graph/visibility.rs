//! Visibility conditions as decision trees, which grow with the pictures that they are asked about.
//!
//! A step asks who sees what in each new picture, and most pictures differ only in what a condition does not read.
//! So a condition is run once for each combination of the values that it does read, and from then on looked up.

use std::cell::RefCell;

use smallvec::SmallVec;

use super::pictures::PictureTable;
use crate::code::Lookup;
use crate::task::{AgentId, Group, Truth, VarId};
use crate::world::World;

/// A test has a branch for each value, so a variable with more than this many is not tested.
const MOST_BRANCHES: f64 = 128.0;
/// Following more tests than this takes as long as running the condition.
const MOST_TESTS: usize = 8;
/// With this many entries, which take 2 MiB, the trees no longer fit the processor's cache and stop growing.
const MOST_ENTRIES: usize = 1 << 17;

#[derive(Clone, Copy)]
enum Entry {
    /// No picture has led here yet.
    Unasked,
    Leaf(Truth),
    /// The condition must be run.
    Code,
    Test(Test),
}

/// A choice by the value of a variable. The entries from `branches` on are for none, and for each whole number from
/// `least` on.
#[derive(Clone, Copy)]
struct Test {
    var: VarId,
    branches: u32,
    least: i16,
    count: u16,
}

impl Test {
    /// The entry for the value in `state`, unless that is outside the variable's range.
    #[inline]
    fn branch(self, state: &[f64]) -> Option<usize> {
        let value = state[self.var.index()];
        let offset = (value as i32).wrapping_sub(self.least.into()) as u32;
        if value.is_nan() {
            Some(self.branches as usize)
        } else {
            let is_listed = offset < self.count.into() && f64::from(value as i32) == value;
            if is_listed { Some(self.branches as usize + 1 + offset as usize) } else { None }
        }
    }
}

/// The trees for the pictures of one table.
#[derive(Default)]
pub(super) struct VisibilityTrees {
    /// For each agent that has been asked about, the entry of the root of its first stored variable.
    roots: Vec<Option<u32>>,
    entries: Vec<Entry>,
}

/// The trees of one observer.
pub(super) struct ObserverTrees<'a> {
    trees: &'a mut VisibilityTrees,
    world: &'a World,
    pictures: &'a PictureTable,
    observer: Group,
    /// The agent with its first root. A pooled group has no trees.
    first: Option<(AgentId, usize)>,
}

impl ObserverTrees<'_> {
    /// The visibility condition of `var`, which is stored, in a `state` that is not past a limit
    /// on nesting.
    #[inline]
    pub fn truth(&mut self, var: VarId, state: &[f64]) -> Truth {
        if let Some((agent, first)) = self.first {
            let root = first + self.pictures.slot(var);
            let mut position = root;
            loop {
                match self.trees.entries[position] {
                    Entry::Leaf(truth) => return truth,
                    Entry::Test(test) if let Some(branch) = test.branch(state) => position = branch,
                    Entry::Unasked => {
                        return self.trees.learn(
                            self.world,
                            self.pictures,
                            Question { agent, var, state },
                            root,
                        );
                    }
                    _ => break,
                }
            }
        }
        self.world.observes(self.observer, var, state)
    }
}

impl VisibilityTrees {
    #[inline]
    pub fn of<'a>(
        &'a mut self,
        world: &'a World,
        pictures: &'a PictureTable,
        observer: Group,
    ) -> ObserverTrees<'a> {
        let root = |agent: AgentId| match self.roots.get(agent.index()) {
            Some(&Some(root)) => (agent, root as usize),
            _ => (agent, self.add_roots(agent, pictures.stored().len())),
        };
        ObserverTrees { first: observer.single().map(root), trees: self, world, pictures, observer }
    }

    #[cold]
    fn add_roots(&mut self, agent: AgentId, count: usize) -> usize {
        let first = self.entries.len();
        self.roots.resize(self.roots.len().max(agent.index() + 1), None);
        self.roots[agent.index()] = Some(first as u32);
        self.entries.resize(first + count, Entry::Unasked);
        first
    }

    /// Runs the condition, and adds what it reads to the tree at `position`.
    #[cold]
    fn learn(
        &mut self,
        world: &World,
        pictures: &PictureTable,
        question: Question<'_>,
        mut position: usize,
    ) -> Truth {
        let (Question { agent, var, state }, reads) =
            (question, RefCell::new(SmallVec::<[_; MOST_TESTS]>::new()));
        let read = |var: VarId| {
            let mut reads = reads.borrow_mut();
            if pictures.stores(var) && reads.len() <= MOST_TESTS && !reads.contains(&var) {
                reads.push(var);
            }
            state[var.index()]
        };
        let truth = world.code.observes_in(agent, var, Lookup(&read));
        for (depth, var) in reads.into_inner().into_iter().enumerate() {
            if let Entry::Unasked = self.entries[position] {
                self.entries[position] =
                    if depth < MOST_TESTS { self.new_test(world, var) } else { Entry::Code };
            }
            match self.entries[position] {
                Entry::Test(test) if let Some(branch) = test.branch(state) => position = branch,
                _ => return truth,
            }
        }
        self.entries[position] = Entry::Leaf(truth);
        truth
    }

    fn new_test(&mut self, world: &World, var: VarId) -> Entry {
        let (range, branches) = (world.signature.range(var), self.entries.len());
        let (low, high) = range.bounds();
        let fits = high - low < MOST_BRANCHES && f64::from(low as i16) == low;
        if range.is_real() || !fits || branches > MOST_ENTRIES {
            return Entry::Code;
        }
        let count = (high - low) as u16 + 1;
        self.entries.resize(branches + 1 + usize::from(count), Entry::Unasked);
        Entry::Test(Test { var, branches: branches as u32, least: low as i16, count })
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.entries)
    }
}

/// Whether `agent` observes `var` in `state`.
#[derive(Clone, Copy)]
struct Question<'a> {
    agent: AgentId,
    var: VarId,
    state: &'a [f64],
}
