//! A record that is a graph of possibilities, with a root for each history that a plan must fit.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::goal::Parts;
use super::node::Parent;
use super::record::Record;
use crate::belief::{
    BeliefGraph, Bound, Continuation, Draft, Engine, GraphReader, Moving, Reader, RealStep, Roots,
    put, put_count,
};
use crate::search::analysis::Analysis;
use crate::search::limits::Halt;
use crate::search::symmetry::{Colouring, GraphRenaming};
use crate::task::{Domain, Formula, SymbolId, Time, VarId};
use crate::transition::Transition;
use crate::world::World;

/// A graph, and by how much the cost at each root is below the greatest.
#[derive(Clone)]
struct Situation {
    graph: BeliefGraph,
    lags: Vec<f64>,
}

pub(crate) struct PossibleRecord<'a, D> {
    world: &'a World<D>,
    analysis: &'a Analysis,
    roots: &'a Roots,
    /// All spaces of a search share it, since keys hold the numbers of its pictures.
    engine: &'a Mutex<Engine>,
    step: RealStep<'a, D>,
    /// The variables that no one perceives and no key needs, each with the value that it keeps.
    blanked: Vec<(VarId, f64)>,
    renamings: Vec<GraphRenaming>,
    /// How much the engine may remember of single pictures.
    cached_bytes: usize,
    /// The times of `now` and of `next`.
    time: Time,
    arrival: Time,
    now: Situation,
    next: Situation,
    /// The first root of the successor, and what its step added to the greatest cost.
    first: Draft,
    added: f64,
}

impl<'a, D: Domain> PossibleRecord<'a, D> {
    pub fn new(
        world: &'a World<D>,
        analysis: &'a Analysis,
        roots: &'a Roots,
        shared: &'a Mutex<Engine>,
        classes: &[Vec<SymbolId>],
        cached_bytes: usize,
    ) -> Self {
        let (engine, start) = (lock(shared), roots.state(0));
        let is_blanked = |var: &&VarId| {
            !world.signature.function(**var).perceived && !analysis.needs()[var.index()].is_stored()
        };
        let transition =
            Transition::new(world).restricted(analysis.tracked(), &analysis.happenings);
        let renamed = engine
            .pictures
            .stored()
            .iter()
            .copied()
            .filter(|&var| !analysis.is_shared(var, &world.signature));
        let now = Situation { graph: roots.snapshot.graph.clone(), lags: Vec::new() };
        Self {
            world,
            analysis,
            roots,
            engine: shared,
            step: RealStep::new(world, transition, &engine),
            blanked: engine
                .pictures
                .stored()
                .iter()
                .filter(is_blanked)
                .map(|&var| (var, start[var.index()]))
                .collect(),
            renamings: classes
                .iter()
                .map(|class| GraphRenaming::new(class, renamed.clone().collect(), &world.signature))
                .collect(),
            cached_bytes,
            time: roots.now,
            arrival: roots.now,
            next: now.clone(),
            now,
            first: engine.pictures.blank(),
            added: 0.0,
        }
    }

    /// Makes `graph` the successor. Of roots that have become one, the dearest counts.
    fn arrive(&mut self, engine: &mut Engine, mut graph: BeliefGraph, time: Time) {
        let lags = &mut self.next.lags;
        if graph.roots.len() > 1 {
            let mut roots: Vec<_> = graph.roots.iter().copied().zip(lags.iter().copied()).collect();
            roots.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            roots.dedup_by_key(|root| root.0);
            (graph.roots, *lags) = roots.into_iter().unzip();
        }
        engine.pictures.load(graph.picture(graph.roots[0]), time, &mut self.first);
        engine.recycle(std::mem::replace(&mut self.next.graph, graph));
        self.arrival = time;
    }
}

fn lock(engine: &Mutex<Engine>) -> MutexGuard<'_, Engine> {
    engine.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<D: Domain> Record<D> for PossibleRecord<'_, D> {
    const NEEDS_PATHS: bool = false;

    fn starts(&self) -> usize {
        if self.roots.hopeful { self.roots.len() } else { 1 }
    }

    fn start(&mut self, position: usize) -> Result<(), Halt> {
        let (Roots { snapshot, now, hopeful, .. }, mut engine) = (self.roots, lock(self.engine));
        let nodes = if *hopeful {
            &snapshot.graph.roots[position..=position]
        } else {
            &snapshot.graph.roots
        };
        let roots: Vec<_> = nodes
            .iter()
            .map(|&before| Continuation { before, picture: snapshot.graph.picture(before) })
            .collect();
        let graph = engine.part(
            Bound { world: self.world, action: None }.at(*now),
            &snapshot.graph,
            &roots,
            &snapshot.graph.automaton,
        )?;
        self.next.lags = vec![0.0; roots.len()];
        self.arrive(&mut engine, graph, *now);
        Ok(())
    }

    fn load(&mut self, parent: Parent<'_>, _: &[f64], mut rest: Reader<'_>) -> Result<(), Halt> {
        let Situation { graph, lags } = &mut self.now;
        graph.read(&mut rest.0);
        lags.clear();
        while !rest.0.is_empty() {
            graph.roots.push(rest.count() as u32);
            lags.push(rest.value());
        }
        self.time = parent.time;
        self.step.turn();
        lock(self.engine).trim_caches(self.cached_bytes);
        Ok(())
    }

    fn list_unmet(&mut self, goal: &Parts<'_, D, impl Formula<D>>, unmet: &mut Vec<u32>) {
        let (reader, engine) =
            (GraphReader::new(&self.now.graph, self.world, &[]), lock(self.engine));
        for &root in &self.now.graph.roots {
            goal.list_unmet(reader.at(&engine.pictures, root), unmet);
        }
    }

    fn extend(&mut self, action: &D::Action) -> Result<bool, Halt> {
        let mut engine = lock(self.engine);
        let Self { analysis, blanked, now, next, .. } = self;
        next.lags.clear();
        let moving = Moving { engine: &mut engine, graph: &now.graph, now: self.time };
        let advanced = self.step.advance(moving, (action, false), |position, before, after| {
            next.lags.push(now.lags[position] - analysis.cost_after(0.0, before, after));
            for &(var, value) in &*blanked {
                after[var.index()] = value;
            }
        })?;
        let Some(graph) = advanced else { return Ok(false) };
        let least = self.next.lags.iter().copied().fold(f64::INFINITY, f64::min);
        self.next.lags.iter_mut().for_each(|lag| *lag -= least);
        self.added = -least;
        self.arrive(&mut engine, graph, Time(self.time.0 + 1));
        Ok(true)
    }

    fn rename(&mut self) -> Result<(), Halt> {
        for position in 0..self.renamings.len() {
            let (mut engine, graph) = (lock(self.engine), &self.next.graph);
            if let Some(permutation) =
                self.renamings[position].permutation(graph, &engine.pictures, &self.world.signature)
            {
                let image = engine.permuted(graph, &permutation, self.arrival)?;
                self.arrive(&mut engine, image, self.arrival);
            }
        }
        Ok(())
    }

    fn colourings(&mut self) -> impl Iterator<Item = &mut Colouring> {
        self.renamings.iter_mut().map(|renaming| &mut renaming.colouring)
    }

    fn cost_after(&self, _: &Analysis, so_far: f64) -> f64 {
        so_far + self.added
    }

    fn state(&self) -> &[f64] {
        &self.first.values
    }

    fn write(
        &mut self,
        goal: &Parts<'_, D, impl Formula<D>>,
        key: &mut Vec<u8>,
    ) -> Result<u32, Halt> {
        let (Situation { graph, lags }, engine) = (&self.next, lock(self.engine));
        graph.write(key);
        for (&root, &lag) in graph.roots.iter().zip(lags) {
            put_count(key, root as usize);
            put(key, lag);
        }
        let reader = GraphReader::new(graph, self.world, &[]);
        let unmet = |&root| goal.count_unmet(reader.at(&engine.pictures, root));
        Ok(graph.roots.iter().map(unmet).sum())
    }

    fn bytes(&self) -> usize {
        lock(self.engine).bytes()
    }
}
