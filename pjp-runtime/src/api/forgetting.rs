//! Dropping the past of a run, and keeping its beliefs.

use std::fmt;
use std::sync::Arc;

use super::error::{Error, check_own};
use super::goal::Goal;
use super::run::Run;
use crate::belief::Chains;
use crate::code::{AnyFormula, Bound};
use crate::task::{DeclaredGoal, Domain, Formula, Time};

/// A tree of chains with more nodes than this is kept as all chains, which share their pictures.
const LARGEST_TREE: usize = 4096;

/// What a run can still be asked once it has forgotten its past, for [`Run::forget`].
///
/// The beliefs that the task's actions, processes and goal ask about are always kept.
#[derive(Clone)]
#[must_use]
pub struct Keep<D> {
    /// `None` for all chains.
    depth: Option<usize>,
    formulas: Vec<Goal<D>>,
    window: Option<usize>,
}

impl<D: Domain> Keep<D> {
    /// What each chain of up to `depth` agents believes. Planning as an agent takes one of them.
    pub fn depth(depth: usize) -> Self {
        Self { depth: Some(depth), formulas: Vec::new(), window: None }
    }

    /// What every chain of agents believes, as `common` needs.
    pub fn all_chains() -> Self {
        Self { depth: None, ..Self::depth(0) }
    }

    /// Also what `formula` asks about, such as a pooled group or one long chain.
    pub fn and(mut self, formula: impl Formula<D>) -> Self {
        self.formulas.push(Goal::new(formula));
        self
    }

    /// Also the last `steps` steps, and from now on forget older ones as the run goes.
    pub fn window(self, steps: usize) -> Self {
        Self { window: Some(steps), ..self }
    }
}

impl<D> fmt::Debug for Keep<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Keep")
            .field("depth", &self.depth)
            .field("formulas", &self.formulas)
            .field("window", &self.window)
            .finish()
    }
}

impl<D: Domain> Run<D> {
    /// Drops the past, and keeps the beliefs that `keep` names.
    ///
    /// From then on a question about another chain of believers gives [`Error::Forgotten`], and
    /// [`as_of`](Self::as_of) has no earlier time.
    ///
    /// # Errors
    ///
    /// [`Error::CannotForget`] unless the semantics is `forward`, and [`Error::Forgotten`] if `keep` names
    /// more than was kept before. The run is then unchanged.
    #[allow(clippy::needless_pass_by_value, reason = "it is built in the call")]
    pub fn forget(&mut self, keep: Keep<D>) -> Result<(), Error> {
        let world = &*self.untyped.world;
        check_own(
            world,
            "goal",
            keep.formulas.iter().all(|formula| formula.is_about(&self.domain)),
        )?;
        if !world.semantics.has_testimony() {
            return Err(Error::CannotForget { semantics: world.semantics });
        }
        let first = self.untyped.start_of(keep.window.unwrap_or(0));
        self.untyped.past = self
            .untyped
            .past
            .forgetting(world, &self.kept_chains(&keep)?, first)
            .map_err(|error| Error::unanswered(world, error))?;
        (self.untyped.window, self.untyped.next_try) = (keep.window, Time(0));
        if !world.forgets || world.has_window != keep.window.is_some() {
            let world = Arc::make_mut(&mut self.untyped.world);
            (world.forgets, world.has_window) = (true, keep.window.is_some());
        }
        if let Some(window) = keep.window {
            // Starting to follow the beliefs costs as much as several steps, so the first step is spared it. If it
            // fails here, that step tries again.
            _ = self.untyped.past.follow_window(&self.untyped.world, window);
        }
        Ok(())
    }

    fn kept_chains(&self, Keep { depth, formulas, .. }: &Keep<D>) -> Result<Chains, Error> {
        let (domain, believers): (_, Vec<_>) =
            (&self.domain, self.untyped.world.signature.believers().collect());
        let is_small = |&depth: &usize| {
            believers
                .len()
                .max(2)
                .checked_pow(depth.min(LARGEST_TREE) as u32)
                .is_some_and(|leaves| leaves <= LARGEST_TREE)
        };
        let chains = depth.filter(is_small).map_or_else(
            || Chains::default().closed(&believers),
            |depth| Chains::up_to(depth, &believers),
        );
        let chains = chains.and(|lister| {
            Bound { domain, query: &DeclaredGoal }.list(lister, &mut |_| true);
            for query in formulas {
                Bound { domain, query }.list(lister, &mut |_| true);
            }
        });
        Ok(chains.with_steps(&self.untyped.world, self.untyped.actions()?.iter()))
    }

    /// How many steps back it remembers at least, if it forgets as it goes.
    #[doc(hidden)]
    #[must_use]
    pub fn window(&self) -> Option<usize> {
        self.untyped.window
    }
}
