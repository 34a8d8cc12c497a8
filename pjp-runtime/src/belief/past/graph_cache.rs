//! Possibilities that follow a history as it grows, so that a question costs the same at any length.

use std::sync::Arc;

use foldhash::HashMap;

use super::history::History;
use crate::belief::chains::Chains;
use crate::belief::graph::{
    BeliefGraph, ChainAutomaton, Continuation, Engine, Followed, GraphStep, InitialBeliefs,
    Missing, PictureTable,
};
use crate::belief::unanswered::Unanswered;
use crate::code::BeliefNode;
use crate::task::{Link, Time, VarId};
use crate::world::World;

/// Pictures and sets that no graph has any more are removed once all take `slack` bytes, plus `growth` times what was
/// left the last time. Their steps must then be worked out anew.
struct Clearing {
    slack: usize,
    growth: usize,
}

const CLEARING: Clearing = Clearing { slack: 8 << 20, growth: 64 };
/// A run with a rolling window clears more often, so that its memory stays small and no step has much to clear.
const WINDOW_CLEARING: Clearing = Clearing { slack: 512 << 10, growth: 16 };

/// A step of a run takes the kept beliefs on by up to this many steps, so that they catch up after loading.
const STEPS_AT_ONCE: usize = 4;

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
    beliefs: Followed,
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
    /// The position of the cursor that a rolling window takes on in every step. It serves all that it covers.
    kept: Option<usize>,
    /// The links that witnessed actions and effects in minds have asked about. Every picture depends on all their chains.
    consulted: Vec<Link>,
    /// The number of states looked at.
    scanned: usize,
    /// The bytes of the pictures and graphs that were left when the engine was last cleared out.
    left: usize,
}

impl GraphCache {
    pub fn new(world: &World, history: &History) -> Self {
        Self {
            engine: Engine::for_state(world, history.row(history.first()), history.origin.as_ref()),
            series: HashMap::default(),
            cursors: Vec::new(),
            kept: None,
            consulted: Vec::new(),
            scanned: history.first().0 + 1,
            left: 0,
        }
    }

    /// The latest time at which it has a graph with all of `chains`.
    pub fn latest(&self, chains: &Chains) -> Option<Time> {
        let closed = self.closed(chains);
        Some(
            Self::covering(&self.cursors, closed.as_ref().unwrap_or(chains), Time(usize::MAX))?
                .time,
        )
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
        let position = self.cursor(source, chains, time)?;
        self.advance(source, position, time)?;
        Ok((&mut self.engine, self.cursors[position].beliefs.graph()))
    }

    /// Takes the beliefs along the `kept` chains a few steps towards the present. Gives them if they reach the time
    /// `wanted`, at which they stop.
    pub(super) fn follow(
        &mut self,
        source: Source<'_>,
        kept: &Chains,
        wanted: Option<Time>,
    ) -> Result<Option<InitialBeliefs>, Unanswered> {
        let end = wanted.unwrap_or(Time(usize::MAX)).min(source.history.now());
        self.engine.begin_work();
        self.scan(source.world, source.history);
        let position = match self.kept.filter(|&own| self.cursors[own].time <= end) {
            Some(position) => position,
            None => self.cursor(source, kept, end)?,
        };
        if self.kept.replace(position).is_none() {
            self.left = self
                .left
                .max(self.engine.pictures.bytes() + self.cursors[position].beliefs.graph().bytes());
        }
        let time = Time(self.cursors[position].time.0 + STEPS_AT_ONCE).min(end);
        if let Err(error) = self.advance(source, position, time) {
            // Questions about fewer chains may still have an answer.
            (self.kept, self.series) = (None, HashMap::default());
            self.cursors.clear();
            return Err(error);
        }
        if Some(time) != wanted {
            return Ok(None);
        }
        let (step, graph) =
            (GraphStep::new(source.world, &[], time), self.cursors[position].beliefs.graph());
        Ok(Some(InitialBeliefs::new(self.engine.export_followed(step, graph, kept)?)))
    }

    /// Forgets all but the kept beliefs, for a history that now starts at the time `first`.
    pub(super) fn keep_only_kept(&mut self, first: Time) {
        let kept = self.kept.filter(|&position| self.cursors[position].time >= first);
        self.cursors =
            kept.map(|position| self.cursors.swap_remove(position)).into_iter().collect();
        self.kept = kept.and(Some(0));
        self.series.clear();
    }

    /// The position of a cursor that has at least these `chains`, and is not past `time`.
    #[inline]
    fn cursor(
        &mut self,
        source: Source<'_>,
        chains: &Chains,
        time: Time,
    ) -> Result<usize, Unanswered> {
        self.engine.begin_work();
        self.scan(source.world, source.history);
        let closed = self.closed(chains);
        let chains = closed.as_ref().unwrap_or(chains);
        let known = self.series.get(chains).copied().unwrap_or_default();
        if let Some(position) =
            known.into_iter().flatten().find(|&own| self.cursors[own].time <= time)
        {
            return Ok(position);
        }
        let serves = |&position: &usize| {
            let Cursor { beliefs, time: reached } = &self.cursors[position];
            known[0].is_none()
                && *reached == time
                && beliefs.graph().automaton.chains.contains(chains)
        };
        let Some(position) = self.kept.filter(serves) else {
            return self.restart(&source, chains, known, time);
        };
        self.series.insert(chains.clone(), [Some(position), None]);
        Ok(position)
    }

    /// Takes the cursor at this `position` on to `time`.
    #[inline]
    fn advance(
        &mut self,
        Source { world, history, .. }: Source<'_>,
        position: usize,
        time: Time,
    ) -> Result<(), Unanswered> {
        while self.cursors[position].time < time {
            let Cursor { beliefs, time } = &mut self.cursors[position];
            let (next, engine) = (Time(time.0 + 1), &mut self.engine);
            let picture = engine.pictures.intern_state(history.row(next));
            history.with_step(world, next, |step| beliefs.advance(engine, step, picture))?;
            *time = next;
            let Clearing { slack, growth } =
                if self.kept.is_some() { WINDOW_CLEARING } else { CLEARING };
            if engine.bytes() + beliefs.bytes() > slack + growth * self.left {
                self.move_pictures(world, self.engine.pictures.emptied());
            }
        }
        Ok(())
    }

    /// Goes on with other `pictures`, to which it adds only those that its graphs still have.
    fn move_pictures(&mut self, world: &World, mut pictures: PictureTable) {
        for cursor in &mut self.cursors {
            cursor.beliefs.move_pictures(&self.engine.pictures, &mut pictures);
        }
        self.left = pictures.bytes()
            + self.cursors.iter().map(|cursor| cursor.beliefs.graph().bytes()).sum::<usize>();
        self.engine.replace_pictures_keeping_room(world, pictures);
    }

    /// Lets pictures store some further `variables` from now on.
    #[inline]
    fn store_also(&mut self, world: &World, variables: &[VarId]) {
        if !variables.is_empty() {
            self.move_pictures(world, self.engine.wider_pictures(world, variables));
        }
    }

    /// The latest cursor up to the time `wanted` that has all of `chains`.
    fn covering<'c>(cursors: &'c [Cursor], chains: &Chains, wanted: Time) -> Option<&'c Cursor> {
        let covers = |cursor: &&Cursor| {
            cursor.time <= wanted && cursor.beliefs.graph().automaton.chains.contains(chains)
        };
        cursors.iter().filter(covers).max_by_key(|cursor| cursor.time)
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
        let covering = Self::covering(&self.cursors, chains, wanted);
        let time = covering.map_or(history.first(), |cursor| cursor.time);
        let step = GraphStep::new(world, &[], time);
        let graph = if let Some(Cursor { beliefs, .. }) = covering {
            let graph = beliefs.graph();
            let root =
                Continuation { before: graph.roots[0], picture: graph.picture(graph.roots[0]) };
            self.engine.part(step, graph, &[root], &automaton, Missing::Forgotten)?
        } else if let Some(origin) = origin(chains)? {
            let stored = origin.snapshot.pictures.stored().iter().copied();
            let missing: Vec<_> = stored.filter(|&var| !self.engine.pictures.stores(var)).collect();
            self.store_also(world, &missing);
            let resumed = self.engine.resume(
                step,
                &origin,
                history.row(time),
                &automaton,
                Missing::Forgotten,
            )?;
            let graph = self.engine.let_in(world, resumed, time)?;
            self.engine.minimal(graph)?
        } else {
            let first = history.follow(
                world,
                &mut self.engine,
                &BeliefGraph::new(Arc::clone(&automaton)),
                time,
                &automaton,
            )?;
            self.engine.minimal(first)?
        };
        let position = known[1].unwrap_or(self.cursors.len());
        self.cursors.splice(
            position..self.cursors.len().min(position + 1),
            [Cursor { beliefs: Followed::Graph(graph), time }],
        );
        self.series
            .insert(chains.clone(), [known[0].or(Some(position)), known[0].and(Some(position))]);
        Ok(position)
    }

    /// Notes what the new steps of `history` ask of the graphs.
    #[inline]
    fn scan(&mut self, world: &World, history: &History) {
        for time in (std::mem::replace(&mut self.scanned, history.len())..history.len()).map(Time) {
            // A program may set what no action can change.
            let misfits: Vec<_> = self.engine.pictures.misfits(history.row(time)).collect();
            self.store_also(world, &misfits);
            let actions = world.signature.split_actions(history.step(time));
            for words in actions
                .filter(|words| world.signature.actions[words[0] as usize].consults_inner_beliefs())
            {
                let asked = world.decode(words, |action| Chains::of_action(world, action));
                for link in asked.links() {
                    if !self.consulted.contains(&link) {
                        self.consulted.push(link);
                        self.series.clear();
                        self.cursors.clear();
                        self.kept = None;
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
        let next =
            self.with_step(world, time, |step| engine.advance(step, before, &[root], automaton))?;
        engine.let_in(world, next, time)
    }

    /// Calls `take` with the step that led to `time`.
    #[inline]
    fn with_step<T>(&self, world: &World, time: Time, take: impl FnOnce(GraphStep<'_>) -> T) -> T {
        let words = if world.has_possibilities { self.step(time) } else { &[] };
        world.decode_step(words, |actions| take(GraphStep::new(world, actions, time)))
    }
}
