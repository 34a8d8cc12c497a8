//! Finding some plan early, and improving it within a fixed effort.
//!
//! Efforts count nodes and never time. So a search with more time does the same and then more.
//!
//! A goal of many parts gives hill-climbing the first turn, and less effort to improving the plan.

mod finding;
mod improving;

use super::driver::{Advance, Found, turn};
use super::optimal::{Preprocessed, Rounded};
use super::plans::Path;
use super::satisficing::Nodes;
use super::task::SearchTask;
use crate::search::analysis::BeliefKey;
use crate::search::limits::{Halt, Limits, Monitor, TUNING, Work};
use crate::search::space::{Merging, Space};
use crate::search::symmetry::Symmetries;

struct Fast<'a> {
    spaces: &'a SearchTask<'a>,
    limits: Limits<'a>,
    /// What one node takes and what preprocessing does, in the units of efforts.
    price: u64,
    price_of_preprocessing: u64,
    /// There is no symmetry and no heuristic until a search has taken long enough.
    preprocessed: Preprocessed,
    is_preprocessed: bool,
    merging: Merging,
    /// The best plan so far, with its cost.
    best: Option<(Rounded, Path)>,
    /// Whether the search for a best plan has ended, with one or with none.
    is_settled: bool,
}

impl SearchTask<'_> {
    /// Some plan.
    pub fn any_plan<'s>(&'s self, monitor: &'s mut Monitor<'_>) -> Work<'s, Found> {
        Box::pin(async move {
            let mut fast = Fast::new(self, monitor.limits);
            fast.find(monitor).await?;
            if !(fast.is_settled || monitor.search().stops_at_first) {
                match fast.improve(monitor).await {
                    Err(Halt::Limit(_)) => {}
                    ended => ended?,
                }
            }
            Ok(fast.best.map(|(_, plan)| plan))
        })
    }
}

impl<'a> Fast<'a> {
    fn new(spaces: &'a SearchTask<'a>, limits: Limits<'a>) -> Self {
        let analysis = spaces.analysis;
        let merging = if matches!(analysis.belief_key, BeliefKey::Trail(_)) {
            Merging::Inexact
        } else {
            Merging::Exact
        };
        let effects =
            analysis.relevance.actions.iter().map(|action| action.effects.len()).sum::<usize>();
        let (moves, parts) = (analysis.moves.len().max(1), analysis.ground.goal.len());
        let size = (analysis.cells() + parts + effects / moves) as u64;
        let rate = if matches!(analysis.belief_key, BeliefKey::Summaries) {
            1
        } else {
            TUNING.price_of_pictures
        };
        let price = spaces.price().max(rate * size / TUNING.size_per_price);
        let price_of_preprocessing =
            TUNING.preprocessing_per_item * (effects + parts * moves) as u64;
        Self {
            spaces,
            limits,
            price,
            price_of_preprocessing,
            preprocessed: Preprocessed::default(),
            is_preprocessed: false,
            merging,
            best: None,
            is_settled: false,
        }
    }

    fn has_many_parts(&self) -> bool {
        self.spaces.analysis.ground.goal.len() >= TUNING.many_parts
    }

    /// A space in which a move is the same at every node, which symmetry would change.
    fn plain_space(&self) -> Box<dyn Space + 'a> {
        self.spaces.factory.space(Symmetries::NONE, self.merging)
    }

    /// A space whose keys the heuristic reads.
    fn reduced_space(&self) -> Box<dyn Space + 'a> {
        self.spaces.factory.space(&self.preprocessed.symmetries, self.merging)
    }

    fn nodes(&self, space: Box<dyn Space + 'a>) -> Nodes<'a> {
        Nodes::new(self.spaces, space, self.limits)
    }

    /// Keeps `plan` if it is no worse than the best.
    fn offer(&mut self, plan: Path) -> Result<(), Halt> {
        let cost = Rounded::of(if self.spaces.analysis.objective.is_some() {
            self.spaces.cost(&plan)?
        } else {
            0.0
        });
        if self.best.as_ref().is_none_or(|(least, best)| (cost, plan.len()) <= (*least, best.len()))
        {
            (self.spaces.on_plan)(&plan);
            self.best = Some((cost, plan));
        }
        Ok(())
    }

    /// Gives the search for a best plan one turn.
    async fn prove(&mut self, effort: u64, monitor: &mut Monitor<'_>) -> Result<(), Halt> {
        let effort = if self.limits.search.eager && effort < TUNING.last_turn {
            0
        } else {
            effort / self.price
        };
        let advance = turn(
            &mut *self.spaces.optimal_search(&self.preprocessed, self.limits),
            effort,
            monitor,
        )
        .await?;
        self.is_settled = !matches!(advance, Advance::Unfinished);
        advance.into_plan().map_or(Ok(()), |plan| self.offer(plan))
    }

    /// What this task gets of the usual `effort`, which is all of it until there is a plan.
    fn share(&self, effort: u64) -> u64 {
        if self.best.is_some() && self.has_many_parts() && self.spaces.analysis.objective.is_none()
        {
            effort / TUNING.thrift
        } else {
            effort
        }
    }

    /// Works out the symmetry and the heuristic, unless that is done or needless, and tries a proof with them.
    async fn preprocess(&mut self, monitor: &mut Monitor<'_>) -> Result<(), Halt> {
        if !(self.is_preprocessed || self.is_settled) {
            let work = self.share(TUNING.projection_work as u64) as usize;
            (self.preprocessed, self.is_preprocessed) =
                (self.spaces.preprocess(work, monitor).await?, true);
            self.prove(self.share(TUNING.proving_effort), monitor).await?;
        }
        Ok(())
    }
}
