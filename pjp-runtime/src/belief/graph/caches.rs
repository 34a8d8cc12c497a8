//! What an engine has worked out about pictures and steps, and the keys that it is kept by.

use std::hash::{Hash, Hasher};

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use foldhash::HashMap;

use super::by_link::{ByLink, ByNumber, ByPicture, emptied, table_bytes};
use super::interner::Interner;
use super::pictures::PictureId;
use crate::belief::forward::Sight;

/// A list of actions, messages, targets of hearsay or surprises, by its number. 0 is the empty one.
pub(super) type ListId = u32;
pub(super) type SightId = u32;
/// The part of a picture that `witnesses` clauses read, by its number.
pub(super) type SettingId = u32;

/// What one perspective has of a step. The real world has all its actions. An observer has those that it
/// witnesses, and the effects in a mind that are passed into it.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct InForce {
    /// The numbers of its actions.
    pub actions: ListId,
    /// The messages that were passed into it.
    pub messages: ListId,
}

/// All that an observer takes from the step outside it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Percept {
    pub sight: SightId,
    pub in_force: InForce,
    /// If it witnesses an action, its sight of the time before.
    pub earlier: Option<SightId>,
}

impl Hash for Percept {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { sight, in_force: InForce { actions, messages }, earlier } = *self;
        state.write_u64(pair(sight, actions));
        state.write_u32(messages.rotate_left(u16::BITS) ^ earlier.unwrap_or_default());
    }
}

/// All that decides what a possibility is told, unless that asks about beliefs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Hearing {
    pub start: PictureId,
    pub expected: PictureId,
    pub messages: ListId,
    pub sight: SightId,
}

/// Whether a step is a first one, and its time if some predictor reads that.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct StepTime {
    pub is_first: bool,
    /// No run has so many steps that it would wrap between two of them that are cached together.
    pub time: u32,
}

/// What decides the picture that a possibility expects, unless it asks about beliefs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Expectation {
    pub start: PictureId,
    /// The observer's number, if that matters.
    pub observer: u32,
    /// The actions that it witnesses.
    pub actions: ListId,
    pub waiting: ListId,
    pub time: StepTime,
}

impl Hash for Expectation {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Self { start, observer, actions, waiting, time } = *self;
        state.write_u64(pair(start.0, actions));
        state.write_u64(pair(observer ^ waiting.rotate_left(u16::BITS), time.time));
    }
}

/// Two numbers as one word.
#[inline]
pub(super) fn pair(high: u32, low: u32) -> u64 {
    u64::from(high) << u32::BITS | u64::from(low)
}

/// A picture once it has taken in and observed.
#[derive(Clone, Copy)]
pub(super) struct Perceived {
    pub picture: PictureId,
    pub surprises: ListId,
    /// Whether it is known to have nothing to drop and nothing to split.
    pub is_settled: bool,
}

/// What tells the caches of an engine from all others, in which sights and lists have other numbers.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct CachesId(usize);

/// What has been worked out about pictures and steps. Any of it may be forgotten between steps.
#[derive(Default)]
pub(super) struct Caches {
    pub id: CachesId,
    /// Each is taken out while the engine works with it.
    pub sights: Vec<Option<Box<Sight>>>,
    pub sight_bytes: usize,
    pub sight_words: Interner<u64>,
    /// For an outer picture.
    pub sight_of: ByPicture,
    /// The same where hearsay waits or the step is a first one, with its targets and the outer chain.
    pub rare_sight_of: ByLink<(PictureId, ListId, Option<ListId>), SightId>,
    pub settings: Interner<u64>,
    /// For a picture.
    pub setting_of: ByNumber,
    /// For a setting and some actions, those that are witnessed.
    pub witnessed: ByLink<(SettingId, ListId), ListId>,
    /// For a picture and what is in force after it, the messages that are passed on.
    pub passed: ByLink<(PictureId, InForce), ListId>,
    pub told: HashMap<Hearing, SightId>,
    /// For a picture and some actions, unless that depends on beliefs.
    pub allows: ByLink<(PictureId, ListId), bool>,
    pub expected: HashMap<Expectation, PictureId>,
    pub perceived: HashMap<(PictureId, SightId), Perceived>,
    /// The copies that are left after dropping and splitting.
    pub settled: HashMap<(PictureId, SightId), ListId>,
    pub lists: Interner<u32>,
}

impl Caches {
    pub fn new() -> Self {
        static MADE: AtomicUsize = AtomicUsize::new(0);
        let mut caches = Self { id: CachesId(MADE.fetch_add(1, Relaxed)), ..Self::default() };
        caches.lists.intern(&[]);
        caches
    }

    /// New caches, whose largest tables need not grow again to hold as much as these do.
    pub fn emptied(self) -> Self {
        Self {
            witnessed: self.witnessed.emptied(),
            allows: self.allows.emptied(),
            expected: emptied(self.expected),
            perceived: emptied(self.perceived),
            settled: emptied(self.settled),
            ..Self::new()
        }
    }

    #[inline]
    pub fn sight(&self, id: SightId) -> &Sight {
        self.sights[id as usize].as_ref().expect("work with a sight needs no other")
    }

    pub fn bytes(&self) -> usize {
        let tables = self.sight_of.bytes()
            + self.rare_sight_of.bytes()
            + self.settings.bytes()
            + self.setting_of.bytes()
            + self.witnessed.bytes()
            + self.passed.bytes()
            + table_bytes(&self.told)
            + self.allows.bytes()
            + table_bytes(&self.expected)
            + table_bytes(&self.perceived)
            + table_bytes(&self.settled);
        tables + self.sight_bytes + self.sight_words.bytes() + self.lists.bytes()
    }
}
