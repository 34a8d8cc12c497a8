//! The situations that agents imagine. Each has a number, so that what is worked out about it serves whoever imagines it again.

use foldhash::HashMap;

use super::by_link::table_bytes;
use super::engine::Engine;
use super::interner::Interner;
use super::motivation::{MindId, Occasion};
use super::pictures::{PictureId, PictureTable};
use super::reader::GraphReader;
use super::root_step::{RootStep, StepMemory, StepSource};
use super::situation_store::{SituationStore, Stored};
use super::step::GraphStep;
use super::structure::{Continuation, SetId};
use crate::belief::chains::Chains;
use crate::belief::planned::planned_value;
use crate::belief::unanswered::Unanswered;
use crate::code::{Action, Structure, View};
use crate::task::{
    AgentId, Group, INTEGER_LIMIT, Link, Metric, Signature, Time, VarId, VariableRule,
};
use crate::transition::Transition;
use crate::world::World;

/// A possibility that is taken for the real history, or what some steps make of one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct SituationId(u32);

impl SituationId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
struct Situation {
    stored: Stored,
    picture: PictureId,
    /// The time at which it was first met. Unless the task is timed, any other would do as well.
    now: Time,
}

/// What decides an agent's mind in a situation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum MindKey {
    /// A set that all situations number alike, and the time if that matters.
    Set(SetId, u32),
    Inside(SituationId, AgentId),
}

pub(crate) struct Situations {
    /// The task as an agent plans in it.
    pub world: World,
    engine: Engine,
    store: SituationStore,
    all: Vec<Situation>,
    ids: HashMap<(Stored, u32), SituationId>,
    minds: Interner<u32>,
    known_minds: HashMap<MindKey, MindId>,
    /// Whether a rule or a predictor reads the time.
    is_timed: bool,
    /// The accumulators that are kept at 0, and whether there is another, which a possibility takes from the state outside it.
    frozen: Vec<VarId>,
    has_costs: bool,
    memory: Option<StepMemory>,
}

/// The accumulators that no one perceives, and whose range refuses no step.
fn idle_accumulators(signature: &Signature) -> Vec<VarId> {
    let Metric::Minimize(cost) = &signature.metric else { return Vec::new() };
    let is_idle = |&&(var, weight): &&(VarId, f64)| {
        let ((low, high), open) = (signature.range(var).bounds(), INTEGER_LIMIT - 1.0);
        let grows = weight > 0.0 && cost.rises_given.as_ref().is_some_and(Vec::is_empty);
        !signature.function(var).perceived
            && high >= open
            && (low <= -open || (grows && low <= 0.0))
    };
    cost.accumulators.iter().filter(is_idle).map(|own| own.0).collect()
}

impl Situations {
    /// For the beliefs along `chains` in `world`, which come from graphs with such `pictures`.
    pub fn new(world: World, chains: &Chains, pictures: &PictureTable) -> Self {
        let signature = &world.signature;
        let (table, frozen) = (
            PictureTable::new(signature, &pictures.columns.shared, |var| pictures.stores(var)),
            idle_accumulators(signature),
        );
        Self {
            engine: Engine::new(&world, table),
            store: SituationStore::new(chains),
            all: Vec::new(),
            ids: HashMap::default(),
            minds: Interner::default(),
            known_minds: HashMap::default(),
            is_timed: signature.is_clocked()
                || signature.rules.iter().any(VariableRule::reads_time),
            has_costs: signature
                .ids()
                .any(|var| signature.is_accumulator(var) && !frozen.contains(&var)),
            frozen,
            memory: None,
            world,
        }
    }

    /// Whether it can take in beliefs with such `pictures`: they share all that its own do.
    pub fn fits(&self, pictures: &PictureTable) -> bool {
        self.engine.pictures.misfits(&pictures.columns.shared).next().is_none()
    }

    pub fn bytes(&self) -> usize {
        self.engine.bytes()
            + self.store.bytes()
            + self.minds.bytes()
            + size_of_val(&*self.all)
            + table_bytes(&self.ids)
            + table_bytes(&self.known_minds)
    }

    pub fn pictures(&self) -> &PictureTable {
        &self.engine.pictures
    }

    #[inline]
    pub fn picture(&self, at: SituationId) -> PictureId {
        self.all[at.index()].picture
    }

    /// The time of `at` if anything reads that, and else 0.
    #[inline]
    pub fn time_that_matters(&self, at: SituationId) -> u32 {
        self.time_in_keys(self.all[at.index()].now)
    }

    #[inline]
    fn time_in_keys(&self, now: Time) -> u32 {
        if self.is_timed { now.0 as u32 } else { 0 }
    }

    #[inline]
    fn intern(&mut self, situation: Situation) -> SituationId {
        let time = self.time_in_keys(situation.now);
        *self.ids.entry((situation.stored, time)).or_insert_with(|| {
            self.all.push(situation);
            SituationId(self.all.len() as u32 - 1)
        })
    }

    /// Calls `ask` with `at`, whose real state is `picture`.
    #[inline]
    pub fn view<T>(
        &mut self,
        at: SituationId,
        picture: PictureId,
        ask: impl FnOnce(&World, View<'_>) -> T,
    ) -> T {
        let Situation { stored, now, .. } = self.all[at.index()];
        let (graph, node) = self.store.load(stored);
        let reader = GraphReader::new(&self.world, graph, &[]);
        self.engine.with_draft(picture, now, |engine, draft| {
            ask(&self.world, reader.with(&engine.pictures).at(node).revised(&draft.values))
        })
    }

    /// The real state after a step of these `actions` from `at`, if it applies.
    pub fn outcome(
        &mut self,
        at: SituationId,
        actions: &[&Action],
    ) -> Result<Option<PictureId>, Unanswered> {
        let Self { world, engine, store, .. } = self;
        engine.keep_to_limits()?;
        let Situation { stored, now, .. } = self.all[at.index()];
        let (graph, node) = store.load(stored);
        let mut step = match self.memory.take() {
            Some(memory) => RootStep::resume(world, memory),
            None => RootStep::new(Transition::new(world), engine),
        };
        let allows = |at: View<'_>| actions.iter().all(|&action| world.code.allows(action, at));
        let applies =
            step.take(&mut StepSource { engine, graph, now }, node, actions, &allows)?.is_ok();
        let outcome = applies.then(|| {
            self.frozen.iter().for_each(|var| step.state[var.index()] = 0.0);
            engine.pictures.intern_state(&step.state)
        });
        self.memory = Some(step.into_memory());
        Ok(outcome)
    }

    /// The situation after a step of `action` from `at`, whose outcome is `picture`.
    #[inline]
    pub fn advance(
        &mut self,
        at: SituationId,
        action: &Action,
        picture: PictureId,
    ) -> Result<SituationId, Unanswered> {
        let Situation { stored, now, .. } = self.all[at.index()];
        let (actions, now) = (&[action], Time(now.0 + 1));
        let stored = self.store.advance(
            &mut self.engine,
            GraphStep::new(&self.world, actions, now),
            stored,
            picture,
        )?;
        Ok(self.intern(Situation { stored, picture, now }))
    }

    /// The real state of `at`.
    pub fn state(&self, at: SituationId) -> Vec<f64> {
        self.engine.pictures.state(self.picture(at))
    }

    /// `at` with another real `state`, in which everyone believes what they did.
    pub fn with_state(
        &mut self,
        at: SituationId,
        state: &[f64],
    ) -> Result<SituationId, Unanswered> {
        let Situation { stored, now, .. } = self.all[at.index()];
        let (before, picture) =
            (self.store.load(stored).1, self.engine.pictures.intern_state(state));
        self.take_for_real(Continuation { before, picture }, now)
    }

    fn take_for_real(&mut self, real: Continuation, now: Time) -> Result<SituationId, Unanswered> {
        let stored = self.store.take_for_real(
            &mut self.engine,
            GraphStep::new(&self.world, &[], now),
            real,
        )?;
        Ok(self.intern(Situation { stored, picture: real.picture, now }))
    }

    /// The mind of `agent` on an `occasion` in another graph. Its possibilities take their costs from the `real` state.
    pub fn import(
        &mut self,
        occasion: Occasion<'_>,
        agent: AgentId,
        real: &[f64],
    ) -> Result<MindId, Unanswered> {
        let members =
            self.store.import(&mut self.engine, occasion, Link::belief(Group::of(agent)))?;
        self.new_mind(&members, real, occasion.now)
    }

    /// The mind of `agent` in the situation `at`.
    #[inline]
    pub fn mind(&mut self, at: SituationId, agent: AgentId) -> Result<MindId, Unanswered> {
        let (Situation { stored, now, .. }, link) =
            (self.all[at.index()], Link::belief(Group::of(agent)));
        let shared = self.store.shared_set(stored, link).filter(|_| !self.has_costs);
        let key = shared.map_or(MindKey::Inside(at, agent), |set| {
            MindKey::Set(set, self.time_that_matters(at))
        });
        if let Some(&known) = self.known_minds.get(&key) {
            return Ok(known);
        }
        let (graph, node) = self.store.load(stored);
        let members: Vec<_> =
            graph.continuations(graph.follow(node, link).ok_or(Unanswered::Forgotten)?).collect();
        let mind = self.new_mind(&members, &self.state(at), now)?;
        self.known_minds.insert(key, mind);
        Ok(mind)
    }

    /// The mind with these `members` of the graph that is loaded, inside the `outer` state.
    fn new_mind(
        &mut self,
        members: &[Continuation],
        outer: &[f64],
        now: Time,
    ) -> Result<MindId, Unanswered> {
        let (mut ids, mut state) = (Vec::new(), outer.to_vec());
        for &member in members {
            self.engine.keep_to_limits()?;
            let pictures = &mut self.engine.pictures;
            for &var in pictures.stored() {
                state[var.index()] = planned_value(&self.world.signature, var)(
                    pictures.value(member.picture, var),
                    outer,
                );
            }
            for var in &self.frozen {
                state[var.index()] = 0.0;
            }
            let picture = pictures.intern_state(&state);
            ids.push(self.take_for_real(Continuation { picture, ..member }, now)?.0);
        }
        ids.sort_unstable();
        ids.dedup();
        Ok(MindId(self.minds.intern(&ids)))
    }

    /// The possibilities of `mind`.
    pub fn possibilities(&self, mind: MindId) -> Vec<SituationId> {
        self.minds.get(mind.0).iter().copied().map(SituationId).collect()
    }
}
