//! What an engine has worked out about pictures and steps, and the keys that it is kept by.

use std::sync::Arc;

use foldhash::HashMap;

use super::by_link::{ByLink, table_bytes};
use super::interner::Interner;
use super::known_steps::KnownSteps;
use super::pictures::PictureId;
use crate::belief::forward::Sight;
use crate::task::Time;

/// A list of actions, messages, targets of hearsay or surprises, by its number. 0 is the empty one.
pub(super) type ListId = u32;
pub(super) type SightId = u32;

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
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Percept {
    pub sight: SightId,
    pub in_force: InForce,
    /// If it witnesses an action, its sight of the time before.
    pub earlier: Option<SightId>,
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
    pub time: Time,
}

/// What decides the picture that a possibility expects, unless it asks about beliefs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Expectation {
    pub start: PictureId,
    /// The observer's number, if that matters.
    pub observer: u32,
    /// The actions that it witnesses.
    pub actions: ListId,
    pub waiting: ListId,
    pub time: StepTime,
}

/// What has been worked out about pictures and steps. Any of it may be forgotten between steps.
#[derive(Default)]
pub(super) struct Caches {
    pub sights: Vec<Arc<Sight>>,
    pub sight_bytes: usize,
    pub sight_words: Interner<u64>,
    /// For an outer picture, the targets of hearsay and the outer chain at time 0.
    pub sight_of: ByLink<(PictureId, ListId, ListId), SightId>,
    /// For a picture and some actions, those that are witnessed.
    pub witnessed: ByLink<(PictureId, ListId), ListId>,
    /// For a picture and what is in force after it, the messages that are passed on.
    pub passed: ByLink<(PictureId, InForce), ListId>,
    pub told: HashMap<Hearing, SightId>,
    /// For a picture and some actions, unless that depends on beliefs.
    pub allows: ByLink<(PictureId, ListId), bool>,
    pub expected: HashMap<Expectation, PictureId>,
    /// The picture after it has taken in and observed, and its surprises.
    pub perceived: HashMap<(PictureId, SightId), (PictureId, ListId)>,
    /// The copies that are left after dropping and splitting.
    pub settled: HashMap<(PictureId, SightId), ListId>,
    pub lists: Interner<u32>,
    pub known_steps: KnownSteps,
}

impl Caches {
    pub fn new() -> Self {
        let mut caches = Self::default();
        caches.lists.intern(&[]);
        caches
    }

    pub fn bytes(&self) -> usize {
        let tables = self.sight_of.bytes()
            + self.witnessed.bytes()
            + self.passed.bytes()
            + table_bytes(&self.told)
            + self.allows.bytes()
            + table_bytes(&self.expected)
            + table_bytes(&self.perceived)
            + table_bytes(&self.settled);
        tables
            + self.sight_bytes
            + self.sight_words.bytes()
            + self.lists.bytes()
            + self.known_steps.bytes()
    }
}
