//! Finding some plan early, and improving it within a fixed effort.
//!
//! Efforts count nodes and never time. So a search with more time does the same and then more.

use super::beam::{Beam, Shape};
use super::cheapest::{Cheapest, Rounded, Settings};
use super::climb::{Climb, Weights};
use super::driver::{Advance, Found, finish, turn};
use super::greedy::Greedy;
use super::guided::Guided;
use super::nodes::Nodes;
use super::relaxed_plan::Relaxation;
use super::spaces::Spaces;
use super::stages::Aids;
use crate::search::analysis::Remainder;
use crate::search::limits::{Halt, Limit, Limits, Monitor, TUNING, Work};
use crate::search::space::{Merging, Parent, Successors, Survey};

struct Fast<'a> {
    spaces: &'a Spaces<'a>,
    limits: Limits<'a>,
    /// What one node takes, in the units of efforts.
    price: u64,
    /// How many moves apply at the start.
    moves_at_start: usize,
    /// They are none until a search has taken long enough.
    aids: Aids,
    has_aids: bool,
    merging: Merging,
    weights: Weights,
    /// The best plan so far, with its cost.
    best: Option<(Rounded, Vec<usize>)>,
    /// Whether the search for a best plan has ended, with one or with none.
    is_settled: bool,
}

impl Spaces<'_> {
    /// Some plan.
    pub fn any_plan<'s>(&'s self, monitor: &'s mut Monitor<'_>) -> Work<'s, Found> {
        Box::pin(async move {
            let mut fast = Fast::new(self, monitor.limits)?;
            match fast.run(monitor).await {
                Err(Halt::Limit(_)) if fast.best.is_some() => {}
                ended => ended?,
            }
            Ok(fast.best.map(|(_, plan)| plan))
        })
    }
}

impl<'a> Fast<'a> {
    fn new(spaces: &'a Spaces<'a>, limits: Limits<'a>) -> Result<Self, Halt> {
        let (analysis, mut starts) = (spaces.analysis, Successors::new(limits));
        let merging = if matches!(analysis.remainder, Remainder::Trail(_)) {
            Merging::Inexact
        } else {
            Merging::Exact
        };
        let (mut space, mut survey) = (spaces.maker.space(&[], merging), Survey::default());
        space.start(&mut starts);
        let key = starts.children.first().map_or(&[][..], |start| starts.key(start).bytes);
        if !starts.children.is_empty() {
            space.survey(Parent::new(key, spaces.start, 1, &[]), &mut survey)?;
        }
        let effects =
            analysis.relevance.actions.iter().map(|action| action.effects.len()).sum::<usize>();
        let size =
            (key.len() + analysis.ground.goal.len() + effects / analysis.moves.len().max(1)) as u64;
        let rate = if analysis.is_settled() { 1 } else { TUNING.price_of_pictures };
        let price = spaces.price().max(rate * size / TUNING.size_per_price);
        let (aids, weights) = Default::default();
        Ok(Self {
            spaces,
            limits,
            price,
            moves_at_start: survey.moves.len(),
            aids,
            has_aids: false,
            merging,
            weights,
            best: None,
            is_settled: false,
        })
    }

    async fn run(&mut self, monitor: &mut Monitor<'_>) -> Result<(), Halt> {
        self.find(monitor).await?;
        if self.is_settled || self.limits.search.stops_at_first {
            return Ok(());
        }
        self.trim(monitor).await?;
        // Not even the narrowest beam would get as deep as the plan.
        if self.spaces.analysis.objective.is_none()
            && self.per_width() > TUNING.widening * TUNING.improving_effort / self.price
        {
            return Ok(());
        }
        if !self.has_aids {
            self.prove(TUNING.unaided_effort, monitor).await?;
            self.aid(monitor).await?;
        }
        match self.spaces.analysis.objective {
            _ if self.is_settled => Ok(()),
            Some(_) => self.cheapen(monitor).await,
            None => self.shorten(monitor).await,
        }
    }

    /// Keeps `plan` if it is no worse than the best.
    fn offer(&mut self, plan: Vec<usize>) -> Result<(), Halt> {
        let cost = self
            .spaces
            .analysis
            .objective
            .as_ref()
            .map_or(Ok(0.0), |_| self.spaces.cost(&plan))
            .map(Rounded::of)?;
        if self.best.as_ref().is_none_or(|(least, best)| (cost, plan.len()) <= (*least, best.len()))
        {
            (self.spaces.on_plan)(&plan);
            self.best = Some((cost, plan));
        }
        Ok(())
    }

    fn plan(&self) -> &[usize] {
        self.best.as_ref().map_or(&[], |(_, plan)| plan)
    }

    /// The most nodes that a beam builds for each node of its width.
    fn per_width(&self) -> u64 {
        (self.plan().len() * self.moves_at_start).max(1) as u64
    }

    /// Gives the search for a best plan one turn.
    async fn prove(&mut self, effort: u64, monitor: &mut Monitor<'_>) -> Result<(), Halt> {
        let effort = if self.limits.search.eager && effort < TUNING.last_turn {
            0
        } else {
            effort / self.price
        };
        let advance =
            turn(&mut *self.spaces.prover(&self.aids, self.limits), effort, monitor).await?;
        self.is_settled = !matches!(advance, Advance::Unfinished);
        if let Advance::Plan(plan) = advance { self.offer(plan) } else { Ok(()) }
    }

    /// Works out symmetry and an estimate, and tries a proof with them.
    async fn aid(&mut self, monitor: &mut Monitor<'_>) -> Result<(), Halt> {
        if !self.is_settled {
            (self.aids, self.has_aids) = (self.spaces.aids(monitor).await?, true);
            self.prove(TUNING.proving_effort, monitor).await?;
        }
        Ok(())
    }

    /// Ends with a plan, or with the proof that there is none.
    async fn find(&mut self, monitor: &mut Monitor<'_>) -> Result<(), Halt> {
        let (mut effort, mut width) = (TUNING.first_turn, TUNING.first_beam);
        let mut most = TUNING.last_turn;
        while effort < most {
            if !self.has_aids && (effort >= TUNING.aided_turn || self.limits.search.eager) {
                self.aid(monitor).await?;
            }
            if self.is_settled {
                return Ok(());
            }
            monitor.statistics.reductions.inexact |= self.merging == Merging::Inexact;
            match self.round(effort / self.price, width, monitor).await? {
                Advance::Plan(plan) => return self.offer(plan),
                // A trail merges so little that a long search of it would be in vain.
                Advance::Exhausted if self.merging == Merging::Inexact => {
                    (self.merging, most) =
                        (Merging::Exact, TUNING.turn_growth * TUNING.improving_effort);
                }
                // It may have reached a node too late for the depth limit or for a rule that ends time.
                Advance::Exhausted => {
                    if !self.has_aids {
                        self.aid(monitor).await?;
                    }
                    if !self.is_settled {
                        self.prove(TUNING.last_turn, monitor).await?;
                    }
                    break;
                }
                Advance::Unfinished => {
                    if !self.has_aids {
                        self.prove(effort, monitor).await?;
                    }
                    effort *= TUNING.turn_growth;
                    width *= if self.has_aids { TUNING.turn_growth as usize } else { 1 };
                }
            }
        }
        if self.is_settled { Ok(()) } else { Err(Limit::Effort.into()) }
    }

    /// Climbs, novelty, relaxed plans and a beam are misled by different things, so each gets a turn of
    /// `effort`. It is exhausted once every node has been expanded, which proves nothing.
    async fn round(
        &mut self,
        effort: u64,
        width: usize,
        monitor: &mut Monitor<'_>,
    ) -> Result<Advance, Halt> {
        let &mut Self { spaces, limits, aids: Aids { ref orbits, ref estimator }, .. } = self;
        // A climb remembers moves, which sorting symmetric parts would rename.
        let mut space = spaces.maker.space(&[], self.merging);
        let end = monitor.statistics.expanded + effort;
        loop {
            let mut climb = Climb::new(
                Nodes::new(spaces, &mut *space, limits),
                &mut self.weights,
                effort / TUNING.climbs_per_turn,
            );
            if let Some(plan) = finish(&mut climb, monitor).await? {
                return Ok(Advance::Plan(plan));
            }
            if monitor.statistics.expanded >= end || !climb.was_stuck() {
                break;
            }
        }

        let mut space = spaces.maker.space(orbits, self.merging);
        let advance = turn(
            &mut Greedy::new(Nodes::new(spaces, &mut *space, limits), estimator),
            effort,
            monitor,
        )
        .await?;
        if !matches!(advance, Advance::Unfinished) {
            return Ok(advance);
        }
        let shape =
            Shape { width, bound: limits.search.max_depth.saturating_add(1), spreads: true };
        let advance = turn(
            &mut Beam::new(Nodes::new(spaces, &mut *space, limits), estimator, shape),
            effort,
            monitor,
        )
        .await?;
        if let Advance::Plan(_) = advance {
            return Ok(advance);
        }

        let mut space = spaces.maker.space(&[], self.merging);
        let relaxation = &mut Relaxation::new(spaces.analysis, spaces.signature, space.layout());
        let Some(relaxation) = relaxation else { return Ok(Advance::Unfinished) };
        let advance = turn(
            &mut Guided::new(Nodes::new(spaces, &mut *space, limits), relaxation),
            TUNING.guided_share * effort,
            monitor,
        )
        .await?;
        Ok(if let Advance::Exhausted = advance { Advance::Unfinished } else { advance })
    }

    /// Drops the steps that the best plan can do without.
    async fn trim(&mut self, monitor: &mut Monitor<'_>) -> Result<(), Halt> {
        let mut trim = self
            .spaces
            .plans
            .trim(self.plan().to_vec(), self.spaces.analysis.objective.as_ref())?;
        monitor.turn = TUNING.improving_effort / self.price;
        while let Advance::Plan(plan) = turn(&mut *trim, monitor.turn, monitor).await? {
            self.offer(plan)?;
        }
        Ok(())
    }

    /// Ever wider beams, each for a plan shorter than the last.
    async fn shorten(&mut self, monitor: &mut Monitor<'_>) -> Result<(), Halt> {
        let (spaces, mut left) = (self.spaces, TUNING.improving_effort / self.price);
        let mut space = spaces.maker.space(&self.aids.orbits, self.merging);
        let mut width = ((left / self.per_width()) as usize).clamp(1, TUNING.first_beam);
        while self.plan().len() > monitor.statistics.lower_bound {
            let shape =
                Shape { width, bound: self.plan().len(), spreads: !spaces.analysis.is_settled() };
            let mut beam = Beam::new(
                Nodes::new(spaces, &mut *space, self.limits),
                &self.aids.estimator,
                shape,
            );
            let (advance, is_complete) = (turn(&mut beam, left, monitor).await?, beam.is_complete);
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
        let (spaces, effort) =
            (self.spaces, TUNING.improving_effort / self.price / (2 * TUNING.greeds.len() as u64));
        for weight in TUNING.greeds {
            let cost = spaces.cost(self.plan())?;
            let per_step = (cost - spaces.spent).abs() / self.plan().len().max(1) as f64;
            let settings =
                Settings { below: Some(cost), greed: weight * per_step + f64::MIN_POSITIVE };
            let space = spaces.maker.space(&self.aids.orbits, self.merging);
            let advance = turn(
                &mut Cheapest::new(spaces, space, &self.aids.estimator, settings, self.limits),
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
