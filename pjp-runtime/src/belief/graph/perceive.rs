//! What one possibility becomes in a step: it perceives, drops and is split.

use std::cell::Cell;

use smallvec::SmallVec;

use super::caches::{ListId, Perceived, SightId};
use super::engine::Engine;
use super::journal::Objection;
use super::pictures::{PictureId, Slots, bit, bits};
use super::step::GraphStep;
use super::visibility::{Condition, Series};
use crate::belief::forward::{Cause, Picture, Sight, can_be_missed, grounds};
use crate::belief::unanswered::Unanswered;
use crate::task::{Comparison, NONE, Signature, Truth, VarId};

impl Engine {
    /// The `expected` picture once it has taken in and observed.
    #[inline]
    pub(super) fn perceive(
        &mut self,
        step: &GraphStep<'_>,
        expected: PictureId,
        id: SightId,
        series: Series,
    ) -> Perceived {
        let known = self.caches.perceived.get(&(expected, id)).filter(|_| self.notes.0.is_none());
        known.copied().unwrap_or_else(|| {
            let perceived = self
                .with_sight(id, |this, sight| this.perceive_anew(step, expected, sight, series));
            self.caches.perceived.insert((expected, id), perceived);
            perceived
        })
    }

    fn perceive_anew(
        &mut self,
        step: &GraphStep<'_>,
        expected: PictureId,
        sight: &Sight,
        series: Series,
    ) -> Perceived {
        let (before, mut surprises) =
            (self.pictures.stored_bits(expected), SmallVec::<[u32; 8]>::new());
        let is_kept = |var: VarId, value: f64| before[self.pictures.slot(var)] == bits(value);
        let is_unchanged = self.pictures.predicted().is_empty()
            && self.notes.0.is_none()
            && sight.seen.iter().all(|&(var, value)| is_kept(var, value))
            && sight.taken_in.iter().all(|own| is_kept(own.var, own.value));
        let picture = if is_unchanged {
            expected
        } else {
            self.with_draft(expected, step.time, |this, draft| {
                let notes = &mut |var, cause| this.notes.cause(var, cause);
                this.tables.phases(*step, sight.observer).perceive(draft, sight, notes);
                this.pictures.intern(draft, step.time)
            })
        };
        self.sight_objections(step, picture, sight, series, |objection| {
            surprises.extend(objection.surprise().map(|var| var.0));
        });
        let (uncertain, values) =
            (&step.world.signature.uncertain, self.pictures.stored_bits(picture));
        let is_open = |&slot: &usize| {
            values[slot] == NONE.to_bits()
                && sight.unseen.binary_search(&self.pictures.stored()[slot]).is_ok()
        };
        let is_settled = surprises.is_empty()
            && self.tables.wheres.is_empty()
            && !self.tables.uncertain.iter().any(is_open);
        // With one possibility, surprises rule nothing out.
        if uncertain.is_empty() {
            surprises.clear();
        } else if picture != expected {
            surprises.extend(self.unexpected(step, expected, picture, sight).map(|var| var.0));
        }
        surprises.sort_unstable();
        surprises.dedup();
        Perceived { picture, surprises: self.list_of(surprises.into_iter()), is_settled }
    }

    /// The variables to which `sight` has given other values in the `perceived` picture than were `expected`.
    pub(super) fn unexpected(
        &self,
        step: &GraphStep<'_>,
        expected: PictureId,
        perceived: PictureId,
        sight: &Sight,
    ) -> impl Iterator<Item = VarId> {
        let [before, now] = [expected, perceived].map(|picture| self.pictures.stored_bits(picture));
        sight.informed().filter(move |&var| {
            let [before, now] =
                [before, now].map(|values| f64::from_bits(values[self.pictures.slot(var)]));
            before != now
                && Comparison::NotEqual
                    .apply(before, now, step.world.signature.range(var).tolerance())
                    .is_true()
        })
    }

    /// Passes to `each` what `picture`, which is of this `series`, objects to in what was and was not seen.
    #[inline]
    pub(super) fn sight_objections(
        &mut self,
        step: &GraphStep<'_>,
        picture: PictureId,
        sight: &Sight,
        series: Series,
        mut each: impl FnMut(Objection),
    ) {
        if !self.tables.can_miss {
            return;
        }
        let conditions =
            &self.visibility.on(step.world, &self.pictures, picture, series).conditions[..];
        let is = |var: VarId, truth| {
            conditions[self.pictures.slot(var)].truth == truth
                && can_be_missed(&step.world.signature, var)
        };
        sight
            .unseen
            .iter()
            .filter(|&&var| is(var, Truth::True))
            .for_each(|&var| each(Objection::Missed(var)));
        // A variable that seemed out of sight makes a picture give up only uncertain beliefs.
        if !step.world.signature.uncertain.is_empty() {
            sight
                .seen
                .iter()
                .filter(|own| is(own.0, Truth::False))
                .for_each(|own| each(Objection::Sighted(own.0)));
        }
    }

    /// The pictures that a `perceived` one ends as, once it has dropped what does not fit and is split.
    pub(super) fn settle(
        &mut self,
        step: GraphStep<'_>,
        perceived: PictureId,
        id: SightId,
        series: Series,
    ) -> Result<ListId, Unanswered> {
        if let Some(&known) =
            self.caches.settled.get(&(perceived, id)).filter(|_| self.notes.0.is_none())
        {
            return Ok(known);
        }
        let copies = self.with_sight(id, |this, sight| {
            let mut sighted = SmallVec::<[_; 4]>::new();
            this.sight_objections(&step, perceived, sight, series, |own| {
                if let Objection::Sighted(_) = own {
                    sighted.push(own);
                }
            });
            this.with_draft(perceived, step.time, |this, draft| {
                let dropped = this.drop_unfit(step, sight, &sighted, draft);
                if this.tables.can_miss {
                    this.drop_missed(step, sight, (perceived, series), dropped, draft);
                }
                let mut copies = this.split_unseen(step, sight, draft)?;
                if copies.is_empty() {
                    copies.push(this.pictures.intern(draft, step.time).0);
                }
                Ok::<_, Unanswered>(this.caches.lists.intern(&copies))
            })
        })?;
        self.caches.settled.insert((perceived, id), copies);
        Ok(copies)
    }

    /// Drops what does not fit the `:where` formulas and what was `sighted`, and gives its slots.
    fn drop_unfit(
        &mut self,
        step: GraphStep<'_>,
        sight: &Sight,
        sighted: &[Objection],
        draft: &mut Picture,
    ) -> Slots {
        let tables = &*self.tables;
        let split = self.split(step, sight.observer);
        let mut dropped: SmallVec<[(VarId, Cause); 4]> = SmallVec::new();
        let unfit = tables.wheres.iter().filter(|&&own| split.objects(own, &draft.values));
        for &objection in unfit.chain(sighted) {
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
        tables
            .phases(step, sight.observer)
            .record(draft, |var| dropped.iter().any(|own| own.0 == var));
        self.pictures.slots(dropped.iter().map(|own| own.0))
    }

    /// Drops the grounds of what is missed in `draft`, which is the `perceived` picture less the `dropped` values.
    fn drop_missed(
        &mut self,
        step: GraphStep<'_>,
        sight: &Sight,
        (perceived, series): (PictureId, Series),
        dropped: Slots,
        draft: &mut Picture,
    ) {
        let Self { pictures, visibility, tables, notes, .. } = self;
        let (conditions, mut trees) = visibility.revising(step.world, pictures, perceived, series);
        let unseen = pictures.slots(sight.unseen.iter().copied());
        // Only an unseen variable that the condition of a missed one watches can be among its grounds. All
        // others keep their values, so most conditions are still as they were.
        let suspects = Cell::new(0);
        let would_see = |var, values: &[f64]| {
            let slot = pictures.slot(var);
            let mut own = conditions[slot];
            if own.watched & (dropped | suspects.get()) != 0 {
                own =
                    Condition::new(trees.of_variable(var, values), slot, bits(values[var.index()]));
            }
            if own.truth.is_true() {
                suspects.set(suspects.get() | (own.watched & unseen));
            }
            own.truth.is_true()
        };
        let is_suspect = |&var: &VarId| suspects.get() & bit(pictures.slot(var)) != 0;
        tables.phases(step, sight.observer).drop_missed(
            draft,
            sight,
            &sight.unseen.iter().copied().filter(is_suspect),
            would_see,
            &mut |var, cause| notes.cause(var, cause),
        );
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
        let split = self.split(step, sight.observer);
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
        let keep = |values: &mut Vec<f64>| {
            std::mem::swap(values, &mut draft.values);
            self.tables.phases(step, sight.observer).record(draft, |var| open.contains(&var));
            copies.push(self.pictures.intern(draft, step.time).0);
            draft.lists.clone_from(&lists);
            std::mem::swap(values, &mut draft.values);
            self.keep_to_limits().map(|()| true)
        };
        let ended = match &step.world.signature.open_facts {
            Some(facts) if step.is_first => split.settle(&values, facts, keep),
            _ => split.run(&mut values, &open, &objections, &mut notes, keep),
        };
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
