//! The numbers that pictures have in the keys of a search, whose threads each have an engine of their own.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::engine::Engine;
use super::pictures::{PictureId, PictureTable};
use super::snapshot::Snapshot;

/// What the models of one search share. It is locked only for a picture that a thread has not met.
pub(crate) struct SharedPictures {
    /// The pictures that keys mention.
    table: Mutex<PictureTable>,
    /// The engines of models that have been dropped, with all that they have worked out.
    idle: Mutex<Vec<NumberedEngine>>,
    /// The bytes of the table and of all engines.
    bytes: AtomicUsize,
    /// An engine starts afresh once it has grown by this many bytes.
    pub(super) cached_bytes: usize,
}

/// An engine, with the shared number of each of its pictures that has one.
pub(super) struct NumberedEngine {
    pub engine: Engine,
    to_shared: Vec<u32>,
    from_shared: Vec<u32>,
    /// The bytes that it has added to those of the search.
    reported: usize,
}

/// What a picture has for a number before it is looked up.
const UNKNOWN: u32 = u32::MAX;

impl SharedPictures {
    /// For a search that starts with the pictures of `start`.
    pub fn new(start: &Snapshot, cached_bytes: usize) -> Self {
        Self {
            table: Mutex::new(start.pictures.emptied()),
            idle: Mutex::default(),
            bytes: AtomicUsize::new(0),
            cached_bytes,
        }
    }

    pub(super) fn take_idle(&self) -> Option<NumberedEngine> {
        lock(&self.idle).pop()
    }

    pub(super) fn give_back(&self, engine: NumberedEngine) {
        lock(&self.idle).push(engine);
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }
}

impl NumberedEngine {
    pub fn new(engine: Engine) -> Self {
        Self { engine, to_shared: Vec::new(), from_shared: Vec::new(), reported: 0 }
    }

    /// Goes on with another `engine`, whose pictures have other numbers.
    pub fn replace(&mut self, engine: Engine) {
        *self = Self { reported: self.reported, ..Self::new(engine) };
    }

    /// Brings the bytes of the search up to date.
    pub fn report(&mut self, shared: &SharedPictures) {
        let bytes = self.engine.bytes()
            + size_of::<u32>() * (self.to_shared.len() + self.from_shared.len());
        // The sum wraps back where the engine has shrunk.
        shared.bytes.fetch_add(bytes.wrapping_sub(self.reported), Relaxed);
        self.reported = bytes;
    }

    /// The shared number of one of the engine's pictures.
    #[inline]
    pub fn number(&mut self, picture: PictureId, shared: &SharedPictures) -> u32 {
        let number = slot(&mut self.to_shared, picture.0);
        if *number == UNKNOWN {
            let mut table = lock(&shared.table);
            let before = table.bytes();
            *number = table.import(&self.engine.pictures, picture).0;
            shared.bytes.fetch_add(table.bytes() - before, Relaxed);
            *slot(&mut self.from_shared, *number) = picture.0;
        }
        *number
    }

    /// The engine's picture with this shared `number`.
    #[inline]
    pub fn picture(&mut self, number: u32, shared: &SharedPictures) -> PictureId {
        let picture = slot(&mut self.from_shared, number);
        if *picture == UNKNOWN {
            *picture = self.engine.pictures.import(&lock(&shared.table), PictureId(number)).0;
            *slot(&mut self.to_shared, *picture) = number;
        }
        PictureId(*picture)
    }
}

#[inline]
fn slot(numbers: &mut Vec<u32>, position: u32) -> &mut u32 {
    if numbers.len() <= position as usize {
        numbers.resize(position as usize + 1, UNKNOWN);
    }
    &mut numbers[position as usize]
}

/// A panic leaves nothing half done here, since no code of the user's runs under these locks.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
