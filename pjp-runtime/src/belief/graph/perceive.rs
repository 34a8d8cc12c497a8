//! What one possibility becomes in a step: it perceives, drops and is split.

use std::sync::Arc;

use smallvec::SmallVec;

use super::caches::{ListId, Perceived, SightId};
use super::engine::Engine;
use super::journal::Objection;
use super::pictures::PictureId;
use super::split::Split;
use super::step::GraphStep;
use crate::belief::forward::{Cause, Picture, Sight, can_be_missed, grounds};
use crate::belief::unanswered::Unanswered;
use crate::task::{Comparison, NONE, Signature, Truth, VarId, same};

impl Engine {
    /// The `expected` picture once it has taken in and observed.
    #[inline]
    pub(super) fn perceive(
        &mut self,
        step: GraphStep<'_>,
        expected: PictureId,
        id: SightId,
    ) -> Perceived {
        let known = self.caches.perceived.get(&(expected, id)).filter(|_| self.notes.0.is_none());
        known.copied().unwrap_or_else(|| {
            let sight = Arc::clone(&self.caches.sights[id as usize]);
            let perceived = self.with_draft(expected, step.time, |this, draft| {
                this.perceive_anew(step, expected, &sight, draft)
            });
            self.caches.perceived.insert((expected, id), perceived);
            perceived
        })
    }

    fn perceive_anew(
        &mut self,
        step: GraphStep<'_>,
        expected: PictureId,
        sight: &Sight,
        draft: &mut Picture,
    ) -> Perceived {
        let is_kept = |var: VarId, value: f64| same(draft.values[var.index()], value);
        let is_unchanged = draft.lists.is_empty()
            && sight.seen.iter().all(|&(var, value)| is_kept(var, value))
            && sight.taken_in.iter().all(|own| is_kept(own.var, own.value));
        let notes = &mut |var, cause| self.notes.cause(var, cause);
        self.tables.phases(step, sight.observer).perceive(draft, sight, notes);
        let mut surprises: SmallVec<[u32; 8]> = SmallVec::new();
        self.sight_objections(step, &draft.values, sight, |objection| {
            surprises.extend(objection.surprise().map(|var| var.0))
        });
        let is_open = |var: &VarId| {
            self.tables.is_uncertain[var.index()] && draft.values[var.index()].is_nan()
        };
        let is_settled = surprises.is_empty()
            && self.tables.wheres.is_empty()
            && !sight.unseen.iter().any(is_open);
        // With one possibility, surprises rule nothing out.
        if step.world.signature.uncertain.is_empty() {
            surprises.clear();
        } else if !is_unchanged {
            surprises
                .extend(self.unexpected(step, expected, &draft.values, sight).map(|var| var.0));
        }
        surprises.sort_unstable();
        surprises.dedup();
        let picture = if is_unchanged { expected } else { self.pictures.intern(draft, step.time) };
        Perceived { picture, surprises: self.list_of(surprises.into_iter()), is_settled }
    }

    /// The variables to which `sight` has given other `values` than were `expected`.
    pub(super) fn unexpected(
        &self,
        step: GraphStep<'_>,
        expected: PictureId,
        values: &[f64],
        sight: &Sight,
    ) -> impl Iterator<Item = VarId> {
        sight.informed().filter(move |&var| {
            let (before, now) = (self.pictures.value(expected, var), values[var.index()]);
            before != now
                && Comparison::NotEqual
                    .apply(before, now, step.world.signature.range(var).tolerance())
                    .is_true()
        })
    }

    /// Passes to `each` what a picture with these `values` objects to in what was and was not seen.
    #[inline]
    pub(super) fn sight_objections(
        &mut self,
        step: GraphStep<'_>,
        values: &[f64],
        sight: &Sight,
        mut each: impl FnMut(Objection),
    ) {
        let mut trees = self.trees.of(step.world, &self.pictures, sight.observer);
        for &var in &sight.unseen {
            if self.tables.can_be_missed[var.index()] && trees.truth(var, values) == Truth::True {
                each(Objection::Missed(var));
            }
        }
        // A variable that seemed out of sight makes a picture give up only uncertain beliefs.
        for &(var, _) in
            sight.seen.iter().take_while(|_| !step.world.signature.uncertain.is_empty())
        {
            if self.tables.can_be_missed[var.index()] && trees.truth(var, values) == Truth::False {
                each(Objection::Sighted(var));
            }
        }
    }

    /// The pictures that a `perceived` one ends as, once it has dropped what does not fit and is split.
    pub(super) fn settle(
        &mut self,
        step: GraphStep<'_>,
        perceived: PictureId,
        id: SightId,
    ) -> Result<ListId, Unanswered> {
        if let Some(&known) =
            self.caches.settled.get(&(perceived, id)).filter(|_| self.notes.0.is_none())
        {
            return Ok(known);
        }
        let sight = Arc::clone(&self.caches.sights[id as usize]);
        let copies = self.with_draft(perceived, step.time, |this, draft| {
            this.drop_unfit(step, &sight, draft);
            let mut copies = this.split_unseen(step, &sight, draft)?;
            if copies.is_empty() {
                copies.push(this.pictures.intern(draft, step.time).0);
            }
            Ok::<_, Unanswered>(this.caches.lists.intern(&copies))
        })?;
        self.caches.settled.insert((perceived, id), copies);
        Ok(copies)
    }

    fn drop_unfit(&mut self, step: GraphStep<'_>, sight: &Sight, draft: &mut Picture) {
        let tables = Arc::clone(&self.tables);
        let split = Split { world: step.world, observer: sight.observer, limit: self.limit };
        let mut dropped: SmallVec<[(VarId, Cause); 4]> = SmallVec::new();
        let mut objections: SmallVec<[Objection; 4]> = tables
            .wheres
            .iter()
            .copied()
            .filter(|&own| split.objects(own, &draft.values))
            .collect();
        if !step.world.signature.uncertain.is_empty() {
            self.sight_objections(step, &draft.values, sight, |own| {
                if let Objection::Sighted(_) = own {
                    objections.push(own);
                }
            });
        }
        for objection in objections {
            let among: Vec<_> = sight
                .unseen
                .iter()
                .copied()
                .filter(|var| tables.is_uncertain[var.index()])
                .collect();
            let cause = match objection {
                Objection::Constraint(id) => Cause::Unfit(id),
                other => other.surprise().map_or(Cause::Refuted, Cause::Sighted),
            };
            dropped.extend(
                grounds(&draft.values, &among, |values| !split.objects(objection, values))
                    .into_iter()
                    .map(|var| (var, cause)),
            );
        }
        for &(var, cause) in &dropped {
            draft.values[var.index()] = NONE;
            self.notes.cause(var, cause);
        }
        let phases = tables.phases(step, sight.observer);
        phases.record(draft, |var| dropped.iter().any(|own| own.0 == var));
        let notes = &mut |var, cause| self.notes.cause(var, cause);
        let mut trees = self.trees.of(step.world, &self.pictures, sight.observer);
        let would_see = |var, values: &[f64]| trees.truth(var, values).is_true();
        phases.drop_missed(draft, sight, &sight.unseen.iter().copied(), would_see, notes);
    }

    fn split_unseen(
        &mut self,
        step: GraphStep<'_>,
        sight: &Sight,
        draft: &mut Picture,
    ) -> Result<SmallVec<[u32; 8]>, Unanswered> {
        let is_open = |var: &VarId| {
            self.tables.is_uncertain[var.index()] && draft.values[var.index()].is_nan()
        };
        let (open, mut copies): (SmallVec<[_; 8]>, _) =
            (sight.unseen.iter().copied().filter(is_open).collect(), SmallVec::new());
        if open.is_empty() {
            return Ok(copies);
        }
        let split = Split { world: step.world, observer: sight.observer, limit: self.limit };
        let new = sight_tests(&step.world.signature, sight)
            .chain(sight.priors.iter().map(|&id| Objection::Constraint(id)));
        let objections: SmallVec<[_; 16]> = self
            .tables
            .wheres
            .iter()
            .copied()
            .chain(new.filter(|&own| !split.objects(own, &draft.values)))
            .collect();
        let (mut notes, mut values) =
            (std::mem::take(&mut self.notes), std::mem::take(&mut draft.values));
        let lists = draft.lists.clone();
        let ended = split.run(&mut values, &open, &objections, &mut notes, |values| {
            std::mem::swap(values, &mut draft.values);
            self.tables.phases(step, sight.observer).record(draft, |var| open.contains(&var));
            copies.push(self.pictures.intern(draft, step.time).0);
            draft.lists.clone_from(&lists);
            std::mem::swap(values, &mut draft.values);
            self.keep_to_limits().map(|()| true)
        });
        (self.notes, draft.values) = (notes, values);
        for &var in open.iter().filter(|_| !copies.is_empty()) {
            self.notes.explain_split(var);
        }
        ended.map(|()| copies)
    }
}

/// What a picture can object to in what was and was not seen.
fn sight_tests<'a>(signature: &'a Signature, sight: &'a Sight) -> impl Iterator<Item = Objection> {
    let can_differ = |var: &VarId| can_be_missed(signature, *var);
    let missed = sight.unseen.iter().copied().filter(can_differ).map(Objection::Missed);
    missed.chain(sight.seen.iter().map(|seen| seen.0).filter(can_differ).map(Objection::Sighted))
}
