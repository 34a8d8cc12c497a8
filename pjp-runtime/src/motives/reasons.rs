//! One breadth-first search from a possibility, which finds the reasons for all of an agent's steps.
//!
//! A reason must gain more than every shorter prospect. So it reaches its end by a shortest way, and each situation is expanded once.
//! The situations that beat all nearer ones are traced back to the first steps of their shortest ways.
//!
//! A first step to which another actor would not agree is no prospect, but may begin a reason. What follows each such step is searched
//! beside the prospects, and is measured against them.

use std::cmp::{Ordering, Reverse};

use foldhash::HashMap;

use super::imagination::SLACK;
use crate::belief::{SituationId, table_bytes};
use crate::task::MoveId;

/// The length of a plan. Of two with as many steps, the one with more waits is the shorter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Length {
    pub steps: u32,
    waits: Reverse<u32>,
}

impl Length {
    pub const EMPTY: Self = Self { steps: 0, waits: Reverse(0) };

    pub fn after(self, is_wait: bool) -> Self {
        Self { steps: self.steps + 1, waits: Reverse(self.waits.0 + u32::from(is_wait)) }
    }
}

/// The best reason for one step in one possibility.
#[derive(Clone)]
pub(super) struct Reason {
    /// The step, and the prospect after it.
    pub steps: Box<[MoveId]>,
    pub gain: f64,
    pub length: Length,
    /// Whether the other actors of the step have a motive for it there.
    pub is_agreed: bool,
}

impl Reason {
    /// The better of two comes first: it gains more, or as much and is shorter.
    pub fn order(&self, other: &Self) -> Ordering {
        by_merit((self.gain, self.length), (other.gain, other.length))
    }
}

fn by_merit(one: (f64, Length), other: (f64, Length)) -> Ordering {
    if (one.0 - other.0).abs() <= SLACK { one.1.cmp(&other.1) } else { other.0.total_cmp(&one.0) }
}

/// A step from the situation that is expanded.
pub(super) struct Successor {
    pub by: MoveId,
    pub next: SituationId,
    /// The utility there. Where that is no greater than the best so far, any number that is not either will do.
    pub utility: f64,
    pub is_wait: bool,
    pub role: Role,
}

/// What part the agent has in a step.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Alone,
    /// It acts with others, who have a motive.
    Agreed,
    /// It acts with others, of whom one has none.
    Refused,
    Bystander,
}

struct Node {
    at: SituationId,
    /// The first step of the plans that lead here, if they are no prospects.
    refused: Option<MoveId>,
    length: Length,
    utility: f64,
    /// Whether the first step of one of those plans is the agent's alone.
    is_led_alone: bool,
    ends_reason: bool,
}

#[derive(Clone, Copy)]
struct Edge {
    from: u32,
    to: u32,
    by: MoveId,
    /// The length that it gives its end. A shorter way may be found later.
    length: Length,
    role: Role,
}

/// The situation to expand next.
#[derive(Clone, Copy)]
pub(super) struct Due {
    pub at: SituationId,
    /// The steps that lead to it.
    pub steps: u32,
}

/// A search that is under way. Its caller gives it the successors of each situation that is due, and can stop between any two.
pub(super) struct ReasonSearch {
    /// In the order of their steps.
    nodes: Vec<Node>,
    positions: HashMap<(SituationId, Option<MoveId>), u32>,
    edges: Vec<Edge>,
    expanded: usize,
    /// The nodes before this have been compared with all prospects that are no longer.
    judged: usize,
    /// The greatest utility after a prospect among those.
    pub best: f64,
}

impl ReasonSearch {
    pub fn new(at: SituationId, utility: f64) -> Self {
        let start = Node {
            at,
            refused: None,
            length: Length::EMPTY,
            utility,
            is_led_alone: false,
            ends_reason: false,
        };
        Self {
            nodes: vec![start],
            positions: [((at, None), 0)].into_iter().collect(),
            edges: Vec::new(),
            expanded: 0,
            judged: 1,
            best: utility,
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.nodes) + size_of_val(&*self.edges) + table_bytes(&self.positions)
    }

    /// The next situation that is fewer than `most_steps` away.
    pub fn due(&mut self, most_steps: u32) -> Option<Due> {
        if self.expanded == self.judged {
            self.judge_layer();
        }
        self.nodes
            .get(self.expanded)
            .map(|node| Due { at: node.at, steps: node.length.steps })
            .filter(|due| due.steps < most_steps)
    }

    /// Takes in the `successors` of the situation that is due.
    pub fn expand(&mut self, successors: &[Successor]) {
        let (from, parent) = (self.expanded as u32, &self.nodes[self.expanded]);
        let (before, refused, is_led_alone) = (parent.length, parent.refused, parent.is_led_alone);
        for &Successor { by, next, utility, is_wait, role } in successors {
            let (length, refused) =
                (before.after(is_wait), if role == Role::Refused { Some(by) } else { refused });
            let is_led_alone = is_led_alone || (from == 0 && role == Role::Alone);
            if refused.is_some()
                && self
                    .positions
                    .get(&(next, None))
                    .is_some_and(|&own| self.nodes[own as usize].length < length)
            {
                continue;
            }
            let to = *self.positions.entry((next, refused)).or_insert_with(|| {
                self.nodes.push(Node {
                    at: next,
                    refused,
                    length,
                    utility,
                    is_led_alone,
                    ends_reason: false,
                });
                self.nodes.len() as u32 - 1
            });
            let node = &mut self.nodes[to as usize];
            match length.cmp(&node.length) {
                Ordering::Less => (node.length, node.is_led_alone) = (length, is_led_alone),
                Ordering::Equal => node.is_led_alone |= is_led_alone,
                Ordering::Greater => continue,
            }
            self.edges.push(Edge { from, to, by, length, role });
        }
        self.expanded += 1;
    }

    /// Marks the ends of reasons among the nodes that are one step further than all that have been judged.
    fn judge_layer(&mut self) {
        let first = std::mem::replace(&mut self.judged, self.nodes.len());
        let mut gaining: Vec<_> =
            self.nodes[first..].iter_mut().filter(|node| node.utility > self.best).collect();
        gaining.sort_by_key(|node| node.length);
        for equally_short in gaining.chunk_by_mut(|a, b| a.length == b.length) {
            let prospects = || equally_short.iter().filter(|node| node.refused.is_none());
            let alone = prospects()
                .filter(|node| node.is_led_alone)
                .map(|node| node.utility)
                .fold(f64::MIN, f64::max);
            let best = prospects().map(|node| node.utility).fold(self.best, f64::max);
            for node in equally_short {
                node.ends_reason =
                    node.utility > self.best + SLACK && node.utility >= alone - SLACK;
            }
            self.best = best;
        }
    }

    /// The best reason for each step of the agent that has one.
    pub fn reasons(&self) -> Vec<Reason> {
        // For each node, the best end of a reason from there on, and the edge towards it.
        let mut ends: Vec<_> = self
            .nodes
            .iter()
            .map(|node| node.ends_reason.then_some((node, None::<Edge>)))
            .collect();
        let shortest =
            self.edges.iter().filter(|edge| self.nodes[edge.to as usize].length == edge.length);
        for edge in shortest.clone().rev() {
            let Some((end, _)) = ends[edge.to as usize] else { continue };
            let own = &mut ends[edge.from as usize];
            if own.is_none_or(|(known, _)| {
                by_merit((end.utility, end.length), (known.utility, known.length)).is_le()
            }) {
                *own = Some((end, Some(*edge)));
            }
        }
        let reason = |first: &Edge| {
            let (end, _) = ends[first.to as usize]?;
            let way = std::iter::successors(Some(*first), |edge| ends[edge.to as usize]?.1);
            Some(Reason {
                steps: way.map(|edge| edge.by).collect(),
                gain: end.utility - self.nodes[0].utility,
                length: end.length,
                is_agreed: first.role != Role::Refused,
            })
        };
        shortest
            .take_while(|edge| edge.from == 0)
            .filter(|edge| edge.role != Role::Bystander)
            .filter_map(reason)
            .collect()
    }
}
