//! The shortcuts of a search, by name. Tests and benchmarks switch them off, and see which were used.

use std::fmt;

macro_rules! reductions {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// One way in which a search saves work. None changes whether there is a plan, or what a best
        /// plan costs.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Reduction {
            $($(#[$doc])* $name,)*
        }

        impl Reduction {
            /// Every reduction.
            pub const ALL: &[Self] = &[$(Self::$name),*];
        }
    };
}

reductions! {
    /// Variables that never change are folded into the circuit.
    Constants,
    /// Variables and actions that the goal cannot depend on are left out.
    Relevance,
    /// Values that pass the same tests count as one.
    ValueClasses,
    /// An action is left out if an easier one has the same effects.
    Dominance,
    /// Accumulators of the metric are no part of a key.
    CarriedCosts,
    /// Simple conditions and effects are read from tables.
    Tables,
    /// An index over the preconditions rules out most moves at once.
    PreconditionIndex,
    /// A belief is kept as a summary, and not as a trail or a picture.
    Summaries,
    /// A belief that hindsight can change has a summary for each case.
    Cases,
    /// A regression over points on one line keeps two of them.
    Collinear,
    /// Uncertain variables that nothing ties to the goal are left out.
    Independence,
    /// Possibilities are kept in a forest, where the step of each set is worked out once for all situations.
    KnownSteps,
    /// A node is discarded once it has a belief that the goal forbids.
    DeadEnds,
    /// The parts of a key that belong to interchangeable objects are sorted.
    Symmetry,
    /// Interchangeable objects that share parts of a key are renamed.
    SymmetryOverPairs,
    /// Interchangeable objects are renamed in a graph of possibilities.
    SymmetryInGraphs,
    /// Pattern databases bound the steps that are left.
    Patterns,
    /// A pattern follows what the speakers outside it have seen.
    Outsiders,
    /// The costs of the patterns are shifted by a potential.
    Potential,
    /// How fast numbers can move bounds the steps that are left.
    Gaps,
    /// The search runs from the goal backwards.
    Backward,
    /// On a small task, `fast` opens with A* under a cheap heuristic.
    Opening,
    /// `fast` gives a turn to greedy search by relaxed plans.
    LazyGreedy,
    /// `fast` gives a turn to hill-climbing.
    HillClimbing,
    /// `fast` gives a turn to width search.
    WidthSearch,
    /// `fast` gives a turn to beam search.
    Beam,
    /// A policy's possibilities are kept as what they share and a table of the rest.
    Factoring,
    /// The actors of a step are asked for their motives only once h-max says that a shortest plan may take it.
    LateMotives,
}

/// A set of reductions.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Reductions(u32);

impl Reductions {
    /// Whether `reduction` is in the set.
    #[must_use]
    pub fn contains(self, reduction: Reduction) -> bool {
        self.0 >> reduction as u32 & 1 == 1
    }

    /// The reductions in the set.
    pub fn members(self) -> impl Iterator<Item = Reduction> {
        Reduction::ALL.iter().copied().filter(move |&reduction| self.contains(reduction))
    }

    /// Adds `reduction` if `condition` holds.
    pub(crate) fn add_if(&mut self, reduction: Reduction, condition: bool) {
        self.0 |= u32::from(condition) << reduction as u32;
    }
}

impl fmt::Debug for Reductions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.members()).finish()
    }
}
