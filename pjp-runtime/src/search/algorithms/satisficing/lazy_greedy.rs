//! Greedy best-first search as in LAMA (Richter and Westphal 2010).
//!
//! A move waits with the estimates of its node, and its successor is built only when it is taken. Queues
//! by the relaxed plan and by the unmet parts take turns, each with a second one for the moves of that plan.
//! While each step shortens the relaxed plan, that is followed at once, as in YAHSP (Vidal 2004).

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::nodes::Nodes;
use crate::search::algorithms::driver::{Advance, Algorithm};
use crate::search::heuristics::RelaxedPlans;
use crate::search::limits::{Halt, Monitor, TUNING};
use crate::search::space::{OpenNode, Survey};
use crate::task::MoveId;

/// A node with some moves to try.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    rank: [u32; 2],
    waiting: OpenNode,
    depth: u32,
    /// The positions in [`Guided::moves`] of its next move, and past its last.
    next: u32,
    end: u32,
}

#[derive(Default)]
struct Queue {
    entries: BinaryHeap<Reverse<Entry>>,
    /// How often it has been taken from, less its boosts. The least is next.
    turns: i64,
}

pub(crate) struct LazyGreedy<'a> {
    nodes: Nodes<'a>,
    relaxed: RelaxedPlans,
    survey: Survey,
    /// The moves of all nodes, each with whether it has been tried.
    moves: Vec<(MoveId, bool)>,
    /// For each estimate, the queue of preferred moves and that of all, and its least value so far.
    queues: [[Queue; 2]; 2],
    least: [u32; 2],
    /// How many further turns the preferred moves get when an estimate falls below that.
    boost: i64,
    /// The node whose relaxed plan is being followed.
    followed: Option<Entry>,
    /// The depth of the successors.
    depth: u32,
}

impl<'a> LazyGreedy<'a> {
    pub fn new(nodes: Nodes<'a>, relaxed: RelaxedPlans) -> Self {
        // A relaxation knows nothing of what must stay unseen, so its moves often lead nowhere.
        let boost = if nodes.spaces.analysis.ground.has_beliefs() { 1 } else { TUNING.boost };
        let (survey, moves, queues) = Default::default();
        Self {
            nodes,
            relaxed,
            survey,
            moves,
            queues,
            least: [u32::MAX; 2],
            boost,
            followed: None,
            depth: 0,
        }
    }

    /// The effort that each of its nodes takes beyond being built.
    pub fn surcharge(&self) -> u64 {
        TUNING.price_of_a_survey + self.relaxed.effort()
    }

    pub fn bytes(&self) -> usize {
        self.nodes.store.bytes() + self.queued_bytes()
    }

    fn queued_bytes(&self) -> usize {
        let entries: usize =
            self.queues.as_flattened().iter().map(|queue| queue.entries.len()).sum();
        2 * (entries * size_of::<Entry>() + size_of_val(&*self.moves))
    }

    /// Queues the moves of a node. It gives those of its relaxed plan, ranked by the length of that.
    fn open(&mut self, waiting: OpenNode) -> Result<Option<Entry>, Halt> {
        let Some(length) = self.relaxed.length(self.nodes.store.key(waiting.node)) else {
            return Ok(None);
        };
        self.nodes.survey(waiting, self.depth, &mut self.survey)?;
        let (next, depth) = (self.moves.len() as u32, self.depth);
        let ends = [true, false].map(|preferred| {
            let moves = self
                .survey
                .moves
                .iter()
                .filter(|&&by| self.relaxed.preferred.contains(by.index()) == preferred);
            self.moves.extend(moves.map(|&by| (by, false)));
            self.moves.len() as u32
        });
        let has_progressed = length < self.least[0] || waiting.unmet < self.least[1];
        self.least = [self.least[0].min(length), self.least[1].min(waiting.unmet)];
        for (queues, rank) in
            self.queues.iter_mut().zip([[length, waiting.unmet], [waiting.unmet, length]])
        {
            queues[0].turns -= if has_progressed { self.boost } else { 0 };
            for (queue, end) in queues.iter_mut().zip(ends).filter(|&(_, end)| next < end) {
                queue.entries.push(Reverse(Entry { rank, waiting, depth, next, end }));
            }
        }
        Ok((next < ends[0]).then_some(Entry {
            rank: [length, 0],
            waiting,
            depth,
            next,
            end: ends[0],
        }))
    }

    /// The next node with a move that has not been tried.
    fn next_entry(&mut self) -> Option<Entry> {
        loop {
            let queues =
                self.queues.as_flattened_mut().iter_mut().filter(|queue| !queue.entries.is_empty());
            let queue = queues.min_by_key(|queue| queue.turns)?;
            let mut first = queue.entries.peek_mut()?;
            let entry = first.0;
            first.0.next += 1;
            if first.0.next == entry.end {
                PeekMut::pop(first);
            }
            if !self.moves[entry.next as usize].1 {
                queue.turns += 1;
                return Some(entry);
            }
        }
    }
}

impl Algorithm for LazyGreedy<'_> {
    fn step(&mut self, monitor: &mut Monitor<'_>) -> Result<Advance, Halt> {
        self.nodes.account(monitor, self.queued_bytes())?;
        let before = self.followed.take();
        for position in 0..self.nodes.successors.children.len() {
            let Some(waiting) = self.nodes.store_successor(position) else { continue };
            if waiting.unmet == 0 {
                return self.nodes.plan(waiting.node);
            }
            if (self.depth as usize) < self.nodes.max_depth {
                self.followed = self
                    .open(waiting)?
                    .filter(|entry| before.is_none_or(|before| entry.rank < before.rank));
            }
        }
        let Some(entry) = self.followed.or_else(|| self.next_entry()) else {
            return Ok(Advance::Exhausted);
        };
        let (by, is_tried) = &mut self.moves[entry.next as usize];
        (*is_tried, self.depth) = (true, entry.depth + 1);
        self.nodes.expand_by(entry.waiting, entry.depth, [*by]);
        Ok(Advance::Unfinished)
    }
}
