//! Nodes that keep a summary of each belief instead of their history.

use super::estimator::Estimator;
use super::expand::{Space, Survey, count_unmet, list_unmet};
use super::frame::Frame;
use super::goal::GoalTable;
use super::layout::Layout;
use super::node::{Parent, Reached};
use super::start::Start;
use super::successors::Successors;
use super::tracking::Tracking;
use crate::belief::{Roots, ViewId};
use crate::search::analysis::{ALWAYS, Analysis, Assignment, Move, Need, Orbit, Source, Task};
use crate::search::limits::{Halt, Limits, Work};
use crate::task::{Domain, Formula, RuleKind, Time, VarId};
use crate::transition::{Heard, Hearsay, NextState, Refusal, Transition};

pub(crate) struct Summarised<'a, D: Domain, G> {
    start: &'a Start<'a, D, G>,
    task: &'a Task<'a, D, G>,
    analysis: &'a Analysis,
    tracking: Tracking<'a, D>,
    layout: Layout,
    transition: Transition<'a, D>,
    /// The stored variables, and those of them that a rule or a process can move.
    stored: Vec<VarId>,
    moving: Vec<VarId>,
    /// The variables that steps write and a key leaves out. Each step finds them as at the start.
    checked: Vec<VarId>,
    /// The cost of `now`.
    cost: f64,
    /// The moves that passed the precondition index.
    candidates: Vec<usize>,
    /// The bits of all that the goal reads.
    goal_inputs: u64,
    goal: Option<GoalTable<'a>>,
    now: Frame,
    /// The row of `now` with its variables moved to the state T.
    moved: Vec<f64>,
    /// The successor under construction. Between successors its row is `moved`, and only the
    /// `moving` variables are marked as touched.
    next: Frame,
}

impl<'a, D: Domain, G: Formula<D>> Summarised<'a, D, G> {
    pub fn new(
        start @ &Start { task, analysis, .. }: &'a Start<'a, D, G>,
        orbits: &[Orbit],
    ) -> Self {
        let (signature, stored) = (&task.world.signature, start.stored());
        let moves = |&var: &VarId| {
            signature.rule(var).kind != RuleKind::Static
                || analysis.ground.writers[var.index()].happening
        };
        Self {
            start,
            task,
            analysis,
            tracking: start.tracking(),
            layout: Layout::new(signature, analysis, orbits),
            transition: Transition::new(task.world)
                .restricted(analysis.tracked(), &analysis.happenings),
            moving: stored.iter().copied().filter(moves).collect(),
            stored,
            checked: signature
                .ids()
                .filter(|var| analysis.needs()[var.index()] == Need::Checked)
                .collect(),
            cost: 0.0,
            candidates: Vec::with_capacity(analysis.moves.len()),
            goal_inputs: analysis.summaries.goal_inputs.iter().fold(0, |all, own| all | own),
            goal: analysis
                .goal
                .as_ref()
                .map(|own| GoalTable::new(own, &analysis.summaries.goal_inputs)),
            now: start.frame.clone(),
            moved: start.frame.row.clone(),
            next: start.frame.clone(),
        }
    }

    /// Sets `now` to a node and prepares `next`. Gives the bits of what time alone changes.
    #[inline]
    fn load(&mut self, Parent { key, time, cost, .. }: Parent<'_>) -> u64 {
        let Self { now, next, moved, .. } = self;
        now.time = time;
        self.layout.read(key, now);
        next.time = Time(now.time.0 + 1);
        self.cost = cost;
        for var in self.stored.iter().chain(&self.checked) {
            moved[var.index()] = now.row[var.index()];
            next.row[var.index()] = now.row[var.index()];
        }
        let memories = self.analysis.needs().len()..;
        moved[memories.clone()].copy_from_slice(&now.row[memories.clone()]);
        next.row[memories.clone()].copy_from_slice(&now.row[memories]);
        self.transition.begin(self.tracking.at(now, ViewId::REALITY), &now.row, moved, next.time);
        for var in self.transition.moved() {
            // A value out of range has no class. It stands only until a write repairs it.
            if self.task.world.signature.admits(var, moved) {
                self.analysis.normalise(moved, var);
            }
            next.row[var.index()] = moved[var.index()];
        }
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
        let Task { world, actions, .. } = self.task;
        candidate.conditions.as_ref().map_or_else(
            || {
                let at = self.tracking.at(&self.now, ViewId::REALITY);
                world
                    .domain
                    .precondition(&actions[candidate.action], at, |_, truth| truth.is_true())
            },
            |conditions| conditions.iter().all(|own| self.tracking.holds(&self.now, own)),
        )
    }

    /// Writes the variables of `next` from a table, and gives the bits of those that changed.
    /// `None` if a variable ends outside its range.
    #[inline]
    fn assign(&mut self, assignments: &[Assignment]) -> Option<u64> {
        let mut changed = 0;
        let (now, moved, signature) = (&*self.now.row, &*self.moved, &self.task.world.signature);
        for &Assignment { var, bit, source, is_checked } in assignments {
            let mut value = match source {
                Source::Copy(operand) => operand.read(moved),
                Source::Add(amount) => signature.range(var).advance(moved[var.index()], amount),
                Source::Repeat(tracker) => self.tracking.belief(&self.next, tracker),
            };
            if is_checked {
                value = signature.range(var).stored(value);
                signature.range(var).contains(value).then_some(())?;
                value = self.analysis.representative(var, value);
            }
            self.next.set(var.index(), value);
            changed |= if value == now[var.index()] { 0 } else { bit };
        }
        if self.transition.ends_with_effects() {
            return Some(changed);
        }
        let settled = self.transition.settle(&mut self.next.row);
        Some(changed | self.note_writes(settled)?)
    }

    /// Marks what the transition wrote, and gives the bits of what changed if the step applies.
    #[inline]
    fn note_writes(&mut self, finished: Result<(), Refusal>) -> Option<u64> {
        let written = self.transition.written();
        self.next.touched.extend(written.clone().map(|var| var.0));
        finished.ok()?;
        written.clone().for_each(|var| self.analysis.normalise(&mut self.next.row, var));
        Some(written.fold(0, |bits, var| bits | self.change(var)))
    }

    /// As [`assign`](Self::assign), by running the effects of `action`.
    fn write(&mut self, action: &D::Action, changed_by_time: u64) -> Option<u64> {
        let Self { tracking, now, moved, next, transition, .. } = self;
        transition.evaluate(action, tracking.at(now, ViewId::REALITY), moved);
        let mut state = NextFrame { tracking, now, moved, next, changed_by_time };
        let finished = transition.finish(action, &mut state);
        self.note_writes(finished)
    }

    /// The unmet parts of the goal in `next`, or `None` if it is a dead end. If `next` is a
    /// successor, `step` has the bits of what changed and the count of its parent.
    #[inline]
    fn count_unmet_parts(&self, step: Option<(u64, u32)>) -> Option<u32> {
        let Self { task: Task { world, goal, .. }, tracking, now, next, .. } = self;
        (!self.start.is_dead_end(next)).then(|| match (&self.goal, step) {
            (Some(table), Some(step)) => table.recount(tracking, (now, next), step),
            (Some(table), None) => table.count_unmet(tracking, next),
            (None, _) => {
                let reality = tracking.at(next, ViewId::REALITY);
                count_unmet((&world.domain, *goal), &self.analysis.subgoals, reality)
            }
        })
    }

    /// Finishes `next`, whose variables with the bits `changed` differ from those of `now`, and
    /// adds it to the successors.
    #[inline]
    fn emit(&mut self, by: usize, changed: u64, inherited: u32, successors: &mut Successors<'_>) {
        let changed = self.tracking.update(&mut self.next, changed);
        // A successor that the goal cannot tell from its parent has the same unmet parts.
        let alike = changed & self.goal_inputs == 0;
        let unmet = if alike {
            Some(inherited)
        } else {
            self.count_unmet_parts(Some((changed, inherited)))
        };
        self.push(
            by,
            unmet,
            self.analysis.cost_after(self.cost, &self.now.row, &self.next.row),
            successors,
        );
    }

    /// Adds `next`, or only counts it if it is a dead end.
    #[inline]
    fn push(&mut self, by: usize, unmet: Option<u32>, cost: f64, successors: &mut Successors<'_>) {
        let Some(unmet) = unmet else { return successors.discard() };
        let canonical = successors.canonical;
        successors
            .push(Reached { by, unmet, cost }, |key| self.layout.write(&self.next, canonical, key));
    }
}

impl<D: Domain, G: Formula<D>> Space for Summarised<'_, D, G> {
    fn start(&mut self, successors: &mut Successors<'_>) {
        self.next.clone_from(&self.start.frame);
        let Some(Roots { snapshot, .. }) = self.task.roots else {
            return self.push(0, self.count_unmet_parts(None), self.start.spent(), successors);
        };
        self.next.touched = self.stored.iter().map(|var| var.0).collect();
        for (position, &root) in snapshot.graph.roots.iter().enumerate() {
            self.start.set_state(&mut self.next, &self.stored, |var| {
                snapshot.pictures.value(snapshot.graph.picture(root), var)
            });
            self.push(position, self.count_unmet_parts(None), self.start.spent(), successors);
        }
    }

    fn expand(&mut self, parent: Parent<'_>, successors: &mut Successors<'_>) {
        let (analysis, actions, unmet) = (self.analysis, self.task.actions, parent.unmet);
        let changed_by_time = self.load(parent);
        let mut candidates = std::mem::take(&mut self.candidates);
        successors.candidates(&analysis.preconditions, &self.now.row, &mut candidates);
        for &position in &candidates {
            let candidate = &analysis.moves[position];
            if !successors.wants_more() {
                break;
            }
            if !self.allows(candidate) {
                continue;
            }
            let changed = match &candidate.effects {
                Some(assignments) => self.assign(assignments),
                None => self.write(&actions[candidate.action], changed_by_time),
            };
            if let Some(changed) = changed {
                self.emit(position, changed_by_time | changed, unmet, successors);
            }
            self.next.rewind(self.moving.len(), &self.moved, &self.now.lists);
        }
        self.candidates = candidates;
    }

    fn survey(
        &mut self,
        node: Parent<'_>,
        Survey { moves, unmet }: &mut Survey,
    ) -> Result<(), Halt> {
        self.now.time = node.time;
        self.layout.read(node.key, &mut self.now);
        let Self { task: Task { world, goal, .. }, analysis, tracking, now, .. } = &*self;
        analysis.preconditions.candidates(&now.row, moves);
        moves.retain(|&by| self.allows(&analysis.moves[by]));
        match &analysis.goal {
            Some(parts) => unmet.extend(
                (0..)
                    .zip(parts)
                    .filter(|(_, part)| !tracking.holds(now, part))
                    .map(|(number, _)| number),
            ),
            None => list_unmet(
                (&world.domain, *goal),
                &analysis.subgoals,
                tracking.at(now, ViewId::REALITY),
                unmet,
            ),
        }
        Ok(())
    }

    fn estimator<'s>(
        &'s mut self,
        orbits: &'s [Orbit],
        limits: &'s Limits<'_>,
    ) -> Work<'s, Result<Estimator, Halt>> {
        Box::pin(self.start.estimator(&self.layout, orbits, limits))
    }

    fn layout(&self) -> &Layout {
        &self.layout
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
        // A target that had no value before changes too, since no one observes it now.
        let unassigned =
            hearsay.unassigned().iter().map(|var| tracking.summaries.bits[var.index()]);
        let changed = hearsay
            .written()
            .iter()
            .fold(unassigned.fold(self.changed_by_time, |all, bit| all | bit), change);
        let kept = self.next.touched.len();
        tracking.update(self.next, changed);
        let heard = hearsay.evaluate(tracking.at(self.next, ViewId::REALITY));
        self.next.rewind(kept, self.moved, &self.now.lists);
        heard
    }
}
