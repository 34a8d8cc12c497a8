//! The `optimal` and `fast` searches, put together from their stages.

use std::time::Duration;

use super::all_plans;
use super::all_plans::Enumerated;
use super::cheapest::{Cheapest, Rounded, Settings};
use super::exact::{Exact, Progress};
use super::satisfice::{Efforts, Satisficer};
use super::task::Searchable;
use crate::belief::Chains;
use crate::search::analysis::{Orbit, Remainder};
use crate::search::limits::{Halt, Limit, Monitor, Search, Strategy};
use crate::search::parallel::Workers;
use crate::search::space::{Estimator, Merging};

/// With less time than this, `fast` looks for some plan before it tries to prove anything.
const SHORT_OF_TIME: Duration = Duration::from_secs(1);

/// The positions of a plan's actions, or `None` if it is proved that there is none.
pub(crate) type Found = Result<Option<Vec<usize>>, Halt>;

/// What a search that was not over at once works out to go on with.
#[derive(Default)]
struct Aids {
    orbits: Vec<Orbit>,
    estimator: Estimator,
}

impl Searchable<'_> {
    /// The plan is known to be a best one if the monitor's bound is its length or its cost.
    pub fn search(&self, monitor: &mut Monitor<'_>) -> Found {
        let search = monitor.search();
        let hurried = search.strategy == Strategy::Fast
            && search.time_limit.is_some_and(|limit| limit < SHORT_OF_TIME);
        let early = if hurried { self.first_plan(monitor)? } else { None };
        match (self.in_stages(monitor), early) {
            (Ok(Some(late)), Some(early)) if self.rank(&early)? < self.rank(&late)? => {
                Ok(Some(early))
            }
            (Err(Halt::Limit(_)), Some(early)) => Ok(Some(early)),
            (found, _) => found,
        }
    }

    fn rank(&self, plan: &[usize]) -> Result<(Rounded, usize), Halt> {
        Ok((Rounded::of(self.cost(plan)?), plan.len()))
    }

    fn has_trail(&self) -> bool {
        matches!(self.slice.remainder, Remainder::Trail(_))
    }

    fn efforts(&self, search: &Search) -> Efforts {
        let slice = self.slice;
        let cases: usize = slice
            .summaries
            .trackers
            .iter()
            .flat_map(|tracker| &tracker.cases)
            .map(|cases| cases.count)
            .sum();
        // Roughly what a node takes, where one with summaries alone takes 1.
        let price = match &slice.remainder {
            Remainder::Nothing => 1 + cases / 16,
            Remainder::Pictures { chains: Chains::Tree(_), .. } => 7,
            Remainder::Pictures { .. } | Remainder::Trail(_) | Remainder::Possibilities => 40,
        };
        let scaled = |nodes: usize| if search.eager { 0 } else { nodes / price };
        let [greedy, improving] = [100_000_000, 600_000].map(|nodes| nodes / price as u64);
        Efforts { simple: scaled(20_000), exact: scaled(40_000), greedy, improving }
    }

    /// A plan from a short search with no estimate, to have in hand when time runs out.
    fn first_plan(&self, monitor: &mut Monitor<'_>) -> Found {
        let (space, estimator) = (&mut *(self.space)(&[], Merging::Inexact), &Estimator::default());
        let effort = self.efforts(monitor.search()).improving / 4;
        match (Satisficer { task: self, space, estimator, is_exact: false })
            .find((effort / 16, effort), monitor)
        {
            Err(Halt::Limit(Limit::Effort)) => Ok(None),
            found => found,
        }
    }

    fn in_stages(&self, monitor: &mut Monitor<'_>) -> Found {
        let (search, unaided) = (monitor.search(), Aids::default());
        let efforts = self.efforts(search);
        let mut first = self.exact(&unaided);
        let unfinished = |found: &Found| matches!(found, Err(Halt::Limit(Limit::Effort)));
        let found = self.prove(&mut first, &unaided, efforts.simple, monitor);
        if !unfinished(&found) {
            return found;
        }

        let aids = self.aids(monitor)?;
        let mut exact = if aids.orbits.is_empty() && aids.estimator.is_blind() {
            first
        } else {
            self.exact(&aids)
        };
        if search.strategy != Strategy::Fast {
            return self.prove(&mut exact, &aids, usize::MAX, monitor);
        }
        let found = self.prove(&mut exact, &aids, efforts.exact, monitor);
        if !unfinished(&found) {
            return found;
        }
        drop(exact);
        let mergings = [Merging::Inexact, Merging::Exact];
        for &merging in &mergings[usize::from(!self.has_trail())..] {
            monitor.statistics.reductions.inexact |= merging == Merging::Inexact;
            let (space, estimator) = (&mut *(self.space)(&aids.orbits, merging), &aids.estimator);
            let mut satisficer =
                Satisficer { task: self, space, estimator, is_exact: merging == Merging::Exact };
            // A trail merges so little that a long search of it would be in vain.
            let effort = if self.has_trail() && satisficer.is_exact {
                4 * efforts.improving
            } else {
                efforts.greedy
            };
            if let Some(mut plan) = satisficer.find((efforts.improving / 4, effort), monitor)? {
                satisficer.improve(&mut plan, efforts.improving, monitor)?;
                return Ok(Some(plan));
            }
        }
        // Best-first search may have reached a node too late for the depth limit or for a rule that
        // ends time. Only the exact search can prove that there is no plan.
        self.prove(&mut self.exact(&aids), &aids, efforts.greedy as usize, monitor)
    }

    fn aids(&self, monitor: &mut Monitor<'_>) -> Result<Aids, Halt> {
        // A plan is traced from one start.
        let orbits = if self.has_several_starts {
            Vec::new()
        } else {
            self.slice.orbits(self.signature, &monitor.limits)
        };
        let estimator =
            (self.space)(&orbits, Merging::Exact).estimator(&orbits, &monitor.limits)?;
        monitor.overhead += estimator.bytes();
        let reductions = &mut monitor.statistics.reductions;
        (reductions.symmetry, reductions.estimates) = (!orbits.is_empty(), !estimator.is_blind());
        (reductions.outsiders, reductions.potential) =
            (estimator.has_outsiders(), estimator.is_shifted());
        Ok(Aids { orbits, estimator })
    }

    fn exact<'e>(&self, aids: &'e Aids) -> Exact<'e> {
        Exact::new(self.start, self.slice.moves.len(), &aids.estimator)
    }

    /// Looks for a best plan, and stops with [`Limit::Effort`] after storing `budget` nodes. A
    /// search for the fewest steps goes on in `exact`.
    fn prove(
        &self,
        exact: &mut Exact<'_>,
        aids: &Aids,
        budget: usize,
        monitor: &mut Monitor<'_>,
    ) -> Found {
        let space = self.space;
        let mut workers = Workers::new(
            if self.slice.has_possibilities() { 1 } else { monitor.search().threads },
            || space(&aids.orbits, Merging::Exact),
        );
        if self.slice.objective.is_some() {
            let settings = Settings { below: None, greed: 0.0, budget };
            return Cheapest::search(
                (self, &mut **workers.local()),
                (&aids.estimator, settings),
                monitor,
            );
        }
        match exact.run(&mut workers, monitor, budget)? {
            Progress::Reached(goal) => {
                self.trace(&mut **workers.local(), &exact.store.steps(goal)).map(Some)
            }
            Progress::Exhausted => Ok(None),
            Progress::Paused => Err(Limit::Effort.into()),
        }
    }

    /// Up to `wanted` plans that are as good as `best`, which is a best one and comes first.
    pub fn as_good_as(
        &self,
        best: Vec<usize>,
        wanted: usize,
        monitor: &mut Monitor<'_>,
    ) -> Result<Enumerated, Halt> {
        let mut space = (self.space)(&[], Merging::Exact);
        let estimator = space.estimator(&[], &monitor.limits).or_else(|halt| match halt {
            Halt::Limit(_) => Ok(Estimator::default()),
            other => Err(other),
        })?;
        let cost = self.rank(&best)?.0;
        all_plans::enumerate((self, &mut *space, &estimator), (best, cost), wanted, monitor)
    }
}
