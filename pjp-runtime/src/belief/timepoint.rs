//! Questions about one time of a past.

use super::chains::{ChainLister, Chains};
use super::common::agree;
use super::graph::{GraphReader, PictureId, PictureTable};
use super::history::{At, Cache, Perspectives};
use super::past::Past;
use super::unanswered::Unanswered;
use crate::task::{Concrete, Domain, Formula, Link, Logic, NONE, Term, Time, Truth, VarId};
use crate::world::World;

/// A history as it was known at one time, and the time that a question is about.
pub(crate) struct Timepoint<'a, D> {
    pub world: &'a World<D>,
    pub past: &'a Past,
    /// Agents have seen the history up to here.
    pub known: Time,
    pub about: Time,
}

impl<D> Clone for Timepoint<'_, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<D> Copy for Timepoint<'_, D> {}

impl<D: Domain> Timepoint<'_, D> {
    /// Asks where each observer has one perspective, which follows from the states alone.
    pub fn on_history<T>(self, ask: impl FnOnce(At<'_, D>) -> T) -> Result<T, Unanswered> {
        let cache = Cache::default();
        let perspectives = Perspectives::new(self.world, self.past, &cache)
            .until(self.known)
            .within(self.past.context());
        let answer = ask(perspectives.at(self.about));
        cache.take_error().map(|()| answer)
    }

    /// The chains of a question, if only a graph of possibilities can answer it.
    #[inline]
    fn chains(self, list: impl FnOnce(ChainLister<'_>)) -> Option<Chains> {
        self.world.has_possibilities.then(|| Chains::of(list)).filter(|chains| !chains.is_empty())
    }

    /// Passes each conjunct of `formula` to `holds`, until that returns false.
    pub fn parts(
        self,
        formula: &impl Formula<D>,
        holds: impl FnMut(usize, Truth) -> bool,
    ) -> Result<bool, Unanswered> {
        let Self { world: world @ World { domain, .. }, past, about, .. } = self;
        match self.chains(|lister| _ = formula.parts(domain, lister, |_, ()| true)) {
            Some(chains) => past.with_possibilities(world, &chains, about, |engine, graph| {
                formula.parts(
                    domain,
                    GraphReader::new(graph, world, &[]).at(&engine.pictures, graph.roots[0]),
                    holds,
                )
            }),
            None => self.on_history(|at| formula.parts(domain, at, holds)),
        }
    }

    /// Passes to `each` the value of `term` in each possibility that `chain` reaches.
    pub fn values(
        self,
        chain: &[Link],
        term: &impl Term<D>,
        mut each: impl FnMut(f64),
    ) -> Result<(), Unanswered> {
        let Self { world: world @ World { domain, .. }, past, about, .. } = self;
        match self.chains(|lister| {
            term.evaluate(domain, chain.iter().fold(lister, |at, &link| at.enter(link)));
        }) {
            Some(chains) => past.with_possibilities(world, &chains, about, |engine, graph| {
                let reader = GraphReader::new(graph, world, &[]);
                graph.reached(chain).into_iter().for_each(|node| {
                    each(term.evaluate(domain, reader.at(&engine.pictures, node)));
                });
            }),
            None => self.on_history(|at| each(term.evaluate(domain, at.through(chain)))),
        }
    }

    /// The value of `var` on which all the possibilities that `chain` reaches agree, or none.
    pub fn read(self, chain: &[Link], var: VarId) -> Result<f64, Unanswered> {
        if !self.world.has_possibilities || chain.is_empty() {
            return self.on_history(|at| at.through(chain).read(var));
        }
        self.past.with_possibilities(
            self.world,
            &Chains::single(chain),
            self.about,
            |engine, graph| {
                let mut values = graph
                    .reached(chain)
                    .into_iter()
                    .map(|node| engine.pictures.value(graph.picture(node), var));
                values
                    .next()
                    .filter(|&first| {
                        !first.is_nan() && values.all(|value| agree(&[first], &[value]))
                    })
                    .unwrap_or(NONE)
            },
        )
    }

    /// The different pictures that `chain` reaches.
    pub fn pictures(self, chain: &[Link]) -> Result<(PictureTable, Vec<PictureId>), Unanswered> {
        self.past.with_possibilities(
            self.world,
            &Chains::single(chain),
            self.about,
            |engine, graph| {
                let own = engine.export(graph.clone())?;
                let mut reached: Vec<_> = own
                    .graph
                    .reached(chain)
                    .into_iter()
                    .map(|node| own.graph.picture(node))
                    .collect();
                reached.sort_unstable();
                reached.dedup();
                Ok((own.pictures, reached))
            },
        )?
    }
}
