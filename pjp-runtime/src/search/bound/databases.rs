//! Building the projections, and keeping those that add to the bound.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::facts::Facts;
use super::partition;
use super::partition::ORDERS;
use super::patterns::Patterns;
use super::projection::{Projector, Refresh};
use crate::search::analysis::{Interval, Orbit, Slice};
use crate::search::limits::{Limit, Limits};
use crate::task::Signature;

/// How many successors all projections together may build.
const BUDGET: usize = 150_000;

/// The distances of one projection. Those of all projections add up, order by order.
pub(crate) struct Database {
    /// The positions of a row that it looks at.
    pub cells: Vec<usize>,
    /// The values of those positions, and the share of the bound under each order.
    pub entries: Vec<(Vec<f64>, [u8; ORDERS])>,
}

impl Slice {
    /// The databases for a search from the row `start` that merges these `orbits`.
    pub fn databases(
        &self,
        signature: &Signature,
        (start, orbits): (&[f64], &[Orbit]),
        refresh: &mut Refresh<'_>,
        limits: &Limits<'_>,
    ) -> Result<Vec<Database>, Limit> {
        let summaries = &self.summaries;
        let Some(facts) = &Facts::find(self, signature, start, orbits, limits) else {
            return limits.check(0).map(|()| Vec::new());
        };
        let patterns = Patterns::new(self, summaries, facts, signature);
        let mut projector = Projector {
            slice: self,
            summaries,
            signature,
            facts,
            start,
            limits,
            budget: BUDGET,
            cones: HashMap::default(),
            intervals: vec![Interval::ANY; self.ground.circuit().gates.len()],
        };

        // The small patterns come first, so that the budget runs out on the large ones.
        let basic = patterns.of_goal();
        let mut wider = patterns.merged(&basic);
        let mut projections = Vec::new();
        for pattern in &basic {
            limits.check(0)?;
            let Some(projection) = projector.project(pattern, refresh) else { continue };
            let moves: BTreeSet<u32> = projection.edges.iter().map(|edge| edge.by).collect();
            wider.insert(patterns.extended(pattern, &moves));
            projections.push(projection);
        }
        let mut wider: Vec<_> = wider.difference(&basic).collect();
        wider.sort_by_key(|pattern| pattern.cells(summaries).len());
        for pattern in wider {
            limits.check(0)?;
            projections.extend(projector.project(pattern, refresh));
        }

        let charged: Vec<_> = self.moves.iter().map(|one| one.least_cost > 0.0).collect();
        let shares = partition::shares(&projections, &charged, limits)?;
        let useful = projections
            .into_iter()
            .zip(shares)
            .filter(|(_, shares)| shares.iter().any(|s| *s != [0; ORDERS]));
        Ok(useful
            .map(|(projection, shares)| {
                let states = projection
                    .states
                    .iter()
                    .map(|state| state.iter().map(|bits| bits.get()).collect());
                Database { entries: states.zip(shares).collect(), cells: projection.cells }
            })
            .collect())
    }
}
