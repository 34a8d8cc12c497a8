//! Nodes that keep a summary of each belief instead of their history.

use super::frame::{EVERYTHING, Frame, List, Mind};
use super::layout::Layout;
use super::{Quest, Space, count_unmet};
use crate::analysis::{ALWAYS, Move, Orbit, Summaries};
use crate::effects::{Clock, Writes};
use crate::logic::Concrete;
use crate::number::{NONE, same};
use crate::perspective::ViewId;
use crate::search::{Brood, Wants};
use crate::{Domain, Formula, Row, RuleKind, Time, VarId};

pub(crate) struct Summarised<'a, D: Domain, G> {
    quest: &'a Quest<'a, D, G>,
    mind: Mind<'a, D>,
    layout: Layout,
    clock: Clock,
    writes: Writes,
    tracked: Vec<bool>,
    /// The stored variables, and those of them that have a rule.
    stored: Vec<VarId>,
    moving: Vec<VarId>,
    now: Frame,
    /// The state T after `now`.
    moved: Vec<f64>,
    /// The successor under construction. Between successors it has the variables of `moved`
    /// and the summaries of `now`.
    next: Frame,
}

impl<'a, D: Domain, G: Formula<D>> Summarised<'a, D, G> {
    pub fn new(quest: &'a Quest<'a, D, G>, summaries: &'a Summaries, orbits: &[Orbit]) -> Self {
        let signature = &quest.world.signature;
        let needs = quest.slice.needs();
        let stored: Vec<_> = signature.ids().filter(|var| needs[var.index()].is_stored()).collect();
        let moving = stored.iter().filter(|&&var| signature.law(var).kind != RuleKind::Static);
        let moved = quest.lived.last().to_vec();
        let mut row = moved.clone();
        row.resize(summaries.width, NONE);
        let now = Frame {
            row,
            lists: vec![List::new(); summaries.lists],
            time: Time(0),
            touched: Vec::new(),
            grown: false,
        };
        Self {
            quest,
            mind: Mind { world: quest.world, summaries, unspoken: &[] },
            layout: Layout::new(signature, quest.slice, summaries, orbits),
            clock: Clock::new(signature),
            writes: Writes::default(),
            tracked: needs.iter().map(|need| need.is_tracked()).collect(),
            moving: moving.copied().collect(),
            stored,
            next: now.clone(),
            now,
            moved,
        }
    }

    /// Takes back what an update did to the summaries of `next`.
    #[inline]
    fn rewind(&mut self) {
        let Self { now, next, .. } = self;
        for position in next.touched.drain(..) {
            next.row[position as usize] = now.row[position as usize];
        }
        if std::mem::take(&mut next.grown) {
            next.lists.clone_from(&now.lists);
        }
    }

    /// The bits of those `variables` that differ between `now` and `next`.
    #[inline]
    fn changes(&self, variables: impl Iterator<Item = VarId>) -> u64 {
        let changed = |var: &VarId| !same(self.now.row[var.index()], self.next.row[var.index()]);
        variables.filter(changed).fold(0, |bits, var| bits | self.mind.summaries.bits[var.index()])
    }

    /// Builds in `next` the successor by `action`, whose precondition holds. If the action applies,
    /// gives the bits of all that it changed.
    #[inline]
    fn apply(&mut self, action: &D::Action, drift: u64) -> Option<u64> {
        let Quest { world, slice, .. } = self.quest;
        let before = self.mind.at(&self.now, ViewId::REALITY);
        self.writes.collect(&world.domain, action, (before, Row(&self.moved)), &self.tracked);
        self.writes.store_direct(&world.signature, &mut self.next.row);
        if !self.writes.unspoken().is_empty() {
            self.hear(action, drift);
        }
        if self.writes.stray(&world.signature, &self.clock, &self.next.row).is_some() {
            return None;
        }
        for var in self.writes.targets() {
            slice.normalise(&mut self.next.row, var);
        }
        let changed = drift | self.changes(self.writes.targets());
        Some(self.mind.update(&mut self.next, changed))
    }

    /// Evaluates and stores the hearsay effects.
    fn hear(&mut self, action: &D::Action, drift: u64) {
        let world = self.quest.world;
        let mind = Mind { unspoken: self.writes.unspoken(), ..self.mind };
        let changed = drift | self.changes(self.writes.targets());
        mind.update(&mut self.next, changed);
        let heard = self.writes.hear(&world.domain, action, mind.at(&self.next, ViewId::REALITY));
        self.writes.store_hearsay(&world.signature, &mut self.next.row, &heard);
        self.rewind();
    }

    /// The unmet parts of the goal in `next`, or `None` if it is a dead end.
    #[inline]
    fn judge(&self, every_part: bool) -> Option<u32> {
        let Quest { world, goal, slice, .. } = self.quest;
        let formed = |&tracker: &usize| {
            let tracker = &self.mind.summaries.trackers[tracker];
            !self.mind.at(&self.next, tracker.view).read(tracker.var).is_nan()
        };
        if slice.forbidden.iter().any(formed) {
            return None;
        }
        let mut unmet = 0;
        let at = self.mind.at(&self.next, ViewId::REALITY);
        goal.parts(&world.domain, at, count_unmet(every_part, &mut unmet));
        Some(unmet)
    }

    /// Adds `next`, which differs from `now` in what has the bits `changed`, to the brood.
    #[inline]
    fn emit(&mut self, by: usize, changed: u64, brood: &mut Brood<'_>) {
        let Wants { every_part, canonical } = brood.wants;
        // The parent is neither a goal nor a dead end, and so is a child that the goal cannot
        // tell from it.
        let alike = changed & self.mind.summaries.goal_inputs == 0 && !every_part;
        let Some(unmet) = (if alike { Some(1) } else { self.judge(every_part) }) else {
            return brood.discard();
        };
        let variables = self.writes.targets().chain(self.moving.iter().copied()).map(|var| var.0);
        let touched = variables.chain(self.next.touched.iter().copied());
        brood.push(by, unmet, |key| self.layout.write(&self.next, touched, canonical, key));
    }

    #[inline]
    fn allows(&self, candidate: &Move) -> bool {
        let Quest { world, actions, .. } = self.quest;
        !candidate.demands_more || {
            let at = self.mind.at(&self.now, ViewId::REALITY);
            world.domain.precondition(&actions[candidate.action], at, |_, truth| truth.is_true())
        }
    }
}

impl<D: Domain, G: Formula<D>> Space for Summarised<'_, D, G> {
    fn start(&mut self, brood: &mut Brood<'_>) {
        let variables = self.moved.len();
        self.next.row[variables..].fill(NONE);
        self.next.lists.iter_mut().for_each(List::clear);
        for (time, state) in self.quest.lived.rows().enumerate() {
            self.next.row[..variables].copy_from_slice(state);
            self.next.time = Time(time);
            self.mind.update(&mut self.next, EVERYTHING);
            (self.next.touched, self.next.grown) = (Vec::new(), false);
        }
        for &var in &self.stored {
            self.quest.slice.normalise(&mut self.next.row, var);
        }
        let Wants { every_part, canonical } = brood.wants;
        match self.judge(every_part) {
            Some(unmet) => brood.push(0, unmet, |key| {
                self.layout.write(&self.next, 0..self.next.row.len() as u32, canonical, key);
            }),
            None => brood.discard(),
        }
    }

    fn expand(&mut self, key: &[u8], time: Time, brood: &mut Brood<'_>) {
        self.now.time = time;
        self.layout.read(key, &mut self.now);
        self.next.time = Time(self.now.time.0 + 1);
        for var in &self.stored {
            self.moved[var.index()] = self.now.row[var.index()];
            self.next.row[var.index()] = self.now.row[var.index()];
        }
        let variables = self.moved.len();
        self.next.row[variables..].copy_from_slice(&self.now.row[variables..]);
        self.next.lists.clone_from(&self.now.lists);
        self.clock.advance(self.quest.world, &mut self.moved, self.next.time);
        self.clock.copy(&self.moved, &mut self.next.row);
        let drift = ALWAYS | self.changes(self.moving.iter().copied());

        for (position, candidate) in self.quest.slice.moves.iter().enumerate() {
            if !candidate.passes_tests(&self.now.row) {
                continue;
            }
            if !brood.wants_more() {
                return;
            }
            if self.allows(candidate) {
                if let Some(changed) = self.apply(&self.quest.actions[candidate.action], drift) {
                    self.emit(position, changed, brood);
                    self.rewind();
                }
                for var in self.writes.targets() {
                    self.next.row[var.index()] = self.moved[var.index()];
                }
            }
        }
    }

    fn is_symmetric(&self) -> bool {
        self.layout.is_symmetric()
    }
}
