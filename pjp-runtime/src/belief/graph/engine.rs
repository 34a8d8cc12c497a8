//! What is kept from step to step.

use std::sync::Arc;

use super::caches::{Caches, ListId, SightId, StepTime};
use super::journal::{Notes, Objection};
use super::layer_memory::LayerMemory;
use super::minimise::Minimiser;
use super::pictures::{PictureId, PictureTable};
use super::split::Split;
use super::step::GraphStep;
use super::structure::BeliefGraph;
use super::visibility::Visibility;
use crate::belief::forward::{Coverage, Phases, Picture, Sight, can_be_missed};
use crate::belief::unanswered::Unanswered;
use crate::budget::{self, Meter};
use crate::code::Witnessed;
use crate::task::{AgentId, Group, Link, Time, VarId};
use crate::transition::Motion;
use crate::world::World;

/// The lists of a signature that steps go through.
#[allow(clippy::struct_excessive_bools, reason = "they are independent facts")]
pub(super) struct Tables {
    pub coverage: Coverage,
    pub is_uncertain: Vec<bool>,
    /// The slots of the uncertain variables.
    pub uncertain: Vec<usize>,
    /// Whether some variable can be in sight in a picture and out of sight outside it.
    pub can_miss: bool,
    /// Whether an observer who witnesses nothing expects all to stay as it is.
    pub is_still: bool,
    /// The slots of the variables that `witnesses` clauses read.
    pub setting: Vec<usize>,
    /// The `:where` formulas.
    pub wheres: Vec<Objection>,
    /// Whether some agent predicts in a way of its own.
    pub has_exceptions: bool,
    /// Whether some predictor reads the time itself.
    is_clocked: bool,
}

impl Tables {
    fn new(world: &World, pictures: &PictureTable) -> Arc<Self> {
        let signature = &world.signature;
        let is_uncertain: Vec<_> =
            signature.ids().map(|var| signature.uncertain.binary_search(&var).is_ok()).collect();
        let slots = |is_wanted: &dyn Fn(VarId) -> bool| {
            let stored = pictures.stored().iter();
            stored.filter(|&&var| is_wanted(var)).map(|&var| pictures.slot(var)).collect()
        };
        let coverage = Coverage::of_possibilities(world, pictures.stored(), pictures.predicted());
        Arc::new(Self {
            is_still: coverage.predicted.is_empty()
                && coverage.simulated.is_empty()
                && coverage.momentary.is_empty(),
            coverage,
            can_miss: pictures.stored().iter().any(|&var| can_be_missed(signature, var)),
            uncertain: slots(&|var| is_uncertain[var.index()]),
            setting: slots(&|var| signature.function(var).read_by_witnesses),
            is_uncertain,
            wheres: Objection::wheres(signature),
            has_exceptions: signature.rules.iter().any(|rule| !rule.exceptions.is_empty()),
            is_clocked: signature.is_clocked(),
        })
    }

    /// What a key needs of the time of `step`.
    #[inline]
    pub fn time_that_matters(&self, step: GraphStep<'_>) -> StepTime {
        StepTime {
            is_first: step.is_first,
            time: if self.is_clocked { step.time.0 as u32 } else { 0 },
        }
    }

    /// The phases of `observer` in `step`.
    #[inline]
    pub fn phases<'a>(&'a self, step: GraphStep<'a>, observer: Group) -> Phases<'a> {
        let GraphStep { world, time, is_first, .. } = step;
        Phases { world, coverage: &self.coverage, observer, time, is_first }
    }
}

/// Takes graphs of beliefs one step on.
pub(crate) struct Engine {
    pub pictures: PictureTable,
    pub notes: Notes,
    /// The most possibilities that a graph may have.
    pub(super) limit: usize,
    pub(super) tables: Arc<Tables>,
    pub(super) caches: Caches,
    pub(super) visibility: Visibility,
    /// The links met so far. A link's position is its number.
    links: Vec<Link>,
    pub(super) minimiser: Minimiser,
    pub(super) motion: Motion,
    pub(super) effects: Witnessed,
    pub(super) layers: Vec<LayerMemory>,
    /// Memory for the words of a list, for those of a sight or a setting, for a sight and for an observation.
    pub(super) words: Vec<u32>,
    pub(super) long_words: Vec<u64>,
    pub(super) sight: Sight,
    pub(super) observation: Vec<f64>,
    /// Memory that is free for reuse.
    #[allow(clippy::vec_box, reason = "a draft is taken out and put back for each use")]
    drafts: Vec<Box<Picture>>,
    pub(super) graphs: Vec<BeliefGraph>,
    pub(super) meter: Meter,
    /// The bytes of the graph that is being built.
    pub(super) unfinished: usize,
    /// The bytes that it had before the present work, which no budget of that work counts.
    inherited: usize,
}

/// A clone has the same pictures, and remembers nothing about them.
impl Clone for Engine {
    fn clone(&self) -> Self {
        Self::with_tables(self.pictures.clone(), Arc::clone(&self.tables), self.limit)
    }
}

impl Engine {
    pub fn new(world: &World, pictures: PictureTable) -> Self {
        let tables = Tables::new(world, &pictures);
        Self::with_tables(pictures, tables, world.possibility_limit())
    }

    fn with_tables(pictures: PictureTable, tables: Arc<Tables>, limit: usize) -> Self {
        Self {
            pictures,
            notes: Notes::default(),
            limit,
            tables,
            caches: Caches::new(),
            visibility: Visibility::default(),
            links: Vec::new(),
            minimiser: Minimiser::default(),
            motion: Motion::default(),
            effects: Witnessed::default(),
            layers: Vec::new(),
            words: Vec::new(),
            long_words: Vec::new(),
            sight: Sight::default(),
            observation: Vec::new(),
            drafts: Vec::new(),
            graphs: Vec::new(),
            meter: Meter::default(),
            unfinished: 0,
            inherited: 0,
        }
    }

    /// An engine for the same task, with no pictures.
    pub(super) fn emptied(&self) -> Self {
        Self::with_tables(self.pictures.emptied(), Arc::clone(&self.tables), self.limit)
    }

    pub fn bytes(&self) -> usize {
        self.pictures.bytes() + self.caches.bytes() + self.visibility.bytes()
    }

    /// Begins new work, whose budgets count only what the engine grows by.
    pub fn begin_work(&mut self) {
        self.inherited = self.bytes();
    }

    /// Counts some work on one picture, and now and then checks the limits.
    #[inline]
    pub(super) fn keep_to_limits(&mut self) -> Result<(), Unanswered> {
        if self.is_check_due() { self.check_limits(0) } else { Ok(()) }
    }

    #[inline]
    pub fn is_check_due(&mut self) -> bool {
        self.meter.is_due(self.pictures.stored().len())
    }

    /// Fails unless the engine may go on, with this many `further` bytes beside it.
    pub fn check_limits(&self, further: usize) -> Result<(), Unanswered> {
        let bytes = self.bytes() + self.unfinished + further;
        budget::check(bytes.saturating_sub(self.inherited))?;
        Ok(budget::check_room(bytes)?)
    }

    /// Forgets what it has worked out, if that takes more than this many `bytes`.
    pub fn trim_caches(&mut self, bytes: usize) {
        if self.caches.bytes() > bytes {
            self.caches = Caches::new();
            self.visibility.forget_numbers();
        }
    }

    /// A table that stores some further `variables`.
    pub fn wider_pictures(&self, world: &World, variables: &[VarId]) -> PictureTable {
        let varies = |var| self.pictures.stores(var) || variables.contains(&var);
        PictureTable::new(&world.signature, &self.pictures.columns.shared, varies)
    }

    /// Goes on with other `pictures`, and forgets what it has worked out about its own.
    pub fn replace_pictures(&mut self, world: &World, pictures: PictureTable) {
        if !Arc::ptr_eq(&pictures.columns, &self.pictures.columns) {
            (self.tables, self.visibility) = (Tables::new(world, &pictures), Visibility::default());
            self.drafts.clear();
        }
        (self.pictures, self.caches) = (pictures, Caches::new());
        self.visibility.forget_numbers();
    }

    /// As [`replace_pictures`](Self::replace_pictures), and keeps room for as much as it had.
    pub fn replace_pictures_keeping_room(&mut self, world: &World, mut pictures: PictureTable) {
        pictures.take_memory(&mut self.pictures);
        let caches = std::mem::take(&mut self.caches).emptied();
        self.replace_pictures(world, pictures);
        self.caches = caches;
    }

    /// Takes back the memory of a graph that is no longer needed.
    #[inline]
    pub fn recycle(&mut self, graph: BeliefGraph) {
        self.graphs.push(graph);
    }

    pub(super) fn number(&mut self, link: Link) -> u32 {
        let position = self.links.iter().position(|&known| known == link).unwrap_or_else(|| {
            self.links.push(link);
            self.links.len() - 1
        });
        position as u32
    }

    #[inline]
    pub(super) fn list_of(&mut self, numbers: impl Iterator<Item = u32>) -> ListId {
        self.words.clear();
        self.words.extend(numbers);
        if self.words.is_empty() { 0 } else { self.caches.lists.intern(&self.words) }
    }

    /// What splits the pictures of `observer`.
    #[inline]
    pub(super) fn split<'a>(&self, step: GraphStep<'a>, observer: Group) -> Split<'a> {
        Split { world: step.world, observer, limit: self.limit }
    }

    pub(super) fn chain(&self, id: ListId) -> Vec<AgentId> {
        self.caches.lists.get(id).iter().copied().map(AgentId).collect()
    }

    /// Calls `work` with the sight `id`.
    #[inline]
    pub(super) fn with_sight<T>(
        &mut self,
        id: SightId,
        work: impl FnOnce(&mut Self, &Sight) -> T,
    ) -> T {
        let sight =
            self.caches.sights[id as usize].take().expect("work with a sight needs no other");
        let result = work(self, &sight);
        self.caches.sights[id as usize] = Some(sight);
        result
    }

    /// Calls `work` with a draft of the picture `id`, which is of the time `now`.
    #[inline]
    pub(super) fn with_draft<T>(
        &mut self,
        id: PictureId,
        now: Time,
        work: impl FnOnce(&mut Self, &mut Picture) -> T,
    ) -> T {
        let mut draft = self.drafts.pop().unwrap_or_else(|| Box::new(self.pictures.blank()));
        self.pictures.load(id, now, &mut draft);
        let result = work(self, &mut draft);
        self.drafts.push(draft);
        result
    }
}
