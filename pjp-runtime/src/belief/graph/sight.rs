//! What an observer observes, is told and expects from the start.

use std::sync::Arc;

use super::engine::{Engine, ListId, SightId};
use super::pictures::{LEFT_OUT, PictureId, bits};
use super::step::GraphStep;
use crate::belief::forward::{Scene, Sight, extended};
use crate::task::{Link, NONE, Signature, Stance, Time, VarId};

/// An observer inside a picture.
#[derive(Clone, Copy)]
pub(super) struct SightKey {
    pub outer: PictureId,
    pub link: Link,
    /// The number of the link, and that of the targets of hearsay.
    pub number: u32,
    pub waiting: ListId,
    /// At time 0, as much of the end of the outer chain as a prior can ask for.
    pub chain: Option<ListId>,
}

impl Engine {
    /// If the observer of `inside` witnesses the `action` of `step`, its sight of the outer picture `before` that.
    #[inline]
    pub(super) fn earlier_sight(
        &mut self,
        step: GraphStep<'_>,
        inside: SightKey,
        before: PictureId,
        action: ListId,
    ) -> Option<SightId> {
        let previous = SightKey { outer: before, waiting: 0, ..inside };
        if action == 0 || !self.witnesses(step, previous, action) {
            return None;
        }
        Some(self.sight(GraphStep { time: Time(step.time.0 - 1), waiting: &[], ..step }, previous))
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
        let seen = sight.seen.iter().flat_map(|&(var, value)| [var.0.into(), bits(value)]);
        let told = sight.told.iter().flat_map(|told| [told.var.0.into(), bits(told.value)]);
        let head =
            [inside.number, inside.waiting, sight.seen.len() as u32, sight.told.len() as u32]
                .map(u64::from);
        let words: Vec<_> = head
            .into_iter()
            .chain(seen)
            .chain(told)
            .chain(sight.priors.iter().map(|&id| id as u64))
            .collect();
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
        self.caches.sight_of.insert(key, inside.number, id);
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
                scene.add_priors(&self.chain(chain), &mut sight);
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

    /// Whether an observer inside a picture witnesses the `action` that follows it.
    #[inline]
    pub(super) fn witnesses(
        &mut self,
        step: GraphStep<'_>,
        SightKey { outer: picture, link, number, .. }: SightKey,
        action: ListId,
    ) -> bool {
        if let Some(known) = self.caches.witnesses.get((picture, action), number) {
            return known;
        }
        let holds = self.with_draft(picture, Time(step.time.0 - 1), |_, before| {
            step.witnesses(link.observer, &before.values).is_true()
        });
        self.caches.witnesses.insert((picture, action), number, holds);
        holds
    }
}
