//! Nodes that keep a summary of each belief instead of their history.

use super::estimator::Estimator;
use super::expand::{SearchTask, Space, count_unmet};
use super::frame::{EVERYTHING, Frame, List};
use super::layout::Layout;
use super::node::Parent;
use super::successors::Successors;
use super::tracking::Tracking;
use crate::belief::ViewId;
use crate::search::analysis::{ALWAYS, Move, Need, Operand, Orbit, Summaries, all_pass};
use crate::search::limits::{Limit, Limits};
use crate::task::{Concrete, Domain, Formula, NONE, RuleKind, Time, VarId};
use crate::transition::{Heard, Hearsay, NextState, Transition};

pub(crate) struct Summarised<'a, D: Domain, G> {
    task: &'a SearchTask<'a, D, G>,
    tracking: Tracking<'a, D>,
    layout: Layout,
    transition: Transition<'a, D>,
    /// The stored variables, and those of them that have a rule.
    stored: Vec<VarId>,
    moving: Vec<VarId>,
    /// The moves that passed the precondition index.
    candidates: Vec<usize>,
    now: Frame,
    /// The row of `now` with its variables moved to the state T.
    moved: Vec<f64>,
    /// The successor under construction. Between successors its row is `moved`, and only the
    /// `moving` variables are marked as touched.
    next: Frame,
}

impl<'a, D: Domain, G: Formula<D>> Summarised<'a, D, G> {
    pub fn new(task: &'a SearchTask<'a, D, G>, summaries: &'a Summaries, orbits: &[Orbit]) -> Self {
        let signature = &task.world.signature;
        let needs = task.slice.needs();
        let stored: Vec<_> = signature.ids().filter(|var| needs[var.index()].is_stored()).collect();
        let moving = stored.iter().filter(|&&var| signature.rule(var).kind != RuleKind::Static);
        let mut row = task.past.last().to_vec();
        row.resize(summaries.width, NONE);
        let lists = vec![List::new(); summaries.lists];
        let now = Frame { row, lists, time: Time(0), touched: Vec::new(), grown: false };
        Self {
            task,
            tracking: Tracking { world: task.world, summaries, unassigned: &[] },
            layout: Layout::new(signature, task.slice, summaries, orbits),
            transition: Transition::new(task.world)
                .tracking(needs.iter().map(Need::is_tracked).collect()),
            moving: moving.copied().collect(),
            stored,
            candidates: Vec::new(),
            moved: now.row.clone(),
            next: now.clone(),
            now,
        }
    }

    /// Builds in `next` the node that the past ends in.
    fn begin(&mut self) {
        let (next, variables) = (&mut self.next, self.task.slice.needs().len());
        next.row[variables..].fill(NONE);
        next.lists.iter_mut().for_each(List::clear);
        for (time, state) in self.task.past.rows().enumerate() {
            next.row[..variables].copy_from_slice(state);
            (next.time, next.grown) = (Time(time), false);
            self.tracking.update(next, EVERYTHING);
            next.touched.clear();
        }
        for &var in &self.stored {
            self.task.slice.normalise(&mut next.row, var);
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
        let memories = self.task.slice.needs().len()..;
        moved[memories.clone()].copy_from_slice(&now.row[memories.clone()]);
        next.row[memories.clone()].copy_from_slice(&now.row[memories]);
        self.transition.begin(moved, next.time);
        self.transition.moved().for_each(|var| next.row[var.index()] = moved[var.index()]);
        next.lists.clone_from(&now.lists);
        next.grown = false;
        next.touched.clear();
        next.touched.extend(self.moving.iter().map(|var| var.0));
        ALWAYS | self.changes(&self.moving)
    }

    /// The bit of `var` if it differs between `now` and `next`.
    #[inline]
    fn change(&self, var: VarId) -> u64 {
        self.tracking.change(&self.now, &self.next, var)
    }

    #[inline]
    fn changes(&self, variables: &[VarId]) -> u64 {
        variables.iter().fold(0, |bits, &var| bits | self.change(var))
    }

    #[inline]
    fn allows(&self, candidate: &Move) -> bool {
        let SearchTask { world, actions, .. } = self.task;
        candidate.checks.as_ref().map_or_else(
            || {
                let at = self.tracking.at(&self.now, ViewId::REALITY);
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
            self.task.slice.normalise(&mut self.next.row, var);
            self.next.touched.push(var.0);
            changed |= self.change(var);
        }
        changed
    }

    /// As [`copy`](Self::copy), by running the effects of `action`. `None` if they leave a range.
    fn write(&mut self, action: &D::Action, changed_by_time: u64) -> Option<u64> {
        let Self { tracking, now, moved, next, transition, .. } = self;
        transition.evaluate(action, tracking.at(now, ViewId::REALITY), moved);
        let mut state = NextFrame { tracking, now, moved, next, changed_by_time };
        let finished = transition.finish(action, &mut state);
        next.touched.extend(transition.written().iter().map(|var| var.0));
        finished.ok()?;
        for &var in transition.written() {
            self.task.slice.normalise(&mut next.row, var);
        }
        Some(self.changes(self.transition.written()))
    }

    /// The unmet parts of the goal in `next`, or `None` if it is a dead end.
    fn count_unmet_parts(&self) -> Option<u32> {
        let SearchTask { world, goal, slice, .. } = self.task;
        let formed = |&tracker: &usize| {
            let tracker = &self.tracking.summaries.trackers[tracker];
            !self.tracking.at(&self.next, tracker.view).read(tracker.var).is_nan()
        };
        if slice.is_goal_false() || slice.forbidden.iter().any(formed) {
            return None;
        }
        if let Some(checks) = &slice.goal {
            let unmet = checks.iter().filter(|check| !check.passes(&self.next.row));
            return Some(unmet.count() as u32);
        }
        let mut unmet = 0;
        let at = self.tracking.at(&self.next, ViewId::REALITY);
        goal.parts(&world.domain, at, count_unmet(&mut unmet));
        Some(unmet)
    }

    /// Finishes `next`, whose variables with the bits `changed` differ from those of `now`, and
    /// adds it to the successors.
    #[inline]
    fn emit(&mut self, by: usize, changed: u64, inherited: u32, successors: &mut Successors<'_>) {
        let changed = self.tracking.update(&mut self.next, changed);
        let canonical = successors.canonical;
        // A child that the goal cannot tell from its parent has the same unmet parts.
        let alike = changed & self.tracking.summaries.goal_inputs == 0;
        match if alike { Some(inherited) } else { self.count_unmet_parts() } {
            Some(unmet) => {
                successors.push(by, unmet, |key| self.layout.write(&self.next, canonical, key));
            }
            None => successors.discard(),
        }
    }
}

impl<D: Domain, G: Formula<D>> Space for Summarised<'_, D, G> {
    fn start(&mut self, successors: &mut Successors<'_>) {
        self.begin();
        let canonical = successors.canonical;
        match self.count_unmet_parts() {
            Some(unmet) => {
                successors.push(0, unmet, |key| self.layout.write(&self.next, canonical, key));
            }
            None => successors.discard(),
        }
    }

    fn expand(&mut self, Parent { key, time, unmet }: Parent<'_>, successors: &mut Successors<'_>) {
        let SearchTask { slice, actions, .. } = self.task;
        let changed_by_time = self.load(key, time);
        let mut candidates = std::mem::take(&mut self.candidates);
        slice.preconditions.candidates(&self.now.row, &mut candidates);
        for &position in &candidates {
            let candidate = &slice.moves[position];
            if !successors.wants_more() {
                break;
            }
            if !self.allows(candidate) {
                continue;
            }
            let changed = match &candidate.copies {
                Some(copies) if self.transition.ends_with_effects() => Some(self.copy(copies)),
                _ => self.write(&actions[candidate.action], changed_by_time),
            };
            if let Some(changed) = changed {
                self.emit(position, changed_by_time | changed, unmet, successors);
            }
            self.next.rewind(self.moving.len(), &self.moved, &self.now.lists);
        }
        self.candidates = candidates;
    }

    fn estimator(&mut self, orbits: &[Orbit], limits: &Limits<'_>) -> Result<Estimator, Limit> {
        self.begin();
        let mut frame = self.next.clone();
        let mut refresh = |row: &mut Vec<f64>, trackers: &[usize]| {
            std::mem::swap(row, &mut frame.row);
            self.tracking.refresh(&mut frame, trackers);
            std::mem::swap(row, &mut frame.row);
        };
        let tables = (&self.task.world.signature, self.tracking.summaries);
        let databases =
            self.task.slice.databases(tables, (&self.next.row, orbits), &mut refresh, limits)?;
        Ok(Estimator::new(&databases, &self.layout))
    }

    fn is_symmetric(&self) -> bool {
        self.layout.is_symmetric()
    }
}

/// A successor, while a step builds it.
struct NextFrame<'a, D> {
    tracking: &'a Tracking<'a, D>,
    now: &'a Frame,
    moved: &'a [f64],
    next: &'a mut Frame,
    changed_by_time: u64,
}

impl<D: Domain> NextState<D> for NextFrame<'_, D> {
    #[inline]
    fn variables(&mut self) -> &mut [f64] {
        &mut self.next.row
    }

    fn hear(&mut self, hearsay: Hearsay<'_, D>) -> Heard {
        let tracking = Tracking { unassigned: hearsay.unassigned(), ..*self.tracking };
        let change = |bits, &var| bits | tracking.change(self.now, self.next, var);
        let changed = hearsay.written().iter().fold(self.changed_by_time, change);
        let kept = self.next.touched.len();
        tracking.update(self.next, changed);
        let heard = hearsay.evaluate(tracking.at(self.next, ViewId::REALITY));
        self.next.rewind(kept, self.moved, &self.now.lists);
        heard
    }
}
