//! Steps from one tree of pictures to the next.

use super::reader::TreeReader;
use super::structure::{Arrival, PictureTree, TreeShape};
use crate::belief::model::{Applied, BeliefModel, Encoded, StepInput};
use crate::belief::semantics::Scratch;
use crate::belief::unanswered::Unanswered;
use crate::code::{Heard, View};
use crate::task::{Time, VarId};
use crate::transition::{Hearsay, NextState, Transition};
use crate::world::World;

/// The [`BeliefModel`] whose situations are trees of one shape.
pub(crate) struct TreeModel<'a> {
    world: &'a World,
    shape: TreeShape<'a>,
    start: &'a PictureTree,
    transition: Transition<'a>,
    /// The state T, and the state that is being built from it.
    moved: Vec<f64>,
    state: Vec<f64>,
    scratch: Scratch,
}

impl<'a> TreeModel<'a> {
    pub fn new(transition: Transition<'a>, shape: TreeShape<'a>, start: &'a PictureTree) -> Self {
        Self {
            world: transition.world,
            shape,
            start,
            transition,
            moved: Vec::new(),
            state: Vec::new(),
            scratch: Scratch::default(),
        }
    }

    #[inline]
    fn reader<'t>(&self, tree: &'t PictureTree) -> TreeReader<'t>
    where
        'a: 't,
    {
        TreeReader { world: self.world, shape: self.shape, tree, unassigned: &[] }
    }
}

impl BeliefModel for TreeModel<'_> {
    type Situation = PictureTree;

    const KEY_IS_WHOLE: bool = true;

    fn start(&mut self, _: Option<usize>) -> Result<PictureTree, Unanswered> {
        Ok(self.start.clone())
    }

    #[inline]
    fn prepare(&mut self, from: &PictureTree) -> Result<(), Unanswered> {
        from.state().clone_into(&mut self.moved);
        self.transition.begin(
            self.reader(from).reality(),
            from.state(),
            &mut self.moved,
            Time(from.states),
        );
        Ok(())
    }

    #[inline]
    fn step(
        &mut self,
        from: &PictureTree,
        StepInput { actions, precondition, cost }: StepInput<'_, impl Fn(View<'_>) -> bool>,
        into: &mut PictureTree,
    ) -> Result<Option<Applied>, Unanswered> {
        let before = self.reader(from);
        if !precondition(before.reality()) {
            return Ok(None);
        }
        self.transition.evaluate(actions, before.reality(), &self.moved);
        self.state.clone_from(&self.moved);
        let mut next = NextTree {
            before,
            tree: into,
            state: &mut self.state,
            scratch: &mut self.scratch,
            answered: Ok(()),
        };
        let finished = self.transition.finish(actions, &mut next);
        next.answered?;
        if finished.is_err() {
            return Ok(None);
        }
        next.advance(&[])?;
        Ok(Some(Applied { cost: cost.map_or(0.0, |cost| cost(from.state(), into.state())) }))
    }

    #[inline]
    fn view(
        &mut self,
        situation: &PictureTree,
        mut ask: impl FnMut(View<'_>),
    ) -> Result<(), Unanswered> {
        ask(self.reader(situation).reality());
        Ok(())
    }

    #[inline]
    fn state<'s>(&'s self, situation: &'s PictureTree) -> &'s [f64] {
        situation.state()
    }

    #[inline]
    fn encode(&mut self, situation: &PictureTree, key: &mut Vec<u8>) {
        situation.write(self.shape, key);
    }

    #[inline]
    fn decode(&mut self, Encoded { state, time, mut key }: Encoded<'_>, into: &mut PictureTree) {
        into.read(self.shape, state, time, &mut key);
    }
}

/// The next tree, while a step builds it.
struct NextTree<'a> {
    before: TreeReader<'a>,
    tree: &'a mut PictureTree,
    state: &'a mut [f64],
    scratch: &'a mut Scratch,
    answered: Result<(), Unanswered>,
}

impl NextTree<'_> {
    #[inline]
    fn advance(&mut self, unassigned: &[VarId]) -> Result<(), Unanswered> {
        let TreeReader { world, shape, tree, .. } = self.before;
        self.tree.clone_from(tree);
        self.tree.advance(world, shape, Arrival { state: self.state, unassigned }, self.scratch)
    }
}

impl NextState for NextTree<'_> {
    #[inline]
    fn variables(&mut self) -> &mut [f64] {
        self.state
    }

    fn hear(&mut self, hearsay: Hearsay<'_>) -> Heard {
        let unassigned = hearsay.unassigned();
        self.answered = self.advance(unassigned);
        hearsay.evaluate(TreeReader { tree: self.tree, unassigned, ..self.before }.reality())
    }
}
