//! The search for best plans, put together from its stages.

use super::all_plans::{AllPlans, Enumerated};
use super::backward::Backward;
use super::cheapest::{Cheapest, Settings};
use super::driver::{Advance, Algorithm, Found, finish, turn};
use super::exact::Exact;
use super::plans::Path;
use super::spaces::Spaces;
use crate::belief::Chains;
use crate::budget::Limit;
use crate::search::analysis::{Equivalences, Remainder};
use crate::search::limits::{Halt, Limits, Monitor, Reduction, TUNING, Work};
use crate::search::space::{Estimator, Merging};

/// What a search that was not over at once works out to go on with.
#[derive(Default)]
pub(super) struct Aids {
    pub equivalences: Equivalences,
    pub estimator: Estimator,
}

impl Aids {
    pub fn are_none(&self) -> bool {
        !self.equivalences.has_symmetry()
            && self.equivalences.overwritten.is_empty()
            && self.estimator.is_blind()
    }
}

impl Spaces<'_> {
    /// A best plan. It is known to be one if the monitor's bound is its length or its cost.
    pub fn best_plan<'s>(&'s self, monitor: &'s mut Monitor<'_>) -> Work<'s, Found> {
        Box::pin(async move {
            let (unaided, aids, limits) = (Aids::default(), &mut None, monitor.limits);
            let mut prover = self.prover(&unaided, limits);
            // With several starts the aids take next to nothing.
            if !self.task.has_several_starts() {
                let effort =
                    if limits.search.eager { 0 } else { TUNING.unaided_effort / self.price() };
                if let ended @ (Advance::Plan(_) | Advance::Exhausted) =
                    turn(&mut *prover, effort, monitor).await?
                {
                    return Ok(ended.into_plan());
                }
            }
            let aids = aids.insert(self.aids(TUNING.projection_work, monitor).await?);
            if !aids.are_none() {
                prover = self.prover(aids, limits);
            }
            if let ended @ (Advance::Plan(_) | Advance::Exhausted) =
                self.try_both_ways(&mut *prover, monitor).await?
            {
                return Ok(ended.into_plan());
            }
            finish(&mut *prover, monitor).await
        })
    }

    /// Gives `forward` a turn, and then the search from the goal backwards one.
    async fn try_both_ways(
        &self,
        forward: &mut dyn Algorithm,
        monitor: &mut Monitor<'_>,
    ) -> Result<Advance, Halt> {
        let effort = if monitor.search().eager {
            TUNING.eager_turn
        } else {
            TUNING.forward_effort / self.price()
        };
        let advance = turn(forward, effort, monitor).await?;
        let is_due =
            matches!(advance, Advance::Unfinished) && monitor.search().allows(Reduction::Backward);
        let backward = is_due.then(|| Backward::new(self, monitor.limits));
        let Some(mut backward) = backward.flatten() else { return Ok(advance) };
        let held = monitor.snapshot().memory;
        let overhead = std::mem::replace(&mut monitor.overhead, held);
        let advance = turn(&mut backward, TUNING.backward_effort, monitor).await;
        monitor.overhead = overhead;
        let has_answered = matches!(advance, Ok(Advance::Plan(_) | Advance::Exhausted));
        monitor.statistics.reductions.add_if(Reduction::Backward, has_answered);
        match advance {
            Err(Halt::Limit(Limit::Effort | Limit::Memory)) => Ok(Advance::Unfinished),
            advance => advance,
        }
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

    /// The projections get this much `work`.
    pub(super) async fn aids(&self, work: usize, monitor: &mut Monitor<'_>) -> Result<Aids, Halt> {
        let equivalences = Equivalences::find(&self.task, self.analysis, &monitor.limits).await;
        let estimator = self.maker.estimator(&equivalences, work, &monitor.limits).await?;
        monitor.overhead += estimator.bytes();
        let used = &mut monitor.statistics.reductions;
        used.add_if(Reduction::Symmetry, !equivalences.orbits.is_empty());
        used.add_if(Reduction::SymmetryOverPairs, !equivalences.relations.is_empty());
        used.add_if(Reduction::SymmetryInGraphs, !equivalences.classes.is_empty());
        used.add_if(Reduction::Overwritten, !equivalences.overwritten.is_empty());
        used.add_if(Reduction::Patterns, estimator.has_patterns());
        used.add_if(Reduction::Outsiders, estimator.has_outsiders());
        used.add_if(Reduction::Potential, estimator.is_shifted());
        used.add_if(Reduction::Gaps, estimator.has_gaps());
        Ok(Aids { equivalences, estimator })
    }

    /// The search whose plan is a best one, and which is exhausted only if there is none.
    pub(super) fn prover<'s>(
        &'s self,
        Aids { equivalences, estimator }: &'s Aids,
        limits: Limits<'s>,
    ) -> Box<dyn Algorithm + 's> {
        if self.analysis.objective.is_some() {
            Box::new(Cheapest::new(
                self,
                self.maker.space(equivalences, Merging::Exact),
                estimator,
                Settings::default(),
                limits,
            ))
        } else {
            Box::new(Exact::new(self, equivalences, estimator, limits))
        }
    }

    /// Up to `wanted` plans that are as good as `best`, which is a best one and comes first.
    pub fn as_good_as<'s>(
        &'s self,
        best: Path,
        wanted: usize,
        monitor: &'s mut Monitor<'_>,
    ) -> Work<'s, Result<Enumerated, Halt>> {
        Box::pin(async move {
            let mut space = self.maker.space(Equivalences::NONE, Merging::Exact);
            let estimator = self
                .maker
                .estimator(Equivalences::NONE, TUNING.projection_work, &monitor.limits)
                .await?;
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
