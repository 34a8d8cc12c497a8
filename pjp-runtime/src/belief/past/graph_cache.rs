//! Possibilities that follow a history as it grows, so that a question costs the same at any length.

use std::sync::Arc;

use foldhash::HashMap;

use super::history::History;
use crate::belief::chains::Chains;
use crate::belief::graph::{
    BeliefGraph, ChainAutomaton, Continuation, Engine, GraphStep, InitialBeliefs, Missing,
};
use crate::belief::unanswered::Unanswered;
use crate::code::{Action, BeliefNode};
use crate::task::{Link, Time};
use crate::world::World;

/// Pictures that no graph has any more are removed once all take this many bytes, plus
/// [`GROWTH`] times what was left the last time. Their steps must then be worked out anew.
const SLACK: usize = 8 << 20;
const GROWTH: usize = 64;

/// The history that is followed.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub world: &'a World,
    pub history: &'a History,
    /// The beliefs along some chains at its first time, unless that is time 0.
    pub origin: &'a dyn Fn(&Chains) -> Result<Option<InitialBeliefs>, Unanswered>,
}

/// A graph and its time.
#[derive(Clone)]
struct Cursor {
    graph: BeliefGraph,
    time: Time,
}

/// The graphs that have been asked about.
#[derive(Clone)]
pub(crate) struct GraphCache {
    engine: Engine,
    /// For some chains, the positions of the cursor at the latest time asked about, and of the one
    /// that serves earlier times.
    series: HashMap<Chains, [Option<usize>; 2]>,
    cursors: Vec<Cursor>,
    /// The links that witnessed actions have asked about. Every picture depends on all their chains.
    consulted: Vec<Link>,
    /// The number of states looked at.
    scanned: usize,
    /// The bytes at which the engine is next cleared out.
    allowed: usize,
}

impl GraphCache {
    pub fn new(world: &World, history: &History) -> Self {
        Self {
            engine: Engine::for_state(world, history.row(history.first()), history.origin.as_ref()),
            series: HashMap::default(),
            cursors: Vec::new(),
            consulted: Vec::new(),
            scanned: history.first().0 + 1,
            allowed: SLACK,
        }
    }

    /// The latest time at which it has a graph with all of `chains`.
    pub fn latest(&self, chains: &Chains) -> Option<Time> {
        let closed = self.closed(chains);
        Some(self.covering(closed.as_ref().unwrap_or(chains), Time(usize::MAX))?.time)
    }

    /// What must be followed for `chains`, if that is more.
    fn closed(&self, chains: &Chains) -> Option<Chains> {
        (!self.consulted.is_empty() && !chains.is_empty()).then(|| chains.closed(&self.consulted))
    }

    /// A graph at `time` that has at least these `chains`.
    pub(super) fn seek(
        &mut self,
        source: Source<'_>,
        chains: &Chains,
        time: Time,
    ) -> Result<(&mut Engine, &BeliefGraph), Unanswered> {
        let Source { world, history, .. } = source;
        self.engine.begin_work();
        self.scan(world, history);
        let closed = self.closed(chains);
        let chains = closed.as_ref().unwrap_or(chains);
        let known = self.series.get(chains).copied().unwrap_or_default();
        let position = match known.into_iter().flatten().find(|&own| self.cursors[own].time <= time)
        {
            Some(position) => position,
            None => self.restart(&source, chains, known, time)?,
        };
        while self.cursors[position].time < time {
            let Cursor { graph, time } = &mut self.cursors[position];
            let next = history.advanced(world, &mut self.engine, graph, Time(time.0 + 1))?;
            self.engine.recycle(std::mem::replace(graph, next));
            time.0 += 1;
            if self.engine.bytes() > self.allowed {
                self.engine.keep_only(self.cursors.iter_mut().map(|cursor| &mut cursor.graph));
                self.allowed = SLACK + GROWTH * self.engine.bytes();
            }
        }
        Ok((&mut self.engine, &self.cursors[position].graph))
    }

    /// The latest cursor up to the time `wanted` that has all of `chains`.
    fn covering(&self, chains: &Chains, wanted: Time) -> Option<&Cursor> {
        let covers = |cursor: &&Cursor| {
            cursor.time <= wanted && cursor.graph.automaton.chains.contains(chains)
        };
        self.cursors.iter().filter(covers).max_by_key(|cursor| cursor.time)
    }

    /// Puts a cursor of `chains` as near the time `wanted` as the others allow, and else at the first time. It
    /// leaves the latest of those `known` alone.
    fn restart(
        &mut self,
        source: &Source<'_>,
        chains: &Chains,
        known: [Option<usize>; 2],
        wanted: Time,
    ) -> Result<usize, Unanswered> {
        let (&Source { world, history, origin }, automaton) =
            (source, ChainAutomaton::new(chains.clone()));
        let covering = self.covering(chains, wanted).cloned();
        let time = covering.as_ref().map_or(history.first(), |cursor| cursor.time);
        let step = GraphStep::new(world, None, time);
        let graph = if let Some(Cursor { graph, .. }) = covering {
            let root =
                Continuation { before: graph.roots[0], picture: graph.picture(graph.roots[0]) };
            self.engine.part(step, &graph, &[root], &automaton, Missing::Forgotten)?
        } else if let Some(origin) = origin(chains)? {
            self.store_also(world, &origin);
            self.engine.resume(step, &origin, history.row(time), &automaton, Missing::Forgotten)?
        } else {
            history.advanced(world, &mut self.engine, &BeliefGraph::new(automaton), time)?
        };
        let position = known[1].unwrap_or(self.cursors.len());
        self.cursors
            .splice(position..self.cursors.len().min(position + 1), [Cursor { graph, time }]);
        self.series
            .insert(chains.clone(), [known[0].or(Some(position)), known[0].and(Some(position))]);
        Ok(position)
    }

    fn store_also(&mut self, world: &World, origin: &InitialBeliefs) {
        let missing: Vec<_> = world
            .signature
            .ids()
            .filter(|&var| {
                origin.snapshot.pictures.stores(var) && !self.engine.pictures.stores(var)
            })
            .collect();
        self.engine.store_also(
            world,
            &missing,
            self.cursors.iter_mut().map(|cursor| &mut cursor.graph),
        );
    }

    /// Notes what the new steps of `history` ask of the graphs.
    #[inline]
    fn scan(&mut self, world: &World, history: &History) {
        for time in (std::mem::replace(&mut self.scanned, history.len())..history.len()).map(Time) {
            // A program may set what no action can change.
            let misfits: Vec<_> = self.engine.pictures.misfits(history.row(time)).collect();
            self.engine.store_also(
                world,
                &misfits,
                self.cursors.iter_mut().map(|cursor| &mut cursor.graph),
            );
            let Some(words) = history.action(time) else { continue };
            let schema = &world.signature.actions[words[0] as usize];
            if schema.is_witnessed && schema.is_epistemic {
                let asked = world.decode(words, |action| Chains::of_action(world, action));
                for link in asked.links() {
                    if !self.consulted.contains(&link) {
                        self.consulted.push(link);
                        self.series.clear();
                        self.cursors.clear();
                    }
                }
            }
        }
    }
}

impl History {
    /// The graph with this `automaton` that follows `before` at `time`. It is not yet minimal.
    pub fn follow(
        &self,
        world: &World,
        engine: &mut Engine,
        before: &BeliefGraph,
        time: Time,
        automaton: &Arc<ChainAutomaton>,
    ) -> Result<BeliefGraph, Unanswered> {
        let root = Continuation {
            before: before.roots.first().copied().unwrap_or(BeliefNode(0)),
            picture: engine.pictures.intern_state(self.row(time)),
        };
        let mut advance = |action: Option<&Action>| {
            engine.advance(GraphStep::new(world, action, time), before, &[root], automaton)
        };
        match self
            .action(time)
            .filter(|words| world.signature.actions[words[0] as usize].is_witnessed)
        {
            Some(words) => world.decode(words, |action| advance(Some(action))),
            None => advance(None),
        }
    }

    /// The minimal graph that follows `before` at `time`, with the same chains.
    fn advanced(
        &self,
        world: &World,
        engine: &mut Engine,
        before: &BeliefGraph,
        time: Time,
    ) -> Result<BeliefGraph, Unanswered> {
        let next = self.follow(world, engine, before, time, &before.automaton)?;
        engine.minimal(next)
    }
}
