//! The search for a cheapest plan, and among those a shortest: A* on the pair of cost and steps.
//!
//! The checker proves that no step lowers the cost, given that some functions do not start negative, and each
//! search checks that on each of its starts. Without that proof no node is opened twice, and no plan is called
//! cheapest. The estimate counts only actions that are sure to cost something, each at the least such cost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::budget::Limit;
use crate::search::algorithms::driver::{Advance, Algorithm};
use crate::search::algorithms::task::SearchTask;
use crate::search::algorithms::trace::StoredNode;
use crate::search::heuristics::Heuristic;
use crate::search::keys::{NodeId, Store};
use crate::search::limits::{Halt, Limits, Monitor, TUNING};
use crate::search::space::{Parent, Space, Successors};
use crate::task::{MoveId, Time, VariableRule};

/// How many of a cost's last bits are taken for float error.
const NOISY_BITS: u32 = 12;
/// Costs that differ by 2 to the power of minus this are never taken for equal, however large.
const FINEST: u32 = 30;

/// A cost without its last few bits, so that sums in different orders compare as equal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rounded(i64);

impl Rounded {
    pub fn of(cost: f64) -> Self {
        let (bits, fraction) = (cost.abs().to_bits(), f64::MANTISSA_DIGITS - 1);
        let magnitude = ((bits >> fraction) as u32).saturating_sub(f64::MAX_EXP as u32 - 1);
        let dropped = (fraction - FINEST).saturating_sub(magnitude).min(NOISY_BITS);
        let size = ((bits + (1 << dropped >> 1)) >> dropped << dropped).cast_signed();
        Self(if cost < 0.0 { -size } else { size })
    }
}

/// One way to reach a key.
#[derive(Clone, Copy)]
struct Label {
    node: NodeId,
    parent: u32,
    by: MoveId,
    cost: f64,
    steps: u32,
    unmet: u32,
    /// An earlier label of the same key, or [`END`].
    next: u32,
    dominated: bool,
    expanded: bool,
}

const END: u32 = u32::MAX;

/// The least comes first. Of equals, those nearest the goal do.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    cost: Rounded,
    steps: u32,
    distance: u32,
    unmet: u32,
    label: u32,
}

/// How a search is bounded, and how far it trusts its guidance.
#[derive(Clone, Copy, Default)]
pub(crate) struct Settings {
    /// Only a plan that costs less is wanted.
    pub below: Option<f64>,
    /// What each step of guidance adds to a node's rank. With 0 the plan is a cheapest, and with
    /// more it is weighted A* (Pohl 1970).
    pub greed: f64,
}

#[allow(clippy::struct_excessive_bools, reason = "they are independent findings")]
pub(crate) struct CostAStar<'a> {
    spaces: &'a SearchTask<'a>,
    space: Box<dyn Space + 'a>,
    /// The successors of the label `parent`.
    successors: Successors<'a>,
    parent: u32,
    path: Vec<MoveId>,
    /// Whether the depth limit has kept a node from being expanded.
    cut_off: bool,
    heuristic: &'a Heuristic,
    settings: Settings,
    /// The least that a move costs if it costs anything. The estimate counts such moves.
    unit: f64,
    /// Whether steps can run out, so that a dearer but earlier arrival must be kept too.
    timed: bool,
    /// Whether it is proved that no step lowers the cost.
    only_rises: bool,
    /// If not: the cheapest label so far that reaches the goal, and how many there were at the first.
    incumbent: Option<(u32, usize)>,
    /// The depth of a node is the position of its entry in `first`.
    store: Store,
    first: Vec<u32>,
    labels: Vec<Label>,
    open: BinaryHeap<Reverse<Entry>>,
}

impl<'a> CostAStar<'a> {
    pub fn new(
        spaces: &'a SearchTask<'a>,
        mut space: Box<dyn Space + 'a>,
        heuristic: &'a Heuristic,
        settings: Settings,
        limits: Limits<'a>,
    ) -> Self {
        let timed = limits.search.max_depth < usize::MAX
            || spaces.task.signature.rules.iter().any(VariableRule::reads_time);
        let (store, first, labels, open, path) = Default::default();
        let mut successors = Successors::new(limits);
        successors.exhaustive = true;
        space.start(&mut successors);
        Self {
            spaces,
            space,
            successors,
            parent: END,
            path,
            cut_off: false,
            heuristic,
            settings,
            unit: spaces.analysis.least_positive_cost(),
            timed,
            only_rises: spaces.cost_only_rises(),
            incumbent: None,
            store,
            first,
            labels,
            open,
        }
    }

    fn expand(&mut self, position: u32) {
        let label = self.labels[position as usize];
        self.path.clear();
        if self.space.needs_paths() {
            self.path.extend(
                steps(&self.labels, &self.store, position).iter().skip(1).map(|step| step.by),
            );
        }
        let (key, time) =
            (self.store.key(label.node), Time(self.spaces.start.0 + label.steps as usize));
        let parent = Parent { key, time, unmet: label.unmet, cost: label.cost, path: &self.path };
        self.successors.expand(&mut *self.space, label.node, parent);
        self.parent = position;
    }

    fn store_successors(&mut self, monitor: &mut Monitor<'_>) -> Result<(), Halt> {
        let (parent, successors) = (self.parent, &mut self.successors);
        let before = self.labels.get(parent as usize).copied();
        let own = 2
            * (size_of_val(&*self.labels)
                + size_of_val(&*self.first)
                + self.open.len() * size_of::<Entry>());
        successors.estimate(self.heuristic);
        successors.account(monitor, &self.store, own + successors.bytes())?;
        for position in 0..successors.children.len() {
            let child = self.successors.children[position].clone();
            let bound = child.cost + self.unit * f64::from(child.distance);
            if self.settings.below.is_some_and(|below| Rounded::of(bound) >= Rounded::of(below)) {
                continue;
            }
            let key = self.successors.key(&child);
            let node = self.store.find(key).or_else(|| {
                self.first.push(END);
                self.store.add(key, child.edge, self.first.len() as u32 - 1)
            });
            let (steps, by) = (before.map_or(0, |before| before.steps + 1), child.edge.by);
            let node = node.expect("a new key is added");
            let label = Label {
                node,
                parent,
                by,
                cost: child.cost,
                steps,
                unmet: child.unmet,
                next: END,
                dominated: false,
                expanded: false,
            };
            if let Some(label) = self.add(label) {
                monitor.spend(1);
                if child.unmet == 0 && !self.only_rises {
                    let (best, _) = self.incumbent.get_or_insert((label, self.labels.len()));
                    if child.cost < self.labels[*best as usize].cost {
                        *best = label;
                    }
                }
                let cost = Rounded::of(
                    bound + self.settings.greed * f64::from(child.distance + child.unmet),
                );
                let (distance, unmet) = (child.distance, child.unmet);
                self.open.push(Reverse(Entry {
                    cost,
                    steps: steps + distance,
                    distance,
                    unmet,
                    label,
                }));
            }
        }
        Ok(())
    }

    /// Adds `new` unless another label of its key is as good, and gives its position.
    fn add(&mut self, new: Label) -> Option<u32> {
        let is_as_good = |a: &Label, b: &Label| {
            // A cycle that lowers the cost would otherwise be followed for ever.
            let is_final = a.expanded && !self.only_rises;
            let (a, b) = ((Rounded::of(a.cost), a.steps), (Rounded::of(b.cost), b.steps));
            (a <= b || is_final) && (a.1 <= b.1 || !self.timed)
        };
        let first = &mut self.first[self.store.depth(new.node) as usize];
        let mut position = *first;
        while let Some(other) = self.labels.get_mut(position as usize) {
            if is_as_good(other, &new) {
                return None;
            }
            other.dominated |= is_as_good(&new, other);
            position = other.next;
        }
        let next = if self.timed { *first } else { END };
        *first = self.labels.len() as u32;
        self.labels.push(Label { next, ..new });
        Some(*first)
    }
}

impl Algorithm for CostAStar<'_> {
    fn step(&mut self, monitor: &mut Monitor<'_>) -> Result<Advance, Halt> {
        self.store_successors(monitor)?;
        self.successors.clear();
        let mut entries = std::iter::from_fn(|| self.open.pop());
        let Some(Reverse(best)) =
            entries.find(|entry| !self.labels[entry.0.label as usize].dominated)
        else {
            return if self.cut_off { Err(Limit::Depth.into()) } else { Ok(Advance::Exhausted) };
        };
        let label = self.labels[best.label as usize];
        self.labels[best.label as usize].expanded = true;
        let proves = self.settings.greed == 0.0 && !self.cut_off && self.only_rises;
        if proves {
            let bound = &mut monitor.statistics.cost_bound;
            *bound = bound.max(label.cost + self.unit * f64::from(best.distance));
        }
        let settled = self
            .incumbent
            .filter(|&(_, found)| self.labels.len() > found + TUNING.labels_after_a_plan);
        if let Some(goal) = (label.unmet == 0).then_some(best.label).or(settled.map(|own| own.0)) {
            let plan =
                self.spaces.trace(&mut *self.space, &steps(&self.labels, &self.store, goal))?;
            if proves {
                // The sum along the path may differ from the plan's own in its last bits.
                monitor.statistics.cost_bound = self.spaces.cost(&plan)?;
            }
            return Ok(Advance::Plan(plan));
        }
        if label.steps as usize >= monitor.search().max_depth {
            self.cut_off = true;
        } else {
            self.expand(best.label);
        }
        Ok(Advance::Unfinished)
    }
}

/// The nodes from a start to the label at `position`.
fn steps<'s>(labels: &[Label], store: &'s Store, position: u32) -> Vec<StoredNode<'s>> {
    let path = std::iter::successors(labels.get(position as usize), |label| {
        labels.get(label.parent as usize)
    });
    let step = |label: &Label| StoredNode { by: label.by, key: store.key(label.node) };
    let mut steps: Vec<_> = path.map(step).collect();
    steps.reverse();
    steps
}
