//! The rounds in which searches take turns until one has a plan.

use super::Fast;
use crate::budget::Limit;
use crate::search::algorithms::driver::{Advance, Found, finish, turn};
use crate::search::algorithms::satisficing::{
    Beam, BeamSettings, HillClimbing, LazyGreedy, Measure, WidthSearch,
};
use crate::search::heuristics::{Relaxation, RelaxedPlans};
use crate::search::limits::{Halt, Monitor, Reduction, TUNING};
use crate::search::space::Merging;
use crate::search::symmetry::Symmetries;

/// What one round hands to the next.
struct Round<'a> {
    /// The effort of each turn, and the width of the beam.
    effort: u64,
    width: usize,
    weights: Measure,
    relaxed: Option<RelaxedPlans>,
    /// The greedy search goes on where it stopped, while the others start again. It is none once it is exhausted.
    guided: Option<LazyGreedy<'a>>,
    /// The bytes that the greedy search takes meanwhile, which count as overhead.
    held: usize,
}

impl<'a> Fast<'a> {
    /// Ends with a plan, or with the proof that there is none.
    pub(super) async fn find(&mut self, monitor: &mut Monitor<'_>) -> Result<(), Halt> {
        let space = self.plain_space();
        let relaxed =
            Relaxation::new(self.spaces.analysis, self.spaces.task.signature, space.layout())
                .map(RelaxedPlans::new);
        let guided = relaxed
            .clone()
            .filter(|_| self.limits.search.allows(Reduction::LazyGreedy))
            .map(|relaxed| LazyGreedy::new(self.nodes(space), relaxed));
        let weights = Measure::Weights(Vec::new());
        let mut round = Round {
            effort: TUNING.first_turn,
            width: TUNING.first_beam,
            weights,
            relaxed,
            guided,
            held: 0,
        };
        let ended = match self.open(&mut round, monitor).await {
            Ok(()) if self.best.is_none() => self.run_all(&mut round, monitor).await,
            ended => ended,
        };
        monitor.overhead -= round.held;
        ended
    }

    /// What is quickest on a small task: following relaxed plans for a moment, and then A*, if an estimate
    /// that costs next to nothing sees as far as they do.
    async fn open(&mut self, round: &mut Round<'a>, monitor: &mut Monitor<'_>) -> Result<(), Halt> {
        if self.has_many_parts() || self.price_of_preprocessing > TUNING.first_turn {
            return Ok(());
        }
        if let Some(plan) = self.guide(round, TUNING.first_turn, monitor).await? {
            return self.offer(plan);
        }
        if !self.limits.search.allows(Reduction::Opening) {
            return Ok(());
        }
        self.preprocessed.heuristic = self
            .spaces
            .factory
            .setup
            .heuristic(Symmetries::NONE, TUNING.opening_work, &monitor.limits)
            .await?;
        let starts = self.nodes(self.plain_space()).successors;
        let start = starts.children.first().map(|start| starts.key(start).bytes);
        let (bound, length) = start.map_or((None, None), |key| {
            (
                self.preprocessed.heuristic.estimate(key),
                round.relaxed.as_mut().and_then(|own| own.length(key)),
            )
        });
        if bound.is_none_or(|bound| length.is_some_and(|length| bound >= length)) {
            self.prove(TUNING.proving_effort, monitor).await?;
            monitor.statistics.reductions.add_if(Reduction::Opening, self.is_settled);
        }
        Ok(())
    }

    /// Goes on with the search by relaxed plans for this `effort`.
    async fn guide(&self, round: &mut Round<'a>, effort: u64, monitor: &mut Monitor<'_>) -> Found {
        let Some(guided) = &mut round.guided else { return Ok(None) };
        monitor.overhead -= std::mem::take(&mut round.held);
        let nodes = effort / (self.price + guided.surcharge());
        match turn(guided, nodes, monitor).await {
            Ok(Advance::Unfinished) => round.held = guided.bytes(),
            Ok(Advance::Exhausted) | Err(Halt::Limit(Limit::Memory)) => round.guided = None,
            ended => {
                monitor.statistics.reductions.add_if(Reduction::LazyGreedy, ended.is_ok());
                return ended.map(Advance::into_plan);
            }
        }
        monitor.overhead += round.held;
        Ok(None)
    }

    async fn run_all(
        &mut self,
        round: &mut Round<'a>,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Halt> {
        let mut most = TUNING.last_turn;
        while round.effort < most {
            if round.effort >= TUNING.turn_with_preprocessing.max(self.price_of_preprocessing)
                || self.limits.search.eager
            {
                self.preprocess(monitor).await?;
            }
            if self.is_settled {
                break;
            }
            monitor.statistics.keys.inexact |= self.merging == Merging::Inexact;
            match self.run(round, monitor).await? {
                Advance::Plan(plan) => return self.offer(plan),
                // A trail merges so little that a long search of it would be in vain.
                Advance::Exhausted if self.merging == Merging::Inexact => {
                    (self.merging, most) =
                        (Merging::Exact, TUNING.turn_growth * TUNING.improving_effort);
                }
                // It may have reached a node too late for the depth limit or for a rule that ends time.
                Advance::Exhausted => {
                    self.preprocess(monitor).await?;
                    if !self.is_settled {
                        self.prove(TUNING.last_turn, monitor).await?;
                    }
                    break;
                }
                Advance::Unfinished => {
                    if self.is_preprocessed {
                        round.width *= TUNING.turn_growth as usize;
                    } else {
                        self.prove(round.effort.min(TUNING.effort_before_preprocessing), monitor)
                            .await?;
                    }
                    round.effort *= TUNING.turn_growth;
                }
            }
        }
        if self.is_settled { Ok(()) } else { Err(Limit::Effort.into()) }
    }

    /// Climbs, relaxed plans, novelty and a beam are misled by different things, so each gets a turn. The
    /// round is exhausted once every node has been expanded, which proves nothing.
    async fn run(&self, round: &mut Round<'a>, monitor: &mut Monitor<'_>) -> Result<Advance, Halt> {
        let effort = round.effort / self.price;
        let climbs_first = self.has_many_parts();
        if climbs_first && let Some(plan) = self.climb(round, monitor).await? {
            return Ok(Advance::Plan(plan));
        }
        if let Some(plan) = self.guide(round, TUNING.guided_share * round.effort, monitor).await? {
            return Ok(Advance::Plan(plan));
        }
        if !climbs_first && let Some(plan) = self.climb(round, monitor).await? {
            return Ok(Advance::Plan(plan));
        }
        let (heuristic, search) = (&self.preprocessed.heuristic, self.limits.search);
        if search.allows(Reduction::WidthSearch) {
            let advance = turn(
                &mut WidthSearch::new(self.nodes(self.reduced_space()), heuristic),
                effort,
                monitor,
            )
            .await?;
            if !matches!(advance, Advance::Unfinished) {
                monitor.statistics.reductions.add_if(Reduction::WidthSearch, true);
                return Ok(advance);
            }
        }
        if !search.allows(Reduction::Beam) {
            return Ok(Advance::Unfinished);
        }
        let settings = BeamSettings {
            width: round.width,
            bound: search.max_depth.saturating_add(1),
            spreads: true,
        };
        let plan = turn(
            &mut Beam::new(self.nodes(self.reduced_space()), heuristic, settings),
            effort,
            monitor,
        )
        .await?
        .into_plan();
        monitor.statistics.reductions.add_if(Reduction::Beam, plan.is_some());
        Ok(plan.map_or(Advance::Unfinished, Advance::Plan))
    }

    /// Gives hill-climbing its turn.
    async fn climb(&self, round: &mut Round<'a>, monitor: &mut Monitor<'_>) -> Found {
        if !self.limits.search.allows(Reduction::HillClimbing) {
            return Ok(None);
        }
        let plan = self.climb_repeatedly(round, monitor).await?;
        monitor.statistics.reductions.add_if(Reduction::HillClimbing, plan.is_some());
        Ok(plan)
    }

    /// Climbs by the weights while the turn lasts, and then once in the order of the parts. Only tries that
    /// are in vain end a climb.
    async fn climb_repeatedly(&self, round: &mut Round<'a>, monitor: &mut Monitor<'_>) -> Found {
        let effort = round.effort / self.price;
        let (end, patience) =
            (monitor.statistics.generated + effort, effort / TUNING.climbs_per_turn);
        loop {
            let mut climb = HillClimbing::new(
                self.nodes(self.plain_space()),
                &mut round.weights,
                round.relaxed.as_mut(),
                patience,
            );
            if let Some(plan) = finish(&mut climb, monitor).await? {
                return Ok(Some(plan));
            }
            if monitor.statistics.generated >= end || !climb.was_stuck() {
                break;
            }
        }
        if !self.has_many_parts() {
            return Ok(None);
        }
        finish(
            &mut HillClimbing::new(
                self.nodes(self.plain_space()),
                &mut Measure::InOrder,
                round.relaxed.as_mut(),
                effort,
            ),
            monitor,
        )
        .await
    }
}
