//! The successors of some nodes, before they are stored.

use std::ops::Range;

use super::node::Reached;
use crate::search::analysis::PreconditionIndex;
use crate::search::heuristics::Heuristic;
use crate::search::keys::{Edge, Key, NodeId, Store};
use crate::search::limits::{Halt, Limits, Monitor, TUNING};
use crate::task::MoveId;

#[derive(Clone)]
pub(crate) struct Successor {
    bytes: Range<usize>,
    hash: u32,
    pub edge: Edge,
    /// The parts of the goal that do not hold. The goal is reached at 0.
    pub unmet: u32,
    /// A lower bound on the steps to the goal.
    pub distance: u32,
    /// As [`Parent::cost`].
    pub cost: f64,
}

/// A buffer of successors. Unless it is exhaustive, it takes no more after one that reaches the goal.
/// The buffer is aligned so that two threads never write to one cache line.
#[repr(align(128))]
pub(crate) struct Successors<'a> {
    /// Whether symmetric nodes get the same key.
    pub canonical: bool,
    pub exhaustive: bool,
    /// The moves that are wanted, or none for all.
    pub(super) only: Vec<MoveId>,
    pub children: Vec<Successor>,
    /// The bytes that the space holds for its keys.
    pub shared: usize,
    limits: Limits<'a>,
    keys: Vec<u8>,
    parent: NodeId,
    generated: u64,
    expanded: u64,
    tries: u32,
    done: bool,
    halt: Option<Halt>,
}

impl<'a> Successors<'a> {
    pub fn new(limits: Limits<'a>) -> Self {
        Self {
            canonical: true,
            exhaustive: false,
            only: Vec::new(),
            children: Vec::with_capacity(32),
            limits,
            shared: 0,
            keys: Vec::with_capacity(1024),
            parent: NodeId::NONE,
            generated: 0,
            expanded: 0,
            tries: 0,
            done: false,
            halt: None,
        }
    }

    /// Sets `moves` to those that are to be tried in `state`.
    #[inline]
    pub fn candidates(&self, index: &PreconditionIndex, state: &[f64], moves: &mut Vec<MoveId>) {
        if self.only.is_empty() {
            return index.candidates(state, moves);
        }
        moves.clone_from(&self.only);
        moves.retain(|&by| index.passes(state, by));
    }

    /// Whether to try another action.
    #[inline]
    pub fn wants_more(&mut self) -> bool {
        self.tries = self.tries.wrapping_add(1);
        if self.tries.is_multiple_of(TUNING.tries_per_check)
            && let Err(limit) = self.limits.check(self.bytes())
        {
            self.halt.get_or_insert(limit.into());
            self.done = true;
        }
        !self.done
    }

    /// Adds a successor, whose key `write` appends.
    #[inline]
    pub fn push(&mut self, Reached { by, unmet, cost }: Reached, write: impl FnOnce(&mut Vec<u8>)) {
        let start = self.keys.len();
        write(&mut self.keys);
        self.children.push(Successor {
            bytes: start..self.keys.len(),
            hash: Key::of(&self.keys[start..]).hash,
            edge: Edge { parent: self.parent, by },
            unmet,
            distance: 0,
            cost,
        });
        self.generated += 1;
        self.done |= unmet == 0 && !self.exhaustive;
    }

    /// Counts a successor that is a dead end.
    #[inline]
    pub fn discard(&mut self) {
        self.generated += 1;
    }

    pub fn fail(&mut self, error: impl Into<Halt>) {
        self.halt.get_or_insert(error.into());
        self.done = true;
    }

    pub fn clear(&mut self) {
        self.children.clear();
        self.keys.clear();
        (self.generated, self.expanded, self.done, self.halt) = (0, 0, false, None);
    }

    /// Takes what follows for successors of `node`, unless it takes no more.
    #[inline]
    pub fn begin(&mut self, node: NodeId) -> bool {
        self.parent = node;
        self.expanded += u64::from(!self.done);
        !self.done
    }

    /// Whether it has reached the goal or had to stop.
    pub fn is_done(&self) -> bool {
        self.done
    }

    /// Removes the successors that `store` already has at this `depth` or less.
    pub fn drop_known(&mut self, store: &Store, depth: u32) {
        // In a loop of its own, the cache misses of one lookup overlap with those of the next.
        let keys = &self.keys;
        self.children.retain(|child| {
            store
                .find(Key { bytes: &keys[child.bytes.clone()], hash: child.hash })
                .is_none_or(|known| store.depth(known) > depth)
        });
    }

    /// Gives each successor its distance, and removes those that cannot reach the goal.
    pub fn estimate(&mut self, heuristic: &Heuristic) {
        if !heuristic.is_blind() {
            let keys = &self.keys;
            self.children.retain_mut(|child| {
                heuristic
                    .estimate(&keys[child.bytes.clone()])
                    .map(|distance| child.distance = distance)
                    .is_some()
            });
        }
    }

    #[inline]
    pub fn key(&self, child: &Successor) -> Key<'_> {
        Key { bytes: &self.keys[child.bytes.clone()], hash: child.hash }
    }

    pub fn bytes(&self) -> usize {
        self.keys.capacity() + self.children.capacity() * size_of::<Successor>()
    }

    /// Hands in the counts, and checks that `store` may take the successors while the search
    /// holds `other` bytes besides.
    pub fn account(
        &mut self,
        monitor: &mut Monitor<'_>,
        store: &Store,
        other: usize,
    ) -> Result<(), Halt> {
        monitor.statistics.generated += std::mem::take(&mut self.generated);
        monitor.statistics.expanded += std::mem::take(&mut self.expanded);
        self.halt.take().map_or(Ok(()), Err)?;
        let bytes = other + store.bytes_with(self.children.len(), self.keys.len())?;
        Ok(monitor.admit_beside(bytes, self.shared)?)
    }

    /// Fails if the space did, and leaves the counts alone.
    pub fn take_error(&mut self) -> Result<(), Halt> {
        self.halt.take().map_or(Ok(()), Err)
    }
}
