//! Pattern databases (Edelkamp 2001): building the projections, and keeping those that add to the bound.

use super::facts::Facts;
use super::partition::{ORDERS, Partitioner};
use super::potential::{Costs, Potential};
use super::projection::{Projection, Projector, Refresh};
use super::selection::Patterns;
use super::speakers::{Outsiders, ValueSet};
use crate::budget::Limit;
use crate::search::analysis::Analysis;
use crate::search::limits::{Limits, Reduction, Work};
use crate::search::symmetry::Symmetries;
use crate::task::Signature;

/// The distances of one projection. Those of all projections add up, order by order.
pub(crate) struct Database {
    /// The positions of a row that it looks at.
    pub cells: Vec<usize>,
    pub outsiders: Vec<Outsiders>,
    pub entries: Vec<Entry>,
}

/// One state of a projection. Of several that agree on the database's cells, the least share counts.
pub(crate) struct Entry {
    /// The values of the database's cells.
    pub values: Vec<f64>,
    /// What its outsiders last saw.
    pub seen: ValueSet,
    /// The share of the bound under each order.
    pub shares: [u8; ORDERS],
}

#[derive(Default)]
pub(crate) struct Databases {
    pub all: Vec<Database>,
    /// The fact by which their costs were shifted, if that raised the bound.
    pub potential: Option<Potential>,
}

/// What databases are to be built for.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub signature: &'a Signature,
    /// The row that the search starts from.
    pub start: &'a [f64],
    pub symmetries: &'a Symmetries,
    /// How many edges all projections together may try.
    pub work: usize,
}

impl Analysis {
    pub fn databases<'a>(
        &'a self,
        scope: Scope<'a>,
        refresh: &'a mut Refresh<'_>,
        limits: &'a Limits<'_>,
    ) -> Work<'a, Result<Databases, Limit>> {
        Box::pin(self.build_databases(scope, refresh, limits))
    }

    async fn build_databases(
        &self,
        Scope { signature, start, symmetries, work }: Scope<'_>,
        refresh: &mut Refresh<'_>,
        limits: &Limits<'_>,
    ) -> Result<Databases, Limit> {
        let summaries = &self.summaries;
        let Some(facts) = &Facts::find(self, signature, start, symmetries, limits).await else {
            return limits.check(0).map(|()| Databases::default());
        };
        let patterns = Patterns::new(self, symmetries, facts, signature);
        let mut projector = Projector::new(self, signature, facts, start, work, limits);

        // The small patterns come first, so that the budget runs out on the large ones.
        let basic = patterns.of_goal();
        let mut wider = patterns.merged(&basic);
        let mut projections = Vec::new();
        for pattern in &basic {
            limits.pause(0).await?;
            let Some(projection) = projector.project(pattern, refresh).await else { continue };
            wider.insert(patterns.extended(pattern, &projection.moves));
            projections.push(projection);
        }
        let mut wider: Vec<_> = wider.difference(&basic).collect();
        wider
            .sort_by_cached_key(|pattern| (patterns.size(pattern), pattern.cells(summaries).len()));
        for pattern in wider {
            limits.pause(0).await?;
            projections.extend(projector.project(pattern, refresh).await);
        }

        let costs: Costs = self.moves.iter().map(|one| u8::from(one.least_cost > 0.0)).collect();
        let mut partitioner = Partitioner::new(&projections);
        let (mut best, mut potential) = (partitioner.first_bound(&costs), None);
        let candidates = limits
            .search
            .allows(Reduction::Potential)
            .then(|| Potential::candidates(self, signature, facts, &costs));
        for candidate in candidates.into_iter().flatten() {
            limits.pause(0).await?;
            let excess = u32::from(start[candidate.var.index()] == candidate.value);
            let shifted = partitioner.first_bound(&candidate.costs);
            if shifted > best + excess {
                (best, potential) = (shifted - excess, Some(candidate));
            }
        }
        let costs = potential.as_ref().map_or(&costs, |potential| &potential.costs);
        let shares = partitioner.shares(costs, limits).await?;
        let useful = projections
            .into_iter()
            .zip(shares)
            .filter(|(_, shares)| shares.iter().any(|s| *s != [0; ORDERS]));
        let all = useful.map(|(projection, shares)| Database::new(projection, shares)).collect();
        Ok(Databases { all, potential })
    }
}

impl Database {
    fn new(projection: Projection, shares: Vec<[u8; ORDERS]>) -> Self {
        let Projection { cells, width, outsiders, states, .. } = projection;
        let entries = states.into_iter().zip(shares).map(|(state, shares)| Entry {
            values: state.values[..width].iter().map(|value| value.get()).collect(),
            seen: state.seen,
            shares,
        });
        Self { cells: cells[..width].to_vec(), outsiders, entries: entries.collect() }
    }
}
