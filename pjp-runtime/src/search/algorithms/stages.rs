//! The search for best plans, put together from its stages.

use super::all_plans::{AllPlans, Enumerated};
use super::cheapest::{Cheapest, Settings};
use super::driver::{Advance, Algorithm, Found, finish, turn};
use super::exact::Exact;
use super::spaces::Spaces;
use crate::belief::Chains;
use crate::search::analysis::{Orbit, Remainder};
use crate::search::limits::{Halt, Limits, Monitor, TUNING, Work};
use crate::search::space::{Estimator, Merging};

/// What a search that was not over at once works out to go on with.
#[derive(Default)]
pub(super) struct Aids {
    pub orbits: Vec<Orbit>,
    pub estimator: Estimator,
}

impl Aids {
    pub fn are_none(&self) -> bool {
        self.orbits.is_empty() && self.estimator.is_blind()
    }
}

impl Spaces<'_> {
    /// A best plan. It is known to be one if the monitor's bound is its length or its cost.
    pub fn best_plan<'s>(&'s self, monitor: &'s mut Monitor<'_>) -> Work<'s, Found> {
        Box::pin(async move {
            let (unaided, limits) = (Aids::default(), monitor.limits);
            let mut first = self.prover(&unaided, limits);
            match turn(
                &mut *first,
                if limits.search.eager { 0 } else { TUNING.unaided_effort / self.price() },
                monitor,
            )
            .await?
            {
                Advance::Plan(plan) => return Ok(Some(plan)),
                Advance::Exhausted => return Ok(None),
                Advance::Unfinished => {}
            }
            let aids = self.aids(monitor).await?;
            if aids.are_none() {
                return finish(&mut *first, monitor).await;
            }
            drop(first);
            finish(&mut *self.prover(&aids, limits), monitor).await
        })
    }

    /// Roughly what a node takes, by the kind of its beliefs.
    pub(super) fn price(&self) -> u64 {
        let cases = self.analysis.summaries.trackers.iter().flat_map(|tracker| &tracker.cases);
        match &self.analysis.remainder {
            Remainder::Nothing => {
                1 + cases.map(|cases| cases.count as u64).sum::<u64>() / TUNING.cases_per_price
            }
            Remainder::Pictures { chains: Chains::Tree(_), .. } => TUNING.price_of_pictures,
            Remainder::Pictures { .. } | Remainder::Trail(_) | Remainder::Possibilities => {
                TUNING.price_of_histories
            }
        }
    }

    pub(super) async fn aids(&self, monitor: &mut Monitor<'_>) -> Result<Aids, Halt> {
        // A plan is traced from one start.
        let orbits = if self.has_several_starts {
            Vec::new()
        } else {
            self.analysis.orbits(self.signature, &monitor.limits).await
        };
        let estimator =
            self.maker.space(&orbits, Merging::Exact).estimator(&orbits, &monitor.limits).await?;
        monitor.overhead += estimator.bytes();
        let reductions = &mut monitor.statistics.reductions;
        (reductions.symmetry, reductions.estimates) = (!orbits.is_empty(), !estimator.is_blind());
        (reductions.outsiders, reductions.potential) =
            (estimator.has_outsiders(), estimator.is_shifted());
        Ok(Aids { orbits, estimator })
    }

    /// The search whose plan is a best one, and which is exhausted only if there is none.
    pub(super) fn prover<'s>(
        &'s self,
        Aids { orbits, estimator }: &'s Aids,
        limits: Limits<'s>,
    ) -> Box<dyn Algorithm + 's> {
        if self.analysis.objective.is_some() {
            Box::new(Cheapest::new(
                self,
                self.maker.space(orbits, Merging::Exact),
                estimator,
                Settings::default(),
                limits,
            ))
        } else {
            Box::new(Exact::new(self, orbits, estimator, limits))
        }
    }

    /// Up to `wanted` plans that are as good as `best`, which is a best one and comes first.
    pub fn as_good_as<'s>(
        &'s self,
        best: Vec<usize>,
        wanted: usize,
        monitor: &'s mut Monitor<'_>,
    ) -> Work<'s, Result<Enumerated, Halt>> {
        Box::pin(async move {
            let mut space = self.maker.space(&[], Merging::Exact);
            let estimator = space.estimator(&[], &monitor.limits).await?;
            let mut others = AllPlans::new(self, &mut *space, &estimator, &best, monitor.limits)?;
            let mut listed = Enumerated { plans: vec![best], stopped: None };
            while listed.plans.len() < wanted && listed.stopped.is_none() {
                match finish(&mut others, monitor).await {
                    Ok(Some(plan)) => listed.plans.push(plan),
                    Ok(None) => break,
                    Err(Halt::Limit(limit)) => listed.stopped = Some(limit),
                    Err(halt) => return Err(halt),
                }
            }
            Ok(listed)
        })
    }
}
