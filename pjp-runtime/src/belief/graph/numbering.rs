//! The numbers that pictures and sets have in the keys of a search, whose threads each have an engine of their own.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::engine::Engine;
use super::forest::{Forest, Imported};
use super::pictures::{PictureId, PictureTable};
use super::snapshot::Snapshot;
use super::structure::SetId;
use crate::task::VarId;
use crate::world::World;

/// What the models of one search share. It is locked only for a picture or a set that a thread has not met.
pub(crate) struct SharedBeliefs {
    mentioned: Mutex<Mentioned>,
    /// The engines of models that have been dropped, with all that they have worked out.
    idle: Mutex<Vec<NumberedEngine>>,
    /// The bytes of what is mentioned and of all engines.
    bytes: AtomicUsize,
    /// An engine starts afresh once it has grown by this many bytes.
    cached_bytes: usize,
    /// Variables that keep these values at every root, since no one perceives them and no key needs them.
    frozen: Vec<(VarId, f64)>,
}

/// The pictures and the sets that keys mention.
struct Mentioned {
    pictures: PictureTable,
    forest: Forest,
}

/// An engine and a forest, with the shared number of each of their pictures and sets that has one.
pub(super) struct NumberedEngine {
    pub engine: Engine,
    pub forest: Forest,
    /// The sets of the graph that the search starts from.
    pub sets_of_start: Imported,
    pictures: Numbers,
    sets_to_shared: Imported,
    sets_from_shared: Imported,
    /// The bytes that it has added to those of the search.
    reported: usize,
}

/// For each picture of an engine its shared number, and the other way round.
#[derive(Default)]
struct Numbers {
    to_shared: Vec<Option<PictureId>>,
    from_shared: Vec<Option<PictureId>>,
}

impl Numbers {
    fn share(
        &mut self,
        picture: PictureId,
        own: &PictureTable,
        shared: &mut PictureTable,
    ) -> PictureId {
        let number = *slot(&mut self.to_shared, picture.0)
            .get_or_insert_with(|| shared.import(own, picture));
        *slot(&mut self.from_shared, number.0) = Some(picture);
        number
    }

    fn adopt(
        &mut self,
        number: PictureId,
        own: &mut PictureTable,
        shared: &PictureTable,
    ) -> PictureId {
        let picture = *slot(&mut self.from_shared, number.0)
            .get_or_insert_with(|| own.import(shared, number));
        *slot(&mut self.to_shared, picture.0) = Some(number);
        picture
    }
}

impl SharedBeliefs {
    /// For a search from `start`, in which each of the `frozen` variables stays as it is at the first root.
    pub fn new(start: &Snapshot, frozen: impl Iterator<Item = VarId>, cached_bytes: usize) -> Self {
        let Snapshot { graph, pictures } = start;
        Self {
            mentioned: Mutex::new(Mentioned {
                pictures: pictures.emptied(),
                forest: Forest::empty(&graph.automaton),
            }),
            idle: Mutex::default(),
            bytes: AtomicUsize::new(0),
            cached_bytes,
            frozen: frozen
                .map(|var| (var, pictures.value(graph.picture(graph.roots[0]), var)))
                .collect(),
        }
    }

    /// Gives the frozen variables of `state` their values.
    #[inline]
    pub(super) fn freeze(&self, state: &mut [f64]) {
        self.frozen.iter().for_each(|&(var, value)| state[var.index()] = value);
    }

    /// Takes the `engine` of a model that is being dropped.
    pub(super) fn give_back(&self, engine: &mut NumberedEngine) {
        // A panic in the user's code may have left a step of the engine half done.
        if !std::thread::panicking() {
            let empty = NumberedEngine::of(
                engine.engine.emptied(),
                Forest::empty(&engine.forest.graph().automaton),
            );
            lock(&self.idle).push(std::mem::replace(engine, empty));
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    /// Calls `add` with what keys mention, and counts what that grows by.
    fn mention<T>(&self, add: impl FnOnce(&mut Mentioned) -> T) -> T {
        let mut mentioned = lock(&self.mentioned);
        let bytes = |own: &Mentioned| own.pictures.bytes() + own.forest.bytes();
        let (before, added) = (bytes(&mentioned), add(&mut mentioned));
        self.bytes.fetch_add(bytes(&mentioned) - before, Relaxed);
        added
    }
}

impl NumberedEngine {
    /// An engine in which the pictures of `start` have their numbers: an idle one of the search, or a new one.
    pub fn new(world: &World, start: &Snapshot, shared: Option<&SharedBeliefs>) -> Self {
        shared.and_then(|shared| lock(&shared.idle).pop()).unwrap_or_else(|| {
            Self::of(
                Engine::new(world, start.pictures.clone()),
                Forest::empty(&start.graph.automaton),
            )
        })
    }

    fn of(engine: Engine, forest: Forest) -> Self {
        let (sets_of_start, sets_to_shared, sets_from_shared) = Default::default();
        Self {
            engine,
            forest,
            sets_of_start,
            pictures: Numbers::default(),
            sets_to_shared,
            sets_from_shared,
            reported: 0,
        }
    }

    /// Starts afresh if it has grown too large. Its pictures and sets then have other numbers.
    #[inline]
    pub fn trim(&mut self, world: &World, start: &Snapshot, shared: &SharedBeliefs) {
        if self.reported > start.pictures.bytes() + shared.cached_bytes {
            *self = Self { reported: self.reported, ..Self::new(world, start, None) };
            self.report(shared);
        }
    }

    /// Brings the bytes of the search up to date.
    #[inline]
    pub fn report(&mut self, shared: &SharedBeliefs) {
        let numbers = [
            self.pictures.to_shared.len(),
            self.pictures.from_shared.len(),
            self.sets_to_shared.len(),
            self.sets_from_shared.len(),
        ];
        let bytes = self.engine.bytes()
            + self.forest.bytes()
            + size_of::<Option<SetId>>() * numbers.iter().sum::<usize>();
        if bytes != self.reported {
            // The sum wraps back where the engine has shrunk.
            shared.bytes.fetch_add(bytes.wrapping_sub(self.reported), Relaxed);
            self.reported = bytes;
        }
    }

    /// The shared number of one of the engine's pictures.
    #[inline]
    pub fn number(&mut self, picture: PictureId, shared: &SharedBeliefs) -> u32 {
        let number = known(&self.pictures.to_shared, picture.0).unwrap_or_else(|| {
            shared.mention(|all| {
                self.pictures.share(picture, &self.engine.pictures, &mut all.pictures)
            })
        });
        number.0
    }

    /// The engine's picture with this shared `number`.
    #[inline]
    pub fn picture(&mut self, number: u32, shared: &SharedBeliefs) -> PictureId {
        known(&self.pictures.from_shared, number).unwrap_or_else(|| {
            self.pictures.adopt(
                PictureId(number),
                &mut self.engine.pictures,
                &lock(&shared.mentioned).pictures,
            )
        })
    }

    /// The shared number of one of the forest's sets.
    #[inline]
    pub fn set_number(&mut self, set: SetId, shared: &SharedBeliefs) -> u32 {
        let number = known(&self.sets_to_shared, set.0).unwrap_or_else(|| {
            let number = shared.mention(|Mentioned { pictures, forest }| {
                let share = &mut |own| self.pictures.share(own, &self.engine.pictures, pictures);
                forest.import(self.forest.graph(), set, &mut self.sets_to_shared, share)
            });
            *slot(&mut self.sets_from_shared, number.0) = Some(set);
            number
        });
        number.0
    }

    /// The forest's set with this shared `number`.
    #[inline]
    pub fn set(&mut self, number: u32, shared: &SharedBeliefs) -> SetId {
        known(&self.sets_from_shared, number).unwrap_or_else(|| {
            let Mentioned { pictures, forest } = &*lock(&shared.mentioned);
            let adopt =
                &mut |number| self.pictures.adopt(number, &mut self.engine.pictures, pictures);
            let set = self.forest.import(
                forest.graph(),
                SetId(number),
                &mut self.sets_from_shared,
                adopt,
            );
            *slot(&mut self.sets_to_shared, set.0) = Some(SetId(number));
            set
        })
    }
}

#[inline]
fn known<T: Copy>(numbers: &[Option<T>], position: u32) -> Option<T> {
    *numbers.get(position as usize)?
}

#[inline]
fn slot<T: Copy>(numbers: &mut Vec<Option<T>>, position: u32) -> &mut Option<T> {
    if numbers.len() <= position as usize {
        numbers.resize(position as usize + 1, None);
    }
    &mut numbers[position as usize]
}

/// A panic leaves nothing half done here, since no code of the user's runs under these locks.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
