//! A step of a policy: an action in each of an agent's possibilities, whose outcomes part by what the agent observes.

use foldhash::{HashMap, HashSet};

use super::chance::Chance;
use super::engine::Engine;
use super::model::GraphStart;
use super::motivation::Motivation;
use super::pictures::{PictureId, PictureTable, bits};
use super::reader::GraphReader;
use super::root_step::{RootStep, StepSource};
use super::snapshot::{Missing, Snapshot};
use super::step::GraphStep;
use super::structure::{BeliefGraph, Continuation};
use crate::belief::unanswered::Unanswered;
use crate::code::{Action, AnyFormula, Structure};
use crate::task::{AgentId, Cost, Group, Time, VarId};
use crate::transition::{Refusal, Transition};
use crate::world::World;

/// Pictures that are no longer needed may take this much, which is a small share of any memory limit in use.
const SPARE_BYTES: usize = 16 << 20;

/// Some possibilities, each taken for the real history. They are the *members*, and the roots of the graph in order.
#[derive(Clone)]
pub(crate) struct Possibilities {
    pub graph: BeliefGraph,
    pub now: Time,
}

/// The outcomes of a step in which the agent observes the same.
pub(crate) struct Outcomes {
    pub possibilities: Possibilities,
    pub arrivals: Vec<Arrival>,
}

/// A member before a step, one that it leads to, and what that costs.
#[derive(Clone, Copy)]
pub(crate) struct Arrival {
    pub from: usize,
    pub to: usize,
    pub cost: f64,
}

/// A member in which an action does not apply.
pub(crate) struct Refused {
    pub member: usize,
    pub refusal: Refusal,
}

/// How the cost of a step is taken.
#[derive(Clone, Copy, Default)]
pub(crate) struct Costing<'a> {
    /// With none, a step costs 1.
    pub cost: Option<&'a Cost>,
    /// The accumulators that are set back after each step, so that they keep no possibilities apart.
    pub carried: &'a [VarId],
}

impl Costing<'_> {
    /// What the step from `before` to `after` costs. It sets the carried accumulators back.
    pub fn take(self, before: &[f64], after: &mut [f64]) -> f64 {
        let cost = self.cost.map_or(1.0, |cost| cost.of_step(before, after));
        self.carried.iter().for_each(|var| after[var.index()] = before[var.index()]);
        cost
    }
}

/// Takes the steps of one agent's policy.
pub(crate) struct Branching<'a> {
    world: &'a World,
    observer: Group,
    engine: Engine,
    step: RootStep<'a>,
    chance: Chance<'a>,
    sight: Sight,
    /// The bytes that it had when it was last trimmed.
    kept_bytes: usize,
}

/// What an agent observes in one state after another.
struct Sight {
    /// The stored variables that it may observe, each with whether it does in the last state.
    visible: Vec<(VarId, bool)>,
    /// The stored variables that decide that, each with its bits in the last state.
    deciding: Vec<(VarId, Option<u64>)>,
}

impl Sight {
    fn new(world: &World, observer: Group, stored: &[VarId]) -> Self {
        let visible =
            stored.iter().filter(|&&var| world.fixed_visibility(observer, var) != Some(false));
        let visible: Vec<_> = visible.map(|&var| (var, false)).collect();
        let signature = &world.signature;
        let read: HashSet<_> =
            visible.iter().flat_map(|own| &signature.function(own.0).sight_reads).collect();
        let deciding =
            stored.iter().filter(|var| read.contains(&signature.variables[var.index()].function));
        Self { visible, deciding: deciding.map(|&var| (var, None)).collect() }
    }

    /// Makes `observation` the variables that `observer` observes in `state`, each followed by its bits.
    fn observe(
        &mut self,
        world: &World,
        observer: Group,
        state: &[f64],
        observation: &mut Vec<u64>,
    ) {
        let mut is_alike = !self.deciding.is_empty();
        for (var, last) in &mut self.deciding {
            is_alike &= last.replace(bits(state[var.index()])) == *last;
        }
        observation.clear();
        for (var, is_seen) in &mut self.visible {
            if !is_alike {
                *is_seen = world.sees(observer, *var, state);
            }
            if *is_seen {
                observation.extend([var.0.into(), bits(state[var.index()])]);
            }
        }
    }
}

impl Possibilities {
    pub fn len(&self) -> usize {
        self.graph.roots.len()
    }

    /// Appends all but the time to `key`.
    pub fn encode(&self, key: &mut Vec<u8>) {
        self.graph.write(key, |picture| picture.0);
        self.graph.roots.iter().for_each(|root| super::structure::put(key, root.0));
    }

    fn picture(&self, member: usize) -> PictureId {
        self.graph.picture(self.graph.roots[member])
    }
}

impl<'a> Branching<'a> {
    /// For `agent`, whose possibilities are the roots of `start`. It gives those too.
    pub fn new(
        world: &'a World,
        agent: AgentId,
        GraphStart { snapshot: start, now, motivation, .. }: GraphStart<'a>,
    ) -> (Self, Possibilities) {
        let (engine, observer) = (Engine::new(world, start.pictures.clone()), Group::of(agent));
        let (sight, step) = (
            Sight::new(world, observer, engine.pictures.stored()),
            RootStep::new(Transition::new(world), &engine).motivated(motivation),
        );
        let branching = Self {
            world,
            observer,
            kept_bytes: engine.bytes(),
            engine,
            step,
            chance: Chance::new(world),
            sight,
        };
        (branching, Possibilities { graph: start.graph.clone(), now })
    }

    pub fn pictures(&self) -> &PictureTable {
        &self.engine.pictures
    }

    pub fn bytes(&self) -> usize {
        self.engine.bytes() + self.step.motivation.map_or(0, Motivation::bytes)
    }

    /// The value of `var` in one `member` of `set`.
    pub fn value(&self, set: &Possibilities, member: usize, var: VarId) -> f64 {
        self.engine.pictures.value(set.picture(member), var)
    }

    /// The value that the agent observes for `var` in the first member of `set`, if it observes it.
    pub fn observed(&self, set: &Possibilities, var: VarId) -> Option<f64> {
        let value = |var| self.value(set, 0, var);
        self.world.observes_in(self.observer, var, &value).is_true().then(|| value(var))
    }

    /// The members of `set` in which `goal` does not hold.
    pub fn unmet(&self, set: &Possibilities, goal: &dyn AnyFormula) -> Vec<usize> {
        let reader = GraphReader::new(self.world, &set.graph, &[]);
        let structure = reader.with(&self.engine.pictures);
        (0..set.len())
            .filter(|&member| !goal.holds(structure.at(set.graph.roots[member])))
            .collect()
    }

    /// The branches that `action` leads to from `set`, in the order of their first outcomes.
    pub fn step(
        &mut self,
        set: &Possibilities,
        action: &Action,
        costing: Costing<'_>,
    ) -> Result<Result<Vec<Outcomes>, Refused>, Unanswered> {
        let Self { world, observer, engine, step, chance, sight, .. } = self;
        let mut source = StepSource { engine, graph: &set.graph, now: set.now };
        let mut branches: Vec<(Vec<Continuation>, Vec<Arrival>)> = Vec::new();
        let (mut positions, mut observation) = (HashMap::<Vec<u64>, usize>::default(), Vec::new());
        step.turn();
        for (from, &before) in set.graph.roots.iter().enumerate() {
            source.engine.keep_to_limits()?;
            if let Err(refusal) =
                step.take(&mut source, before, &[action], &|at| world.code.allows(action, at))?
            {
                return Ok(Err(Refused { member: from, refusal }));
            }
            let cost = costing.take(&step.before.values, &mut step.state);
            chance.outcomes(&mut step.state, |outcome| {
                sight.observe(world, *observer, outcome, &mut observation);
                let position = positions.get(&observation).copied().unwrap_or_else(|| {
                    positions.insert(observation.clone(), branches.len());
                    branches.push(Default::default());
                    branches.len() - 1
                });
                let (roots, arrivals) = &mut branches[position];
                arrivals.push(Arrival { from, to: roots.len(), cost });
                roots.push(Continuation {
                    before,
                    picture: source.engine.pictures.intern_state(outcome),
                });
            })?;
        }
        let (actions, now) = (&[action], Time(set.now.0 + 1));
        let arrive = |(roots, arrivals): (Vec<_>, _)| {
            let step = GraphStep::new(self.world, actions, now);
            let graph = self.engine.advance(step, &set.graph, &roots, &set.graph.automaton)?;
            let graph = self.engine.minimal(graph)?;
            self.merged(Possibilities { graph, now }, arrivals)
        };
        branches.into_iter().map(arrive).collect::<Result<_, _>>().map(Ok)
    }

    /// `possibilities` with each member once and in order, and the `arrivals` at those.
    fn merged(
        &self,
        mut possibilities: Possibilities,
        mut arrivals: Vec<Arrival>,
    ) -> Result<Outcomes, Unanswered> {
        let roots = possibilities.graph.roots.clone();
        possibilities.graph.merge_roots();
        if possibilities.len() > self.world.possibility_limit() {
            return Err(Unanswered::TooMany);
        }
        for arrival in &mut arrivals {
            arrival.to =
                possibilities.graph.roots.partition_point(|&root| root < roots[arrival.to]);
        }
        Ok(Outcomes { possibilities, arrivals })
    }

    /// Only these `members` of `set`, in which everyone believes what they did.
    pub fn part(
        &mut self,
        set: &Possibilities,
        members: &[usize],
    ) -> Result<Possibilities, Unanswered> {
        let root = |&member: &usize| Continuation {
            before: set.graph.roots[member],
            picture: set.picture(member),
        };
        let (roots, step): (Vec<_>, _) =
            (members.iter().map(root).collect(), GraphStep::new(self.world, &[], set.now));
        let mut graph =
            self.engine.part(step, &set.graph, &roots, &set.graph.automaton, Missing::Forgotten)?;
        graph.merge_roots();
        Ok(Possibilities { graph, now: set.now })
    }

    /// `set` with a copy of its pictures.
    pub fn export(&mut self, set: &Possibilities) -> Result<Snapshot, Unanswered> {
        self.engine.export(set.graph.clone())
    }

    /// If it has grown much, with these `further` bytes, it forgets all pictures but those of the sets that are `kept`, and says
    /// so. Those get new numbers.
    pub fn trim<'s>(
        &mut self,
        further: usize,
        kept: impl Iterator<Item = &'s mut Possibilities>,
    ) -> bool {
        if self.bytes() + further <= 2 * self.kept_bytes + SPARE_BYTES {
            return false;
        }

        let mut pictures = self.engine.pictures.emptied();
        kept.for_each(|set| set.graph.move_pictures(&self.engine.pictures, &mut pictures));
        self.engine.replace_pictures(self.world, pictures);
        self.kept_bytes = self.bytes();
        true
    }
}
