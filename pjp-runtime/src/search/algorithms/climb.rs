//! Taking the goal in parts, and building one successor at a time.
//!
//! This is enforced hill-climbing (Hoffmann and Nebel 2001) on the weight of the unmet parts: it goes
//! on from the first node that is better than all before. Until then it looks at nodes with a new fact,
//! as IW(1) does (Lipovetzky and Geffner 2012), and tries first the move that it has tried least. So a
//! move that has only just become possible is tried at once.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use foldhash::HashSet;

use super::driver::{Advance, Algorithm};
use super::nodes::Nodes;
use crate::search::limits::{Halt, Monitor, TUNING};
use crate::search::space::{NodeId, Survey, Waiting};

/// The weight of each part of the goal. The parts on which a climb got stuck weigh more in the next,
/// as in the breakout method (Morris 1993).
#[derive(Default)]
pub(super) struct Weights(Vec<u32>);

impl Weights {
    fn of(&mut self, unmet: &[u32]) -> u64 {
        let count = unmet.iter().max().map_or(0, |&last| last as usize + 1);
        if self.0.is_empty() {
            self.0.resize(count, TUNING.kept_part);
            for &part in unmet {
                self.0[part as usize] = 1;
            }
        }
        self.0.resize(count.max(self.0.len()), TUNING.kept_part);
        unmet.iter().map(|&part| u64::from(self.0[part as usize])).sum()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Visit {
    waiting: Waiting,
    depth: u32,
}

/// The best node so far.
struct Best {
    node: NodeId,
    weight: u64,
    unmet: Vec<u32>,
    moves: u64,
}

pub(super) struct Climb<'a> {
    nodes: Nodes<'a>,
    weights: &'a mut Weights,
    survey: Survey,
    best: Option<Best>,
    /// The facts that have differed from the best node's since that was found.
    seen: HashSet<(usize, u8)>,
    /// For each move, how often it has been tried, and the nodes where it is still to be.
    tries: Vec<u32>,
    untried: Vec<VecDeque<Visit>>,
    /// The moves that have such nodes, with their tries.
    order: BinaryHeap<Reverse<(u32, u32)>>,
    /// The nodes that wait until those run out, by their unmet parts.
    deferred: BinaryHeap<Reverse<(u32, Visit)>>,
    queued: usize,
    /// That of the successors.
    depth: u32,
    /// How many tries it may make without progress, and how many it has made.
    patience: u64,
    in_vain: u64,
}

impl<'a> Climb<'a> {
    /// It ends by itself when it is stuck.
    pub fn new(nodes: Nodes<'a>, weights: &'a mut Weights, patience: u64) -> Self {
        let (moves, (survey, seen, order, deferred)) =
            (nodes.spaces.analysis.moves.len(), Default::default());
        let (tries, untried) = (vec![0; moves], vec![VecDeque::new(); moves]);
        Self {
            nodes,
            weights,
            survey,
            best: None,
            seen,
            tries,
            untried,
            order,
            deferred,
            queued: 0,
            depth: 0,
            patience,
            in_vain: 0,
        }
    }

    /// Whether it ran out of patience, and not of nodes.
    pub fn was_stuck(&self) -> bool {
        !(self.order.is_empty() && self.deferred.is_empty())
    }

    fn is_novel(&mut self, node: NodeId) -> bool {
        let Some(best) = &self.best else { return true };
        let (key, known) = (self.nodes.store.key(node), self.nodes.store.key(best.node));
        let before = self.seen.len();
        self.seen.extend(
            key.iter()
                .copied()
                .enumerate()
                .filter(|&(place, byte)| known.get(place) != Some(&byte)),
        );
        self.seen.len() > before
    }

    /// Queues the moves of a node, unless it is worse than the best and others are waiting.
    fn open(&mut self, visit: Visit, is_last_resort: bool) -> Result<(), Halt> {
        self.nodes.survey(visit.waiting, visit.depth, &mut self.survey)?;
        let weight = self.weights.of(&self.survey.unmet);
        match &self.best {
            Some(best) if weight > best.weight && !is_last_resort => {
                self.deferred.push(Reverse((visit.waiting.unmet + 1, visit)));
                return Ok(());
            }
            Some(best) if weight >= best.weight => {}
            _ => self.go_on_from(visit, weight),
        }
        self.queued += self.survey.moves.len();
        for &by in &self.survey.moves {
            self.order.extend(
                self.untried[by].is_empty().then_some(Reverse((self.tries[by], by as u32))),
            );
            self.untried[by].push_back(visit);
        }
        Ok(())
    }

    fn go_on_from(&mut self, Visit { waiting: Waiting { node, .. }, depth }: Visit, weight: u64) {
        for Reverse((_, by)) in self.order.drain() {
            self.untried[by as usize].clear();
        }
        // The moves that led here have done their part, and so wait until the others have had their tries.
        let (store, before) = (&self.nodes.store, self.best.as_ref().map(|best| best.node));
        for step in
            store.ancestry(node).take_while(|&step| Some(step) != before).take(depth as usize)
        {
            self.tries[store.edge(step).by as usize] += 1;
        }
        self.deferred.clear();
        self.seen.clear();
        (self.in_vain, self.queued) = (0, 0);
        self.best = Some(Best {
            node,
            weight,
            unmet: self.survey.unmet.clone(),
            moves: self.survey.moves.len() as u64,
        });
    }

    /// The least tried move, and the oldest node where it is still to be.
    fn next_try(&mut self) -> Option<(usize, Visit)> {
        let Reverse((_, by)) = self.order.pop()?;
        let (tries, untried) = (&mut self.tries[by as usize], &mut self.untried[by as usize]);
        let visit = untried.pop_front()?;
        *tries += 1;
        self.order.extend((!untried.is_empty()).then_some(Reverse((*tries, by))));
        Some((by as usize, visit))
    }

    fn give_up(&mut self) -> Advance {
        for &part in self.best.iter().flat_map(|best| &best.unmet) {
            let weight = &mut self.weights.0[part as usize];
            *weight = weight.saturating_add(TUNING.kept_part);
        }
        Advance::Exhausted
    }
}

impl Algorithm for Climb<'_> {
    fn step(&mut self, monitor: &mut Monitor<'_>) -> Result<Advance, Halt> {
        let held = 2 * (self.queued + self.deferred.len() + self.seen.len()) * size_of::<Visit>();
        self.nodes.account(monitor, held + size_of_val(&*self.untried))?;
        for position in 0..self.nodes.successors.children.len() {
            let Nodes { successors, store, .. } = &mut self.nodes;
            let child = &successors.children[position];
            let Some(node) = store.add(successors.key(child), child.edge, 0) else { continue };
            let visit = Visit { waiting: Waiting { node, unmet: child.unmet }, depth: self.depth };
            if child.unmet == 0 {
                return self.nodes.plan(node);
            }
            if self.depth as usize >= monitor.search().max_depth {
                continue;
            }
            if self.is_novel(node) {
                self.open(visit, false)?;
            } else {
                self.deferred.push(Reverse((visit.waiting.unmet, visit)));
            }
        }
        self.nodes.successors.clear();

        self.in_vain += 1;
        let moves = self.best.as_ref().map_or(0, |best| best.moves);
        if self.in_vain > self.patience.max(TUNING.tries_per_move * moves) {
            return Ok(self.give_up());
        }
        if let Some((by, visit)) = self.next_try() {
            (self.nodes.successors.only, self.depth) = (Some(by), visit.depth + 1);
            self.nodes.expand(visit.waiting, visit.depth);
        } else if let Some(Reverse((_, visit))) = self.deferred.pop() {
            self.open(visit, true)?;
        } else {
            return Ok(self.give_up());
        }
        Ok(Advance::Unfinished)
    }
}
