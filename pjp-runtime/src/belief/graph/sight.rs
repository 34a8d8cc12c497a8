//! What an observer observes, is told and expects from the start.

use std::sync::Arc;

use super::caches::{ListId, SightId, pair};
use super::engine::Engine;
use super::pictures::{LEFT_OUT, PictureId, bits};
use super::step::GraphStep;
use super::visibility::{Latest, Series};
use crate::belief::forward::{Picture, Scene, Sight, extended};
use crate::belief::views::Allowance;
use crate::task::{Link, NONE, PlaceId, Signature, Stance, VarId};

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
    /// The place of the observer's possibilities.
    pub place: PlaceId,
}

impl SightKey {
    /// The series of the pictures outside the observer, or else of its `own`.
    #[inline]
    pub fn series(self, own: bool) -> Series {
        // Where all chains share one place, the links tell the series apart.
        let position = if self.place == PlaceId::ROOT { self.number } else { self.place.0 };
        Series { number: 2 * position as usize + usize::from(own), observer: self.link.observer }
    }
}

impl Engine {
    /// The sight that the observer of `inside` had of the outer picture `before` this `step`.
    #[inline]
    pub(super) fn earlier_sight(
        &mut self,
        step: &GraphStep<'_>,
        inside: &SightKey,
        before: PictureId,
    ) -> SightId {
        self.caches.sight_of.get(before, inside.number).unwrap_or_else(|| {
            let previous = GraphStep { time: step.previous_time(), waiting: &[], ..*step };
            self.plain_sight(&previous, &SightKey { outer: before, waiting: 0, ..*inside })
        })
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
    pub(super) fn sight(&mut self, step: &GraphStep<'_>, inside: &SightKey) -> SightId {
        let is_plain = inside.waiting == 0 && inside.chain.is_none();
        let known =
            if is_plain { self.caches.sight_of.get(inside.outer, inside.number) } else { None };
        known.unwrap_or_else(|| {
            if is_plain { self.plain_sight(step, inside) } else { self.rare_sight(step, inside) }
        })
    }

    /// A sight that is not among those known, of a step that is not a first one and in which no hearsay waits.
    #[inline(never)]
    fn plain_sight(&mut self, step: &GraphStep<'_>, inside: &SightKey) -> SightId {
        let SightKey { outer, link, number, .. } = *inside;
        let id = if self.pictures.allowance(outer) == Allowance::Spent {
            self.new_sight(step, inside)
        } else if let Some((stance, id)) = self.conditions(step, inside).sight
            && stance == link.stance
        {
            id
        } else {
            let id = self.new_sight(step, inside);
            self.conditions(step, inside).sight = Some((link.stance, id));
            id
        };
        self.caches.sight_of.insert(outer, number, id);
        id
    }

    #[inline(never)]
    fn rare_sight(&mut self, step: &GraphStep<'_>, inside: &SightKey) -> SightId {
        let key = (inside.outer, inside.waiting, inside.chain);
        self.caches.rare_sight_of.get(key, inside.number).unwrap_or_else(|| {
            let id = self.new_sight(step, inside);
            self.caches.rare_sight_of.insert(key, inside.number, id);
            id
        })
    }

    /// The visibility conditions on the outer picture of `inside`.
    #[inline]
    fn conditions(&mut self, step: &GraphStep<'_>, inside: &SightKey) -> &mut Latest {
        self.visibility.on(step.world, &self.pictures, inside.outer, inside.series(false))
    }

    fn new_sight(&mut self, step: &GraphStep<'_>, inside: &SightKey) -> SightId {
        let mut sight = std::mem::take(&mut self.sight);
        self.with_draft(inside.outer, step.time, |this, outer| {
            this.look(*step, *inside, outer, &mut sight);
        });
        let id = self.intern_sight([inside.number, inside.waiting], &sight);
        self.sight = sight;
        id
    }

    /// The number of `sight`. Its `source` decides all of it that is not a list of values or of priors.
    pub(super) fn intern_sight(&mut self, source: [u32; 2], sight: &Sight) -> SightId {
        let words = &mut self.long_words;
        words.clear();
        words.extend([
            pair(source[0], source[1]),
            pair(sight.seen.len() as u32, sight.taken_in.len() as u32),
        ]);
        for &(var, value) in &sight.seen {
            words.extend([var.0.into(), bits(value)]);
        }
        for own in &sight.taken_in {
            words.extend([own.var.0.into(), bits(own.value)]);
        }
        words.extend(sight.priors.iter().map(|&id| id as u64));
        let id = self.caches.sight_words.intern(words);
        // Two clauses may tell the same, so a journal needs the causes of the latest.
        match self.caches.sights.get_mut(id as usize) {
            Some(known) if self.notes.0.is_some() => *known = Some(Box::new(sight.clone())),
            Some(_) => {}
            None => {
                self.caches.sight_bytes += sight.bytes();
                self.caches.sights.push(Some(Box::new(sight.clone())));
            }
        }
        id
    }

    /// Makes `sight` what the observer of `inside` takes from the `outer` picture.
    fn look(&mut self, step: GraphStep<'_>, inside: SightKey, outer: &Picture, sight: &mut Sight) {
        let (GraphStep { world, time, waiting, .. }, Link { stance, observer }) =
            (step, inside.link);
        let (coverage, values) = (&self.tables.coverage, &outer.values);
        let scene = Scene { world, coverage, observer, outer: values, time, unassigned: waiting };
        if outer.allowance == Allowance::Spent {
            scene.look(&coverage.private, sight, |private| {
                world.sees(observer, private.var, values)
            });
        } else {
            let Latest { conditions, .. } =
                self.visibility.on(world, &self.pictures, inside.outer, inside.series(false));
            scene.look(&coverage.private, sight, |private| {
                conditions[self.pictures.slot(private.var)].truth.is_true()
            });
        }
        if stance == Stance::Belief {
            // What an observation outside leaves out is just none to a believer.
            for (_, value) in sight.seen.iter_mut().filter(|seen| seen.1.is_nan()) {
                *value = NONE;
            }
            if let Some(chain) = inside.chain {
                scene.add_initial_beliefs(&self.chain(chain), sight);
            }
            scene.add_inferences(&mut self.observation, sight);
        }
    }

    /// The picture that is the observation with this `sight` of `outer`.
    pub(super) fn observation(&mut self, outer: PictureId, sight: SightId) -> PictureId {
        let (sight, columns) = (self.caches.sight(sight), Arc::clone(&self.pictures.columns));
        let mut seen = sight.seen.iter().peekable();
        let value =
            |var: &VarId| bits(seen.next_if(|seen| seen.0 == *var).map_or(LEFT_OUT, |seen| seen.1));
        self.pictures.intern_values(self.pictures.allowance(outer), columns.free.iter().map(value))
    }
}
