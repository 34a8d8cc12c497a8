//! Nodes that keep a frame for the beliefs that have a summary, and a [`Record`] for the others.
//!
//! The frame gives the first part of a key, and with it estimates, dead ends and symmetry.

use super::estimator::Estimator;
use super::expand::Space;
use super::frame::{EVERYTHING, Frame};
use super::layout::Layout;
use super::node::{Parent, Reached};
use super::record::Record;
use super::start::Reduced;
use super::successors::Successors;
use crate::belief::Reader;
use crate::search::analysis::Orbit;
use crate::search::limits::{Halt, Limits};
use crate::task::{Domain, Formula, VarId};

pub(crate) struct Detailed<'a, D: Domain, G, R> {
    reduced: &'a Reduced<'a, D, G>,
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
    pub fn new(reduced: &'a Reduced<'a, D, G>, record: R, orbits: &[Orbit]) -> Self {
        Self {
            reduced,
            record,
            layout: Layout::new(&reduced.task.world.signature, reduced.slice, orbits),
            stored: reduced.stored(),
            now: reduced.start.clone(),
            next: reduced.start.clone(),
            path: Vec::new(),
            frames: Vec::new(),
            candidates: Vec::new(),
            rest: Vec::new(),
        }
    }

    fn load(&mut self, parent: Parent<'_>) -> Result<(), Halt> {
        let variables = self.reduced.slice.needs().len();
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
            let mut frame = self.frames.last().unwrap_or(&self.reduced.start).clone();
            follow(self.reduced, &self.stored, &mut frame, state);
            self.frames.push(frame);
        }
        self.now.clone_from(self.frames.last().unwrap_or(&self.reduced.start));
        Ok(())
    }

    /// Adds the successor, whose frame is `next`.
    fn emit(&mut self, by: usize, cost: f64, successors: &mut Successors<'_>) -> Result<(), Halt> {
        if self.reduced.is_dead_end(&self.next) {
            successors.discard();
            return Ok(());
        }
        self.rest.clear();
        let unmet = self.record.write(self.reduced.task.goal, &mut self.rest)?;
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
        let Reduced { task, slice, .. } = self.reduced;
        self.load(parent)?;
        slice.preconditions.candidates(&self.now.row, &mut self.candidates);
        for position in 0..self.candidates.len() {
            let by = self.candidates[position];
            if successors.wants_more()
                && self.record.extend(&task.actions[slice.moves[by].action])?
            {
                self.next.clone_from(&self.now);
                follow(self.reduced, &self.stored, &mut self.next, self.record.state());
                let cost = self.record.cost_after(slice, parent.cost);
                self.emit(by, cost, successors)?;
            }
        }
        Ok(())
    }
}

/// Takes `frame` one step on, to the real `state`.
#[inline]
fn follow<D: Domain, G>(
    reduced: &Reduced<'_, D, G>,
    stored: &[VarId],
    frame: &mut Frame,
    state: &[f64],
) {
    reduced.set_state(frame, stored, |var| state[var.index()]);
    frame.time.0 += 1;
    frame.touched.clear();
    reduced.tracking().update(frame, EVERYTHING);
}

impl<D: Domain, G: Formula<D>, R: Record<D>> Space for Detailed<'_, D, G, R> {
    fn start(&mut self, successors: &mut Successors<'_>) {
        self.next.clone_from(&self.reduced.start);
        let started = (0..self.record.starts()).try_for_each(|position| {
            self.record.start(position)?;
            self.reduced
                .set_state(&mut self.next, &self.stored, |var| self.record.state()[var.index()]);
            self.emit(position, self.reduced.spent(), successors)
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

    fn estimator(&mut self, orbits: &[Orbit], limits: &Limits<'_>) -> Result<Estimator, Halt> {
        self.reduced.estimator(&self.layout, orbits, limits)
    }

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn needs_paths(&self) -> bool {
        R::NEEDS_PATHS
    }
}
