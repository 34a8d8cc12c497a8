//! Which reductions an analysis has made use of. Tests count them.

use super::conclusions::{Analysis, Move};
use super::relevance::Need;
use super::summaries::BeliefKey;
use crate::belief::Chains;
use crate::search::limits::{KeyContents, Reduction, Reductions};

impl Analysis {
    /// The reductions that have changed what the search does.
    pub fn reductions(&self) -> Reductions {
        let Self { ground, relevance, summaries, moves, objective, .. } = self;
        let (trackers, mut used) = (&summaries.trackers, Reductions::default());
        let mut written = self.needs().iter().zip(&ground.writers).filter(|own| own.1.any());
        let is_classed = |need: &Need| matches!(need, Need::Classes(_));
        let has_table = |one: &Move| one.conditions.is_some() || one.effects.is_some();
        used.add_if(Reduction::Constants, ground.constant.contains(&true));
        used.add_if(Reduction::Relevance, written.any(|(need, _)| !need.is_stored()));
        used.add_if(Reduction::ValueClasses, self.needs().iter().any(is_classed));
        used.add_if(Reduction::Dominance, relevance.dominated > 0);
        used.add_if(Reduction::CarriedCosts, objective.iter().any(|own| !own.carried.is_empty()));
        used.add_if(Reduction::Tables, moves.iter().any(has_table));
        used.add_if(Reduction::PreconditionIndex, !self.preconditions.is_empty());
        used.add_if(Reduction::Summaries, !trackers.is_empty());
        used.add_if(Reduction::Cases, summaries.has_cases);
        used.add_if(Reduction::Collinear, trackers.iter().any(|tracker| tracker.collinear));
        used.add_if(Reduction::Independence, !self.independent.is_empty());
        used.add_if(Reduction::DeadEnds, !self.forbidden.is_empty());
        used
    }

    /// What keys hold for the beliefs that have no summary.
    pub fn key_contents(&self) -> KeyContents {
        let belief_key = &self.belief_key;
        KeyContents {
            pictures: matches!(belief_key, BeliefKey::Tree { .. }),
            all_chains: matches!(belief_key, BeliefKey::Tree { chains: Chains::All(_), .. }),
            trail: matches!(belief_key, BeliefKey::Trail(_)),
            possibilities: matches!(belief_key, BeliefKey::Graph),
            mixed: !self.summaries.trackers.is_empty()
                && !matches!(belief_key, BeliefKey::Summaries),
            inexact: false,
        }
    }
}
