//! What one possibility becomes in a step: it expects, perceives, drops and is split.

use std::sync::Arc;

use smallvec::SmallVec;

use super::code::Instant;
use super::engine::{Engine, ListId, Sight, SightId};
use super::journal::Objection;
use super::pictures::{Draft, PictureId};
use super::split::Split;
use crate::belief::forward::{Cause, drop_missed_among, grounds};
use crate::belief::unanswered::Unanswered;
use crate::task::{Comparison, Group, NONE, Observation, PredictorKind, Time, Truth, VarId};

impl Engine {
    /// Turns `draft` into what would be so had no one acted, as far as the events.
    pub(super) fn move_on(
        &mut self,
        Instant { code, time, .. }: Instant<'_>,
        observer: Group,
        draft: &mut Draft,
        previous: &[f64],
    ) {
        let signature = code.signature();
        for (&var, list) in self.pictures.columns.predicted.iter().zip(&mut draft.lists) {
            let kind = signature.prediction(observer, var).kind;
            if kind != PredictorKind::Static {
                let value = code.predict(observer, var, list, time);
                draft.values[var.index()] = value;
                self.notes.cause(var, Cause::Predicted);
                // A cycle goes on from its present value alike, so its observation need not age.
                list.iter_mut()
                    .filter(|_| kind == PredictorKind::Cycle)
                    .for_each(|seen| *seen = Observation { time, value });
            }
        }
        if time > Time(0) {
            for &var in &self.tables.momentary {
                draft.values[var.index()] = signature.function(var).reset();
                self.notes.cause(var, Cause::Passed);
            }
            if !self.tables.simulated.is_empty() {
                code.run_processes(observer, &mut self.motion, previous, &mut draft.values);
                self.motion
                    .changes
                    .iter()
                    .for_each(|change| self.notes.cause(change.var, Cause::Simulated(change.by)));
            }
        }
    }

    /// Fires the events on `draft`, in which a witnessed action has `written` some variables.
    pub(super) fn finish_expecting(
        &mut self,
        instant: Instant<'_>,
        observer: Group,
        draft: &mut Draft,
        written: &[VarId],
    ) {
        let (Instant { code, time, .. }, signature) = (instant, instant.code.signature());
        for &var in written {
            self.notes.cause(var, Cause::Witnessed);
        }
        let simulated = if time > Time(0) { &self.tables.simulated[..] } else { &[] };
        if !simulated.is_empty() {
            code.fire_events(observer, &mut self.motion, &mut draft.values);
            self.motion
                .changes
                .iter()
                .for_each(|change| self.notes.cause(change.var, Cause::Simulated(change.by)));
        }
        for &var in simulated
            .iter()
            .filter(|&&var| signature.prediction(observer, var).simulates)
            .chain(written)
        {
            if !draft.values[var.index()].is_nan() && !signature.admits(var, &draft.values) {
                draft.values[var.index()] = NONE;
                self.notes.cause(var, Cause::OutOfRange);
            }
        }
        self.record(instant, observer, draft, written.iter().copied());
    }

    /// Makes the present value of each of the `variables` an observation. None loses them all.
    #[inline]
    fn record(
        &self,
        Instant { code, time, .. }: Instant<'_>,
        observer: Group,
        draft: &mut Draft,
        variables: impl Iterator<Item = VarId>,
    ) {
        let predicted = &self.pictures.columns.predicted;
        for var in variables.take_while(|_| !predicted.is_empty()) {
            let Ok(position) = predicted.binary_search(&var) else { continue };
            let (prediction, list, value) = (
                code.signature().prediction(observer, var),
                &mut draft.lists[position],
                draft.values[var.index()],
            );
            if value.is_nan()
                || matches!(prediction.kind, PredictorKind::Static | PredictorKind::Cycle)
            {
                list.clear();
            }
            if !value.is_nan() && prediction.kind != PredictorKind::Static {
                prediction.record(list, Observation { time, value });
            }
        }
    }

    /// What a picture objects to in what was and was not seen.
    fn sight_objections<'s>(&self, sight: &'s Sight) -> impl Iterator<Item = Objection> + use<'s> {
        let missed = sight.unseen.iter().map(|&var| Objection::Missed(var));
        let (all, tables) = (
            missed.chain(sight.seen.iter().map(|seen| Objection::Sighted(seen.0))),
            Arc::clone(&self.tables),
        );
        all.filter(move |objection| {
            objection.surprise().is_some_and(|var| tables.is_missable[var.index()])
        })
    }

    /// The `expected` picture once it has taken in and observed, and the variables that surprise it.
    pub(super) fn perceive(
        &mut self,
        instant: Instant<'_>,
        expected: PictureId,
        id: SightId,
    ) -> (PictureId, ListId) {
        if let Some(&known) =
            self.caches.perceived.get(&(expected, id)).filter(|_| self.notes.0.is_none())
        {
            return known;
        }
        let sight = Arc::clone(&self.caches.sights[id as usize]);
        let perceived = self.with_draft(expected, instant.time, |this, draft| {
            let seen = sight.seen.iter().map(|&(var, value)| (var, value, Cause::Observed));
            for (var, value, cause) in sight.told.iter().copied().chain(seen) {
                draft.values[var.index()] = value;
                this.notes.cause(var, cause);
            }
            this.record(instant, sight.observer, draft, informed(&sight));
            let mut surprises: SmallVec<[u32; 8]> = SmallVec::new();
            if !instant.code.signature().uncertain.is_empty() {
                this.surprises(instant, (expected, &draft.values), &sight, |objection| {
                    surprises.extend(objection.surprise().map(|var| var.0));
                });
                surprises.sort_unstable();
                surprises.dedup();
            }
            (this.pictures.intern(draft, instant.time), this.list_of(surprises.into_iter()))
        });
        self.caches.perceived.insert((expected, id), perceived);
        perceived
    }

    /// Passes each surprise of a picture that was `expected` and now has these `values`.
    pub(super) fn surprises(
        &self,
        instant: Instant<'_>,
        (expected, values): (PictureId, &[f64]),
        sight: &Sight,
        mut each: impl FnMut(Objection),
    ) {
        let code = instant.code;
        for var in informed(sight) {
            let (before, now) = (self.pictures.value(expected, var), values[var.index()]);
            if before != now
                && Comparison::NotEqual
                    .apply(before, now, code.signature().range(var).tolerance())
                    .is_true()
            {
                each(Objection::Unexpected(var));
            }
        }
        let split = Split { code, observer: sight.observer, limit: self.limit };
        self.sight_objections(sight)
            .filter(|&objection| split.objects(objection, values))
            .for_each(each);
    }

    /// The pictures that a `perceived` one ends as, once it has dropped what does not fit and is split.
    pub(super) fn settle(
        &mut self,
        instant: Instant<'_>,
        perceived: PictureId,
        id: SightId,
    ) -> Result<ListId, Unanswered> {
        if let Some(&known) =
            self.caches.settled.get(&(perceived, id)).filter(|_| self.notes.0.is_none())
        {
            return Ok(known);
        }
        let sight = Arc::clone(&self.caches.sights[id as usize]);
        let copies = self.with_draft(perceived, instant.time, |this, draft| {
            this.drop_unfit(instant, &sight, draft);
            let mut copies = this.split_unseen(instant, &sight, draft)?;
            copies.extend(copies.is_empty().then(|| this.pictures.intern(draft, instant.time).0));
            Ok::<_, Unanswered>(this.caches.lists.intern(&copies))
        })?;
        self.caches.settled.insert((perceived, id), copies);
        Ok(copies)
    }

    fn drop_unfit(&mut self, instant: Instant<'_>, sight: &Sight, draft: &mut Draft) {
        let (code, tables) = (instant.code, Arc::clone(&self.tables));
        let split = Split { code, observer: sight.observer, limit: self.limit };
        let mut dropped: SmallVec<[(VarId, Cause); 4]> = SmallVec::new();
        let sighted =
            self.sight_objections(sight).filter(|own| matches!(own, Objection::Sighted(_)));
        let tests = tables
            .wheres
            .iter()
            .copied()
            .chain(sighted)
            .take_while(|_| !code.signature().uncertain.is_empty());
        for objection in tests.filter(|&objection| split.objects(objection, &draft.values)) {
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
        let unseen = sight.unseen.iter().copied();
        let missed = drop_missed_among(
            &mut draft.values,
            (unseen.clone().filter(|var| tables.is_missable[var.index()]), unseen),
            |var, values| code.observes(sight.observer, var, values) == Truth::True,
            |ground, missed| self.notes.cause(ground, Cause::Missed(missed)),
        );
        self.record(
            instant,
            sight.observer,
            draft,
            dropped.into_iter().map(|own| own.0).chain(missed),
        );
    }

    fn split_unseen(
        &mut self,
        instant: Instant<'_>,
        sight: &Sight,
        draft: &mut Draft,
    ) -> Result<SmallVec<[u32; 8]>, Unanswered> {
        let is_open = |var: &VarId| {
            self.tables.is_uncertain[var.index()] && draft.values[var.index()].is_nan()
        };
        let (open, mut copies): (SmallVec<[_; 8]>, _) =
            (sight.unseen.iter().copied().filter(is_open).collect(), SmallVec::new());
        if open.is_empty() {
            return Ok(copies);
        }
        let split = Split { code: instant.code, observer: sight.observer, limit: self.limit };
        let new = self
            .sight_objections(sight)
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
        let ended = split.run(&mut values, (&open, &objections), &mut notes, |values| {
            std::mem::swap(values, &mut draft.values);
            self.record(instant, sight.observer, draft, open.iter().copied());
            copies.push(self.pictures.intern(draft, instant.time).0);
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

/// The variables that a sight gives a value or takes one from.
fn informed(sight: &Sight) -> impl Iterator<Item = VarId> {
    sight.told.iter().map(|told| told.0).chain(sight.seen.iter().map(|seen| seen.0))
}
