//! Visibility conditions as decision trees, which grow with the pictures that they are asked about.
//!
//! A condition is run once for each combination of the values that it reads, and from then on looked up.

use std::cell::RefCell;

use smallvec::SmallVec;

use super::pictures::{PictureTable, Slots, bit};
use crate::task::{AgentId, Group, Truth, VarId};
use crate::world::World;

/// A test has a branch for each value, so a variable with more than this many is not tested.
const MOST_BRANCHES: f64 = 128.0;
/// Following more tests than this takes as long as running the condition.
const MOST_TESTS: usize = 8;
/// With this many entries, which take 2 MiB, the trees no longer fit the processor's cache and stop growing.
const MOST_ENTRIES: usize = 1 << 19;

/// A visibility condition on one picture.
#[derive(Clone, Copy)]
pub(super) struct Verdict {
    pub truth: Truth,
    /// The variables that decide it.
    pub reads: Slots,
}

/// A leaf, a mark, or from [`FIRST_TEST`] on the position of a test. Entries are small, and a test lies before its
/// branches, since waiting for them takes most of the time.
type Entry = u32;

/// The entries below [`UNASKED`] are leaves with these values.
const LEAVES: [Truth; 3] = [Truth::False, Truth::Unknown, Truth::True];
/// No picture has led to the entry yet.
const UNASKED: Entry = 3;
/// The condition must be run.
const CODE: Entry = 4;
const FIRST_TEST: Entry = 5;

/// A choice by the value of a variable. Its branches are for none, and for `count` whole numbers from `least` on.
#[derive(Clone, Copy)]
struct Test {
    slot: u32,
    least: i16,
    count: u16,
    /// The position of its first branch.
    branches: u32,
}

impl Test {
    /// The test that `entry` leads to, if it leads to one.
    #[inline]
    fn read(entries: &[Entry], entry: Entry) -> Option<Self> {
        let position = entry.checked_sub(FIRST_TEST)?;
        let &[slot, range] = entries.get(position as usize..)?.first_chunk()?;
        Some(Self {
            slot,
            least: (range >> u16::BITS) as i16,
            count: range as u16,
            branches: position + 2,
        })
    }

    /// Appends a test with unasked branches, and gives the entry that leads to it.
    fn append(entries: &mut Vec<Entry>, slot: usize, least: i16, count: u16) -> Entry {
        let position = entries.len() as Entry;
        entries
            .extend([slot as Entry, Entry::from(least as u16) << u16::BITS | Entry::from(count)]);
        entries.resize(entries.len() + 1 + usize::from(count), UNASKED);
        FIRST_TEST + position
    }

    /// The entry for `value`, unless that is outside the variable's range.
    #[inline]
    fn branch(self, value: f64) -> Option<usize> {
        /// Adding this leaves a small whole number in the lowest bits, which is quicker than a cast.
        const SHIFT: f64 = (3_u64 << 51) as f64;
        let offset = ((value + SHIFT).to_bits() as u32).wrapping_sub(i32::from(self.least) as u32);
        let is_listed = (offset < self.count.into()) && (value + SHIFT - SHIFT == value);
        let branch = std::hint::select_unpredictable(is_listed, offset.wrapping_add(1), 0);
        if is_listed | value.is_nan() { Some((self.branches + branch) as usize) } else { None }
    }
}

/// The trees for the pictures of one table.
#[derive(Default)]
pub(super) struct DecisionTrees {
    /// For each agent that has been asked about, the entry of the root of its first stored variable.
    roots: Vec<Option<u32>>,
    entries: Vec<Entry>,
}

/// The trees of one observer.
pub(super) struct ObserverTrees<'a> {
    entries: &'a mut Vec<Entry>,
    world: &'a World,
    pictures: &'a PictureTable,
    observer: Group,
    /// The entry of the first root. A pooled group has no trees.
    first: Option<usize>,
}

impl DecisionTrees {
    #[inline]
    pub fn of<'a>(
        &'a mut self,
        world: &'a World,
        pictures: &'a PictureTable,
        observer: Group,
    ) -> ObserverTrees<'a> {
        let root = |agent: AgentId| match self.roots.get(agent.index()) {
            Some(&Some(root)) => root as usize,
            _ => self.add_roots(agent, pictures.stored().len()),
        };
        ObserverTrees {
            first: observer.single().map(root),
            entries: &mut self.entries,
            world,
            pictures,
            observer,
        }
    }

    #[cold]
    fn add_roots(&mut self, agent: AgentId, count: usize) -> usize {
        let first = self.entries.len();
        self.roots.resize(self.roots.len().max(agent.index() + 1), None);
        self.roots[agent.index()] = Some(first as u32);
        self.entries.resize(first + count, UNASKED);
        first
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.entries)
    }
}

impl ObserverTrees<'_> {
    /// The condition of `var`, which is stored, on a picture with these `values`.
    #[inline]
    pub fn of_variable(&mut self, var: VarId, values: &[f64]) -> Verdict {
        let stored = self.pictures.stored();
        self.verdict(self.pictures.slot(var), |slot| values[stored[slot].index()])
    }

    /// The condition of the variable in this `slot`, on a picture that has this `value` in each slot and is not past a
    /// limit on nesting.
    #[inline(always)]
    #[allow(clippy::inline_always, reason = "a call costs as much as its body")]
    pub fn verdict(&mut self, slot: usize, value: impl Fn(usize) -> f64) -> Verdict {
        if let Some(first) = self.first {
            let (mut entry, mut reads) = (self.entries[first + slot], 0);
            while let Some(test) = Test::read(self.entries, entry)
                && let Some(branch) = test.branch(value(test.slot as usize))
            {
                (entry, reads) = (self.entries[branch], reads | bit(test.slot as usize));
            }
            if let Some(&truth) = LEAVES.get(entry as usize) {
                return Verdict { truth, reads };
            }
        }
        self.run(slot, &value)
    }

    /// Runs the condition, and adds what it reads to its tree.
    #[inline(never)]
    fn run(&mut self, slot: usize, value: &dyn Fn(usize) -> f64) -> Verdict {
        let (pictures, noted) =
            (self.pictures, RefCell::new((0, SmallVec::<[_; 1 + MOST_TESTS]>::new())));
        let read = |var: VarId| {
            if !pictures.stores(var) {
                return pictures.columns.shared[var.index()];
            }
            let (slot, (reads, order)) = (pictures.slot(var), &mut *noted.borrow_mut());
            *reads |= bit(slot);
            if order.len() <= MOST_TESTS && !order.contains(&slot) {
                order.push(slot);
            }
            value(slot)
        };
        let truth = self.world.observes_in(self.observer, pictures.stored()[slot], &read);
        let (reads, order) = noted.into_inner();
        if let Some(leaf) = self.first.and_then(|first| self.grow(first + slot, &order, value)) {
            self.entries[leaf] = truth as Entry;
        }
        Verdict { truth, reads }
    }

    /// Gives the tree at `position` a test of each of the `slots` in turn. Gives the entry after those, unless one
    /// cannot be tested.
    fn grow(
        &mut self,
        mut position: usize,
        slots: &[usize],
        value: &dyn Fn(usize) -> f64,
    ) -> Option<usize> {
        for (depth, &slot) in slots.iter().enumerate() {
            if self.entries[position] == UNASKED {
                self.entries[position] =
                    if depth < MOST_TESTS { self.new_test(slot) } else { CODE };
            }
            position = Test::read(self.entries, self.entries[position])?.branch(value(slot))?;
        }
        Some(position)
    }

    fn new_test(&mut self, slot: usize) -> Entry {
        let range = self.world.signature.range(self.pictures.stored()[slot]);
        let (low, high) = range.bounds();
        let fits = high - low < MOST_BRANCHES && f64::from(low as i16) == low;
        if range.is_real() || !fits || self.entries.len() > MOST_ENTRIES {
            return CODE;
        }
        Test::append(self.entries, slot, low as i16, (high - low) as u16 + 1)
    }
}
