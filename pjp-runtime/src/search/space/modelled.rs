//! Nodes that keep a frame for the beliefs that have a summary, and a situation of a [`BeliefModel`] for the
//! others.
//!
//! The situation answers every formula. The frame gives the first part of a key, and with it estimates, dead
//! ends and symmetry.

use super::expand::{Space, Survey};
use super::node::{Parent, Reached};
use super::setup::SpaceSetup;
use super::successors::Successors;
use crate::belief::{
    Applied, BeliefModel, Encoded, ForestModel, GraphModel, GraphSituation, HistoryModel, Roots,
    StepInput, TreeModel, Unanswered, put,
};
use crate::code::View;
use crate::search::analysis::BeliefKey;
use crate::search::keys::{Frame, Layout};
use crate::search::limits::Halt;
use crate::search::symmetry::{Colouring, GraphRenaming, Symmetries};
use crate::task::{Concrete, MoveId, Signature, VarId};

/// What of a situation goes into a key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Merging {
    /// All that the model encodes. Nodes with one key have the same futures.
    Exact,
    /// The present beliefs in place of a trail. Nodes with one key may differ later, so a search can miss a plan.
    Inexact,
}

/// A model in whose situations interchangeable objects may be put in order.
pub(super) trait Rename: BeliefModel {
    fn rename(
        &mut self,
        _: &mut Self::Situation,
        _: &mut GraphRenaming,
        _: &Signature,
    ) -> Result<(), Unanswered> {
        Ok(())
    }
}

impl Rename for HistoryModel<'_> {}

impl Rename for TreeModel<'_> {}
impl Rename for ForestModel<'_> {}

impl Rename for GraphModel<'_> {
    fn rename(
        &mut self,
        situation: &mut GraphSituation,
        renaming: &mut GraphRenaming,
        signature: &Signature,
    ) -> Result<(), Unanswered> {
        match renaming.permutation(&situation.graph, self.pictures(), signature) {
            Some(permutation) => self.permute(situation, &permutation),
            None => Ok(()),
        }
    }
}

/// A node as it is worked on.
#[derive(Clone)]
struct Node<S> {
    situation: S,
    frame: Frame,
}

pub(super) struct ModelSpace<'a, M: BeliefModel> {
    setup: &'a SpaceSetup<'a>,
    model: M,
    merging: Merging,
    renamings: Vec<GraphRenaming>,
    layout: Layout,
    /// The variables that are part of a key.
    stored: Vec<VarId>,
    /// The node to expand is the last of these. If a key cannot be decoded, they are the start and the node
    /// after each move of `path`.
    nodes: Vec<Node<M::Situation>>,
    path: Vec<MoveId>,
    next: Node<M::Situation>,
    candidates: Vec<MoveId>,
    encoded: Vec<u8>,
}

impl<'a, M: Rename> ModelSpace<'a, M> {
    pub fn new(
        setup: &'a SpaceSetup<'a>,
        mut model: M,
        symmetries: &Symmetries,
        merging: Merging,
    ) -> Self {
        let situation = model.start(None).expect("the whole start is only copied");
        let start = Node { situation, frame: setup.frame.clone() };
        Self {
            setup,
            model,
            merging,
            renamings: Vec::new(),
            layout: Layout::new(setup.task.signature, setup.analysis, symmetries),
            stored: setup.stored(),
            nodes: vec![start.clone()],
            path: Vec::new(),
            next: start,
            candidates: Vec::new(),
            encoded: Vec::new(),
        }
    }

    pub fn with_renamings(self, renamings: Vec<GraphRenaming>) -> Self {
        Self { renamings, ..self }
    }

    fn now(&self) -> &Node<M::Situation> {
        &self.nodes[self.nodes.len() - 1]
    }

    /// Makes `parent` the node to expand.
    fn load(&mut self, parent: Parent<'_>) -> Result<(), Halt> {
        if M::KEY_IS_WHOLE {
            let Node { situation, frame } = &mut self.nodes[0];
            frame.time = parent.time;
            let key = self.layout.read(parent.key, frame);
            let state = &frame.row[..self.setup.analysis.needs().len()];
            self.model.decode(Encoded { state, time: frame.time, key }, situation);
            return Ok(());
        }
        let shared = self.path.iter().zip(parent.path).take_while(|(a, b)| a == b).count();
        self.path.truncate(shared);
        self.nodes.truncate(shared + 1);
        for &by in &parent.path[shared..] {
            self.prepare()?;
            self.step(by)?.ok_or(Halt::Inconsistent)?;
            self.follow();
            self.nodes.push(self.next.clone());
            self.path.push(by);
        }
        Ok(())
    }

    fn prepare(&mut self) -> Result<(), Unanswered> {
        self.model.prepare(&self.nodes[self.nodes.len() - 1].situation)
    }

    /// Builds the situation of `next` by the move at the position `by`.
    #[inline]
    fn step(&mut self, by: MoveId) -> Result<Option<Applied>, Unanswered> {
        let SpaceSetup { task, analysis, .. } = *self.setup;
        let action = task.actions.get(analysis.moves[by.index()].action);
        let input = StepInput {
            actions: &[action],
            precondition: |at: View<'_>| task.world.code.allows(action, at),
            cost: Some(&|before, after| analysis.cost_after(0.0, before, after)),
        };
        self.model.step(
            &self.nodes[self.nodes.len() - 1].situation,
            input,
            &mut self.next.situation,
        )
    }

    fn rename(&mut self) -> Result<(), Unanswered> {
        let signature = self.setup.task.signature;
        self.renamings.iter_mut().try_for_each(|renaming| {
            self.model.rename(&mut self.next.situation, renaming, signature)
        })
    }

    /// Builds the frame of `next`, whose situation is one step from the node to expand.
    #[inline]
    fn follow(&mut self) {
        let (Node { situation, frame }, setup) = (&mut self.next, self.setup);
        let state = self.model.state(situation);
        frame.clone_from(&self.nodes[self.nodes.len() - 1].frame);
        setup.set_state(frame, &self.stored, |var| state[var.index()]);
        frame.time.0 += 1;
        frame.touched.clear();
        setup.tracking().refresh(frame, setup.analysis.summaries.ids());
    }

    /// Adds `next` to the successors.
    fn emit(&mut self, by: MoveId, cost: f64, successors: &mut Successors<'_>) -> Result<(), Halt> {
        let Self { setup, model, next: Node { situation, frame }, encoded, .. } = self;
        if setup.is_dead_end(frame) {
            successors.discard();
            return Ok(());
        }
        let present = match &setup.analysis.belief_key {
            BeliefKey::Trail(trail) if self.merging == Merging::Inexact => Some(&trail.beliefs),
            _ => None,
        };
        let mut unmet = 0;
        encoded.clear();
        model.view(situation, |at| {
            unmet += setup.parts().count_unmet(at);
            for (chain, var) in present.into_iter().flatten() {
                put(encoded, at.through(chain).read(*var));
            }
        })?;
        if present.is_some() {
            put(encoded, unmet.into());
        } else {
            model.encode(situation, encoded);
        }
        let canonical = successors.canonical;
        frame.touch_everything();
        successors.push(Reached { by, unmet, cost }, |key| {
            self.layout.write(frame, canonical, key);
            key.extend_from_slice(encoded);
        });
        Ok(())
    }

    fn try_start(&mut self, successors: &mut Successors<'_>) -> Result<(), Halt> {
        let hopeful = self.setup.task.roots.filter(|roots| roots.hopeful);
        self.next.frame.clone_from(&self.setup.frame);
        for position in 0..hopeful.map_or(1, Roots::len) {
            self.next.situation = self.model.start(hopeful.map(|_| position))?;
            if successors.canonical {
                self.rename()?;
            }
            let state = self.model.state(&self.next.situation);
            self.setup.set_state(&mut self.next.frame, &self.stored, |var| state[var.index()]);
            self.emit(MoveId::new(position), self.setup.spent(), successors)?;
        }
        // Asking about the start has cut a history back to it.
        self.path.clear();
        self.nodes.truncate(1);
        Ok(())
    }

    fn try_expand(
        &mut self,
        parent: Parent<'_>,
        successors: &mut Successors<'_>,
    ) -> Result<(), Halt> {
        self.load(parent)?;
        self.prepare()?;
        let mut candidates = std::mem::take(&mut self.candidates);
        successors.candidates(
            &self.setup.analysis.preconditions,
            &self.now().frame.row,
            &mut candidates,
        );
        for &by in &candidates {
            if successors.wants_more()
                && let Some(Applied { cost }) = self.step(by)?
            {
                if successors.canonical {
                    self.rename()?;
                }
                self.follow();
                self.emit(by, parent.cost + cost, successors)?;
            }
        }
        self.candidates = candidates;
        Ok(())
    }
}

impl<M: Rename> Space for ModelSpace<'_, M> {
    fn start(&mut self, successors: &mut Successors<'_>) {
        if let Err(halt) = self.try_start(successors) {
            successors.fail(halt);
        }
    }

    fn expand(&mut self, parent: Parent<'_>, successors: &mut Successors<'_>) {
        successors.shared = self.model.bytes();
        if let Err(halt) = self.try_expand(parent, successors) {
            successors.fail(halt);
        }
    }

    fn survey(
        &mut self,
        node: Parent<'_>,
        Survey { moves, unmet }: &mut Survey,
    ) -> Result<(), Halt> {
        let setup @ &SpaceSetup { task, analysis, .. } = self.setup;
        self.load(node)?;
        let Node { situation, frame } = &self.nodes[self.nodes.len() - 1];
        analysis.preconditions.candidates(&frame.row, moves);
        Ok(self.model.view(situation, |at| {
            moves.retain(|&by| {
                task.world.code.allows(task.actions.get(analysis.moves[by.index()].action), at)
            });
            setup.parts().list_unmet(at, unmet);
        })?)
    }

    fn colourings(&mut self) -> Vec<&mut Colouring> {
        let of_graphs = self.renamings.iter_mut().map(|renaming| &mut renaming.colouring);
        self.layout.colourings().into_iter().chain(of_graphs).collect()
    }

    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn needs_paths(&self) -> bool {
        !M::KEY_IS_WHOLE
    }
}
