//! How far a search got.

use std::time::Duration;

use super::reductions::Reductions;

/// How much work a search has done.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The nodes built, duplicates and dead ends included.
    pub generated: u64,
    /// The nodes whose successors were built.
    pub expanded: u64,
    /// Every plan has at least this many steps: all depths below it are ruled out.
    pub lower_bound: usize,
    /// Every plan costs at least this much. It is set only while a metric is minimised.
    pub cost_bound: f64,
    /// The most bytes that the search's own data has taken.
    pub memory: usize,
    /// The time since the search began, its analysis of the task included.
    pub elapsed: Duration,
    /// Which reductions were used. It is for tests.
    #[doc(hidden)]
    pub reductions: Reductions,
    /// What the keys held. It is for tests.
    #[doc(hidden)]
    pub keys: KeyContents,
}

/// What the keys of a search held for the beliefs that have no summary.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(
    missing_docs,
    clippy::struct_excessive_bools,
    reason = "they are independent, and for tests"
)]
pub struct KeyContents {
    pub pictures: bool,
    /// The pictures of all chains.
    pub all_chains: bool,
    pub trail: bool,
    pub possibilities: bool,
    /// Summaries beside pictures or a trail.
    pub mixed: bool,
    /// The present beliefs in place of a trail.
    pub inexact: bool,
}
