//! A record that is the graph of the present pictures.

use super::goal::Parts;
use super::node::Parent;
use super::record::Record;
use crate::belief::{Arrival, PictureTree, Reader, Scratch, TreeReader, TreeShape, Unanswered};
use crate::search::analysis::Analysis;
use crate::search::limits::Halt;
use crate::task::{Domain, Formula, Time, VarId};
use crate::transition::{Heard, Hearsay, NextState, Transition};
use crate::world::World;

pub(crate) struct PictureRecord<'a, D> {
    world: &'a World<D>,
    shape: TreeShape<'a>,
    start: &'a PictureTree,
    transition: Transition<'a, D>,
    now: PictureTree,
    next: PictureTree,
    /// The state T, and the state that is being built from it.
    moved: Vec<f64>,
    state: Vec<f64>,
    scratch: Scratch,
}

impl<'a, D: Domain> PictureRecord<'a, D> {
    pub fn new(
        world: &'a World<D>,
        analysis: &'a Analysis,
        shape: TreeShape<'a>,
        start: &'a PictureTree,
    ) -> Self {
        Self {
            world,
            shape,
            start,
            transition: Transition::new(world).restricted(analysis.tracked(), &analysis.happenings),
            now: start.clone(),
            next: start.clone(),
            moved: Vec::new(),
            state: Vec::new(),
            scratch: Scratch::default(),
        }
    }

    #[inline]
    fn before(&self) -> TreeReader<'_, D> {
        TreeReader { world: self.world, shape: self.shape, graph: &self.now, unassigned: &[] }
    }
}

impl<D: Domain> Record<D> for PictureRecord<'_, D> {
    const NEEDS_PATHS: bool = false;

    fn start(&mut self, _: usize) -> Result<(), Halt> {
        self.next.clone_from(self.start);
        Ok(())
    }

    #[inline]
    fn load(
        &mut self,
        parent: Parent<'_>,
        state: &[f64],
        mut rest: Reader<'_>,
    ) -> Result<(), Halt> {
        let Self { world, shape, .. } = *self;
        self.now.read(shape, (state, parent.time), &mut rest);
        state.clone_into(&mut self.moved);
        let before = TreeReader { world, shape, graph: &self.now, unassigned: &[] };
        self.transition.begin(before.reality(), state, &mut self.moved, Time(parent.time.0 + 1));
        Ok(())
    }

    #[inline]
    fn may_apply(&self, action: &D::Action) -> bool {
        self.world.domain.precondition(action, self.before().reality(), |_, truth| truth.is_true())
    }

    fn list_unmet(&mut self, goal: &Parts<'_, D, impl Formula<D>>, unmet: &mut Vec<u32>) {
        goal.list_unmet(self.before().reality(), unmet);
    }

    #[inline]
    fn extend(&mut self, action: &D::Action) -> Result<bool, Halt> {
        let Self { world, shape, .. } = *self;
        let before = TreeReader { world, shape, graph: &self.now, unassigned: &[] };
        if !self.may_apply(action) {
            return Ok(false);
        }
        self.transition.evaluate(action, before.reality(), &self.moved);
        self.state.clone_from(&self.moved);
        let (next, scratch) = (&mut self.next, &mut self.scratch);
        let mut building =
            NextGraph { before, next, state: &mut self.state, scratch, closed: Ok(()) };
        let finished = self.transition.finish(action, &mut building);
        building.closed?;
        if finished.is_ok() {
            building.advance(&[])?;
        }
        Ok(finished.is_ok())
    }

    #[inline]
    fn cost_after(&self, analysis: &Analysis, so_far: f64) -> f64 {
        analysis.cost_after(so_far, self.now.state(), self.next.state())
    }

    #[inline]
    fn state(&self) -> &[f64] {
        self.next.state()
    }

    #[inline]
    fn write(
        &mut self,
        goal: &Parts<'_, D, impl Formula<D>>,
        key: &mut Vec<u8>,
    ) -> Result<u32, Halt> {
        let Self { world, shape, .. } = *self;
        self.next.write(shape, key);
        let after = TreeReader { world, shape, graph: &self.next, unassigned: &[] };
        Ok(goal.count_unmet(after.reality()))
    }
}

/// A successor, while a step builds it.
struct NextGraph<'a, D> {
    before: TreeReader<'a, D>,
    next: &'a mut PictureTree,
    state: &'a mut [f64],
    scratch: &'a mut Scratch,
    closed: Result<(), Unanswered>,
}

impl<D: Domain> NextGraph<'_, D> {
    #[inline]
    fn advance(&mut self, unassigned: &[VarId]) -> Result<(), Unanswered> {
        let TreeReader { world, shape, graph, .. } = self.before;
        self.next.clone_from(graph);
        self.next.advance(world, shape, Arrival { state: self.state, unassigned }, self.scratch)
    }
}

impl<D: Domain> NextState<D> for NextGraph<'_, D> {
    #[inline]
    fn variables(&mut self) -> &mut [f64] {
        self.state
    }

    fn hear(&mut self, hearsay: Hearsay<'_, D>) -> Heard {
        let unassigned = hearsay.unassigned();
        self.closed = self.advance(unassigned);
        hearsay.evaluate(TreeReader { graph: self.next, unassigned, ..self.before }.reality())
    }
}
