//! One step of one observer's set of possibilities.

use std::collections::HashMap;
use std::sync::Arc;

use foldhash::fast::FixedState;
use smallvec::SmallVec;

use super::actions::NumberedActions;
use super::caches::{Expectation, Hearing, ListId, Perceived, Percept, SightId};
use super::engine::Engine;
use super::journal::{Notes, Objection};
use super::pictures::PictureId;
use super::reader::GraphReader;
use super::sight::SightKey;
use super::split::TRIES_PER_POSSIBILITY;
use super::step::GraphStep;
use super::structure::Continuation;
use super::telling::Teller;
use super::witness::{Provisional, Witness};
use crate::belief::forward::{Cause, grounds};
use crate::belief::unanswered::Unanswered;
use crate::belief::views::Allowance;
use crate::code::BeliefNode;
use crate::task::{NONE, Stance, VarId};

/// How many times the limit there may be of possibilities before equal ones are merged.
pub(super) const UNMERGED: usize = 4;

/// A possibility on its way through a step.
#[derive(Clone, Copy)]
struct Candidate {
    start: Continuation,
    expected: PictureId,
    /// The observer's sight, with what this possibility is told.
    sight: SightId,
    perceived: PictureId,
    surprises: ListId,
    is_settled: bool,
    cause: Option<Cause>,
}

type Candidates = SmallVec<[Candidate; 8]>;

/// What all sets share in one step.
pub(super) struct Update<'a> {
    pub engine: &'a mut Engine,
    pub step: GraphStep<'a>,
    /// The graph before.
    pub before: &'a GraphReader<'a>,
    actions: &'a NumberedActions,
    provisional: Provisional,
    /// What witnesses expect who ask about beliefs, by their node and the messages in force there.
    expected: HashMap<(BeliefNode, ListId, Expectation), PictureId, FixedState>,
}

/// The observer of one set.
#[derive(Clone, Copy)]
pub(super) struct Observer {
    pub inside: SightKey,
    pub percept: Percept,
    /// Whether no chain goes on inside its possibilities, so that those with one picture are one.
    pub is_innermost: bool,
}

impl<'a> Update<'a> {
    #[inline]
    pub fn new(
        engine: &'a mut Engine,
        step: GraphStep<'a>,
        before: &'a GraphReader<'a>,
        actions: &'a NumberedActions,
        provisional: Provisional,
    ) -> Self {
        Self { engine, step, before, actions, provisional, expected: HashMap::default() }
    }

    pub fn teller(&self) -> Teller<'a> {
        Teller { step: self.step, actions: self.actions, before: self.before }
    }

    /// The `observer` in the possibility that continues `node`, with the actions that it witnesses.
    fn witness(&self, observer: &Observer, node: BeliefNode) -> Witness<'a> {
        let in_force = observer.percept.in_force;
        let actions =
            self.actions.select(self.step, self.engine.caches.lists.get(in_force.actions));
        Witness {
            step: self.step,
            before: self.before,
            observer: observer.inside.link.observer,
            actions,
            in_force,
            node,
        }
    }

    /// Replaces `set`, the possibilities of the time before, by those of this time. Says whether their pictures are
    /// now known to be *at rest*: they would stay as they are through a step with the same sight, in which nothing is
    /// witnessed or told.
    pub fn advance(
        &mut self,
        observer: &Observer,
        set: &mut Vec<Continuation>,
    ) -> Result<bool, Unanswered> {
        let Observer { inside: SightKey { outer, link, .. }, percept, .. } = *observer;
        if link.stance == Stance::Observation {
            set[0].picture = self.engine.observation(outer, percept.sight);
            return Ok(true);
        }
        if self.engine.pictures.allowance(set[0].picture) == Allowance::Spent {
            return Ok(true);
        }
        let mut candidates = Candidates::new();
        let is_refuted =
            observer.percept.earlier.is_some() && self.rule_out_by_action(observer, set)?;
        for &start in &*set {
            let revised =
                self.engine.notes.open().map(|journal| journal.var).filter(|_| is_refuted);
            let value = |picture, var| self.engine.pictures.value(picture, var).to_bits();
            let is_revised = revised.is_some_and(|var| {
                value(start.picture, var) != value(self.before.graph.picture(start.before), var)
            });
            self.add_candidate(
                observer,
                start,
                is_revised.then_some(Cause::Refuted),
                &mut candidates,
            )?;
        }
        if observer.percept.earlier.is_some() && candidates.iter().all(|own| own.surprises != 0) {
            for position in 0..candidates.len() {
                self.find_hidden_causes(observer, candidates[position], &mut candidates)?;
            }
        }
        self.rule_out_by_surprise(observer, &mut candidates);
        if observer.is_innermost && self.engine.notes.0.is_none() {
            candidates.sort_unstable_by_key(|own| own.perceived);
            candidates.dedup_by_key(|own| own.perceived);
        }
        set.clear();
        for &Candidate { start, perceived, is_settled, cause, .. } in &candidates {
            self.engine.keep_to_limits()?;
            self.engine.notes.swap(cause);
            if is_settled {
                set.push(Continuation { picture: perceived, ..start });
            } else {
                let copies = self.engine.settle(
                    self.step,
                    perceived,
                    observer.percept.sight,
                    observer.inside.series(true),
                )?;
                set.extend(
                    self.engine
                        .caches
                        .lists
                        .get(copies)
                        .iter()
                        .map(|&copy| Continuation { picture: PictureId(copy), ..start }),
                );
            }
            if let Some(journal) = self.engine.notes.open() {
                journal.causes.push(journal.latest);
            }
            self.check_size(set)?;
        }
        // The same sight would write the same values again, and find as little to drop or to split. It would
        // not repeat a message, which may have overridden an inference.
        Ok(self.engine.tables.is_still
            && percept.in_force.messages == 0
            && candidates.iter().all(|own| own.is_settled))
    }

    /// Fails if `set` has too many different members.
    fn check_size(&self, set: &mut Vec<Continuation>) -> Result<(), Unanswered> {
        if set.len() / (2 * UNMERGED) > self.engine.limit {
            set.sort_unstable();
            set.dedup();
            if set.len() / UNMERGED > self.engine.limit {
                return Err(Unanswered::TooMany);
            }
        }
        Ok(())
    }

    /// Whether the actions that `observer` witnesses are allowed at `node` if that has these `values`.
    fn allows_values(&self, observer: &Observer, node: BeliefNode, values: &[f64]) -> bool {
        self.witness(observer, node).allows(&self.engine.pictures, values)
    }

    fn allows(
        &mut self,
        observer: &Observer,
        Continuation { before: node, picture }: Continuation,
    ) -> bool {
        let key = (picture, observer.percept.in_force.actions);
        if let Some(known) = self.engine.caches.allows.get(key, observer.inside.number) {
            return known;
        }
        self.before.is_consulted.set(false);
        let witness = self.witness(observer, node);
        let allows = self.engine.with_draft(picture, self.step.previous_time(), |engine, draft| {
            witness.allows(&engine.pictures, &draft.values)
        });
        if !self.before.is_consulted.get() {
            self.engine.caches.allows.insert(key, observer.inside.number, allows);
        }
        allows
    }

    /// Keeps the possibilities that allow the action. If none does, each gives up the grounds of that
    /// and is split over them, and this says so.
    fn rule_out_by_action(
        &mut self,
        observer: &Observer,
        set: &mut Vec<Continuation>,
    ) -> Result<bool, Unanswered> {
        let mut allowed = SmallVec::<[bool; 16]>::new();
        for &start in &*set {
            self.engine.keep_to_limits()?;
            allowed.push(self.allows(observer, start));
        }
        if allowed.contains(&true) {
            let mut allowed = allowed.into_iter();
            set.retain(|start| {
                let (is_allowed, Engine { notes, pictures, .. }) =
                    (allowed.next() == Some(true), &mut *self.engine);
                if !is_allowed {
                    notes.rule_out(|var| pictures.value(start.picture, var), Objection::Action);
                }
                is_allowed
            });
            return Ok(false);
        }
        let (unobserved, tables) =
            (self.unobserved_before(observer), Arc::clone(&self.engine.tables));
        let split = self.engine.split(self.step, observer.inside.link.observer);
        let (mut draft, time) = (self.engine.pictures.blank(), self.step.previous_time());
        for start in std::mem::take(set) {
            self.engine.keep_to_limits()?;
            self.engine.pictures.load(start.picture, time, &mut draft);
            let mut open = grounds(&draft.values, &unobserved, |values| {
                self.allows_values(observer, start.before, values)
            });
            for var in &open {
                draft.values[var.index()] = NONE;
            }
            open.retain(|var| tables.is_uncertain[var.index()]);
            let (mut values, count) = (draft.values.clone(), set.len());
            if !open.is_empty() {
                let mut copy = draft.clone();
                split.run(&mut values, &open, &tables.wheres, &mut Notes::default(), |values| {
                    let is_allowed = self.allows_values(observer, start.before, values);
                    copy.values.clone_from(values);
                    if is_allowed {
                        set.push(Continuation {
                            picture: self.engine.pictures.intern(&copy, time),
                            ..start
                        });
                    }
                    self.engine.keep_to_limits().map(|()| is_allowed)
                })?;
            }
            if set.len() == count {
                set.push(Continuation {
                    picture: self.engine.pictures.intern(&draft, time),
                    ..start
                });
            }
            self.check_size(set)?;
        }
        Ok(true)
    }

    fn unobserved_before(&self, observer: &Observer) -> Vec<VarId> {
        observer
            .percept
            .earlier
            .map(|sight| self.engine.caches.sight(sight).unseen.clone())
            .unwrap_or_default()
    }

    #[inline]
    fn add_candidate(
        &mut self,
        observer: &Observer,
        start: Continuation,
        cause: Option<Cause>,
        candidates: &mut Candidates,
    ) -> Result<(), Unanswered> {
        self.engine.keep_to_limits()?;
        self.engine.notes.swap(cause);
        let is_still = self.engine.tables.is_still && observer.percept.earlier.is_none();
        let expected = if is_still { start.picture } else { self.expect(observer, start)? };
        let Percept { mut sight, in_force, .. } = observer.percept;
        if in_force.messages != 0 {
            let hearing =
                Hearing { start: start.picture, expected, messages: in_force.messages, sight };
            sight = self.teller().tell(self.engine, start.before, hearing);
        }
        let Perceived { picture: perceived, surprises, is_settled } =
            self.engine.perceive(&self.step, expected, sight, observer.inside.series(true));
        let cause = self.engine.notes.swap(None);
        candidates.push(Candidate {
            start,
            expected,
            sight,
            perceived,
            surprises,
            is_settled,
            cause,
        });
        Ok(())
    }

    /// What a possibility expects, with the actions that are witnessed.
    #[inline(never)]
    fn expect(
        &mut self,
        observer: &Observer,
        start: Continuation,
    ) -> Result<PictureId, Unanswered> {
        let (tables, is_witness) = (&self.engine.tables, observer.percept.earlier.is_some());

        let key = Expectation {
            start: start.picture,
            observer: if tables.has_exceptions { observer.inside.number } else { 0 },
            actions: observer.percept.in_force.actions,
            waiting: if is_witness { observer.inside.waiting } else { 0 },
            time: tables.time_that_matters(self.step),
        };
        let at_node = (start.before, observer.percept.in_force.messages, key);
        let known = self.engine.caches.expected.get(&key).or_else(|| self.expected.get(&at_node));
        if let Some(&known) = known.filter(|_| self.engine.notes.0.is_none()) {
            return Ok(known);
        }
        self.before.is_consulted.set(false);
        let (step, provisional, time) = (self.step, self.provisional, self.step.previous_time());
        let witness = is_witness.then(|| self.witness(observer, start.before));
        let expected = self.engine.with_draft(start.picture, time, |engine, previous| {
            engine.with_draft(start.picture, time, |engine, draft| {
                let tables = Arc::clone(&engine.tables);
                let phases = tables.phases(step, observer.inside.link.observer);
                phases.expect(draft, &previous.values, &mut engine.motion, &mut |var, cause| {
                    engine.notes.cause(var, cause);
                });
                let mut effects = std::mem::take(&mut engine.effects);
                effects.written.clear();
                if let Some(witness) = &witness {
                    witness.take_step(&engine.pictures, &previous.values, draft, &mut effects);
                    witness.hear(engine, provisional, draft, &mut effects)?;
                }
                phases.finish_expecting(
                    draft,
                    &effects.written,
                    &mut engine.motion,
                    &mut |var, cause| engine.notes.cause(var, cause),
                );
                engine.effects = effects;
                Ok::<_, Unanswered>(engine.pictures.intern(draft, step.time))
            })
        })?;
        if self.before.is_consulted.get() {
            self.expected.insert(at_node, expected);
        } else {
            self.engine.caches.expected.insert(key, expected);
        }
        Ok(expected)
    }

    /// Adds the changes of one unobserved variable that would leave `original` with fewer surprises.
    fn find_hidden_causes(
        &mut self,
        observer: &Observer,
        original: Candidate,
        found: &mut Candidates,
    ) -> Result<(), Unanswered> {
        let (Candidate { start, surprises, .. }, time) = (original, self.step.previous_time());
        let suspects = self.suspects(observer, surprises);
        if suspects.is_empty() {
            return Ok(());
        }
        let (tables, mut draft) = (Arc::clone(&self.engine.tables), self.engine.pictures.blank());
        let split = self.engine.split(self.step, observer.inside.link.observer);
        self.engine.pictures.load(start.picture, time, &mut draft);
        for var in suspects {
            let (range, own) = (self.step.world.signature.range(var), draft.values[var.index()]);
            let most = self.engine.limit.saturating_mul(TRIES_PER_POSSIBILITY);
            if u32::try_from(most).is_ok_and(|most| range.value_at(most).is_some()) {
                return Err(Unanswered::TooManyTries);
            }
            let is_noted = self.engine.notes.open().is_some_and(|journal| journal.var == var);
            for value in
                (0..).map_while(|position| range.value_at(position)).filter(|&value| value != own)
            {
                self.engine.keep_to_limits()?;
                draft.values[var.index()] = value;
                if tables.wheres.iter().all(|&own| !split.objects(own, &draft.values))
                    && self.allows_values(observer, start.before, &draft.values)
                {
                    let start = Continuation {
                        picture: self.engine.pictures.intern(&draft, time),
                        ..start
                    };
                    self.add_candidate(
                        observer,
                        start,
                        is_noted.then_some(Cause::Supposed),
                        found,
                    )?;
                    if found.last().is_some_and(|tried| !self.is_fewer(tried.surprises, surprises))
                    {
                        found.pop();
                    }
                }
            }
            draft.values[var.index()] = own;
        }
        if found.len() / UNMERGED > self.engine.limit { Err(Unanswered::TooMany) } else { Ok(()) }
    }

    /// The variables that may be the hidden cause of some `surprises`. Another value of one takes a surprise away
    /// only if an effect reads it, or the visibility of the variable that surprised.
    fn suspects(&self, observer: &Observer, surprises: ListId) -> Vec<VarId> {
        let (signature, Engine { tables, caches, .. }) =
            (&self.step.world.signature, &*self.engine);
        let surprises = caches.lists.get(surprises);
        let is_suspect = |&var: &VarId| {
            let function = signature.variables[var.index()].function;
            let reads_it =
                |&other: &u32| signature.function(VarId(other)).sight_reads.contains(&function);
            tables.is_uncertain[var.index()]
                && !surprises.contains(&var.0)
                && (signature.function(var).read_by_effects || surprises.iter().any(reads_it))
        };
        let earlier =
            observer.percept.earlier.iter().flat_map(|&sight| &caches.sight(sight).unseen);
        earlier.copied().filter(is_suspect).collect()
    }

    /// Whether the first surprises are a proper subset of the second.
    fn is_fewer(&self, some: ListId, others: ListId) -> bool {
        let [some, others] = [some, others].map(|list| self.engine.caches.lists.get(list));
        some.len() < others.len() && some.iter().all(|var| others.contains(var))
    }

    fn rule_out_by_surprise(&mut self, observer: &Observer, candidates: &mut Candidates) {
        if candidates.windows(2).all(|pair| pair[0].surprises == pair[1].surprises) {
            return;
        }
        let mut kinds: SmallVec<[ListId; 16]> =
            candidates.iter().map(|own| own.surprises).collect();
        kinds.sort_unstable();
        kinds.dedup();
        let is_least = |&own: &ListId| !kinds.iter().any(|&other| self.is_fewer(other, own));
        let least: SmallVec<[ListId; 4]> = kinds.iter().copied().filter(is_least).collect();
        candidates.retain(|candidate| {
            let stays = least.contains(&candidate.surprises);
            if !stays && self.engine.notes.open().is_some() {
                self.note_surprise(observer, *candidate, least[0]);
            }
            stays
        });
    }

    /// Notes a surprise of `candidate` that the possibilities which stay do not share.
    fn note_surprise(&mut self, observer: &Observer, candidate: Candidate, shared: ListId) {
        let (Candidate { expected, perceived, .. }, step) = (candidate, &self.step);
        self.engine.with_sight(candidate.sight, |engine, sight| {
            let mut all: Vec<_> = engine
                .unexpected(step, expected, perceived, sight)
                .map(Objection::Unexpected)
                .collect();
            engine.sight_objections(step, perceived, sight, observer.inside.series(true), |own| {
                all.push(own);
            });
            let is_own = |own: &Objection| {
                own.surprise().is_some_and(|var| !engine.caches.lists.get(shared).contains(&var.0))
            };
            if let Some(objection) = all.iter().copied().find(is_own).or(all.first().copied()) {
                engine
                    .notes
                    .rule_out(|var| engine.pictures.value(candidate.expected, var), objection);
            }
        });
    }
}
