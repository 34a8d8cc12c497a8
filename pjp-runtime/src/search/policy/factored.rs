//! The sets of a task in which nothing reads a belief or the time, so that a possibility is just a state.
//!
//! A step of a state reads and writes only some slots, which the circuit names. States that agree in those get the same writes. So
//! the task's code runs once for each such part of a set, and what the other slots hold is not touched. In the same way visibility is
//! worked out once for each part that agrees in what it reads.

use fixedbitset::FixedBitSet;

use super::moves::PolicyTask;
use super::sets::{BySet, Member, SetId, Sets, Step, Successor};
use super::tables::{Code, OPEN, States, TableId, Tables};
use crate::belief::{Chance, Interner, Roots, Unanswered};
use crate::code::{AnyFormula, BeliefNode, Closure, Heard, Inner, Structure, View};
use crate::search::analysis::{GroundAction, Wire};
use crate::task::{Group, Link, MoveId, NONE, Observability, RuleKind, Time, Truth, VarId};
use crate::transition::{Hearsay, NextState, Transition};
use crate::world::World;

/// Stands for none. Every value has a smaller code.
const MISSING: Code = OPEN - 1;

/// The slots that a move depends on.
struct Footprint {
    /// Those that its precondition reads.
    tested: FixedBitSet,
    /// Those that the rest of its step reads or writes.
    touched: FixedBitSet,
}

/// The variables of one function that the agent may observe, and the slots that decide whether it does.
struct Sight {
    slots: Vec<usize>,
    reads: FixedBitSet,
}

pub(super) struct FactoredSets<'a> {
    task: &'a PolicyTask<'a>,
    transition: Transition<'a>,
    chance: Chance<'a>,
    /// For each slot, the least value of its range.
    lows: Vec<f64>,
    footprints: Vec<Footprint>,
    sights: Vec<Sight>,
    goal_reads: FixedBitSet,
    /// The momentary slots that only visibility reads, each with the code that it is reset to. A stored set has them reset.
    passing: Vec<(usize, Code)>,
    tables: Tables,
    /// Each set's shared values, and then the two halves of its table's number.
    sets: Interner<Code>,
    unmet: BySet<Option<u32>>,
    /// Whole states, before and after a step.
    before: Vec<f64>,
    after: Vec<f64>,
}

impl PolicyTask<'_> {
    /// Whether its sets can be factored.
    pub fn can_be_factored(&self) -> bool {
        let (ground, signature) = (self.ground, self.task.signature);
        let has_codes = |&var: &VarId| {
            let (range, (low, high)) = (signature.range(var), signature.range(var).bounds());
            !range.is_real()
                && high - low < MISSING.into()
                && signature.rule(var).kind == RuleKind::Static
                && !ground.writers[var.index()].hearsay
        };
        let reads_beliefs = ground.has_beliefs()
            || self
                .task
                .roots
                .is_some_and(|roots| !roots.snapshot.graph.automaton.chains.is_empty());
        !reads_beliefs
            && self.variables.len() < MISSING.into()
            && self.variables.iter().all(has_codes)
            && self.costs_alike()
    }

    /// Whether every step costs the same in all members of a set.
    fn costs_alike(&self) -> bool {
        let (ground, Some(cost)) = (self.ground, self.costing.cost) else { return true };
        let is_shared = |var: VarId| {
            self.task.signature.function(var).observability == Observability::Public
                && !ground.writers[var.index()].happening
        };
        let reads = |action: &GroundAction, with_trigger: bool| {
            let effects: Vec<_> = action
                .effects
                .iter()
                .filter(|effect| cost.weight(effect.target.var) != 0.0)
                .collect();
            let trigger =
                action.precondition.iter().copied().filter(|_| with_trigger && !effects.is_empty());
            self.variables_in(
                trigger.chain(effects.iter().flat_map(|effect| [effect.when, effect.value])),
            )
        };
        cost.accumulators.iter().all(|own| self.costing.carried.contains(&own.0))
            && ground.actions.iter().all(|action| reads(action, false).into_iter().all(is_shared))
            && ground.happenings().all(|happening| reads(happening, true).is_empty())
    }

    fn variables_in(&self, wires: impl IntoIterator<Item = Wire>) -> Vec<VarId> {
        let circuit = self.ground.circuit();
        circuit.variables(&circuit.cone(wires, |_| true)).collect()
    }

    fn slots_of(&self, variables: impl IntoIterator<Item = VarId>) -> FixedBitSet {
        let mut slots = FixedBitSet::with_capacity(self.variables.len());
        slots.extend(variables.into_iter().filter_map(|var| self.slot(var)));
        slots
    }

    /// For each function that the agent may observe, what decides that.
    fn sights(&self) -> Vec<Sight> {
        let (world, signature) = (self.task.world, self.task.signature);
        let function = |var: &VarId| signature.variables[var.index()].function;
        let sight = |own: &[VarId]| {
            let visible = own
                .iter()
                .filter(|&&var| world.fixed_visibility(Group::of(self.agent), var) != Some(false));
            let reads = signature
                .function(own[0])
                .sight_reads
                .iter()
                .flat_map(|&read| signature.variables_of(read));
            Sight {
                slots: visible.filter_map(|&var| self.slot(var)).collect(),
                reads: self.slots_of(reads),
            }
        };
        self.variables
            .chunk_by(|a, b| function(a) == function(b))
            .map(sight)
            .filter(|own| !own.slots.is_empty())
            .collect()
    }
}

impl<'a> FactoredSets<'a> {
    /// For a `task` that [can be factored](PolicyTask::can_be_factored), and that starts from these `roots`.
    pub fn new(task: &'a PolicyTask<'a>, roots: &Roots) -> Self {
        let (ground, world, signature) = (task.ground, task.task.world, task.task.signature);
        let tested = |action: &GroundAction| {
            task.slots_of(task.variables_in(action.precondition.iter().copied()))
        };
        let read = |action: &GroundAction| {
            task.slots_of(
                task.variables_in(action.effects.iter().flat_map(|own| [own.when, own.value])),
            )
        };
        let written = |action: &GroundAction| {
            task.slots_of(action.effects.iter().map(|effect| effect.target.var))
        };

        let (chance, goal_reads) =
            (Chance::new(world), task.slots_of(task.variables_in(ground.goal.iter().copied())));
        let (mut always, mut ever_read) =
            (task.slots_of(signature.momentary()), goal_reads.clone());
        if chance.is_constrained() {
            always.insert_range(..);
        }
        ground.happenings().for_each(|own| always |= &(&tested(own) | &read(own)) | &written(own));
        ground
            .actions
            .iter()
            .chain(ground.happenings())
            .for_each(|own| ever_read |= &tested(own) | &read(own));
        let footprint = |own| Footprint {
            tested: tested(own),
            touched: &(&read(own) | &written(own)) | &always,
        };

        let mut sets = Self {
            task,
            transition: Transition::new(world),
            chance,
            lows: task.variables.iter().map(|&var| signature.range(var).bounds().0).collect(),
            footprints: ground.actions.iter().map(footprint).collect(),
            sights: task.sights(),
            goal_reads,
            passing: Vec::new(),
            tables: Tables::default(),
            sets: Interner::default(),
            unmet: BySet::default(),
            before: task.task.past.last().to_vec(),
            after: task.task.past.last().to_vec(),
        };
        let reset = |var| {
            task.slot(var)
                .map(|slot| (slot, code(signature.function(var).reset(), sets.lows[slot])))
        };
        sets.passing =
            signature.momentary().filter_map(reset).filter(|own| !ever_read[own.0]).collect();
        let (graph, pictures) = (&roots.snapshot.graph, &roots.snapshot.pictures);
        let state = |&root| {
            task.variables
                .iter()
                .zip(&sets.lows)
                .map(|(&var, &low)| code(pictures.value(graph.picture(root), var), low))
                .collect()
        };
        let start = sets.tables.of(graph.roots.iter().map(state));
        sets.intern(&start);
        sets
    }

    fn intern(&mut self, States { shared, table }: &States) -> SetId {
        SetId(
            self.sets.intern(
                &[shared, &[table.0 as Code, (table.0 >> Code::BITS) as Code][..]].concat(),
            ),
        )
    }

    fn get(&self, set: SetId) -> States {
        States { shared: self.sets.get(set.0)[..self.lows.len()].to_vec(), table: self.table(set) }
    }

    fn table(&self, set: SetId) -> TableId {
        let halves = &self.sets.get(set.0)[self.lows.len()..];
        TableId(u32::from(halves[0]) | u32::from(halves[1]) << Code::BITS)
    }

    fn decoded(&self, states: &States, position: usize) -> Vec<f64> {
        self.tables
            .state(states, position)
            .into_iter()
            .zip(&self.lows)
            .map(|(code, &low)| if code == MISSING { NONE } else { low + f64::from(code) })
            .collect()
    }

    /// Makes `before` the first of these `states`.
    fn load(&mut self, states: &States) {
        for (var, value) in self.task.variables.iter().zip(self.decoded(states, 0)) {
            self.before[var.index()] = value;
        }
    }

    /// Whether `holds` is true of the first of these `states`.
    fn test(&mut self, states: &States, holds: impl FnOnce(View<'_>) -> bool) -> bool {
        self.load(states);
        holds(OneState { world: self.task.task.world, row: &self.before }.at(BeliefNode(0)))
    }

    /// Adds the outcomes of the move `by` from `part`, whose states agree in all that it touches. It gives the cost, if the move applies.
    fn apply(
        &mut self,
        part: &States,
        by: MoveId,
        outcomes: &mut Vec<States>,
    ) -> Result<Option<f64>, Unanswered> {
        self.load(part);
        let Self { task, transition, chance, lows, before, after, .. } = self;
        task.variables
            .iter()
            .chain(task.costing.carried)
            .for_each(|var| after[var.index()] = before[var.index()]);
        let (state, actions) =
            (OneState { world: task.task.world, row: before }, &[task.action(by)]);
        // No rule reads the time, so any will do.
        transition.begin(state.at(BeliefNode(0)), before, after, Time(1));
        transition.evaluate(actions, state.at(BeliefNode(0)), after);
        if transition.finish(actions, &mut NextRow(after)).is_err() {
            return Ok(None);
        }
        let cost = task.costing.take(before, after);
        chance.outcomes(after, |outcome| {
            let each = part.shared.iter().zip(task.variables.iter().zip(&*lows));
            let shared = each.map(
                |(&old, (var, &low))| {
                    if old == OPEN { OPEN } else { code(outcome[var.index()], low) }
                },
            );
            outcomes.push(States { shared: shared.collect(), table: part.table });
        })?;
        Ok(Some(cost))
    }

    /// The parts of `whole` in which the agent observes the same.
    fn branches(&mut self, whole: &States) -> Vec<States> {
        let (mut deciding, mut watched) = (FixedBitSet::with_capacity(self.lows.len()), Vec::new());
        for Sight { slots, reads } in &self.sights {
            if self.tables.open(whole.table).any(|slot| reads[slot]) {
                deciding |= reads;
                watched.extend(slots);
            } else {
                watched.extend(slots.iter().filter(|&&slot| whole.shared[slot] == OPEN));
            }
        }
        if watched.is_empty() {
            return vec![whole.clone()];
        }
        let (world, agent) = (self.task.task.world, Group::of(self.task.agent));
        let mut observed: Vec<(Vec<(usize, Code)>, States)> = Vec::new();
        for part in self.tables.split(whole, |slot| deciding[slot]) {
            self.load(&part);
            let seen: Vec<usize> = watched
                .iter()
                .copied()
                .filter(|&slot: &usize| world.sees(agent, self.task.variables[slot], &self.before))
                .collect();
            let pieces = self.tables.split(&part, |slot| seen.binary_search(&slot).is_ok());
            observed.extend(pieces.into_iter().map(|piece| {
                (seen.iter().map(|&slot| (slot, piece.shared[slot])).collect(), piece)
            }));
        }
        observed.sort_by(|a, b| a.0.cmp(&b.0));
        let alike = observed.chunk_by(|a, b| a.0 == b.0);
        alike
            .map(|parts| self.tables.union(parts.iter().map(|own| own.1.clone()).collect()))
            .collect()
    }
}

impl Sets for FactoredSets<'_> {
    fn len(&self, set: SetId) -> usize {
        self.tables.len(self.table(set))
    }

    fn unmet(&mut self, set: SetId) -> usize {
        if let Some(known) = *self.unmet.at(set) {
            return known as usize;
        }
        let (goal, mut unmet) = (self.task.task.goal as &dyn AnyFormula, 0);
        for part in self.tables.split(&self.get(set), |slot| self.goal_reads[slot]) {
            if !self.test(&part, |at| goal.holds(at)) {
                unmet += self.tables.len(part.table);
            }
        }
        *self.unmet.at(set) = Some(unmet as u32);
        unmet
    }

    fn values(&self, Member { set, position }: Member) -> Vec<f64> {
        self.decoded(&self.get(set), position)
    }

    fn step(&mut self, member: Member, by: MoveId) -> Result<Option<Step>, Unanswered> {
        let (whole, world, action) =
            (self.get(member.set), self.task.task.world, self.task.action(by));
        let parts = self.tables.split(&whole, |slot| self.footprints[by.index()].tested[slot]);
        if !parts.iter().all(|part| self.test(part, |at| world.code.allows(action, at))) {
            return Ok(None);
        }
        let (state, mut followed) = (self.tables.state(&whole, member.position), None);
        let (mut outcomes, mut cost) = (Vec::new(), 0.0);
        for part in self.tables.split(&whole, |slot| self.footprints[by.index()].touched[slot]) {
            let first = outcomes.len();
            let Some(own) = self.apply(&part, by, &mut outcomes)? else { return Ok(None) };
            cost = own.max(0.0);
            if followed.is_none() && self.tables.position(&part, &state).is_some() {
                let written = outcomes[first].shared.iter().zip(&state);
                followed = Some(
                    written
                        .map(|(&new, &old)| if new == OPEN { old } else { new })
                        .collect::<Vec<_>>(),
                );
            }
        }
        let (state, all) =
            (followed.expect("the member is in one part"), self.tables.union(outcomes));
        let (mut branches, mut followed) = (Vec::new(), None);
        for mut branch in self.branches(&all) {
            if self.tables.len(branch.table) > world.possibility_limit() {
                return Err(Unanswered::TooMany);
            }
            let (position, outcome) =
                (self.tables.position(&branch, &state), self.decoded(&branch, 0));
            for &(slot, reset) in self.passing.iter().filter(|own| all.shared[own.0] != OPEN) {
                branch.shared[slot] = reset;
            }
            let set = self.intern(&branch);
            followed = followed.or(position.map(|position| Member { set, position }));
            branches.push(Successor { set, cost, outcome });
        }
        Ok(followed.map(|followed| Step { branches, followed }))
    }

    fn part(&mut self, set: SetId, positions: &[usize]) -> Result<SetId, Unanswered> {
        let whole = self.get(set);
        let states: Vec<_> =
            positions.iter().map(|&position| self.tables.state(&whole, position)).collect();
        let part = self.tables.of(states.into_iter());
        Ok(self.intern(&part))
    }

    fn bytes(&self) -> [usize; 2] {
        [self.tables.bytes() + self.sets.bytes() + self.unmet.bytes(), 0]
    }
}

#[inline]
fn code(value: f64, low: f64) -> Code {
    if value.is_nan() { MISSING } else { (value - low) as Code }
}

/// A state of a task whose formulas enter no perspective.
struct OneState<'a> {
    world: &'a World,
    row: &'a [f64],
}

impl Structure for OneState<'_> {
    fn at(&self, node: BeliefNode) -> View<'_> {
        View::new(self, node, self.row)
    }

    fn value(&self, _: BeliefNode, var: VarId) -> f64 {
        self.row[var.index()]
    }

    fn visibility(&self, _: BeliefNode, observer: Group, var: VarId) -> Truth {
        self.world.observes(observer, var, self.row)
    }

    fn enter(&self, _: BeliefNode, _: Link) -> View<'_> {
        unreachable!("sets are factored only where no chain is listed")
    }

    fn common<'a>(&'a self, _: BeliefNode, _: Closure<'_>, _: Inner<'_, 'a>) -> Truth {
        unreachable!("sets are factored only where no chain is listed")
    }
}

/// The state that a step builds in such a task.
struct NextRow<'a>(&'a mut [f64]);

impl NextState for NextRow<'_> {
    fn variables(&mut self) -> &mut [f64] {
        self.0
    }

    fn hear(&mut self, _: Hearsay<'_>) -> Heard {
        unreachable!("sets are factored only where there is no hearsay")
    }
}
