//! The cells of an explanation, for any beliefs of a run.

use std::ops::RangeInclusive;

use super::compiled::Compiled;
use super::error::Error;
use super::run::Run;
use super::untyped_run::UntypedRun;
use crate::belief::{Cache, Perspectives};
use crate::explain::{Cell, Mention, Timeline, Timelines};
use crate::task::{Domain, Time};

impl<D: Domain> Run<D> {
    /// The times that it has not forgotten.
    #[doc(hidden)]
    #[must_use]
    pub fn times(&self) -> RangeInclusive<usize> {
        self.untyped.past.first().0..=self.time().0
    }
}

impl UntypedRun {
    /// The row of each of the `mentions` as it stood at the time `now`, with its models.
    pub(super) fn rows(
        &self,
        mentions: &[Mention],
        now: Time,
    ) -> Result<Vec<(Timeline, Vec<&'static str>)>, Error> {
        let (world, past, cache) = (&*self.world, &self.past, Cache::default());
        let perspectives = Perspectives::new(world, past, &cache).until(now);
        let table = Timelines { world, past, perspectives, now };
        let rows = mentions.iter().map(|mention| table.timeline(mention)).collect();
        self.answered(cache.take_error().and(rows))
    }
}

impl<D: Compiled> Run<D> {
    /// For each of `times`, which it has, what `chain` then believed of each of `variables`, and why.
    #[doc(hidden)]
    pub fn cells(
        &self,
        chain: &[D::Agent],
        variables: &[D::Variable],
        times: &[usize],
    ) -> Result<Vec<Vec<Cell>>, Error> {
        let chain = self.present().own_links(chain.iter().copied())?;
        let mention = |&variable| {
            let var = self.domain.variable(variable);
            let var =
                var.ok_or_else(|| Error::other_task("variable", &self.untyped.world.signature))?;
            Ok(Mention { chain: chain.to_vec(), var })
        };
        let mentions = variables.iter().map(mention).collect::<Result<Vec<_>, Error>>()?;
        let column = |rows: &[(Timeline, _)], time: usize| {
            rows.iter()
                .map(|(row, _)| row.cells[time - self.untyped.past.first().0].clone())
                .collect()
        };
        if self.untyped.world.semantics.properties().revises_past && !chain.is_empty() {
            return times
                .iter()
                .map(|&time| Ok(column(&self.untyped.rows(&mentions, Time(time))?, time)))
                .collect();
        }
        let last = times.iter().max().map_or(self.untyped.past.first(), |&last| Time(last));
        let rows = self.untyped.rows(&mentions, last)?;
        Ok(times.iter().map(|&time| column(&rows, time)).collect())
    }
}
