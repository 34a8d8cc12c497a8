//! Building the graph of one time from that of the time before.
//!
//! A new node is an old node with a new picture. An observer's new set follows from its old set and
//! what it takes from the step, so all nodes that agree on those two share one set.

use std::sync::Arc;

use foldhash::HashMap;

use super::engine::{Engine, LayerMemory, NodeKey, SetBefore, SetKey};
use super::reader::GraphReader;
use super::sight::SightKey;
use super::step::GraphStep;
use super::structure::{BeliefGraph, ChainAutomaton, SetId};
use super::update::{Continuation, NO_NODE, Observer, Percept, UNMERGED, Update};
use crate::belief::unanswered::Unanswered;
use crate::belief::views::{Allowance, Nesting};
use crate::code::BeliefNode;
use crate::task::{Link, Stance, Time};

/// A graph that is being built.
struct Layer<'a> {
    update: Update<'a>,
    graph: BeliefGraph,
    memory: LayerMemory,
    members: Vec<Continuation>,
}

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
        let mut memory = self.layers.pop().unwrap_or_default();
        let action = self.action_number(step, &mut memory.words);
        let waiting = self.list_of(step.waiting.iter().map(|var| var.0));
        let (graph, before) =
            (self.empty_graph(automaton), &GraphReader::new(step.world, before, &[]));
        let provisional = |engine: &mut Self,
                           step: GraphStep<'_>,
                           before: &BeliefGraph,
                           root,
                           automaton: &Arc<ChainAutomaton>| {
            engine.advance(step, before, &[root], automaton)
        };
        let update = Update {
            engine: self,
            step,
            before,
            action,
            waiting,
            provisional,
            expected: HashMap::default(),
        };
        let mut layer = Layer { update, graph, memory, members: Vec::new() };
        let built = layer.build(roots);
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

impl Layer<'_> {
    fn build(&mut self, roots: &[Continuation]) -> Result<(), Unanswered> {
        let (automaton, is_first) =
            (Arc::clone(&self.graph.automaton), self.update.step.time == Time(0));
        for &Continuation { before, picture } in roots {
            let node = self.node(NodeKey {
                before: if is_first { BeliefNode(0) } else { before },
                picture,
                place: 0,
                has_action: self.update.action != 0,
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
            (key.before, key.has_action) = (NO_NODE, false);
        }
        *self.memory.nodes.entry(key).or_insert_with(|| {
            self.memory.keys.push(key);
            self.graph.add_node(key.picture, key.place)
        })
    }

    /// The set one `link` inside `outer`, whose members have this `place`.
    #[inline]
    fn set(&mut self, outer: NodeKey, link: Link, place: u32) -> Result<SetId, Unanswered> {
        let Update { ref mut engine, step, before, action, waiting, .. } = self.update;
        let (number, signature) = (engine.number(link), &step.world.signature);
        let chain = (step.time == Time(0)).then_some(outer.before.0);
        let inside = SightKey { outer: outer.picture, link, number, waiting, chain };
        let (sight, mut earlier) = (engine.sight(step, inside), None);
        let before = if let Some(chain) = chain {
            let allowance =
                engine.pictures.allowance(outer.picture).after(link, Nesting::of(signature));
            SetBefore::Blank(
                engine.pictures.intern_blank(allowance),
                engine.chain_after(signature, chain, link),
            )
        } else {
            if outer.has_action {
                earlier =
                    engine.earlier_sight(step, inside, before.graph.picture(outer.before), action);
            }
            SetBefore::Set(before.graph.follow(outer.before, link).ok_or(Unanswered::Forgotten)?)
        };
        let key = SetKey { before, place, sight, earlier };
        if let Some(&known) = self.memory.sets.get(&key) {
            return Ok(known);
        }
        let set = self.new_set(outer, inside, key)?;
        self.memory.sets.insert(key, set);
        Ok(set)
    }

    fn new_set(
        &mut self,
        outer: NodeKey,
        SightKey { link, number, .. }: SightKey,
        key: SetKey,
    ) -> Result<SetId, Unanswered> {
        let SetKey { before: old, place, sight, earlier } = key;
        let (mut members, before) = (std::mem::take(&mut self.members), self.update.before.graph);
        members.clear();
        match old {
            SetBefore::Blank(picture, chain) => {
                members.push(Continuation { before: BeliefNode(chain), picture });
            }
            SetBefore::Set(set) => members.extend(
                before
                    .members(set)
                    .iter()
                    .map(|&node| Continuation { before: node, picture: before.picture(node) }),
            ),
        }
        let (engine, is_innermost) =
            (&mut *self.update.engine, self.graph.automaton.links(place).is_empty());
        if let Some(journal) = &mut engine.notes.0 {
            journal.is_open = is_innermost;
        }
        if link.stance == Stance::Observation {
            members[0].picture = engine.observation(outer.picture, sight);
        } else if engine.pictures.allowance(members[0].picture) != Allowance::Spent {
            self.update.advance(
                Observer {
                    group: link.observer,
                    number,
                    percept: Percept { sight, earlier },
                    is_innermost,
                },
                &mut members,
            )?;
        }
        let mut nodes = std::mem::take(&mut self.memory.members);
        nodes.clear();
        nodes.extend(members.iter().map(|&Continuation { before, picture }| {
            self.node(NodeKey { before, picture, place, has_action: earlier.is_some() })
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
