//! Where a question is asked: a time of a history, and a chain of believers.

use std::fmt;

use smallvec::SmallVec;

use super::error::{Error, check_own};
use crate::belief::{At, Cache, Past, Perspectives, Unclosed};
use crate::task::{Concrete, Domain, NONE, Step, Time, VarId};
use crate::world::World;

/// A history as it was known at one time, and the time that a question is about.
pub(super) struct Occasion<'a, D> {
    pub world: &'a World<D>,
    pub past: &'a Past,
    /// Agents have seen the history up to here.
    pub known: Time,
    pub about: Time,
}

impl<D> Clone for Occasion<'_, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<D> Copy for Occasion<'_, D> {}

impl<D: Domain> Occasion<'_, D> {
    pub fn evaluate<T>(self, ask: impl FnOnce(At<'_, D>) -> T) -> Result<T, Unclosed> {
        let cache = Cache::default();
        let perspectives = Perspectives::new(self.world, self.past, &cache)
            .until(self.known)
            .with_index(Some(self.past.index()));
        let answer = ask(perspectives.at(self.about));
        cache.take_error().map(|()| answer)
    }
}

/// A chain of believers at one moment. A generated `Beliefs` wraps it.
#[derive(Clone)]
pub struct Viewpoint<'a, D> {
    pub(super) occasion: Occasion<'a, D>,
    /// `None` if one of them is an agent of another task.
    pub(super) chain: Option<SmallVec<[Step; 4]>>,
}

impl<D: Domain> Viewpoint<'_, D> {
    /// The stored value of `var` here.
    #[must_use]
    pub fn get(&self, var: VarId) -> f64 {
        // Only `common` can fail, and a chain has none.
        let read = |chain| self.occasion.evaluate(|at| at.through(chain).read(var)).ok();
        self.chain.as_deref().and_then(read).unwrap_or(NONE)
    }

    /// The task, if questions can be asked here.
    ///
    /// # Errors
    ///
    /// [`Error::OtherTask`] or [`Error::NeedsForward`].
    pub fn domain(&self) -> Result<&D, Error> {
        check_own(self.occasion.world, "agent", self.chain.is_some())
            .map(|()| &self.occasion.world.domain)
    }
}

impl<D: Domain> fmt::Debug for Viewpoint<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let signature = &self.occasion.world.signature;
        f.debug_struct("Beliefs")
            .field("of", &signature.query(self.chain.as_deref().unwrap_or_default()))
            .field("time", &self.occasion.about.0)
            .field("values", &fmt::from_fn(|f| signature.debug(f, |var| self.get(var))))
            .finish()
    }
}
