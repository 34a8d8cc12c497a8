//! Where a question is asked: a time of a history, and a chain of believers.

use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use super::error::{Error, check_own};
use crate::belief::{PictureId, PictureTable, Timepoint};
use crate::budget::Budgets;
use crate::task::{Domain, Link, NONE, VarId};

/// A chain of believers at one moment. A generated `Beliefs` wraps it.
#[derive(Clone)]
pub struct Viewpoint<'a, D> {
    pub(super) domain: &'a D,
    pub(super) timepoint: Timepoint<'a>,
    /// `None` if one of them is an agent of another task.
    pub(super) chain: Option<SmallVec<[Link; 4]>>,
    /// Set if it is only one of the possibilities that the chain reaches.
    pub(super) possibility: Option<(Arc<PictureTable>, PictureId)>,
}

impl<D: Domain> Viewpoint<'_, D> {
    /// The stored value of `var` here.
    ///
    /// # Panics
    ///
    /// Where [`try_get`](Self::try_get) fails, since none would be a guess.
    #[must_use]
    #[track_caller]
    pub fn get(&self, var: VarId) -> f64 {
        // A search may call the program, which may ask this, just as the search reaches its limit.
        let value = match self.try_get(var) {
            Err(Error::Stopped { .. }) => Budgets::default().run(|| self.try_get(var)),
            value => value,
        };
        value.unwrap_or_else(|error| panic!("{error}"))
    }

    /// The stored value of `var` here.
    ///
    /// # Errors
    ///
    /// [`Error::TooManyPossibilities`] or [`Error::Forgotten`].
    #[inline]
    pub fn try_get(&self, var: VarId) -> Result<f64, Error> {
        match (&self.possibility, &self.chain) {
            (Some((pictures, picture)), _) => Ok(pictures.value(*picture, var)),
            (None, Some(chain)) => self
                .timepoint
                .read(chain, var)
                .map_err(|error| Error::unanswered(self.timepoint.world, error)),
            (None, None) => Ok(NONE),
        }
    }

    /// The task, if questions can be asked here.
    ///
    /// # Errors
    ///
    /// [`Error::OtherTask`] or [`Error::NeedsForward`].
    pub fn domain(&self) -> Result<&D, Error> {
        check_own(self.timepoint.world, "agent", self.chain.is_some()).map(|()| self.domain)
    }
}

impl<D: Domain> fmt::Debug for Viewpoint<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let signature = &self.timepoint.world.signature;
        let values = fmt::from_fn(|f| {
            match signature.ids().try_for_each(|var| self.try_get(var).map(drop)) {
                Ok(()) => signature.debug(f, |var| self.get(var)),
                Err(error) => write!(f, "{error}"),
            }
        });
        f.debug_struct("Beliefs")
            .field("of", &signature.query(self.chain.as_deref().unwrap_or_default()))
            .field("time", &self.timepoint.about.0)
            .field("values", &values)
            .finish()
    }
}
