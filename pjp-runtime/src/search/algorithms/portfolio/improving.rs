//! Making a plan shorter or cheaper.

use super::Fast;
use crate::search::algorithms::driver::{Advance, turn};
use crate::search::algorithms::optimal::{CostAStar, Settings};
use crate::search::algorithms::plans::Path;
use crate::search::algorithms::satisficing::{ActionElimination, Beam, BeamSettings};
use crate::search::limits::{Halt, Monitor, TUNING};
use crate::search::space::Merging;

impl Fast<'_> {
    pub(super) async fn improve(&mut self, monitor: &mut Monitor<'_>) -> Result<(), Halt> {
        self.trim(monitor).await?;
        let has_costs = self.spaces.analysis.objective.is_some();
        // The most nodes that a beam builds for each node of its width.
        let per_width =
            (self.plan().len() * self.nodes(self.plain_space()).moves_at_start()?).max(1) as u64;
        if !has_costs && per_width > self.share(TUNING.improving_effort) / self.price {
            return Ok(());
        }
        if !self.is_preprocessed {
            self.prove(self.share(TUNING.effort_before_preprocessing), monitor).await?;
        }
        if self.price_of_preprocessing <= self.share(TUNING.improving_effort) {
            self.preprocess(monitor).await?;
        }
        match (self.is_settled, has_costs) {
            (true, _) => Ok(()),
            (false, true) => self.cheapen(monitor).await,
            (false, false) => self.shorten(per_width, monitor).await,
        }
    }

    fn plan(&self) -> &Path {
        &self.best.as_ref().expect("only a plan that has been found is improved").1
    }

    /// Drops the steps that the best plan can do without.
    async fn trim(&mut self, monitor: &mut Monitor<'_>) -> Result<(), Halt> {
        let Some((cost, plan)) = &self.best else { return Ok(()) };
        let mut trim =
            ActionElimination::new(self.spaces, self.plain_space(), plan, *cost, self.limits)?;
        monitor.turn = self.share(TUNING.improving_effort) / self.price;
        while let Advance::Plan(plan) = turn(&mut trim, monitor.turn, monitor).await? {
            self.offer(plan)?;
        }
        Ok(())
    }

    /// Ever wider beams, each for a plan shorter than the last.
    async fn shorten(&mut self, per_width: u64, monitor: &mut Monitor<'_>) -> Result<(), Halt> {
        let mut left = self.share(TUNING.improving_effort) / self.price;
        let mut width = ((left / per_width) as usize).clamp(1, TUNING.first_beam);
        while self.plan().len() > monitor.statistics.lower_bound {
            let shape = BeamSettings {
                width,
                bound: self.plan().len(),
                spreads: self.spaces.analysis.hides_beliefs(),
            };
            let mut beam =
                Beam::new(self.nodes(self.reduced_space()), &self.preprocessed.heuristic, shape);
            let (advance, is_complete) = (turn(&mut beam, left, monitor).await?, beam.is_complete);
            drop(beam);
            let spent = left - monitor.turn;
            left -= spent;
            match advance {
                Advance::Unfinished => break,
                Advance::Plan(plan) => {
                    self.offer(plan)?;
                    self.trim(monitor).await?;
                }
                Advance::Exhausted => {}
            }
            if is_complete && self.merging == Merging::Exact {
                monitor.prove_at_least(self.plan().len())?;
            }
            if is_complete || spent * TUNING.widening > left {
                break;
            }
            width *= TUNING.widening as usize;
        }
        Ok(())
    }

    /// Weighted A*, ever less greedy, each time for a plan cheaper than the last.
    async fn cheapen(&mut self, monitor: &mut Monitor<'_>) -> Result<(), Halt> {
        let (spaces, effort) = (
            self.spaces,
            self.share(TUNING.improving_effort) / self.price / (2 * TUNING.greeds.len() as u64),
        );
        for weight in TUNING.greeds {
            let cost = spaces.cost(self.plan())?;
            let per_step = (cost - spaces.spent).abs() / self.plan().len().max(1) as f64;
            let settings =
                Settings { below: Some(cost), greed: weight * per_step + f64::MIN_POSITIVE };
            let advance = turn(
                &mut CostAStar::new(
                    spaces,
                    self.reduced_space(),
                    &self.preprocessed.heuristic,
                    settings,
                    self.limits,
                ),
                effort,
                monitor,
            )
            .await?;
            match advance {
                Advance::Unfinished => {}
                Advance::Plan(plan) => {
                    self.offer(plan)?;
                    self.trim(monitor).await?;
                }
                Advance::Exhausted => {
                    if self.merging == Merging::Exact && spaces.cost_only_rises() {
                        monitor.statistics.cost_bound = cost;
                    }
                    break;
                }
            }
        }
        Ok(())
    }
}
