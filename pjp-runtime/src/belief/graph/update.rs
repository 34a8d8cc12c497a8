//! One step of one observer's set of possibilities.

use std::sync::Arc;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::engine::{Engine, Expectation, ListId, SightId};
use super::journal::{Notes, Objection};
use super::pictures::PictureId;
use super::reader::GraphReader;
use super::split::{Split, TRIES_PER_POSSIBILITY};
use super::step::GraphStep;
use super::structure::{BeliefGraph, ChainAutomaton};
use crate::belief::forward::{Cause, Picture, grounds};
use crate::belief::unanswered::Unanswered;
use crate::code::{BeliefNode, Structure, Witnessed};
use crate::task::{Group, NONE, Time, Truth, VarId};

/// What a node comes from if there was none before it.
pub(super) const NO_NODE: BeliefNode = BeliefNode(u32::MAX);

/// How many times the limit there may be of possibilities before equal ones are merged.
pub(super) const UNMERGED: usize = 4;

/// A picture, and the node of the graph before that it continues.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Continuation {
    pub before: BeliefNode,
    pub picture: PictureId,
}

/// All that an observer takes from the step outside it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Percept {
    pub sight: SightId,
    /// If it witnesses the action, its sight of the time before.
    pub earlier: Option<SightId>,
}

/// A possibility on its way through a step.
#[derive(Clone, Copy)]
struct Candidate {
    start: Continuation,
    expected: PictureId,
    perceived: PictureId,
    surprises: ListId,
    cause: Option<Cause>,
}

/// Builds the graph of a history that waits for hearsay.
pub(super) type Provisional = fn(
    &mut Engine,
    GraphStep<'_>,
    &BeliefGraph,
    Continuation,
    &Arc<ChainAutomaton>,
) -> Result<BeliefGraph, Unanswered>;

/// What all sets share in one step.
pub(super) struct Update<'a> {
    pub engine: &'a mut Engine,
    pub step: GraphStep<'a>,
    /// The graph before.
    pub before: &'a GraphReader<'a>,
    pub action: ListId,
    pub waiting: ListId,
    pub provisional: Provisional,
    /// What witnesses expect who ask about beliefs, by their node.
    pub expected: HashMap<(BeliefNode, Expectation), PictureId>,
}

/// The observer of one set.
#[derive(Clone, Copy)]
pub(super) struct Observer {
    pub group: Group,
    pub number: u32,
    pub percept: Percept,
    /// Whether no chain goes on inside its possibilities, so that those with one picture are one.
    pub is_innermost: bool,
}

impl Update<'_> {
    /// Replaces `set`, the possibilities of the time before, by those of this time.
    pub fn advance(
        &mut self,
        observer: Observer,
        set: &mut Vec<Continuation>,
    ) -> Result<(), Unanswered> {
        let mut candidates: SmallVec<[Candidate; 4]> = SmallVec::new();
        let is_refuted =
            observer.percept.earlier.is_some() && self.rule_out_by_action(observer, set)?;
        for &start in &*set {
            let revised =
                self.engine.notes.open().map(|journal| journal.var).filter(|_| is_refuted);
            let value = |picture, var| self.engine.pictures.value(picture, var).to_bits();
            let is_revised = revised.is_some_and(|var| {
                value(start.picture, var) != value(self.before.graph.picture(start.before), var)
            });
            candidates.push(self.candidate(
                observer,
                start,
                is_revised.then_some(Cause::Refuted),
            )?);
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
        for Candidate { start, perceived, cause, .. } in candidates {
            self.engine.keep_to_limits()?;
            self.engine.notes.swap(cause);
            let copies = self.engine.settle(self.step, perceived, observer.percept.sight)?;
            set.extend(
                self.engine
                    .caches
                    .lists
                    .get(copies)
                    .iter()
                    .map(|&copy| Continuation { picture: PictureId(copy), ..start }),
            );
            if let Some(journal) = self.engine.notes.open() {
                journal.causes.push(journal.latest);
            }
            self.check_size(set)?;
        }
        Ok(())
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

    fn previous_time(&self) -> Time {
        Time(self.step.time.0.saturating_sub(1))
    }

    /// Whether the action is allowed at `node` if that has these `values`.
    fn allows_values(&self, observer: Group, node: BeliefNode, values: &[f64]) -> bool {
        self.step.witnesses(observer, values) != Truth::False
            && !self
                .step
                .is_impossible(self.before.with(&self.engine.pictures).at(node).revised(values))
    }

    fn allows(
        &mut self,
        observer: Observer,
        Continuation { before: node, picture }: Continuation,
    ) -> bool {
        let (key, step, before) = ((picture, self.action), self.step, self.before);
        let time = self.previous_time();
        let known = self.engine.caches.allows.get(key, observer.number).unwrap_or_else(|| {
            before.is_consulted.set(false);
            let allows = self.engine.with_draft(picture, time, |engine, draft| {
                step.witnesses(observer.group, &draft.values) != Truth::False
                    && !step.is_impossible(
                        before.with(&engine.pictures).at(node).revised(&draft.values),
                    )
            });
            let known = if before.is_consulted.get() { None } else { Some(allows) };
            self.engine.caches.allows.insert(key, observer.number, known);
            known
        });
        known.unwrap_or_else(|| !step.is_impossible(before.with(&self.engine.pictures).at(node)))
    }

    /// Keeps the possibilities that allow the action. If none does, each gives up the grounds of that
    /// and is split over them, and this says so.
    fn rule_out_by_action(
        &mut self,
        observer: Observer,
        set: &mut Vec<Continuation>,
    ) -> Result<bool, Unanswered> {
        let allows = |&start: &Continuation| {
            self.engine.keep_to_limits().map(|()| self.allows(observer, start))
        };
        let allowed: SmallVec<[bool; 16]> = set.iter().map(allows).collect::<Result<_, _>>()?;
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
        let split =
            Split { world: self.step.world, observer: observer.group, limit: self.engine.limit };
        let (mut draft, time) = (self.engine.pictures.blank(), self.previous_time());
        for start in std::mem::take(set) {
            self.engine.keep_to_limits()?;
            self.engine.pictures.load(start.picture, time, &mut draft);
            let mut open = grounds(&draft.values, &unobserved, |values| {
                self.allows_values(observer.group, start.before, values)
            });
            for var in &open {
                draft.values[var.index()] = NONE;
            }
            open.retain(|var| tables.is_uncertain[var.index()]);
            let (mut values, count) = (draft.values.clone(), set.len());
            if !open.is_empty() {
                let mut copy = draft.clone();
                split.run(&mut values, &open, &tables.wheres, &mut Notes::default(), |values| {
                    let is_allowed = self.allows_values(observer.group, start.before, values);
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

    fn unobserved_before(&self, observer: Observer) -> Vec<VarId> {
        observer
            .percept
            .earlier
            .map(|sight| self.engine.caches.sights[sight as usize].unseen.clone())
            .unwrap_or_default()
    }

    fn candidate(
        &mut self,
        observer: Observer,
        start: Continuation,
        cause: Option<Cause>,
    ) -> Result<Candidate, Unanswered> {
        self.engine.keep_to_limits()?;
        self.engine.notes.swap(cause);
        let expected = self.expect(observer, start)?;
        let (perceived, surprises) =
            self.engine.perceive(self.step, expected, observer.percept.sight);
        Ok(Candidate { start, expected, perceived, surprises, cause: self.engine.notes.swap(None) })
    }

    /// What a possibility expects, with the action if it is witnessed.
    fn expect(&mut self, observer: Observer, start: Continuation) -> Result<PictureId, Unanswered> {
        let (tables, is_witness) = (&self.engine.tables, observer.percept.earlier.is_some());
        let key = Expectation {
            start: start.picture,
            observer: if tables.has_exceptions { observer.number } else { 0 },
            action: if is_witness { self.action } else { 0 },
            waiting: if is_witness { self.waiting } else { 0 },
            time: tables.time_that_matters(self.step),
        };
        let known = self
            .engine
            .caches
            .expected
            .get(&key)
            .or_else(|| self.expected.get(&(start.before, key)));
        if let Some(&known) = known.filter(|_| self.engine.notes.0.is_none()) {
            return Ok(known);
        }
        self.before.is_consulted.set(false);
        let (step, before, provisional, time) =
            (self.step, self.before, self.provisional, self.previous_time());
        let expected = self.engine.with_draft(start.picture, time, |engine, previous| {
            engine.with_draft(start.picture, time, |engine, draft| {
                let tables = Arc::clone(&engine.tables);
                let phases = tables.phases(step, observer.group);
                phases.expect(draft, &previous.values, &mut engine.motion, &mut |var, cause| {
                    engine.notes.cause(var, cause);
                });
                let mut effects = std::mem::take(&mut engine.effects);
                effects.written.clear();
                if is_witness {
                    let structure = before.with(&engine.pictures);
                    let at = structure.at(start.before).revised(&previous.values);
                    step.world.code.witnessed_effects(
                        step.witnessed(),
                        &mut effects.direct_pass(at, &draft.values, step.waiting),
                    );
                    effects.store(&step.world.signature, &mut draft.values, false);
                    Witness { step, before, provisional, node: start.before }.hear(
                        engine,
                        draft,
                        &mut effects,
                    )?;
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
            self.expected.insert((start.before, key), expected);
        } else {
            self.engine.caches.expected.insert(key, expected);
        }
        Ok(expected)
    }

    /// Adds the changes of one unobserved variable that would leave `original` with fewer surprises.
    fn find_hidden_causes(
        &mut self,
        observer: Observer,
        original: Candidate,
        found: &mut SmallVec<[Candidate; 4]>,
    ) -> Result<(), Unanswered> {
        let (Candidate { start, surprises, .. }, tables) =
            (original, Arc::clone(&self.engine.tables));
        let split =
            Split { world: self.step.world, observer: observer.group, limit: self.engine.limit };
        let (mut draft, time) = (self.engine.pictures.blank(), self.previous_time());
        self.engine.pictures.load(start.picture, time, &mut draft);
        for var in self.unobserved_before(observer) {
            if !tables.is_uncertain[var.index()]
                || self.engine.caches.lists.get(surprises).contains(&var.0)
            {
                continue;
            }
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
                    && self.allows_values(observer.group, start.before, &draft.values)
                {
                    let start = Continuation {
                        picture: self.engine.pictures.intern(&draft, time),
                        ..start
                    };
                    let tried =
                        self.candidate(observer, start, is_noted.then_some(Cause::Supposed))?;
                    if self.is_fewer(tried.surprises, surprises) {
                        found.push(tried);
                    }
                }
            }
            draft.values[var.index()] = own;
        }
        if found.len() / UNMERGED > self.engine.limit { Err(Unanswered::TooMany) } else { Ok(()) }
    }

    /// Whether the first surprises are a proper subset of the second.
    fn is_fewer(&self, some: ListId, others: ListId) -> bool {
        let [some, others] = [some, others].map(|list| self.engine.caches.lists.get(list));
        some.len() < others.len() && some.iter().all(|var| others.contains(var))
    }

    fn rule_out_by_surprise(
        &mut self,
        observer: Observer,
        candidates: &mut SmallVec<[Candidate; 4]>,
    ) {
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
    fn note_surprise(&mut self, observer: Observer, candidate: Candidate, shared: ListId) {
        let (sight, step) =
            (Arc::clone(&self.engine.caches.sights[observer.percept.sight as usize]), self.step);
        self.engine.with_draft(candidate.perceived, step.time, |engine, draft| {
            let mut all = Vec::new();
            engine.surprises(step, candidate.expected, &draft.values, &sight, |objection| {
                all.push(objection);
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

/// A possibility in which the action of `step` is witnessed.
struct Witness<'a> {
    step: GraphStep<'a>,
    before: &'a GraphReader<'a>,
    provisional: Provisional,
    /// The node of the graph before that the possibility continues.
    node: BeliefNode,
}

impl Witness<'_> {
    /// Stores the hearsay in `draft`, which has the other effects.
    fn hear(
        self,
        engine: &mut Engine,
        draft: &mut Picture,
        effects: &mut Witnessed,
    ) -> Result<(), Unanswered> {
        let Self { step, before, provisional, node } = self;
        let waiting = &effects.unassigned();
        if waiting.is_empty() {
            return Ok(());
        }
        before.is_consulted.set(true);
        let mut blanked = draft.clone();
        for var in waiting {
            blanked.values[var.index()] = NONE;
        }
        let root =
            Continuation { before: node, picture: engine.pictures.intern(&blanked, step.time) };
        let (automaton, notes) =
            (ChainAutomaton::new(step.chains_of_effects()), std::mem::take(&mut engine.notes));
        let graph =
            provisional(engine, GraphStep { waiting, ..step }, before.graph, root, &automaton);
        engine.notes = notes;
        let graph = graph?;
        let reader = GraphReader::new(step.world, &graph, waiting);
        let after = reader.with(&engine.pictures);
        step.world
            .code
            .witnessed_hearsay(step.witnessed(), &mut effects.hearsay_pass(after.first_root()));
        effects.store(&step.world.signature, &mut draft.values, true);
        engine.recycle(graph);
        Ok(())
    }
}
