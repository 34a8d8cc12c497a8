//! What hearsay can say in a projection.
//!
//! An agent who passes on its belief about a variable can only say what it last saw of it. A
//! projection does not follow each speaker outside its pattern. It keeps one set with all the
//! values that any of them may have seen, and never takes a value out of it.
//!
//! Hearsay can say only what is in the set. Each real memory stays in it, so each real step is still an edge.

use std::collections::BTreeSet;

use super::facts::Facts;
use crate::search::analysis::{Analysis, GroundEffect, Summary, Tracker, Wire};
use crate::search::limits::TUNING;
use crate::task::{TrackerId, VarId};

/// Who passes on a belief, by a summary of the last value seen.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Speaker {
    pub tracker: TrackerId,
    /// The position of the row with that value.
    pub memory: usize,
    /// When it sees the variable.
    pub sight: Wire,
}

impl Speaker {
    /// The speaker of `effect`, if it passes on such a belief about its own target.
    pub fn of(effect: &GroundEffect, analysis: &Analysis) -> Option<Self> {
        let circuit = analysis.ground.circuit();
        let tracker = analysis.summaries.repeated(circuit, effect)?;
        let &Tracker { summary: Summary::Last { memory, .. }, belief, .. } =
            &analysis.summaries.trackers[tracker.index()]
        else {
            return None;
        };
        Some(Self { tracker, memory, sight: circuit.beliefs[belief].sight })
    }
}

/// Some values, as one bit for each.
pub(crate) type ValueSet = u8;

/// The speakers about one variable of a pattern that are themselves outside it.
#[derive(Clone)]
pub(crate) struct Outsiders {
    pub(super) var: VarId,
    pub(super) speakers: Vec<Speaker>,
    /// Each value of the variable, with its bit.
    pub values: Vec<(f64, ValueSet)>,
}

impl Outsiders {
    /// The outsiders of a pattern with these `variables` and `trackers`, while their values are few. No bit
    /// is used twice.
    pub(super) fn find(
        variables: &BTreeSet<VarId>,
        trackers: &BTreeSet<TrackerId>,
        analysis: &Analysis,
        facts: &Facts,
    ) -> Vec<Self> {
        let (mut found, mut used) = (Vec::new(), 0);
        for &var in variables {
            let values = facts.values(var);
            if !analysis.ground.writers[var.index()].hearsay
                || used + values.len() > TUNING.spoken_values
            {
                continue;
            }
            let effects = analysis.relevance.actions.iter().flat_map(|action| &action.effects);
            let mut speakers: Vec<_> = effects
                .filter(|effect| effect.target.var == var)
                .filter_map(|effect| Speaker::of(effect, analysis))
                .filter(|speaker| !trackers.contains(&speaker.tracker))
                .collect();
            speakers.sort_by_key(|speaker| speaker.tracker);
            speakers.dedup();
            if !speakers.is_empty() {
                let bits = (used..).map(|bit| 1 << bit);
                found.push(Self {
                    var,
                    speakers,
                    values: values.iter().copied().zip(bits).collect(),
                });
                used += values.len();
            }
        }
        found
    }

    /// The positions of the row with what they last saw.
    pub fn memories(&self) -> impl Iterator<Item = usize> {
        self.speakers.iter().map(|speaker| speaker.memory)
    }

    /// What they last saw in `row`.
    pub(super) fn remembered(&self, row: &[f64]) -> ValueSet {
        self.memories().fold(0, |all, memory| all | self.set_of(row[memory]))
    }

    /// The set of just `value`. It is empty for none.
    pub(super) fn set_of(&self, value: f64) -> ValueSet {
        self.values.iter().find(|own| own.0 == value).map_or(0, |own| own.1)
    }

    /// The values of their variable that are in `set`.
    pub(super) fn values_in(&self, set: ValueSet) -> impl Iterator<Item = f64> {
        self.values.iter().filter(move |own| own.1 & set != 0).map(|own| own.0)
    }
}
