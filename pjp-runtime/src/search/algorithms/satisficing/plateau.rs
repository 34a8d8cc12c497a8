//! What a climb tries while no step from its best node is progress.
//!
//! It looks first at the nodes with a new fact, as IW(1) does (Lipovetzky and Geffner 2012). Of their moves
//! it tries the preferred ones, and then the one that it has tried least. So a move that has only just
//! become possible is tried at once.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use fixedbitset::FixedBitSet;
use foldhash::HashSet;

use crate::search::space::OpenNode;
use crate::task::MoveId;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Visit {
    pub waiting: OpenNode,
    pub depth: u32,
}

pub(super) enum Try {
    /// The move at this position.
    Move(MoveId, Visit),
    /// A node whose moves have not been queued.
    Deferred(Visit),
}

/// The least comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_other: bool,
    tries: u32,
    by: MoveId,
}

#[derive(Default)]
pub(super) struct Plateau {
    /// For each move, how often it has been tried in the whole climb, and the nodes where it is still to be.
    pub tries: Vec<u32>,
    untried: Vec<VecDeque<Visit>>,
    queued: usize,
    preferred: FixedBitSet,
    /// The moves that have such nodes.
    order: BinaryHeap<Reverse<Rank>>,
    /// The nodes that wait until those run out, by their unmet parts.
    deferred: BinaryHeap<Reverse<(u32, Visit)>>,
    /// The places and bytes in which a key has differed from that of the best node.
    seen: HashSet<(u32, u8)>,
}

impl Plateau {
    pub fn new(moves: usize) -> Self {
        Self { tries: vec![0; moves], untried: vec![VecDeque::new(); moves], ..Self::default() }
    }

    /// Forgets all but the tries.
    pub fn clear(&mut self) {
        for Reverse(Rank { by, .. }) in self.order.drain() {
            self.untried[by.index()].clear();
        }
        self.deferred.clear();
        self.seen.clear();
        self.queued = 0;
    }

    pub fn is_empty(&self) -> bool {
        self.order.is_empty() && self.deferred.is_empty()
    }

    pub fn bytes(&self) -> usize {
        2 * (self.queued + self.deferred.len() + self.seen.len()) * size_of::<Visit>()
            + size_of_val(&*self.untried)
    }

    pub fn prefer(&mut self, moves: &FixedBitSet) {
        self.preferred.clone_from(moves);
    }

    /// Whether `key` differs from that of the `best` node in a new way.
    pub fn is_novel(&mut self, key: &[u8], best: &[u8]) -> bool {
        /// Most of a key is unchanged, and is passed over in pieces of this many bytes.
        const PIECE: usize = 32;
        let before = self.seen.len();
        for (start, piece) in (0..).step_by(PIECE).zip(key.chunks(PIECE)) {
            if best.get(start..start + piece.len()) != Some(piece) {
                let changed =
                    (start..).zip(piece).filter(|&(place, byte)| best.get(place) != Some(byte));
                self.seen.extend(changed.map(|(place, &byte)| (place as u32, byte)));
            }
        }
        self.seen.len() > before
    }

    fn rank(&self, by: MoveId) -> Reverse<Rank> {
        Reverse(Rank {
            is_other: !self.preferred.contains(by.index()),
            tries: self.tries[by.index()],
            by,
        })
    }

    pub fn queue(&mut self, visit: Visit, moves: &[MoveId]) {
        self.queued += moves.len();
        for &by in moves {
            if self.untried[by.index()].is_empty() {
                self.order.push(self.rank(by));
            }
            self.untried[by.index()].push_back(visit);
        }
    }

    pub fn defer(&mut self, visit: Visit, is_worse: bool) {
        self.deferred.push(Reverse((visit.waiting.unmet + u32::from(is_worse), visit)));
    }

    /// A move is tried at the oldest node where it is still to be.
    pub fn next_try(&mut self) -> Option<Try> {
        let Some(Reverse(Rank { by, .. })) = self.order.pop() else {
            return self.deferred.pop().map(|Reverse((_, visit))| Try::Deferred(visit));
        };
        let (by, visit) = (by, self.untried[by.index()].pop_front()?);
        self.tries[by.index()] += 1;
        if !self.untried[by.index()].is_empty() {
            self.order.push(self.rank(by));
        }
        Some(Try::Move(by, visit))
    }
}
