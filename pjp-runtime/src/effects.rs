//! Applying an action's effects: steps 2 to 5 of a transition, on any kind of state.

use smallvec::SmallVec;

use crate::number::NONE;
use crate::world::World;
use crate::{
    Domain, Effects, Logic, Operation, Row, RuleKind, Signature, Target, Time, Truth, VarId,
};

/// A [`Logic`] that computes.
pub(crate) trait Computing: Logic<Value = f64, Truth = Truth> {}

impl<L: Logic<Value = f64, Truth = Truth>> Computing for L {}

/// Moves the variables that have a rule.
#[derive(Clone)]
pub(crate) struct Clock {
    /// Closed forms, with their values at `time`.
    closed: Vec<(VarId, f64)>,
    cycling: Vec<VarId>,
    time: Option<Time>,
    /// The variables whose rule leaves their range at `time`.
    strays: Vec<VarId>,
}

impl Clock {
    pub fn new(signature: &Signature) -> Self {
        let kind = |var| signature.law(var).kind;
        let closed = signature.ids().filter(|&var| kind(var).is_closed_form());
        Self {
            closed: closed.map(|var| (var, NONE)).collect(),
            cycling: signature.ids().filter(|&var| kind(var) == RuleKind::Cycle).collect(),
            time: None,
            strays: Vec::new(),
        }
    }

    /// Turns `state` into the state T at `time`, in which every rule has set its variable.
    #[inline]
    pub fn advance<D: Domain>(&mut self, world: &World<D>, state: &mut [f64], time: Time) {
        if self.time != Some(time) {
            self.time = Some(time);
            self.strays.clear();
            for (var, value) in &mut self.closed {
                *value = world.moved(*var, NONE, time);
                if !world.signature.range(*var).contains(*value) {
                    self.strays.push(*var);
                }
            }
        }
        for &(var, value) in &self.closed {
            state[var.index()] = value;
        }
        for &var in &self.cycling {
            state[var.index()] = world.moved(var, state[var.index()], time);
        }
    }

    /// Whether every rule keeps its variable in range at the time last advanced to.
    #[inline]
    pub fn is_in_range(&self) -> bool {
        self.strays.is_empty()
    }

    /// Copies the variables that have a rule.
    #[inline]
    pub fn copy(&self, from: &[f64], to: &mut [f64]) {
        for var in self.closed.iter().map(|(var, _)| var).chain(&self.cycling) {
            to[var.index()] = from[var.index()];
        }
    }
}

/// The effects of one action, evaluated but not yet stored.
#[derive(Clone, Default)]
pub(crate) struct Writes {
    direct: Vec<(Target, f64)>,
    /// The hearsay effects that fire: each with its place among the action's effects.
    hearsay: Vec<(usize, Target)>,
    /// What the targets of hearsay held before they were blanked.
    covered: Vec<f64>,
    unspoken: Vec<VarId>,
    targets: Vec<VarId>,
}

impl Writes {
    /// Evaluates the conditions on `before` and the direct effects on `moved`, the state T.
    /// Effects on variables that are not `tracked` are skipped.
    #[inline]
    pub fn collect<D: Domain>(
        &mut self,
        domain: &D,
        action: &D::Action,
        (before, moved): (impl Computing, Row<'_>),
        tracked: &[bool],
    ) {
        self.direct.clear();
        self.hearsay.clear();
        domain.effects(action, &mut FirstPass { writes: self, before, moved, tracked, place: 0 });
    }

    /// Stores the direct effects, and blanks the targets of hearsay.
    #[inline]
    pub fn store_direct(&mut self, signature: &Signature, state: &mut [f64]) {
        self.targets.clear();
        for &(target, value) in &self.direct {
            self.targets.push(target.var);
            store(signature, state, target, value);
        }
        self.unspoken.clear();
        self.covered.clear();
        for (_, target) in &self.hearsay {
            if !self.unspoken.contains(&target.var) {
                self.unspoken.push(target.var);
                self.targets.push(target.var);
                self.covered.push(std::mem::replace(&mut state[target.var.index()], NONE));
            }
        }
    }

    /// The targets of the hearsay effects that fire.
    #[inline]
    pub fn unspoken(&self) -> &[VarId] {
        &self.unspoken
    }

    /// The values of the hearsay effects, on the history `after` the direct ones.
    pub fn hear<D: Domain>(
        &self,
        domain: &D,
        action: &D::Action,
        after: impl Computing,
    ) -> SmallVec<[f64; 4]> {
        let mut pass = SecondPass { due: &self.hearsay, after, place: 0, values: SmallVec::new() };
        domain.effects(action, &mut pass);
        pass.values
    }

    /// Stores the `values` that [`hear`](Self::hear) gave.
    pub fn store_hearsay(&self, signature: &Signature, state: &mut [f64], values: &[f64]) {
        for (var, &value) in self.unspoken.iter().zip(&self.covered) {
            state[var.index()] = value;
        }
        for (&(_, target), &value) in self.hearsay.iter().zip(values) {
            store(signature, state, target, value);
        }
    }

    /// The variables written.
    #[inline]
    pub fn targets(&self) -> &[VarId] {
        &self.targets
    }

    /// A variable that is none or out of its range in `state`, which forbids the action.
    #[inline]
    pub fn stray(&self, signature: &Signature, clock: &Clock, state: &[f64]) -> Option<VarId> {
        let stray = |var: &VarId| !signature.range(*var).contains(state[var.index()]);
        self.targets
            .iter()
            .copied()
            .find(stray)
            .or_else(|| clock.strays.iter().copied().find(stray))
    }
}

#[inline]
fn store(signature: &Signature, state: &mut [f64], target: Target, value: f64) {
    let (range, slot) = (signature.range(target.var), &mut state[target.var.index()]);
    *slot = range.stored(match target.operation {
        Operation::Assign => value,
        Operation::Increase => range.advance(*slot, value),
        Operation::Decrease => range.advance(*slot, -value),
    });
}

struct FirstPass<'a, B> {
    writes: &'a mut Writes,
    before: B,
    moved: Row<'a>,
    tracked: &'a [bool],
    place: usize,
}

impl<'a, B: Computing> Effects for FirstPass<'a, B> {
    type Before = B;
    type After = Row<'a>;

    #[inline]
    fn effect(
        &mut self,
        target: Target,
        when: impl FnOnce(B) -> Truth,
        value: impl FnOnce(Row<'a>) -> f64,
    ) {
        if self.tracked[target.var.index()] && when(self.before).is_true() {
            if target.hearsay {
                self.writes.hearsay.push((self.place, target));
            } else {
                self.writes.direct.push((target, value(self.moved)));
            }
        }
        self.place += 1;
    }
}

struct SecondPass<'a, A> {
    due: &'a [(usize, Target)],
    after: A,
    place: usize,
    values: SmallVec<[f64; 4]>,
}

impl<A: Computing> Effects for SecondPass<'_, A> {
    type Before = A;
    type After = A;

    #[inline]
    fn effect(&mut self, _: Target, _: impl FnOnce(A) -> Truth, value: impl FnOnce(A) -> f64) {
        if self.due.get(self.values.len()).is_some_and(|due| due.0 == self.place) {
            self.values.push(value(self.after));
        }
        self.place += 1;
    }
}
