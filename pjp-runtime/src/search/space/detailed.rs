//! Nodes that keep a frame for the beliefs that have a summary, and a [`Record`] for the others.
//!
//! The frame gives the first part of a key, and with it estimates, dead ends and symmetry.

use super::expand::{Space, Survey};
use super::node::{Parent, Reached};
use super::record::Record;
use super::setup::SpaceSetup;
use super::successors::Successors;
use crate::belief::Reader;
use crate::search::keys::{Frame, Layout};
use crate::search::limits::Halt;
use crate::search::symmetry::{Colouring, Equivalences};
use crate::task::{Domain, Formula, VarId};

pub(crate) struct Detailed<'a, D: Domain, G, R> {
    start: &'a SpaceSetup<'a, D, G>,
    record: R,
    layout: Layout,
    stored: Vec<VarId>,
    now: Frame,
    next: Frame,
    /// If nodes are rebuilt from paths: the last path, and the frame after each of its moves.
    path: Vec<u32>,
    frames: Vec<Frame>,
    candidates: Vec<usize>,
    rest: Vec<u8>,
}

impl<'a, D: Domain, G: Formula<D>, R: Record<D>> Detailed<'a, D, G, R> {
    pub fn new(start: &'a SpaceSetup<'a, D, G>, record: R, equivalences: &Equivalences) -> Self {
        Self {
            start,
            record,
            layout: Layout::new(&start.task.world.signature, start.analysis, equivalences),
            stored: start.stored(),
            now: start.frame.clone(),
            next: start.frame.clone(),
            path: Vec::new(),
            frames: Vec::new(),
            candidates: Vec::new(),
            rest: Vec::new(),
        }
    }

    fn load(&mut self, parent: Parent<'_>) -> Result<(), Halt> {
        let variables = self.start.analysis.needs().len();
        if !R::NEEDS_PATHS {
            self.now.time = parent.time;
            let rest = self.layout.read(parent.key, &mut self.now);
            return self.record.load(
                Parent { time: self.now.time, ..parent },
                &self.now.row[..variables],
                rest,
            );
        }
        self.record.load(parent, &[], Reader(&[]))?;
        let shared = self.path.iter().zip(parent.path).take_while(|(a, b)| a == b).count();
        parent.path.clone_into(&mut self.path);
        self.frames.truncate(shared);
        for state in self.record.states().skip(shared) {
            let mut frame = self.frames.last().unwrap_or(&self.start.frame).clone();
            follow(self.start, &self.stored, &mut frame, state);
            self.frames.push(frame);
        }
        self.now.clone_from(self.frames.last().unwrap_or(&self.start.frame));
        Ok(())
    }

    /// Adds the successor, whose frame is `next`.
    fn emit(&mut self, by: usize, cost: f64, successors: &mut Successors<'_>) -> Result<(), Halt> {
        if self.start.is_dead_end(&self.next) {
            successors.discard();
            return Ok(());
        }
        self.rest.clear();
        let unmet = self.record.write(&self.start.parts(), &mut self.rest)?;
        let canonical = successors.canonical;
        self.next.touch_everything();
        successors.push(Reached { by, unmet, cost }, |key| {
            self.layout.write(&self.next, canonical, key);
            key.extend_from_slice(&self.rest);
        });
        Ok(())
    }

    fn try_expand(
        &mut self,
        parent: Parent<'_>,
        successors: &mut Successors<'_>,
    ) -> Result<(), Halt> {
        let SpaceSetup { task, analysis, .. } = self.start;
        self.load(parent)?;
        successors.candidates(&analysis.preconditions, &self.now.row, &mut self.candidates);
        for position in 0..self.candidates.len() {
            let by = self.candidates[position];
            if successors.wants_more()
                && self.record.extend(&task.actions[analysis.moves[by].action])?
            {
                if successors.canonical {
                    self.record.rename()?;
                }
                self.next.clone_from(&self.now);
                follow(self.start, &self.stored, &mut self.next, self.record.state());
                let cost = self.record.cost_after(analysis, parent.cost);
                self.emit(by, cost, successors)?;
            }
        }
        Ok(())
    }
}

/// Takes `frame` one step on, to the real `state`.
#[inline]
fn follow<D: Domain, G>(
    start: &SpaceSetup<'_, D, G>,
    stored: &[VarId],
    frame: &mut Frame,
    state: &[f64],
) {
    start.set_state(frame, stored, |var| state[var.index()]);
    frame.time.0 += 1;
    frame.touched.clear();
    start.tracking().refresh(frame, 0..start.analysis.summaries.trackers.len());
}

impl<D: Domain, G: Formula<D>, R: Record<D>> Space for Detailed<'_, D, G, R> {
    fn start(&mut self, successors: &mut Successors<'_>) {
        self.next.clone_from(&self.start.frame);
        let started = (0..self.record.starts()).try_for_each(|position| {
            self.record.start(position)?;
            if successors.canonical {
                self.record.rename()?;
            }
            self.start
                .set_state(&mut self.next, &self.stored, |var| self.record.state()[var.index()]);
            self.emit(position, self.start.spent(), successors)
        });
        if let Err(halt) = started {
            successors.fail(halt);
        }
    }

    fn expand(&mut self, parent: Parent<'_>, successors: &mut Successors<'_>) {
        successors.shared = self.record.bytes();
        if let Err(halt) = self.try_expand(parent, successors) {
            successors.fail(halt);
        }
    }

    fn survey(
        &mut self,
        node: Parent<'_>,
        Survey { moves, unmet }: &mut Survey,
    ) -> Result<(), Halt> {
        let SpaceSetup { task, analysis, .. } = self.start;
        self.load(node)?;
        analysis.preconditions.candidates(&self.now.row, moves);
        moves.retain(|&by| self.record.may_apply(&task.actions[analysis.moves[by].action]));
        self.record.list_unmet(&self.start.parts(), unmet);
        Ok(())
    }

    fn colourings(&mut self) -> Vec<&mut Colouring> {
        self.layout.colourings().into_iter().chain(self.record.colourings()).collect()
    }

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn needs_paths(&self) -> bool {
        R::NEEDS_PATHS
    }
}
