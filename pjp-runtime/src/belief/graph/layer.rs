//! Building the graph of one time from that of the time before.
//!
//! A new node is an old node with a new picture. An observer's new set follows from its old set and
//! what it takes from the step, so all nodes that agree on those two share one set.

use std::sync::Arc;

use super::caches::{InForce, ListId};
use super::engine::Engine;
use super::layer_memory::{LayerMemory, NodeKey, SetBefore, SetKey};
use super::reader::GraphReader;
use super::sight::SightKey;
use super::step::GraphStep;
use super::structure::{BeliefGraph, ChainAutomaton, Continuation, NO_NODE, SetId};
use super::update::{Observer, UNMERGED, Update};
use super::witness::{Provisional, Waiting};
use crate::belief::unanswered::Unanswered;
use crate::belief::views::{Allowance, Nesting};
use crate::code::BeliefNode;
use crate::task::{Group, Link, PlaceId, Stance, Time};
use crate::world::World;

/// A graph that is being built.
struct Layer<'a> {
    update: Update<'a>,
    /// The targets of hearsay.
    waiting: ListId,
    /// The newcomers whose beliefs start. If there are any, no time passes and all other beliefs stay.
    arriving: Group,
    graph: BeliefGraph,
    memory: LayerMemory,
    members: Vec<Continuation>,
}

/// What the roots of a graph that is being built are.
#[derive(Clone, Copy)]
struct Source<'a> {
    before: &'a BeliefGraph,
    roots: &'a [Continuation],
    /// What is in force at the roots, if that is not every action of the step.
    in_force: Option<InForce>,
    /// As in [`Layer`].
    arriving: Group,
}

pub(super) const PROVISIONAL: Provisional =
    |engine, step, Waiting { before, root, in_force }, automaton| {
        let source =
            Source { before, roots: &[root], in_force: Some(in_force), arriving: Group::default() };
        engine.build(step, source, automaton)
    };

impl Engine {
    /// The graph with this `automaton` whose `roots` continue nodes of the graph `before`. At time 0 that
    /// is any graph, and the roots continue none. It is not yet minimal.
    pub fn advance(
        &mut self,
        step: GraphStep<'_>,
        before: &BeliefGraph,
        roots: &[Continuation],
        automaton: &Arc<ChainAutomaton>,
    ) -> Result<BeliefGraph, Unanswered> {
        self.build(
            step,
            Source { before, roots, in_force: None, arriving: Group::default() },
            automaton,
        )
    }

    /// `graph`, which is of this `time`, with the beliefs of the newcomers who arrive then started as at time 0.
    /// It is not yet minimal.
    #[inline]
    pub fn let_in(
        &mut self,
        world: &World,
        graph: BeliefGraph,
        time: Time,
    ) -> Result<BeliefGraph, Unanswered> {
        let arriving = world.newcomers(|arrival| arrival == time);
        if arriving == Group::default() {
            return Ok(graph);
        }
        let absent = world.newcomers(|arrival| arrival > time);
        let step = GraphStep { is_first: true, absent, ..GraphStep::new(world, &[], time) };
        let roots: Vec<_> = graph
            .roots
            .iter()
            .map(|&before| Continuation { before, picture: graph.picture(before) })
            .collect();
        self.build(
            step,
            Source { before: &graph, roots: &roots, in_force: None, arriving },
            &graph.automaton,
        )
    }

    fn build(
        &mut self,
        step: GraphStep<'_>,
        source: Source<'_>,
        automaton: &Arc<ChainAutomaton>,
    ) -> Result<BeliefGraph, Unanswered> {
        let (memory, actions) = (self.layers.pop().unwrap_or_default(), self.number_actions(step));
        let waiting = self.list_of(step.waiting.iter().map(|var| var.0));
        let (graph, before) =
            (self.empty_graph(automaton), GraphReader::new(step.world, source.before, &[]));
        let update = Update::new(self, step, &before, &actions, PROVISIONAL);
        let mut layer = Layer {
            update,
            waiting,
            arriving: source.arriving,
            graph,
            memory,
            members: Vec::new(),
        };
        let built = layer.build(source.roots, source.in_force.unwrap_or(actions.real));
        layer.update.engine.unfinished = 0;
        let Layer { graph, mut memory, .. } = layer;
        memory.keys.clear();
        memory.nodes.clear();
        memory.sets.clear();
        self.layers.push(memory);
        built.map(|()| graph)
    }

    pub(super) fn empty_graph(&mut self, automaton: &Arc<ChainAutomaton>) -> BeliefGraph {
        let mut graph =
            self.graphs.pop().unwrap_or_else(|| BeliefGraph::new(Arc::clone(automaton)));
        graph.reset(automaton);
        graph
    }

    /// The smallest graph that no formula tells from `graph`. Two such have the same nodes and sets.
    pub fn minimal(&mut self, mut graph: BeliefGraph) -> Result<BeliefGraph, Unanswered> {
        if !graph.automaton.is_plain(graph.nodes.len()) {
            if self.meter.is_due(graph.edges.len() + graph.members.len()) {
                self.check_limits(MINIMISING * graph.bytes())?;
            }
            let mut other = self.empty_graph(&graph.automaton);
            if self.minimiser.minimise(&graph, &self.pictures, &mut other)? {
                std::mem::swap(&mut graph, &mut other);
            }
            self.recycle(other);
        }
        // A real state is no possibility.
        if graph.nodes.len() > self.limit.saturating_add(1) {
            Err(Unanswered::TooMany)
        } else {
            Ok(graph)
        }
    }
}

/// What newcomers make of a link.
struct Presence {
    /// The link without the members who have not arrived.
    link: Link,
    /// Whether all those that are left arrive now, and whether none is left.
    starts: bool,
    is_absent: bool,
}

impl Presence {
    #[inline]
    fn of(link: Link, absent: Group, arriving: Group) -> Self {
        if link.stance == Stance::Observation
            || !(link.observer.meets(absent) || link.observer.meets(arriving))
        {
            return Self { link, starts: false, is_absent: false };
        }
        let (observer, nobody) = (link.observer.without(absent), Group::default());
        Self {
            link: Link::belief(observer),
            starts: observer.without(arriving) == nobody,
            is_absent: observer == nobody,
        }
    }
}

impl Layer<'_> {
    fn build(&mut self, roots: &[Continuation], in_force: InForce) -> Result<(), Unanswered> {
        let (automaton, is_first) =
            (Arc::clone(&self.graph.automaton), self.update.step.time == Time(0));
        for &Continuation { before, picture } in roots {
            let node = self.node(NodeKey {
                before: if is_first { NO_NODE } else { before },
                picture,
                place: PlaceId::ROOT,
                in_force,
                chain: 0,
            });
            self.graph.roots.push(node);
        }
        let limit = self.update.engine.limit.saturating_add(automaton.places());
        let mut done = 0;
        while let Some(&outer) = self.memory.keys.get(done) {
            for &(link, place) in automaton.links(outer.place) {
                let set = self.set(outer, link, place)?;
                self.graph.add_edge(set);
                if self.graph.nodes.len() / UNMERGED > limit {
                    return Err(Unanswered::TooMany);
                }
                if self.update.engine.is_check_due() {
                    self.update.engine.unfinished = self.graph.bytes() + self.memory.bytes();
                    self.update.engine.check_limits(0)?;
                }
            }
            done += 1;
        }
        Ok(())
    }

    #[inline]
    fn node(&mut self, mut key: NodeKey) -> BeliefNode {
        if self.graph.automaton.links(key.place).is_empty() {
            (key.before, key.in_force, key.chain) = (NO_NODE, InForce::default(), 0);
        }
        *self.memory.nodes.entry(key).or_insert_with(|| {
            self.memory.keys.push(key);
            self.graph.add_node(key.picture, key.place)
        })
    }

    /// The set one `link` inside `outer`, whose members have this `place`.
    #[inline]
    fn set(&mut self, outer: NodeKey, link: Link, place: PlaceId) -> Result<SetId, Unanswered> {
        let Self { update: Update { step, before, .. }, waiting, .. } = *self;
        let (teller, engine) = (self.update.teller(), &mut *self.update.engine);
        let Presence { link: present, starts, is_absent } =
            Presence::of(link, step.absent, self.arriving);
        let (number, signature) = (engine.number(present), &step.world.signature);
        let chain = step.is_first.then_some(outer.chain);
        let inside =
            SightKey { outer: outer.picture, link: present, number, waiting, chain, place };
        let starts = starts || outer.before == NO_NODE;
        let key = SetKey {
            before: if is_absent {
                SetBefore::Blank(engine.pictures.intern_blank(Allowance::Spent))
            } else if starts {
                let allowance =
                    engine.pictures.allowance(outer.picture).after(link, Nesting::of(signature));
                SetBefore::Blank(engine.pictures.intern_blank(allowance))
            } else {
                SetBefore::Set(
                    before.graph.follow(outer.before, link).ok_or(Unanswered::Forgotten)?,
                )
            },
            place,
            percept: (!is_absent && (starts || !step.is_first))
                .then(|| teller.percept(engine, outer.before, outer.in_force, &inside)),
            chain: chain.map_or(0, |chain| engine.chain_after(signature, chain, link)),
        };
        if let Some(&known) = self.memory.sets.get(&key) {
            return Ok(known);
        }
        let set = self.new_set(inside, key)?;
        self.memory.sets.insert(key, set);
        Ok(set)
    }

    fn new_set(&mut self, inside: SightKey, key: SetKey) -> Result<SetId, Unanswered> {
        let SetKey { before: old, place, percept, chain } = key;
        let (mut members, before) = (std::mem::take(&mut self.members), self.update.before.graph);
        members.clear();
        match old {
            SetBefore::Blank(picture) => members.push(Continuation { before: NO_NODE, picture }),
            SetBefore::Set(set) => members.extend(before.continuations(set)),
        }
        let (engine, is_innermost) =
            (&mut *self.update.engine, self.graph.automaton.links(place).is_empty());
        if let Some(journal) = &mut engine.notes.0 {
            journal.is_open = is_innermost;
        }
        if let Some(percept) = percept {
            self.update.advance(&Observer { inside, percept, is_innermost }, &mut members)?;
        }
        let in_force = percept.map(|percept| percept.in_force).unwrap_or_default();
        let mut nodes = std::mem::take(&mut self.memory.members);
        nodes.clear();
        nodes.extend(members.iter().map(|&Continuation { before, picture }| {
            self.node(NodeKey { before, picture, place, in_force, chain })
        }));
        nodes.sort_unstable();
        nodes.dedup();
        let set = self.graph.add_set(nodes.iter().copied());
        (self.members, self.memory.members) = (members, nodes);
        Ok(set)
    }
}

/// Minimising a graph takes about this many times its bytes: itself, its colours and the result.
const MINIMISING: usize = 4;
