//! Choosing the parts of a task to project onto.

use std::collections::{BTreeMap, BTreeSet};

use super::facts::Facts;
use super::speakers::Speaker;
use crate::search::analysis::{
    Analysis, GroundAction, GroundEffect, Op, Summaries, Summary, Tracker, Wire,
};
use crate::search::limits::TUNING;
use crate::search::symmetry::Symmetries;
use crate::task::{MoveId, Signature, TrackerId, VarId};

/// Some variables, and trackers that depend on nothing else.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pattern {
    pub variables: BTreeSet<VarId>,
    pub trackers: BTreeSet<TrackerId>,
}

impl Pattern {
    fn union(&self, other: &Self) -> Self {
        Self {
            variables: &self.variables | &other.variables,
            trackers: &self.trackers | &other.trackers,
        }
    }

    /// For each of its variables that `action` writes, the effects on it.
    pub fn effects<'a>(
        &self,
        action: &'a GroundAction,
    ) -> impl Iterator<Item = &'a [GroundEffect]> + Clone {
        self.variables
            .iter()
            .map(|&var| action.effects_on(var))
            .filter(|effects| !effects.is_empty())
    }

    /// Whether one of these `gates` is a variable or a cell of it.
    pub fn is_among(&self, gates: &[usize], analysis: &Analysis) -> bool {
        gates.iter().any(|&id| match analysis.ground.circuit().gates[id].op {
            Op::Var(var) => self.variables.contains(&var),
            other => self.tracker(other, analysis).is_some(),
        })
    }

    /// The pattern's tracker whose cell `op` is.
    pub fn tracker(&self, op: Op, analysis: &Analysis) -> Option<TrackerId> {
        let Op::Cell(belief) = op else { return None };
        analysis.summaries.tracker_of[belief].filter(|tracker| self.trackers.contains(tracker))
    }

    /// The pattern's positions in a row: the variables, the summaries, and then their further cases.
    pub fn cells(&self, summaries: &Summaries) -> Vec<usize> {
        let trackers = self.trackers.iter().map(|&tracker| &summaries.trackers[tracker.index()]);
        let memories = trackers.clone().flat_map(|tracker| tracker.summary.positions());
        self.variables
            .iter()
            .map(|var| var.index())
            .chain(memories)
            .chain(trackers.flat_map(Tracker::further_cases))
            .collect()
    }

    /// How many of those come before the further cases.
    pub fn width(&self, summaries: &Summaries) -> usize {
        let memories = self
            .trackers
            .iter()
            .flat_map(|&tracker| summaries.trackers[tracker.index()].summary.positions());
        self.variables.len() + memories.count()
    }
}

pub(super) struct Patterns<'a> {
    analysis: &'a Analysis,
    summaries: &'a Summaries,
    facts: &'a Facts,
    /// For each gate, whether all that it depends on can be in a pattern.
    usable: Vec<bool>,
}

impl<'a> Patterns<'a> {
    /// A table stands for all further cases of a summary by the best that a projection has met. Symmetry
    /// could lead to others.
    pub fn new(
        analysis: &'a Analysis,
        symmetries: &Symmetries,
        facts: &'a Facts,
        signature: &Signature,
    ) -> Self {
        let (summaries, most_cases) =
            (&analysis.summaries, if symmetries.is_empty() { TUNING.pattern_cases } else { 0 });
        let usable = analysis.ground.circuit().fold(|gate, usable| match gate.op {
            Op::Var(var) => !facts.values(var).is_empty(),
            Op::Cell(belief) => summaries.tracker_of[belief].is_some_and(|tracker| {
                let tracker = &summaries.trackers[tracker.index()];
                matches!(tracker.summary, Summary::Last { cycles: false, .. })
                    && tracker.further_cases().len() <= most_cases
                    && signature.range(tracker.var).values(64).is_some()
                    && gate.children().all(|child| usable[child])
            }),

            _ => gate.children().all(|child| usable[child]),
        });
        Self { analysis, summaries, facts, usable }
    }

    /// The variables and beliefs that `wire` reads, as far as they can be in a pattern.
    fn of(&self, wire: Wire) -> Pattern {
        let circuit = self.analysis.ground.circuit();
        let mut pattern = Pattern::default();
        for id in
            circuit.cone([wire], |id| self.usable[id]).into_iter().filter(|&id| self.usable[id])
        {
            match circuit.gates[id].op {
                Op::Var(var) => _ = pattern.variables.insert(var),
                Op::Cell(belief) => pattern.trackers.extend(self.summaries.tracker_of[belief]),
                _ => {}
            }
        }
        pattern
    }

    /// A pattern for each conjunct of the goal.
    pub fn of_goal(&self) -> BTreeSet<Pattern> {
        self.analysis
            .ground
            .goal
            .iter()
            .map(|&conjunct| self.of(conjunct))
            .filter(|p| self.fits(p))
            .collect()
    }

    /// For each variable, the union of the `patterns` that have it.
    pub fn merged(&self, patterns: &BTreeSet<Pattern>) -> BTreeSet<Pattern> {
        let mut merged: BTreeMap<VarId, Pattern> = BTreeMap::new();
        for (var, pattern) in
            patterns.iter().flat_map(|p| p.variables.iter().map(move |&var| (var, p)))
        {
            let all = merged.entry(var).or_default();
            *all = Some(all.union(pattern))
                .filter(|wider| self.fits(wider))
                .unwrap_or_else(|| all.clone());
        }
        merged.into_values().collect()
    }

    /// `pattern` with the smallest of the preconditions of the `moves` that change it.
    pub fn extended(&self, pattern: &Pattern, moves: &[MoveId]) -> Pattern {
        let actions = moves.iter().map(|&by| &self.analysis.relevance.actions[by.index()]);
        let conjuncts: BTreeSet<Wire> =
            actions.clone().flat_map(|action| action.precondition.iter().copied()).collect();

        // A projection follows those who pass on its variables as one set, and not each alone.
        let effects = actions.flat_map(|action| pattern.effects(action)).flatten();
        let speakers: BTreeSet<TrackerId> =
            effects.filter_map(|own| Some(Speaker::of(own, self.analysis)?.tracker)).collect();
        let mut additions: Vec<Pattern> = conjuncts
            .into_iter()
            .map(|conjunct| self.of(conjunct))
            .filter(|addition| addition.trackers.is_disjoint(&speakers))
            .collect();
        additions.sort_by_cached_key(|addition| self.size(addition));
        let mut extended = pattern.clone();
        for addition in additions {
            let wider = extended.union(&addition);
            if !self.fits(&wider) || self.size(&wider) > TUNING.extended_pattern {
                break;
            }
            extended = wider;
        }
        extended
    }

    /// How many joint values its variables have.
    pub fn size(&self, pattern: &Pattern) -> usize {
        pattern
            .variables
            .iter()
            .map(|&var| self.facts.values(var).len())
            .fold(1, usize::saturating_mul)
    }

    fn fits(&self, pattern: &Pattern) -> bool {
        !pattern.variables.is_empty() && pattern.width(self.summaries) <= TUNING.pattern_cells
    }
}
