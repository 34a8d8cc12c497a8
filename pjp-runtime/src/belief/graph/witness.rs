//! A witness, who takes a step in its head.

use std::borrow::Cow;
use std::sync::Arc;

use super::caches::InForce;
use super::engine::Engine;
use super::pictures::PictureTable;
use super::reader::GraphReader;
use super::step::GraphStep;
use super::structure::{BeliefGraph, ChainAutomaton, Continuation};
use crate::belief::forward::Picture;
use crate::belief::unanswered::Unanswered;
use crate::code::{Action, BeliefNode, Structure, Witnessed};
use crate::task::{Group, NONE, Truth};

/// The end of a perspective that waits for hearsay.
#[derive(Clone, Copy)]
pub(super) struct Waiting<'a> {
    pub before: &'a BeliefGraph,
    pub root: Continuation,
    pub in_force: InForce,
}

/// Builds the graph with some chains of a perspective that waits for hearsay.
pub(super) type Provisional = fn(
    &mut Engine,
    GraphStep<'_>,
    Waiting<'_>,
    &Arc<ChainAutomaton>,
) -> Result<BeliefGraph, Unanswered>;

/// A possibility in which some actions of a step are witnessed.
pub(super) struct Witness<'a> {
    pub step: GraphStep<'a>,
    pub before: &'a GraphReader<'a>,
    pub observer: Group,
    pub actions: Cow<'a, [&'a Action]>,
    pub in_force: InForce,
    /// The node of the graph before that the possibility continues.
    pub node: BeliefNode,
}

impl Witness<'_> {
    /// Whether the possibility allows each action, if it has these `values`.
    pub fn allows(&self, pictures: &PictureTable, values: &[f64]) -> bool {
        let structure = self.before.with(pictures);
        self.actions.iter().all(|&action| {
            self.step.witnesses(self.observer, action, values) != Truth::False
                && !self.step.is_impossible(action, structure.at(self.node).revised(values))
        })
    }

    /// Stores the direct effects in `draft`. Their conditions read the `previous` values.
    pub fn take_step(
        &self,
        pictures: &PictureTable,
        previous: &[f64],
        draft: &mut Picture,
        effects: &mut Witnessed,
    ) {
        let (world, structure) = (self.step.world, self.before.with(pictures));
        let pass = &mut effects.direct_pass(
            structure.at(self.node).revised(previous),
            &draft.values,
            self.step.waiting,
        );
        for &action in &*self.actions {
            world.code.witnessed_effects(action, pass);
        }
        if self.actions.len() > 1 {
            effects.put_deletes_first();
        }
        effects.store(&world.signature, &mut draft.values, false);
    }

    /// Stores the hearsay in `draft`, which has the other effects.
    pub fn hear(
        &self,
        engine: &mut Engine,
        provisional: Provisional,
        draft: &mut Picture,
        effects: &mut Witnessed,
    ) -> Result<(), Unanswered> {
        let (step, waiting) = (self.step, &effects.unassigned());
        if waiting.is_empty() {
            return Ok(());
        }
        self.before.is_consulted.set(true);
        let mut blanked = draft.clone();
        for var in waiting {
            blanked.values[var.index()] = NONE;
        }
        let root = Continuation {
            before: self.node,
            picture: engine.pictures.intern(&blanked, step.time),
        };
        let end = Waiting { before: self.before.graph, root, in_force: self.in_force };
        let automaton = ChainAutomaton::new(step.chains_of_effects(&self.actions));
        let notes = std::mem::take(&mut engine.notes);
        let graph = provisional(engine, GraphStep { waiting, ..step }, end, &automaton);
        engine.notes = notes;
        let graph = graph?;
        let reader = GraphReader::new(step.world, &graph, waiting);
        let after = reader.with(&engine.pictures);
        let pass = &mut effects.hearsay_pass(after.first_root());
        for &action in &*self.actions {
            step.world.code.witnessed_hearsay(action, pass);
        }
        effects.store(&step.world.signature, &mut draft.values, true);
        engine.recycle(graph);
        Ok(())
    }
}
