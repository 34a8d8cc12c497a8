//! Nodes that keep a summary of each belief instead of their history.

use std::ops::Range;

use super::expand::{Space, Survey};
use super::node::{Parent, Reached};
use super::setup::SpaceSetup;
use super::successors::Successors;
use super::summaries::Tracking;
use crate::belief::{Roots, ViewId};
use crate::code::{Action, Heard};
use crate::search::analysis::{Analysis, Assignment, EffectTable, Move, Need, Source, Task};
use crate::search::keys::{Frame, Layout};
use crate::search::limits::Halt;
use crate::search::symmetry::{Colouring, Symmetries};
use crate::task::{MoveId, RuleKind, Time, VarId};
use crate::transition::{Hearsay, NextState, Refusal, Transition};

pub(crate) struct Summarised<'a> {
    start: &'a SpaceSetup<'a>,
    task: &'a Task<'a>,
    analysis: &'a Analysis,
    tracking: Tracking<'a>,
    layout: Layout,
    transition: Transition<'a>,
    /// The stored variables that a rule or a process can move.
    moving: Vec<VarId>,
    /// The positions of a row that steps write. Each step finds those that a key leaves out as at the
    /// start.
    written: Vec<Range<usize>>,
    /// The cost of `now`.
    cost: f64,
    /// The moves that passed the precondition index.
    candidates: Vec<MoveId>,
    now: Frame,
    /// The row of `now` with its variables moved to the state T.
    moved: Vec<f64>,
    /// The successor under construction. Between successors its row is `moved`, and only the
    /// `moving` variables are marked as touched.
    next: Frame,
}

impl<'a> Summarised<'a> {
    pub fn new(
        start @ &SpaceSetup { task, analysis, .. }: &'a SpaceSetup<'a>,
        symmetries: &Symmetries,
    ) -> Self {
        let (signature, needs) = (&task.world.signature, analysis.needs());
        let written: Vec<_> = (0..analysis.summaries.width)
            .filter(|&position| needs.get(position).is_none_or(Need::is_tracked))
            .collect();
        let moves = |&var: &VarId| {
            signature.rule(var).kind != RuleKind::Static
                || analysis.ground.writers[var.index()].happening
        };
        Self {
            start,
            task,
            analysis,
            tracking: start.tracking(),
            layout: Layout::new(signature, analysis, symmetries),
            transition: start.transition(),
            moving: start.stored().into_iter().filter(moves).collect(),
            written: written
                .chunk_by(|a, b| a + 1 == *b)
                .map(|run| run[0]..run[0] + run.len())
                .collect(),
            cost: 0.0,
            candidates: Vec::with_capacity(analysis.moves.len()),
            now: start.frame.clone(),
            moved: start.frame.row.clone(),
            next: start.frame.clone(),
        }
    }

    /// Sets `now` to a node and prepares `next`.
    #[inline]
    fn load(&mut self, Parent { key, time, cost, .. }: Parent<'_>) {
        let Self { now, next, moved, .. } = self;
        now.time = time;
        self.layout.read(key, now);
        next.time = Time(now.time.0 + 1);
        self.cost = cost;
        for run in &self.written {
            moved[run.clone()].copy_from_slice(&now.row[run.clone()]);
            next.row[run.clone()].copy_from_slice(&now.row[run.clone()]);
        }
        self.transition.begin(
            self.tracking.at(now, ViewId::REALITY).view(),
            &now.row,
            moved,
            next.time,
        );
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
    }

    #[inline]
    fn allows(&self, candidate: &Move) -> bool {
        let Task { world, actions, .. } = *self.task;
        candidate.conditions.as_ref().map_or_else(
            || {
                world.code.allows(
                    actions.get(candidate.action),
                    self.tracking.at(&self.now, ViewId::REALITY).view(),
                )
            },
            |conditions| conditions.iter().all(|own| self.tracking.holds(&self.now, own)),
        )
    }

    /// Writes the variables of `next` from a table. `None` if one ends outside its range.
    #[inline]
    fn assign(&mut self, EffectTable { constants, others }: &EffectTable) -> Option<()> {
        let (moved, signature) = (&*self.moved, &self.task.world.signature);
        constants.iter().for_each(|&(var, value)| self.next.set(var.index(), value));
        for &Assignment { var, ref when, source, is_checked } in others {
            if when.as_ref().is_some_and(|when| !self.tracking.holds(&self.now, when)) {
                continue;
            }
            let mut value = match source {
                Source::Copy(operand) => operand.read(moved),
                Source::Add(amount) => signature.range(var).advance(moved[var.index()], amount),
                Source::Repeat(tracker) => self.tracking.belief(&self.next, tracker),
            };
            if is_checked {
                value = signature.range(var).stored(value);
                if !signature.range(var).contains(value) {
                    return None;
                }
                value = self.analysis.representative(var, value);
            }
            self.next.set(var.index(), value);
        }
        if self.transition.ends_with_effects() {
            return Some(());
        }
        let settled = self.transition.settle(&mut self.next.row);
        self.note_writes(settled)
    }

    /// Marks what the transition wrote. `None` if the step does not apply.
    #[inline]
    fn note_writes(&mut self, finished: Result<(), Refusal>) -> Option<()> {
        let written = self.transition.written();
        self.next.touched.extend(written.clone().map(|var| var.0));
        finished.ok()?;
        written.for_each(|var| self.analysis.normalise(&mut self.next.row, var));
        Some(())
    }

    /// As [`assign`](Self::assign), by running the effects of `action`.
    fn write(&mut self, action: &Action) -> Option<()> {
        let Self { tracking, now, moved, next, transition, .. } = self;
        transition.evaluate(&[action], tracking.at(now, ViewId::REALITY).view(), moved);
        let finished = transition.finish(&[action], &mut NextFrame { tracking, now, moved, next });
        self.note_writes(finished)
    }

    /// The unmet parts of the goal in `next`, or `None` if it is a dead end.
    fn count_unmet_parts(&self) -> Option<u32> {
        let Self { analysis, tracking, next, .. } = self;
        (!self.start.is_dead_end(next)).then(|| match &analysis.goal {
            Some(parts) => tracking.unmet(parts, next).count() as u32,
            None => self.start.parts().count_unmet(tracking.at(next, ViewId::REALITY).view()),
        })
    }

    /// Finishes `next`, whose variables have been written, and adds it to the successors.
    #[inline]
    fn emit(&mut self, by: MoveId, inherited: u32, successors: &mut Successors<'_>) {
        self.tracking.update(&mut self.next, &self.now.row, &[]);
        let Self { analysis, tracking, now, next, .. } = &*self;
        let concerned = analysis.summaries.goal_readers.of_step(&now.row, &next.row, &next.touched);
        let unmet = match &analysis.goal {
            _ if concerned.is_empty() => Some(inherited),
            Some(parts) => (!self.start.is_dead_end(next))
                .then(|| tracking.recount(parts, now, next, &concerned, inherited)),
            None => self.count_unmet_parts(),
        };
        self.push(by, unmet, analysis.cost_after(self.cost, &now.row, &next.row), successors);
    }

    /// Adds `next`, or only counts it if it is a dead end.
    #[inline]
    fn push(&mut self, by: MoveId, unmet: Option<u32>, cost: f64, successors: &mut Successors<'_>) {
        let Some(unmet) = unmet else { return successors.discard() };
        let canonical = successors.canonical;
        successors
            .push(Reached { by, unmet, cost }, |key| self.layout.write(&self.next, canonical, key));
    }
}

impl Space for Summarised<'_> {
    fn start(&mut self, successors: &mut Successors<'_>) {
        self.next.clone_from(&self.start.frame);
        let Some(Roots { snapshot, .. }) = self.task.roots else {
            return self.push(MoveId(0), self.count_unmet_parts(), self.start.spent(), successors);
        };
        let stored = self.start.stored();
        self.next.touched = stored.iter().map(|var| var.0).collect();
        for (position, &root) in snapshot.graph.roots.iter().enumerate() {
            self.start.set_state(&mut self.next, &stored, |var| {
                snapshot.pictures.value(snapshot.graph.picture(root), var)
            });
            self.push(
                MoveId::new(position),
                self.count_unmet_parts(),
                self.start.spent(),
                successors,
            );
        }
    }

    fn expand(&mut self, parent: Parent<'_>, successors: &mut Successors<'_>) {
        let (analysis, actions, unmet) = (self.analysis, self.task.actions, parent.unmet);
        self.load(parent);
        let mut candidates = std::mem::take(&mut self.candidates);
        successors.candidates(&analysis.preconditions, &self.now.row, &mut candidates);
        for &position in &candidates {
            let candidate = &analysis.moves[position.index()];
            if !successors.wants_more() {
                break;
            }
            if !self.allows(candidate) {
                continue;
            }
            let written = match &candidate.effects {
                Some(table) => self.assign(table),
                None => self.write(actions.get(candidate.action)),
            };
            if written.is_some() {
                self.emit(position, unmet, successors);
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
        let Self { analysis, tracking, now, .. } = &*self;
        analysis.preconditions.candidates(&now.row, moves);
        moves.retain(|&by| self.allows(&analysis.moves[by.index()]));
        match &analysis.goal {
            Some(parts) => unmet.extend(tracking.unmet(parts, now)),
            None => self.start.parts().list_unmet(tracking.at(now, ViewId::REALITY).view(), unmet),
        }
        Ok(())
    }

    fn colourings(&mut self) -> Vec<&mut Colouring> {
        self.layout.colourings()
    }

    fn layout(&self) -> &Layout {
        &self.layout
    }
}

/// A successor, while a step builds it.
struct NextFrame<'a> {
    tracking: &'a Tracking<'a>,
    now: &'a Frame,
    moved: &'a [f64],
    next: &'a mut Frame,
}

impl NextState for NextFrame<'_> {
    #[inline]
    fn variables(&mut self) -> &mut [f64] {
        &mut self.next.row
    }

    fn hear(&mut self, hearsay: Hearsay<'_>) -> Heard {
        let tracking = Tracking { unassigned: hearsay.unassigned(), ..*self.tracking };
        let kept = self.next.touched.len();
        tracking.update(self.next, &self.now.row, hearsay.written());
        let heard = hearsay.evaluate(tracking.at(self.next, ViewId::REALITY).view());
        self.next.rewind(kept, self.moved, &self.now.lists);
        heard
    }
}
