//! Observations, and the perspectives of `pjp` and `jp`.

use pjp::{Observation, Semantics, Time, Truth};
use pjp_runtime::{Prediction, Stance, SymbolId, VarId};
use pjp_syntax::model::{GroupKind, Visibility, Who};

use super::{Cell, Literal, Sequence, State, alike, object};

/// More perspectives than this, and a `common` operator is given up on.
const CLOSURE_LIMIT: usize = 60;

impl Literal<'_> {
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
                truth = truth.max(self.truth(&clause.condition, &slots, &alone));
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

    /// What `observer` makes of a sequence, and what the limits on nesting allow from there.
    pub fn within(
        self,
        stance: Stance,
        observer: &[SymbolId],
        sequence: &Sequence,
    ) -> (Self, Sequence) {
        if stance == Stance::Observation {
            return (self, self.enter(stance, observer, sequence));
        }
        let own = match observer {
            [first, rest @ ..] if rest.iter().all(|other| other == first) => {
                self.model.signature.nesting.get(first.index())
            }
            _ => None,
        };
        match self.nesting.min(*own.unwrap_or(&u32::MAX)) {
            0 => (
                Self { nesting: 0, ..self },
                vec![vec![Cell::None; sequence[0].len()]; sequence.len()],
            ),
            u32::MAX => (self, self.enter(stance, observer, sequence)),
            allowed => {
                (Self { nesting: allowed - 1, ..self }, self.enter(stance, observer, sequence))
            }
        }
    }

    /// An agent's perspective, as the real history of a task that it plans in.
    pub fn as_agent(self, agent: SymbolId, history: &Sequence) -> Sequence {
        let mut own = self.enter(Stance::Belief, &[agent], history);
        for (state, real) in own.iter_mut().zip(history) {
            for var in self.model.signature.ids() {
                if self.model.signature.is_accumulator(var) {
                    state[var.index()] = real[var.index()];
                } else if !self.is_in_range(var, state) {
                    state[var.index()] = Cell::None;
                }
            }
        }
        own
    }

    /// `O_i` or `f_i` of a sequence.
    pub fn enter(self, stance: Stance, observer: &[SymbolId], sequence: &Sequence) -> Sequence {
        if (stance, self.semantics) == (Stance::Belief, Semantics::Forward) {
            return self.pictures(observer, sequence);
        }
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
        (0..sequence.len()).map(|t| columns.iter().map(|column| column[t]).collect()).collect()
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

    /// The perspectives or observations that a subject stands for.
    pub(super) fn views(
        self,
        stance: Stance,
        who: &Who,
        slots: &[SymbolId],
        sequence: &Sequence,
    ) -> Vec<(Self, Sequence)> {
        let members: Vec<_> = who.members.iter().map(|&member| object(member, slots)).collect();
        let each = |from: Self, sequence: &Sequence| {
            members.iter().map(|&m| from.within(stance, &[m], sequence)).collect::<Vec<_>>()
        };
        let (mut reached, mut open): (Vec<(Self, Sequence)>, _) = match who.group_kind {
            GroupKind::Pooled => return vec![self.within(stance, &members, sequence)],
            GroupKind::All => return each(self, sequence),
            GroupKind::Common => (Vec::new(), each(self, sequence)),
        };
        while let Some(next) = open.pop().filter(|_| !self.gave_up.get()) {
            if !reached
                .iter()
                .any(|known| known.0.nesting == next.0.nesting && alike(&known.1, &next.1))
            {
                open.extend(each(next.0, &next.1));
                reached.push(next);
                self.gave_up.set(reached.len() > CLOSURE_LIMIT);
            }
        }
        reached
    }
}
