//! Nodes that keep a summary of each belief instead of their history.

use super::frame::{EVERYTHING, Frame, List, Mind};
use super::layout::Layout;
use super::{Estimator, Parent, Quest, Space, count_unmet};
use crate::analysis::{ALWAYS, Move, Need, Operand, Orbit, Summaries, all_pass};
use crate::effects::{Clock, Writes};
use crate::logic::Concrete;
use crate::number::{NONE, same};
use crate::perspective::ViewId;
use crate::search::{Brood, Watch};
use crate::{Domain, Formula, Limit, Row, RuleKind, Time, VarId};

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
    /// The moves that passed the sieve.
    candidates: Vec<usize>,
    now: Frame,
    /// The row of `now` with its variables moved to the state T.
    moved: Vec<f64>,
    /// The successor under construction. Between successors its row is `moved`, and only the
    /// `moving` variables are marked as touched.
    next: Frame,
}

impl<'a, D: Domain, G: Formula<D>> Summarised<'a, D, G> {
    pub fn new(quest: &'a Quest<'a, D, G>, summaries: &'a Summaries, orbits: &[Orbit]) -> Self {
        let signature = &quest.world.signature;
        let needs = quest.slice.needs();
        let stored: Vec<_> = signature.ids().filter(|var| needs[var.index()].is_stored()).collect();
        let moving = stored.iter().filter(|&&var| signature.law(var).kind != RuleKind::Static);
        let mut row = quest.lived.last().to_vec();
        row.resize(summaries.width, NONE);
        let lists = vec![List::new(); summaries.lists];
        let now = Frame { row, lists, time: Time(0), touched: Vec::new(), grown: false };
        Self {
            quest,
            mind: Mind { world: quest.world, summaries, unspoken: &[] },
            layout: Layout::new(signature, quest.slice, summaries, orbits),
            clock: Clock::new(signature),
            writes: Writes::default(),
            tracked: needs.iter().map(Need::is_tracked).collect(),
            moving: moving.copied().collect(),
            stored,
            candidates: Vec::new(),
            moved: now.row.clone(),
            next: now.clone(),
            now,
        }
    }

    /// Builds in `next` the node that the lived history ends in.
    fn begin(&mut self) {
        let (next, variables) = (&mut self.next, self.tracked.len());
        next.row[variables..].fill(NONE);
        next.lists.iter_mut().for_each(List::clear);
        for (time, state) in self.quest.lived.rows().enumerate() {
            next.row[..variables].copy_from_slice(state);
            (next.time, next.grown) = (Time(time), false);
            self.mind.update(next, EVERYTHING);
            next.touched.clear();
        }
        for &var in &self.stored {
            self.quest.slice.normalise(&mut next.row, var);
        }
        next.touched.extend(0..next.row.len() as u32);
        next.grown = true;
    }

    /// Sets `now` to a node and prepares `next`. Gives the bits of what time alone changes.
    #[inline]
    fn load(&mut self, key: &[u8], time: Time) -> u64 {
        let Self { now, next, moved, .. } = self;
        now.time = time;
        self.layout.read(key, now);
        next.time = Time(now.time.0 + 1);
        for var in &self.stored {
            moved[var.index()] = now.row[var.index()];
            next.row[var.index()] = now.row[var.index()];
        }
        let memories = self.tracked.len()..;
        moved[memories.clone()].copy_from_slice(&now.row[memories.clone()]);
        next.row[memories.clone()].copy_from_slice(&now.row[memories]);
        self.clock.advance(self.quest.world, moved, next.time);
        self.clock.copy(moved, &mut next.row);
        next.lists.clone_from(&now.lists);
        next.grown = false;
        next.touched.clear();
        next.touched.extend(self.moving.iter().map(|var| var.0));
        ALWAYS | self.changes(&self.moving)
    }

    /// Takes back all but the first `kept` changes to the row of `next`, and those to its lists.
    #[inline]
    fn rewind(&mut self, kept: usize) {
        let Self { now, next, moved, .. } = self;
        for &position in &next.touched[kept..] {
            next.row[position as usize] = moved[position as usize];
        }
        next.touched.truncate(kept);
        if std::mem::take(&mut next.grown) {
            next.lists.clone_from(&now.lists);
        }
    }

    /// The bit of `var` if it differs between `now` and `next`.
    #[inline]
    fn change(&self, var: VarId) -> u64 {
        let kept = same(self.now.row[var.index()], self.next.row[var.index()]);
        if kept { 0 } else { self.mind.summaries.bits[var.index()] }
    }

    #[inline]
    fn changes(&self, variables: &[VarId]) -> u64 {
        variables.iter().fold(0, |bits, &var| bits | self.change(var))
    }

    #[inline]
    fn allows(&self, candidate: &Move) -> bool {
        let Quest { world, actions, .. } = self.quest;
        candidate.checks.as_ref().map_or_else(
            || {
                let at = self.mind.at(&self.now, ViewId::REALITY);
                world
                    .domain
                    .precondition(&actions[candidate.action], at, |_, truth| truth.is_true())
            },
            |checks| all_pass(checks, &self.now.row),
        )
    }

    /// Writes the variables of `next` from a table, and gives the bits of those that changed.
    #[inline]
    fn copy(&mut self, copies: &[(VarId, Operand)]) -> u64 {
        let mut changed = 0;
        for &(var, source) in copies {
            self.next.row[var.index()] = source.read(&self.moved);
            self.quest.slice.normalise(&mut self.next.row, var);
            self.next.touched.push(var.0);
            changed |= self.change(var);
        }
        changed
    }

    /// As [`copy`](Self::copy), by running the effects of `action`. `None` if they leave a range.
    fn write(&mut self, action: &D::Action, drift: u64) -> Option<u64> {
        let Quest { world, slice, .. } = self.quest;
        let before = self.mind.at(&self.now, ViewId::REALITY);
        self.writes.collect(&world.domain, action, (before, Row(&self.moved)), &self.tracked);
        self.writes.store_direct(&world.signature, &mut self.next.row);
        self.next.touched.extend(self.writes.targets().iter().map(|var| var.0));
        if !self.writes.unspoken().is_empty() {
            let written = self.next.touched.len();
            let mind = Mind { unspoken: self.writes.unspoken(), ..self.mind };
            let changed = drift | self.changes(self.writes.targets());
            mind.update(&mut self.next, changed);
            let heard =
                self.writes.hear(&world.domain, action, mind.at(&self.next, ViewId::REALITY));
            self.writes.store_hearsay(&world.signature, &mut self.next.row, &heard);
            self.rewind(written);
        }
        if self.writes.stray(&world.signature, &self.clock, &self.next.row).is_some() {
            return None;
        }
        for &var in self.writes.targets() {
            slice.normalise(&mut self.next.row, var);
        }
        Some(self.changes(self.writes.targets()))
    }

    /// The unmet parts of the goal in `next`, or `None` if it is a dead end.
    fn judge(&self) -> Option<u32> {
        let Quest { world, goal, slice, .. } = self.quest;
        let formed = |&tracker: &usize| {
            let tracker = &self.mind.summaries.trackers[tracker];
            !self.mind.at(&self.next, tracker.view).read(tracker.var).is_nan()
        };
        if slice.forbidden.iter().any(formed) {
            return None;
        }
        if let Some(checks) = &slice.goal {
            let unmet = checks.iter().filter(|check| !check.passes(&self.next.row));
            return Some(unmet.count() as u32);
        }
        let mut unmet = 0;
        let at = self.mind.at(&self.next, ViewId::REALITY);
        goal.parts(&world.domain, at, count_unmet(&mut unmet));
        Some(unmet)
    }

    /// Finishes `next`, whose variables with the bits `changed` differ from those of `now`, and
    /// adds it to the brood.
    #[inline]
    fn emit(&mut self, by: usize, changed: u64, inherited: u32, brood: &mut Brood<'_>) {
        let changed = self.mind.update(&mut self.next, changed);
        let canonical = brood.canonical;
        // A child that the goal cannot tell from its parent has the same verdict.
        let alike = changed & self.mind.summaries.goal_inputs == 0;
        match if alike { Some(inherited) } else { self.judge() } {
            Some(unmet) => {
                brood.push(by, unmet, |key| self.layout.write(&self.next, canonical, key));
            }
            None => brood.discard(),
        }
    }
}

impl<D: Domain, G: Formula<D>> Space for Summarised<'_, D, G> {
    fn start(&mut self, brood: &mut Brood<'_>) {
        self.begin();
        let canonical = brood.canonical;
        match self.judge() {
            Some(unmet) => {
                brood.push(0, unmet, |key| self.layout.write(&self.next, canonical, key));
            }
            None => brood.discard(),
        }
    }

    fn expand(&mut self, Parent { key, time, unmet }: Parent<'_>, brood: &mut Brood<'_>) {
        let Quest { slice, actions, .. } = self.quest;
        let drift = self.load(key, time);
        let mut candidates = std::mem::take(&mut self.candidates);
        slice.sieve.sift(&self.now.row, &mut candidates);
        for &position in &candidates {
            let candidate = &slice.moves[position];
            if !brood.wants_more() {
                break;
            }
            if !self.allows(candidate) {
                continue;
            }
            let changed = match &candidate.copies {
                Some(copies) if self.clock.is_in_range() => Some(self.copy(copies)),
                _ => self.write(&actions[candidate.action], drift),
            };
            if let Some(changed) = changed {
                self.emit(position, drift | changed, unmet, brood);
            }
            self.rewind(self.moving.len());
        }
        self.candidates = candidates;
    }

    fn estimator(&mut self, orbits: &[Orbit], watch: &Watch<'_>) -> Result<Estimator, Limit> {
        self.begin();
        let mut frame = self.next.clone();
        let mut refresh = |row: &mut Vec<f64>, trackers: &[usize]| {
            std::mem::swap(row, &mut frame.row);
            self.mind.refresh(&mut frame, trackers);
            std::mem::swap(row, &mut frame.row);
        };
        let tables = (&self.quest.world.signature, self.mind.summaries);
        let databases =
            self.quest.slice.databases(tables, (&self.next.row, orbits), &mut refresh, watch)?;
        Ok(Estimator::new(&databases, &self.layout))
    }

    fn is_symmetric(&self) -> bool {
        self.layout.is_symmetric()
    }
}
