//! Running the analyses in order, and what they conclude together.

use foldhash::HashSet;

use super::circuit::{Beliefs, Ground, GroundAction, Task, Wire, find_writers};
use super::preconditions::PreconditionIndex;
use super::relevance::{Couplings, Demands, Need, Objective, Relevance, leave_out_independent};
use super::subgoals::Subgoals;
use super::summaries::{
    BeliefKey, Condition, EffectTable, Premises, Summaries, Tabulator, Tracker, forbidden_beliefs,
};
use crate::belief::{Cache, Coverage, Perspectives};
use crate::budget::Limit;
use crate::search::limits::{Limits, Reduction, Search};
use crate::task::{
    Happening, Link, Observability, PredictorKind, Signature, SymbolId, Time, TrackerId, VarId,
};
use crate::world::Happenings;

/// An action that the search tries.
pub(crate) struct Move {
    /// The move's position in the domain's list.
    pub action: usize,
    /// The part of its precondition that the precondition index leaves, if that fits a table.
    pub conditions: Option<Vec<Condition>>,
    /// The move's effects, if they fit a table.
    pub effects: Option<EffectTable>,
    /// The move adds at least this much to the cost. Without one to minimise, it is 1.
    pub least_cost: f64,
}

/// A task cut down to what can matter for its goal.
pub(crate) struct Analysis {
    pub moves: Vec<Move>,
    pub preconditions: PreconditionIndex,
    /// The processes and events that matter.
    pub happenings: Happenings,
    /// The conjuncts of the goal, if they fit a table.
    pub goal: Option<Vec<Condition>>,
    /// What guides a search where some belief has no summary.
    pub subgoals: Subgoals,
    pub summaries: Summaries,
    pub belief_key: BeliefKey,
    /// The cost to minimise.
    pub objective: Option<Objective>,
    /// The trackers whose belief, once formed, rules the goal out.
    pub forbidden: Vec<TrackerId>,
    /// Whether the time is part of a node.
    pub clocked: bool,
    /// The variables that possibilities leave out, since nothing ties them to the goal.
    pub independent: Vec<VarId>,
    pub ground: Ground,
    pub relevance: Relevance,
}

impl Analysis {
    pub async fn new(
        task: &Task<'_>,
        demands: Demands<'_>,
        limits: &Limits<'_>,
    ) -> Result<Self, Limit> {
        let &Task { world, past, .. } = task;
        let relevant = Relevant::find(task, demands, limits).await?;
        limits.pause(0).await?;
        let cache = Cache::default();
        let start = Perspectives::new(world, past, &cache).until(Time(0));
        let seen_at_start =
            |chain: &[Link], var| !start.present().through(chain).read(var).is_nan();
        Ok(Self::conclude(task, relevant, demands, &seen_at_start, limits.search))
    }
}

/// A task's circuit, and what of it can matter.
struct Relevant {
    ground: Ground,
    relevance: Relevance,
    /// Set if beliefs are kept as pictures or as possibilities.
    pictures: Option<BeliefKey>,
    independent: Vec<VarId>,
}

impl Relevant {
    async fn find(
        task: &Task<'_>,
        demands: Demands<'_>,
        limits: &Limits<'_>,
    ) -> Result<Self, Limit> {
        let mut ground = record(task, limits).await?;
        let all_perceived =
            task.roots.is_some_and(|roots| !roots.snapshot.graph.automaton.chains.is_empty());
        let independent = if all_perceived
            && !task.asks_motives()
            && limits.search.allows(Reduction::Independence)
            && demands.objective.is_none_or(|own| own.only_rises)
        {
            let accumulators: Vec<_> = demands
                .objective
                .iter()
                .flat_map(|own| &own.cost.accumulators)
                .map(|own| own.0)
                .collect();
            leave_out_independent(task, &mut ground, &accumulators, limits).await?
        } else {
            Vec::new()
        };
        let kept_as_pictures = if task.roots.is_some() {
            None
        } else {
            with_pictures(task, &ground, demands, limits).await?
        };
        let (mut relevance, pictures) = if let Some((relevance, pictures)) = kept_as_pictures {
            (relevance, Some(pictures))
        } else {
            let relevance = Relevance::find(
                task,
                &ground,
                None,
                Demands { all_perceived, independent: &independent, ..demands },
                limits,
            )
            .await?;
            // A hopeful plan that asks about no belief is a plan from one of several states.
            (
                relevance,
                task.roots
                    .filter(|roots| all_perceived || !roots.hopeful)
                    .map(|_| BeliefKey::Graph),
            )
        };
        if ground.is_goal_false() {
            relevance.actions.clear();
        }
        Ok(Self { ground, relevance, pictures, independent })
    }
}

impl Analysis {
    /// `seen_at_start` says whether a chain of believers has a belief about a variable at time 0.
    fn conclude(
        task: &Task<'_>,
        Relevant { ground, relevance, pictures, independent }: Relevant,
        demands: Demands<'_>,
        seen_at_start: &dyn Fn(&[Link], VarId) -> bool,
        search: &Search,
    ) -> Self {
        let &Task { signature, semantics, happenings, past, .. } = task;

        let premises =
            Premises { ground: &ground, signature, semantics, past, seen_at_start, search };
        let summaries = Summaries::find(&premises, &relevance);
        let belief_key = match pictures {
            Some(belief_key) => belief_key,
            None if summaries.is_complete => BeliefKey::Summaries,
            None => BeliefKey::trail(&premises, &summaries),
        };

        let tables = Tabulator { circuit: ground.circuit(), summaries: &summaries };
        let has_tables =
            matches!(belief_key, BeliefKey::Summaries) && search.allows(Reduction::Tables);
        let tables = has_tables.then_some(&tables);
        let conditions = |conjuncts: &[Wire]| tables?.conjunction(conjuncts);
        let (preconditions, undecided) =
            PreconditionIndex::new(&ground, &relevance.actions, signature, search);
        let moves = relevance.actions.iter().zip(undecided).map(|(action, rest)| Move {
            action: action.index,
            conditions: conditions(&rest),
            effects: tables
                .and_then(|own| own.effects(action, &ground, signature, &relevance.variables)),
            least_cost: demands.objective.map_or(1.0, |own| own.least(action, signature)),
        });
        let chosen = |some: &[GroundAction], all: &[Happening]| {
            some.iter().map(|one| all[one.index]).collect()
        };
        Self {
            moves: moves.collect(),
            preconditions,
            happenings: Happenings {
                processes: chosen(&relevance.processes, &happenings.processes),
                events: chosen(&relevance.events, &happenings.events),
            },
            goal: conditions(&ground.goal),
            subgoals: tables.map_or_else(|| Subgoals::find(&ground), |_| Subgoals::default()),
            forbidden: if search.allows(Reduction::DeadEnds) {
                forbidden_beliefs(&premises, &summaries)
            } else {
                Vec::new()
            },
            clocked: reads_time(signature, &relevance, &summaries, &belief_key),
            objective: demands.objective.cloned(),
            independent,
            summaries,
            belief_key,
            ground,
            relevance,
        }
    }

    /// Whether the goal fails on what nothing changes.
    #[inline]
    pub fn is_goal_false(&self) -> bool {
        self.ground.is_goal_false()
    }

    /// Whether a belief can depend on more than who last saw what in the real state. Many nodes then
    /// share one real state.
    pub fn hides_beliefs(&self) -> bool {
        let is_hidden = |tracker: &Tracker| !tracker.causal || tracker.droppable;
        !matches!(self.belief_key, BeliefKey::Summaries)
            || self.summaries.trackers.iter().any(is_hidden)
    }

    /// How many values a key has, beside what grows with the history.
    pub fn cells(&self) -> usize {
        let pictured = match &self.belief_key {
            BeliefKey::Tree { chains, coverage } => chains.links().count() * coverage.private.len(),
            _ => 0,
        };
        self.needs().iter().filter(|need| need.is_stored()).count() + self.summaries.width
            - self.summaries.variables
            + pictured
    }

    /// Whether nodes are graphs of possibilities.
    pub fn has_possibilities(&self) -> bool {
        matches!(self.belief_key, BeliefKey::Graph)
    }

    /// The least that a move costs if it is certain to cost anything, or 0.
    pub fn least_positive_cost(&self) -> f64 {
        let costs = self.moves.iter().map(|one| one.least_cost).filter(|&cost| cost > 0.0);
        costs.reduce(f64::min).unwrap_or(0.0)
    }

    /// The cost after the step from `before` to `after`, given the cost `so_far`.
    #[inline]
    pub fn cost_after(&self, so_far: f64, before: &[f64], after: &[f64]) -> f64 {
        self.objective.as_ref().map_or(0.0, |own| so_far + own.of_step(before, after))
    }

    /// For each variable, whether effects on it must be run.
    pub fn tracked(&self) -> Vec<bool> {
        self.needs().iter().map(Need::is_tracked).collect()
    }

    /// How much of each variable matters.
    #[inline]
    pub fn needs(&self) -> &[Need] {
        &self.relevance.variables
    }

    /// The objects that symmetry must leave in place.
    pub fn fixed_objects(&self, signature: &Signature) -> HashSet<SymbolId> {
        let mut fixed = self.belief_key.objects(signature, &self.ground.recorded.views);
        // The order of a belief's cases depends on the objects that its unknowns are about.
        let trackers = &self.summaries.trackers;
        let unknowns =
            trackers.iter().flat_map(|tracker| &tracker.cases).flat_map(|cases| &cases.unknowns);
        fixed.extend(
            unknowns.flat_map(|unknown| signature.arguments(trackers[unknown.tracker.index()].var)),
        );
        fixed.extend(self.weighted_objects(signature));
        fixed
    }

    /// The arguments of the accumulators, which may have different weights.
    pub fn weighted_objects(&self, signature: &Signature) -> HashSet<SymbolId> {
        let accumulators = self.objective.iter().flat_map(|own| &own.cost.accumulators);
        accumulators.flat_map(|&(var, _)| signature.arguments(var)).collect()
    }

    /// Whether `var` has one and the same value in every picture at all times, also in what is expected.
    pub fn is_shared(&self, var: VarId, signature: &Signature) -> bool {
        self.ground.constant[var.index()]
            && signature.function(var).observability == Observability::Public
            && signature.rule(var).predictions().all(|own| own.kind == PredictorKind::Static)
    }

    /// The value that stands for `value` of `var`.
    #[inline]
    pub fn representative(&self, var: VarId, value: f64) -> f64 {
        self.needs()[var.index()].representative(value)
    }

    /// Replaces the value of `var` in `state` by the one that stands for it.
    #[inline]
    pub fn normalise(&self, state: &mut [f64], var: VarId) {
        if let Need::Classes(classes) = &self.needs()[var.index()] {
            state[var.index()] = classes.representative(state[var.index()]);
        }
    }

    /// Roughly the memory that this takes.
    pub fn bytes(&self) -> usize {
        self.ground.bytes()
    }
}

/// The task's circuit, with its beliefs apart unless only pictures can decide them.
async fn record(task: &Task<'_>, limits: &Limits<'_>) -> Result<Ground, Limit> {
    let (writers, is_joint) =
        (&find_writers(task, limits).await?, task.semantics.properties().joint);
    let may_summarise = limits.search.allows(Reduction::Summaries);
    if !is_joint || (may_summarise && task.are_beliefs_apart(writers, limits).await?) {
        let ground = Ground::record(task, writers, Beliefs::Apart, limits).await?;
        if !ground.has_common() && (!is_joint || ground.fits_summaries()) {
            return Ok(ground);
        }
    }
    Ground::record(task, writers, if is_joint { Beliefs::Joint } else { Beliefs::Visited }, limits)
        .await
}

/// What matters if beliefs are kept as pictures, where they must be or `common` is best served so.
async fn with_pictures(
    task @ &Task { signature, semantics, .. }: &Task<'_>,
    ground: &Ground,
    demands: Demands<'_>,
    limits: &Limits<'_>,
) -> Result<Option<(Relevance, BeliefKey)>, Limit> {
    let (views, joint) = (&ground.recorded.views, ground.beliefs == Beliefs::Joint);
    if !ground.has_beliefs() || ground.beliefs == Beliefs::Apart {
        return Ok(None);
    }
    let couplings = Couplings::find(task, ground, limits).await?;
    let relevance = Relevance::find(task, ground, Some(&couplings), demands, limits).await?;
    let pictured = &relevance.pictured;
    let links: Vec<_> = pictured.views.iter().map(|&view| views.entry(view).link).collect();
    let variables = signature.ids().filter(|var| pictured.variables[var.index()]);
    if !((joint || pictured.common)
        && !links.is_empty()
        && semantics.fits_pictures(signature, &links, variables))
    {
        return Ok(None);
    }
    let belief_key =
        BeliefKey::pictures(views, pictured, couplings.coverage(signature, &pictured.variables));
    Ok(Some((relevance, belief_key)))
}

/// Whether anything that matters depends on the time itself.
fn reads_time(
    signature: &Signature,
    relevance: &Relevance,
    summaries: &Summaries,
    belief_key: &BeliefKey,
) -> bool {
    let by_pictures = |coverage: &Coverage| {
        let mut predictions =
            coverage.predicted.iter().flat_map(|own| signature.rule(own.var).predictions());
        predictions.any(|prediction| !prediction.is_shift_invariant())
    };
    signature.ids().any(|var| {
        relevance.variables[var.index()].is_tracked() && signature.rule(var).reads_time()
    }) || summaries.lists > 0
        || (matches!(belief_key, BeliefKey::Graph) && signature.is_clocked())
        || matches!(belief_key, BeliefKey::Tree { coverage, .. } if by_pictures(coverage))
}
