//! What an observer observes, is told and expects from the start.

use std::sync::Arc;

use smallvec::SmallVec;

use super::actions::NumberedActions;
use super::caches::{ListId, SightId};
use super::engine::Engine;
use super::pictures::{LEFT_OUT, PictureId, bits};
use super::step::GraphStep;
use crate::belief::forward::{Scene, Sight, extended};
use crate::task::{Link, NONE, Signature, Stance, VarId};

/// An observer inside a picture.
#[derive(Clone, Copy)]
pub(super) struct SightKey {
    pub outer: PictureId,
    pub link: Link,
    /// The number of the link, and that of the targets of hearsay.
    pub number: u32,
    pub waiting: ListId,
    /// In a first step, as much of the end of the outer chain as a prior can ask for.
    pub chain: Option<ListId>,
}

impl Engine {
    /// The sight that the observer of `inside` had of the outer picture `before` this `step`.
    #[inline]
    pub(super) fn earlier_sight(
        &mut self,
        step: GraphStep<'_>,
        inside: SightKey,
        before: PictureId,
    ) -> SightId {
        let previous = GraphStep { time: step.previous_time(), waiting: &[], ..step };
        self.sight(previous, SightKey { outer: before, waiting: 0, ..inside })
    }

    /// The longest end of the chain after `link` that some prior's chain starts with.
    pub(super) fn chain_after(
        &mut self,
        signature: &Signature,
        chain: ListId,
        link: Link,
    ) -> ListId {
        let Some(agent) = link.observer.single().filter(|_| link.stance == Stance::Belief) else {
            return if link.stance == Stance::Observation { chain } else { 0 };
        };
        let whole = extended(&self.chain(chain), agent);
        let chains = signature
            .priors
            .iter()
            .map(|prior| &prior.chain)
            .chain(signature.constraints.iter().map(|own| &own.chain));
        let mut ends = (0..whole.len()).map(|start| &whole[start..]);
        let end = ends.find(|end| chains.clone().any(|own| own.len() > 1 && own.starts_with(end)));
        self.list_of(end.unwrap_or_default().iter().map(|agent| agent.0))
    }

    /// `step` is the step that led to the outer picture.
    #[inline]
    pub(super) fn sight(&mut self, step: GraphStep<'_>, inside: SightKey) -> SightId {
        let key = (inside.outer, inside.waiting, inside.chain.unwrap_or(ListId::MAX));
        if let Some(known) = self.caches.sight_of.get(key, inside.number) {
            return known;
        }
        let sight = self.with_draft(inside.outer, step.time, |this, outer| {
            this.look(step, inside, &outer.values)
        });
        let id = self.intern_sight([inside.number.into(), inside.waiting.into()], sight);
        self.caches.sight_of.insert(key, inside.number, id);
        id
    }

    /// The number of `sight`. Its `source` decides all of it that is not a list of values or of priors.
    pub(super) fn intern_sight(&mut self, source: [u64; 2], sight: Sight) -> SightId {
        let seen = sight.seen.iter().flat_map(|&(var, value)| [var.0.into(), bits(value)]);
        let taken_in = sight.taken_in.iter().flat_map(|own| [own.var.0.into(), bits(own.value)]);
        let lengths = [sight.seen.len() as u64, sight.taken_in.len() as u64];
        let priors = sight.priors.iter().map(|&id| id as u64);
        let words: Vec<_> =
            source.into_iter().chain(lengths).chain(seen).chain(taken_in).chain(priors).collect();
        let id = self.caches.sight_words.intern(&words);
        // Two clauses may tell the same, so a journal needs the causes of the latest.
        match self.caches.sights.get_mut(id as usize) {
            Some(known) if self.notes.0.is_some() => *known = Arc::new(sight),
            Some(_) => {}
            None => {
                self.caches.sight_bytes += sight.bytes();
                self.caches.sights.push(Arc::new(sight));
            }
        }
        id
    }

    fn look(
        &self,
        step: GraphStep<'_>,
        SightKey { link, chain, .. }: SightKey,
        outer: &[f64],
    ) -> Sight {
        let (GraphStep { world, time, waiting, .. }, coverage) = (step, &self.tables.coverage);
        let scene =
            Scene { world, coverage, observer: link.observer, outer, time, unassigned: waiting };
        let mut sight =
            Sight { seen: Vec::with_capacity(coverage.private.len()), ..Sight::default() };
        scene.look(&coverage.private, &mut sight);
        if link.stance == Stance::Belief {
            // What an observation outside leaves out is just none to a believer.
            for (_, value) in sight.seen.iter_mut().filter(|seen| seen.1.is_nan()) {
                *value = NONE;
            }
            if let Some(chain) = chain {
                scene.add_initial_beliefs(&self.chain(chain), &mut sight);
            }
            scene.add_inferences(&mut Vec::new(), &mut sight);
        }
        sight
    }

    /// The picture that is the observation with this `sight` of `outer`.
    pub(super) fn observation(&mut self, outer: PictureId, sight: SightId) -> PictureId {
        let (sight, columns) =
            (Arc::clone(&self.caches.sights[sight as usize]), Arc::clone(&self.pictures.columns));
        let mut seen = sight.seen.iter().peekable();
        let value =
            |var: &VarId| bits(seen.next_if(|seen| seen.0 == *var).map_or(LEFT_OUT, |seen| seen.1));
        self.pictures.intern_values(self.pictures.allowance(outer), columns.free.iter().map(value))
    }

    /// Those of the `outer` actions that an observer inside the picture before them witnesses.
    #[inline]
    pub(super) fn witnessed(
        &mut self,
        step: GraphStep<'_>,
        actions: &NumberedActions,
        outer: ListId,
        inside: SightKey,
    ) -> ListId {
        let SightKey { outer: picture, link, number, .. } = inside;
        if let Some(known) = self.caches.witnessed.get((picture, outer), number) {
            return known;
        }
        let witnessed = self.with_draft(picture, step.previous_time(), |this, before| {
            let mut numbers = SmallVec::<[u32; 8]>::from_slice(this.caches.lists.get(outer));
            let count = numbers.len();
            numbers.retain(|own| {
                step.witnesses(link.observer, actions.get(step, *own), &before.values).is_true()
            });
            if numbers.len() == count { outer } else { this.list_of(numbers.into_iter()) }
        });
        self.caches.witnessed.insert((picture, outer), number, witnessed);
        witnessed
    }
}
