//! The search for best plans, put together from its stages.

use super::a_star::AStar;
use super::all_plans::{AllPlans, Enumerated};
use super::backward::Backward;
use super::cost_a_star::{CostAStar, Settings};
use super::lazy_a_star::LazyAStar;
use crate::belief::Chains;
use crate::budget::Limit;
use crate::search::algorithms::driver::{Advance, Algorithm, Found, finish, turn};
use crate::search::algorithms::plans::Path;
use crate::search::algorithms::task::SearchTask;
use crate::search::analysis::BeliefKey;
use crate::search::heuristics::Heuristic;
use crate::search::limits::{Halt, Limits, Monitor, Reduction, TUNING, Work};
use crate::search::space::Merging;
use crate::search::symmetry::Symmetries;

/// The symmetry and the heuristic, which only a search that is not over at once works out.
#[derive(Default)]
pub(crate) struct Preprocessed {
    pub symmetries: Symmetries,
    pub heuristic: Heuristic,
}

impl Preprocessed {
    pub fn are_none(&self) -> bool {
        self.symmetries.is_empty() && self.heuristic.is_blind()
    }
}

impl SearchTask<'_> {
    /// A best plan. It is known to be one if the monitor's bound is its length or its cost.
    pub fn best_plan<'s>(&'s self, monitor: &'s mut Monitor<'_>) -> Work<'s, Found> {
        Box::pin(async move {
            let (nothing, preprocessed, limits) =
                (Preprocessed::default(), &mut None, monitor.limits);
            let mut optimal_search = self.optimal_search(&nothing, limits);
            if self.asks_late() {
                monitor.statistics.reductions.add_if(Reduction::LateMotives, true);
                return finish(&mut *optimal_search, monitor).await;
            }
            // With several starts preprocessing takes next to nothing.
            if !self.task.has_several_starts() {
                let effort = if limits.search.eager {
                    0
                } else {
                    TUNING.effort_before_preprocessing / self.price()
                };
                if let ended @ (Advance::Plan(_) | Advance::Exhausted) =
                    turn(&mut *optimal_search, effort, monitor).await?
                {
                    return Ok(ended.into_plan());
                }
            }
            let preprocessed =
                preprocessed.insert(self.preprocess(TUNING.projection_work, monitor).await?);
            if !preprocessed.are_none() {
                optimal_search = self.optimal_search(preprocessed, limits);
            }
            if let ended @ (Advance::Plan(_) | Advance::Exhausted) =
                self.try_both_ways(&mut *optimal_search, monitor).await?
            {
                return Ok(ended.into_plan());
            }
            finish(&mut *optimal_search, monitor).await
        })
    }

    /// Whether the search for a best plan is one with lazy edges.
    fn asks_late(&self) -> bool {
        self.task.asks_motives()
            && self.analysis.objective.is_none()
            && self.limits.search.allows(Reduction::LateMotives)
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
    pub fn price(&self) -> u64 {
        let cases = self.analysis.summaries.trackers.iter().flat_map(|tracker| &tracker.cases);
        match &self.analysis.belief_key {
            BeliefKey::Summaries => {
                1 + cases.map(|cases| cases.count as u64).sum::<u64>() / TUNING.cases_per_price
            }
            BeliefKey::Tree { chains: Chains::Tree(_), .. } => TUNING.price_of_pictures,
            BeliefKey::Tree { .. } | BeliefKey::Trail(_) | BeliefKey::Graph => {
                TUNING.price_of_histories
            }
        }
    }

    /// The projections get this much `work`.
    pub async fn preprocess(
        &self,
        work: usize,
        monitor: &mut Monitor<'_>,
    ) -> Result<Preprocessed, Halt> {
        let symmetries = Symmetries::find(self.task, self.analysis, &monitor.limits).await;
        let heuristic = self.factory.setup.heuristic(&symmetries, work, &monitor.limits).await?;
        monitor.overhead += heuristic.bytes();
        let used = &mut monitor.statistics.reductions;
        used.add_if(Reduction::Symmetry, !symmetries.orbits.is_empty());
        used.add_if(Reduction::SymmetryOverPairs, !symmetries.relations.is_empty());
        used.add_if(Reduction::SymmetryInGraphs, !symmetries.classes.is_empty());
        used.add_if(Reduction::Patterns, heuristic.has_patterns());
        used.add_if(Reduction::Outsiders, heuristic.has_outsiders());
        used.add_if(Reduction::Potential, heuristic.is_shifted());
        used.add_if(Reduction::Gaps, heuristic.has_gaps());
        Ok(Preprocessed { symmetries, heuristic })
    }

    /// The search whose plan is a best one, and which is exhausted only if there is none.
    pub fn optimal_search<'s>(
        &'s self,
        Preprocessed { symmetries, heuristic }: &'s Preprocessed,
        limits: Limits<'s>,
    ) -> Box<dyn Algorithm + 's> {
        if self.analysis.objective.is_some() {
            Box::new(CostAStar::new(
                self,
                self.factory.space(symmetries, Merging::Exact),
                heuristic,
                Settings::default(),
                limits,
            ))
        } else if self.asks_late() {
            Box::new(LazyAStar::new(self, limits))
        } else {
            Box::new(AStar::new(self, symmetries, heuristic, limits))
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
            let mut space = self.factory.space(Symmetries::NONE, Merging::Exact);
            let heuristic = self
                .factory
                .setup
                .heuristic(Symmetries::NONE, TUNING.projection_work, &monitor.limits)
                .await?;
            let mut others = AllPlans::new(self, &mut *space, &heuristic, &best, monitor.limits)?;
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
