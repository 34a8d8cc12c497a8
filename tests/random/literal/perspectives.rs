//! Observations, and the perspectives of `pjp` and `jp`.

use pjp::{Observation, Semantics, Time, Truth};
use pjp_runtime::{Prediction, Stance, SymbolId, VarId};
use pjp_syntax::model::Visibility;

use super::{Cell, Literal, Sequence, State, alike, object};

/// More perspectives than this, and a `common` operator is given up on.
const CLOSURE_LIMIT: usize = 60;

/// A perspective that a `common` operator reaches, with the set of each member in it.
pub(super) struct Reached<'a> {
    pub there: Literal<'a>,
    pub sequence: Sequence,
    pub sets: Vec<Vec<usize>>,
}

impl<'a> Literal<'a> {
    /// The visibility condition of `var` for `observer` on one state. `last` says whether that
    /// state is the last of its sequence.
    pub(super) fn visibility(
        self,
        observer: &[SymbolId],
        var: VarId,
        state: &State,
        last: bool,
    ) -> Truth {
        let signature = &self.model.signature;
        let clauses =
            match &self.model.visibility[signature.variables[var.index()].function.index()] {
                _ if last && self.unassigned.contains(&var) => return Truth::False,
                Visibility::Clauses(clauses) => clauses,
                other => return (*other == Visibility::Public).into(),
            };
        let (mut truth, alone) = (Truth::False, vec![state.clone()]);
        for (&agent, clause) in
            observer.iter().flat_map(|agent| clauses.iter().map(move |c| (agent, c)))
        {
            let slots = [&[agent], &signature.arguments(var)[..]].concat();
            if clause.requires.iter().all(|&(a, b)| object(a, &slots) == object(b, &slots)) {
                truth = truth.max(Self { revised: None, ..self }.truth(
                    &clause.condition,
                    &slots,
                    &alone,
                ));
            }
        }
        truth
    }

    pub fn observes(
        self,
        observer: &[SymbolId],
        var: VarId,
        sequence: &Sequence,
        t: usize,
    ) -> bool {
        self.visibility(observer, var, &sequence[t], t + 1 == sequence.len()) == Truth::True
    }

    fn would_observe(
        self,
        observer: &[SymbolId],
        var: VarId,
        sequence: &Sequence,
        t: usize,
        value: f64,
    ) -> bool {
        let mut state = sequence[t].clone();
        state[var.index()] = Cell::Value(value);
        self.visibility(observer, var, &state, t + 1 == sequence.len()) == Truth::True
    }

    /// What `observer` makes of a sequence: its possibilities, and how they are evaluated.
    pub fn within(
        self,
        stance: Stance,
        observer: &[SymbolId],
        sequence: &Sequence,
    ) -> (Self, Vec<Sequence>) {
        if stance == Stance::Observation {
            return (self, vec![self.enter(stance, observer, sequence)]);
        }
        let single = observer.iter().all(|other| *other == observer[0]).then_some(observer[0]);
        let own = single.and_then(|agent| self.model.signature.nesting.get(agent.index()));
        let nesting = match self.nesting.min(*own.unwrap_or(&u32::MAX)) {
            0 => {
                return (
                    Self { nesting: 0, ..self },
                    vec![vec![sequence[0].iter().map(|_| Cell::None).collect(); sequence.len()]],
                );
            }
            u32::MAX => u32::MAX,
            allowed => allowed - 1,
        };
        let signature = &self.model.signature;
        let is_nested = signature
            .priors
            .iter()
            .map(|own| &own.chain)
            .chain(signature.constraints.iter().map(|own| &own.chain))
            .any(|chain| chain.len() > 1);
        let chain = match single.filter(|_| is_nested) {
            None => [None; 3],
            agent if agent == self.chain[2] => self.chain,
            agent => [self.chain[1], self.chain[2], agent],
        };
        let there = Self { nesting, chain, ..self };
        if self.semantics == Semantics::Forward {
            (
                there,
                self.possibilities(there, observer, sequence)
                    .iter()
                    .map(|one| one.pictures.clone())
                    .collect(),
            )
        } else {
            (there, vec![self.enter(stance, observer, sequence)])
        }
    }

    /// Each possibility that a `chain` of agents reaches, as the real history of a task that is planned in.
    pub fn as_chain(self, chain: &[SymbolId], history: &Sequence) -> (Self, Vec<Sequence>) {
        let (mut there, mut all) = (self, vec![history.clone()]);
        for &agent in chain {
            let inner: Vec<_> =
                all.iter().map(|outer| there.within(Stance::Belief, &[agent], outer)).collect();
            there = inner[0].0;
            all = inner.into_iter().flat_map(|own| own.1).collect();
        }
        for (state, real) in all.iter_mut().flat_map(|own| own.iter_mut().zip(history)) {
            for var in self.model.signature.ids() {
                if self.model.signature.is_accumulator(var) {
                    state[var.index()] = real[var.index()];
                } else if !self.is_in_range(var, state) {
                    state[var.index()] = Cell::None;
                }
            }
        }
        // Under the paper's semantics the limits on nesting count afresh from the planning agent.
        let there = if self.semantics == Semantics::Forward { there } else { self };
        (Self { is_planning: true, planner: chain.last().copied(), ..there }, all)
    }

    /// `O_i` of a sequence, or its `f_i` under `pjp` or `jp`.
    pub fn enter(self, stance: Stance, observer: &[SymbolId], sequence: &Sequence) -> Sequence {
        let column = |var: VarId| -> Vec<Cell> {
            let seen = |t: usize| {
                if self.observes(observer, var, sequence, t) {
                    sequence[t][var.index()]
                } else {
                    Cell::LeftOut
                }
            };
            match (stance, self.semantics) {
                (Stance::Observation, _) => (0..sequence.len()).map(seen).collect(),
                (_, Semantics::Jp) => (0..sequence.len())
                    .map(|t| self.remembered(observer, var, sequence, t))
                    .collect(),
                _ => self.predicted(observer, var, sequence),
            }
        };
        let columns: Vec<_> = self.model.signature.ids().map(column).collect();
        let state = |t: usize| State {
            cells: columns.iter().map(|column| column[t]).collect(),
            actions: self.witnessed(observer, &sequence[..=t]),
            passed: Vec::new(),
        };
        (0..sequence.len()).map(state).collect()
    }

    /// How `observer` predicts `var`.
    pub(super) fn prediction(&self, observer: &[SymbolId], var: VarId) -> &Prediction {
        let rule = self.model.signature.rule(var);
        let own = |agent: &SymbolId| {
            rule.exceptions.iter().find(|e| e.0.0 == agent.0).map_or(&rule.prediction, |e| &e.1)
        };
        let unanimous = observer.iter().all(|agent| own(agent) == own(&observer[0]));
        if unanimous { own(&observer[0]) } else { &rule.prediction }
    }

    fn predicted(self, observer: &[SymbolId], var: VarId, sequence: &Sequence) -> Vec<Cell> {
        let (prediction, range) = (self.prediction(observer, var), self.model.signature.range(var));

        let in_sight: Vec<_> =
            (0..sequence.len()).map(|t| self.observes(observer, var, sequence, t)).collect();
        let seen = |t: usize| sequence[t][var.index()].value().filter(|_| in_sight[t]);
        let observations: Vec<_> = (0..sequence.len())
            .filter_map(|t| Some(Observation { time: Time(t), value: seen(t)? }))
            .collect();
        let cell = |t: usize| {
            let value = seen(t).or_else(|| {
                Some(prediction.value(&observations, range, Time(t))).filter(|v| !v.is_nan())
            });
            Cell::of(value.filter(|&value| {
                in_sight[t] || !self.would_observe(observer, var, sequence, t, value)
            }))
        };
        (0..sequence.len()).map(cell).collect()
    }

    fn remembered(self, observer: &[SymbolId], var: VarId, sequence: &Sequence, t: usize) -> Cell {
        let Some(l) = (0..=t).rev().find(|&l| self.observes(observer, var, sequence, l)) else {
            return Cell::None;
        };
        let value = |time: usize| sequence[time][var.index()].value();
        let retrieved = (0..=l).rev().find_map(value).or((l + 1..=t).find_map(value));
        Cell::of(
            retrieved.filter(|&e| {
                value(t) == Some(e) || !self.would_observe(observer, var, sequence, t, e)
            }),
        )
    }

    /// `sequence`, and then all that a non-empty chain of the `observers` reaches from it.
    pub(super) fn closure(
        self,
        stance: Stance,
        observers: &[Vec<SymbolId>],
        sequence: &Sequence,
    ) -> Vec<Reached<'a>> {
        let (mut reached, mut done) =
            (vec![Reached { there: self, sequence: sequence.clone(), sets: Vec::new() }], 0);
        while done < reached.len() && !self.gave_up.get() {
            for observer in observers {
                let (there, all) =
                    reached[done].there.within(stance, observer, &reached[done].sequence);
                let mut set = Vec::new();
                for sequence in all {
                    let is_it = |known: &Reached<'_>| {
                        (known.there.nesting, known.there.chain) == (there.nesting, there.chain)
                            && alike(&known.sequence, &sequence)
                    };
                    set.push(
                        1 + reached[1..].iter().position(is_it).unwrap_or_else(|| {
                            reached.push(Reached { there, sequence, sets: Vec::new() });
                            reached.len() - 2
                        }),
                    );
                }
                reached[done].sets.push(set);
            }
            self.gave_up.set(self.gave_up.get() || reached.len() > CLOSURE_LIMIT);
            done += 1;
        }
        reached
    }
}
