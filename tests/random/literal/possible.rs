//! The possibilities of `forward`: rule out, expect, look for a hidden cause, drop and split.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use pjp::{Observation, Time, Truth};
use pjp_runtime::{DEFAULT_TOLERANCE, Range, SymbolId, VarId};

use super::telling::Message;
use super::witness::grounds;
use super::{Cell, Literal, Sequence, State, Step};

/// More possibilities than this in one set, or more sets than this, and a question is given up on.
const SET_LIMIT: usize = 100;
const KNOWN_LIMIT: usize = 6000;

/// The sets that have been built, by all that they were built from.
pub type Known = RefCell<HashMap<String, Rc<Vec<Possibility>>>>;

#[derive(Clone, PartialEq)]
pub struct Possibility {
    pub pictures: Sequence,
    /// For each variable, what its predictor is given.
    pub(super) observations: Vec<Vec<Observation>>,
}

impl Possibility {
    /// Makes the present value of each of the `variables` an observation. None loses them all.
    pub(super) fn record(&mut self, variables: impl IntoIterator<Item = VarId>) {
        let time = Time(self.pictures.len() - 1);
        for var in variables {
            let (value, list) =
                (self.pictures[time.0][var.index()].value(), &mut self.observations[var.index()]);
            list.retain(|seen| seen.time != time && value.is_some());
            list.extend(value.map(|value| Observation { time, value }));
        }
    }

    pub(super) fn last(&mut self) -> &mut State {
        self.pictures.last_mut().expect("a picture")
    }
}

/// What an observer has of a step: the actions that it witnesses, and what is passed into it.
pub(super) struct InForce {
    pub actions: Vec<Step>,
    pub passed: Vec<Message>,
}

/// One observer at the last time of a sequence.
struct Scene<'a> {
    /// How the possibilities are evaluated.
    there: Literal<'a>,
    observer: &'a [SymbolId],
    in_force: InForce,
    /// What it takes in before it is told anything, and what it observes after that.
    taken_in: Vec<(VarId, Cell)>,
    observed: Vec<(VarId, Cell)>,
    seen: Vec<VarId>,
    unseen: Vec<VarId>,
    unobserved_before: Vec<VarId>,
    /// Its priors that are formulas, at time 0.
    priors: Vec<usize>,
}

/// A possibility after step 2.
struct Tried<'p> {
    before: &'p Possibility,
    start: State,
    after: Possibility,
    surprises: BTreeSet<VarId>,
}

impl Literal<'_> {
    /// Each value that the uncertain `var` can have.
    pub(super) fn values(self, var: VarId) -> Vec<f64> {
        match self.model.signature.range(var) {
            Range::Symbols(symbols) => symbols.iter().map(|symbol| symbol.0.into()).collect(),
            &Range::Integer { low, high } => (low as i32..=high as i32).map(f64::from).collect(),
            _ => vec![0.0, 1.0],
        }
    }

    /// Whether no `:where` is false in `state`.
    pub(super) fn fits(self, state: &State) -> bool {
        let all = self.model.signature.constraints.iter().zip(&self.model.constraints);
        let mut wheres = all.filter(|(declared, _)| declared.chain.is_empty());
        wheres
            .all(|(_, own)| self.least(own.parts.iter(), &[], &vec![state.clone()]) != Truth::False)
    }

    /// The possibilities of `observer` on `outer`, which are evaluated `there`.
    pub(super) fn possibilities(
        self,
        there: Self,
        observer: &[SymbolId],
        outer: &[State],
    ) -> Rc<Vec<Possibility>> {
        let (signature, t) = (&self.model.signature, outer.len().wrapping_sub(1));
        let key = format!("{:?}", (observer, outer, self.unassigned, self.chain, there.nesting));
        if let Some(known) = self.known.borrow().get(&key) {
            return Rc::clone(known);
        }
        if outer.is_empty() {
            return Rc::new(vec![Possibility {
                pictures: Vec::new(),
                observations: vec![Vec::new(); signature.variables.len()],
            }]);
        }
        let earlier = Literal { unassigned: &[], ..self };
        let before =
            earlier.possibilities(Literal { unassigned: &[], ..there }, observer, &outer[..t]);
        if before.len() > SET_LIMIT || self.known.borrow().len() > KNOWN_LIMIT || self.gave_up.get()
        {
            self.gave_up.set(true);
            return Rc::new(vec![Possibility {
                pictures: outer.to_vec(),
                observations: before[0].observations.clone(),
            }]);
        }
        let is_seen = |var: &VarId| self.visibility(observer, *var, &outer[t], true) == Truth::True;
        let (seen, mut unseen): (Vec<_>, Vec<_>) = signature.ids().partition(is_seen);
        unseen.retain(|var| !self.unassigned.contains(var));
        let sighted =
            seen.iter().map(|&var| (var, Cell::of(outer[t][var.index()].value()))).collect();
        let is_own = |id: &usize| {
            t == 0
                && observer
                    .iter()
                    .any(|&member| self.is_prior_of(member, &signature.constraints[*id].chain))
        };
        let scene = Scene {
            there,
            observer,
            in_force: InForce {
                actions: self.witnessed(observer, outer),
                passed: self.passed(observer, outer),
            },
            taken_in: self.taken_in(observer, outer),
            observed: sighted,
            seen,
            unseen,
            unobserved_before: signature
                .ids()
                .filter(|&var| {
                    t > 0 && self.visibility(observer, var, &outer[t - 1], false) != Truth::True
                })
                .collect(),
            priors: (0..signature.constraints.len()).filter(is_own).collect(),
        };
        let all = Rc::new(scene.step(&before));
        if !self.gave_up.get() {
            self.known.borrow_mut().insert(key, Rc::clone(&all));
        }
        all
    }
}

impl Scene<'_> {
    fn step(&self, before: &[Possibility]) -> Vec<Possibility> {
        let mut tries: Vec<_> = self
            .ruled_out_by_action(before)
            .into_iter()
            .map(|(before, start)| self.perceive(before, start))
            .collect();
        if !self.in_force.actions.is_empty() && tries.iter().all(|own| !own.surprises.is_empty()) {
            let causes: Vec<_> =
                tries.iter().flat_map(|original| self.hidden_causes(original)).collect();
            tries.extend(causes);
        }
        let stays = |own: &&Tried<'_>| {
            !tries.iter().any(|other| is_fewer(&other.surprises, &own.surprises))
        };
        let mut all: Vec<Possibility> = Vec::new();
        for copy in
            tries.iter().filter(stays).flat_map(|own| self.drop_and_split(own.after.clone()))
        {
            all.extend((!all.contains(&copy)).then_some(copy));
        }
        all
    }

    fn is_uncertain(&self, var: VarId) -> bool {
        self.there.model.signature.uncertain.contains(&var)
    }

    fn constraint(&self, id: usize, state: &State) -> Truth {
        self.there.least(self.there.model.constraints[id].parts.iter(), &[], &vec![state.clone()])
    }

    fn wheres(&self) -> impl Iterator<Item = usize> {
        let constraints = &self.there.model.signature.constraints;
        (0..constraints.len()).filter(|&id| constraints[id].chain.is_empty())
    }

    /// The copies of `state` that `keep` accepts, or else `state`. It gives the variables that were split too.
    fn split(
        &self,
        state: &State,
        over: &[VarId],
        keep: impl Fn(&State) -> bool,
    ) -> (Vec<State>, Vec<VarId>) {
        let open: Vec<_> = over
            .iter()
            .copied()
            .filter(|&var| self.is_uncertain(var) && state[var.index()] == Cell::None)
            .collect();
        let mut copies = vec![state.clone()];
        for var in &open {
            copies = copies
                .iter()
                .flat_map(|copy| {
                    self.there
                        .values(*var)
                        .into_iter()
                        .map(|value| with(copy, *var, Cell::Value(value)))
                })
                .collect();
        }
        copies.retain(|copy| self.there.fits(copy) && keep(copy));
        if copies.is_empty() { (vec![state.clone()], Vec::new()) } else { (copies, open) }
    }

    fn allows(&self, before: &Possibility, start: &State) -> bool {
        self.in_force
            .actions
            .iter()
            .all(|step| self.there.allows(self.observer, step, &before.pictures, start))
    }

    /// Step 1. Each possibility that is left, with the values that its step starts from.
    fn ruled_out_by_action<'p>(&self, all: &'p [Possibility]) -> Vec<(&'p Possibility, State)> {
        let blank = || self.there.model.signature.ids().map(|_| Cell::None).collect();
        let starts = all
            .iter()
            .map(|before| (before, before.pictures.last().cloned().unwrap_or_else(blank)));
        let allowing: Vec<_> =
            starts.clone().filter(|(before, start)| self.allows(before, start)).collect();
        if !allowing.is_empty() {
            return allowing;
        }
        let revised = |(before, start): (&'p Possibility, State)| {
            let grounds =
                grounds(&start, &self.unobserved_before, |state| self.allows(before, state));
            let start = grounds.iter().fold(start, |start, &var| with(&start, var, Cell::None));
            self.split(&start, &grounds, |copy| self.allows(before, copy))
                .0
                .into_iter()
                .map(move |copy| (before, copy))
        };
        starts.flat_map(revised).collect()
    }

    /// The variables that are missed in `picture`, and those that are seen where they seem out of sight.
    fn sight_surprises(&self, picture: &State) -> BTreeSet<VarId> {
        let is = |truth| {
            move |var: &&VarId| self.there.visibility(self.observer, **var, picture, false) == truth
        };
        self.unseen
            .iter()
            .filter(is(Truth::True))
            .chain(self.seen.iter().filter(is(Truth::False)))
            .copied()
            .collect()
    }

    /// Step 2.
    fn perceive<'p>(&self, before: &'p Possibility, start: State) -> Tried<'p> {
        let mut after = self.there.expected(self.observer, before, &start, &self.in_force);
        let expected = after.last().clone();
        let told = self.there.told(&before.pictures, &start, &expected);
        let news = [&self.taken_in[..], &told, &self.observed].concat();
        for &(var, cell) in &news {
            after.last()[var.index()] = cell;
        }
        after.record(news.iter().map(|news| news.0));
        let picture = after.last();
        let differs = |var: &VarId| {
            let tolerance =
                if let Range::Real { tolerance, .. } = *self.there.model.signature.range(*var) {
                    tolerance
                } else {
                    DEFAULT_TOLERANCE
                };
            expected[var.index()]
                .value()
                .zip(picture[var.index()].value())
                .is_some_and(|(a, b)| (a - b).abs() >= tolerance)
        };
        let surprises = news
            .iter()
            .map(|news| news.0)
            .filter(differs)
            .chain(self.sight_surprises(picture))
            .collect();
        Tried { before, start, after, surprises }
    }

    /// Step 3.
    fn hidden_causes<'p>(&self, original: &Tried<'p>) -> Vec<Tried<'p>> {
        let variables = self
            .unobserved_before
            .iter()
            .filter(|var| self.is_uncertain(**var) && !original.surprises.contains(var));
        let starts = variables.flat_map(|&var| {
            self.there
                .values(var)
                .into_iter()
                .map(move |value| with(&original.start, var, Cell::Value(value)))
        });
        let tries = starts
            .filter(|start| self.there.fits(start) && self.allows(original.before, start))
            .map(|start| self.perceive(original.before, start));
        tries.filter(|tried| is_fewer(&tried.surprises, &original.surprises)).collect()
    }

    /// Steps 5 and 6.
    fn drop_and_split(&self, mut own: Possibility) -> Vec<Possibility> {
        let (picture, among): (_, Vec<_>) = (
            own.last(),
            self.unseen.iter().copied().filter(|&var| self.is_uncertain(var)).collect(),
        );
        let of = |test: &dyn Fn(&State) -> Truth| {
            if test(picture) == Truth::False {
                grounds(picture, &among, |state| test(state) != Truth::False)
            } else {
                Vec::new()
            }
        };
        let mut dropped: Vec<_> =
            self.wheres().flat_map(|id| of(&|state| self.constraint(id, state))).collect();
        dropped.extend(
            self.seen.iter().flat_map(|&var| {
                of(&|state| self.there.visibility(self.observer, var, state, false))
            }),
        );
        for var in &dropped {
            picture[var.index()] = Cell::None;
        }
        dropped.extend(self.there.drop_missed(self.observer, &self.unseen, picture));
        let picture = picture.clone();
        own.record(dropped);

        let known = self.sight_surprises(&picture);
        let has_become_false = |id: usize, copy: &State| {
            self.constraint(id, copy) == Truth::False
                && self.constraint(id, &picture) != Truth::False
        };
        let keep = |copy: &State| {
            self.sight_surprises(copy).is_subset(&known)
                && !self.priors.iter().any(|&id| has_become_false(id, copy))
        };
        let (copies, split) = self.split(&picture, &self.unseen, keep);
        let possibility = |copy| {
            let mut one = own.clone();
            *one.last() = copy;
            one.record(split.iter().copied());
            one
        };
        copies.into_iter().map(possibility).collect()
    }
}

pub(super) fn with(state: &State, var: VarId, cell: Cell) -> State {
    let mut changed = state.clone();
    changed[var.index()] = cell;
    changed
}

fn is_fewer(some: &BTreeSet<VarId>, others: &BTreeSet<VarId>) -> bool {
    some.len() < others.len() && some.is_subset(others)
}
