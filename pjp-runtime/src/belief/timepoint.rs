//! Questions about one time of a past.

use smallvec::SmallVec;

use super::chains::Chains;
use super::choice::Choice;
use super::common::agreed;
use super::graph::{GraphReader, GraphStep, PictureId, PictureTable, Snapshot};
use super::history::{At, Cache, Perspectives};
use super::past::Past;
use super::unanswered::Unanswered;
use crate::code::{AnyFormula, AnyTerm, Lister, Structure, View};
use crate::task::{Concrete, Link, Logic, Time, Truth, VarId};
use crate::world::World;

/// A history as it was known at one time, and the time that a question is about.
#[derive(Clone, Copy)]
pub(crate) struct Timepoint<'a> {
    pub world: &'a World,
    pub past: &'a Past,
    /// Agents have seen the history up to here.
    pub known: Time,
    pub about: Time,
}

impl Timepoint<'_> {
    /// Asks where each observer has one perspective, which follows from the states alone.
    fn on_history<T>(self, ask: impl FnOnce(At<'_>) -> T) -> Result<T, Unanswered> {
        let cache = Cache::default();
        let perspectives = Perspectives::new(self.world, self.past, &cache)
            .until(self.known)
            .within(self.past.context());
        let answer = ask(perspectives.at(self.about));
        cache.take_error().map(|()| answer)
    }

    /// Calls `ask` with each node that `chain` reaches. `list` lists the beliefs that it reads from the real world on.
    #[inline]
    fn view(
        self,
        chain: &[Link],
        list: impl FnOnce(Lister<'_>),
        mut ask: impl FnMut(View<'_>),
    ) -> Result<(), Unanswered> {
        let Self { world, past, about, .. } = self;
        let chains =
            || Chains::of(|lister| list(chain.iter().fold(lister, |at, &link| at.enter(link))));
        match Choice::for_run(world, chains) {
            Choice::History => self.on_history(|at| ask(at.through(chain).view())),
            Choice::Graph(chains) => {
                past.with_possibilities(world, &chains, about, |engine, graph| {
                    let reader = GraphReader::new(world, graph, &[]);
                    let structure = reader.with(&engine.pictures);
                    graph.reached(chain).into_iter().for_each(|node| ask(structure.at(node)));
                })
            }
        }
    }

    /// Passes each conjunct of `formula` to `holds`, until that returns false.
    pub fn parts(
        self,
        formula: &dyn AnyFormula,
        holds: &mut dyn FnMut(usize, Truth) -> bool,
    ) -> Result<(), Unanswered> {
        self.view(&[], |lister| formula.list_all(lister), |at| _ = formula.parts(at, holds))
    }

    /// Passes to `each` the value of `term` in each possibility that `chain` reaches.
    pub fn values(
        self,
        chain: &[Link],
        term: &dyn AnyTerm,
        each: &mut dyn FnMut(f64),
    ) -> Result<(), Unanswered> {
        self.view(chain, |lister| term.list(lister), |at| each(term.value(at)))
    }

    /// The value of `var` on which all the possibilities that `chain` reaches agree, or none.
    pub fn read(self, chain: &[Link], var: VarId) -> Result<f64, Unanswered> {
        let mut values: SmallVec<[f64; 4]> = SmallVec::new();
        self.view(chain, |_| {}, |at| values.push(at.read(var)))?;
        Ok(agreed(values.into_iter()))
    }

    /// Fails if no question about `chain` can be answered.
    pub fn check(self, chain: &[Link]) -> Result<(), Unanswered> {
        let Self { world, past, about, .. } = self;
        match Choice::for_run(world, || Chains::single(chain)) {
            Choice::History if !world.forgets => Ok(()),
            _ => past.with_possibilities(world, &Chains::single(chain), about, |_, _| {}),
        }
    }

    /// The different pictures that `chain` reaches, unless it reaches one perspective of the history.
    pub fn pictures(
        self,
        chain: &[Link],
    ) -> Result<Option<(PictureTable, Vec<PictureId>)>, Unanswered> {
        let Choice::Graph(chains) = Choice::for_run(self.world, || Chains::single(chain)) else {
            return self.check(chain).map(|()| None);
        };
        self.past.with_possibilities(self.world, &chains, self.about, |engine, graph| {
            let Snapshot { graph, pictures } = engine.export_followed(
                GraphStep::new(self.world, &[], self.about),
                graph,
                &chains,
            )?;
            let mut reached: Vec<_> =
                graph.reached(chain).into_iter().map(|node| graph.picture(node)).collect();
            reached.sort_unstable();
            reached.dedup();
            Ok(Some((pictures, reached)))
        })?
    }
}
