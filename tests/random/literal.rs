//! The definitions of `docs/semantics.md`, followed word for word.
//!
//! Every perspective is built whole, for every variable and time, each time it is needed. Of the
//! runtime it uses only the tables and the predictors, which `predictors.rs` checks on their own.

use pjp::{Observation, Semantics, Time, Truth};
use pjp_runtime::{Arithmetic, Comparison, Operation, Range, RuleKind, Stance, SymbolId, VarId};
use pjp_syntax::model::{
    Application, Binder, Condition, Formula, GroupKind, Mode, Model, Object, Term, Visibility, Who,
};

/// More perspectives than this, and a `common` operator is given up on.
const CLOSURE_LIMIT: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell {
    Value(f64),
    None,
    /// An observation does not have the variable.
    LeftOut,
}

impl Cell {
    pub fn value(self) -> Option<f64> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }

    fn of(value: Option<f64>) -> Self {
        value.map_or(Self::None, Self::Value)
    }
}

pub type State = Vec<Cell>;
pub type Sequence = Vec<State>;
/// An action schema, by its position, with its arguments.
pub type Step = (usize, Vec<SymbolId>);

#[derive(Clone, Copy)]
pub struct Literal<'a> {
    pub model: &'a Model,
    pub semantics: Semantics,
    /// Set when a `common` operator is given up on.
    pub gave_up: &'a std::cell::Cell<bool>,
    /// The targets of hearsay, which have no value yet at the last time.
    pub unassigned: &'a [VarId],
}

impl Literal<'_> {
    pub fn start(self) -> Sequence {
        vec![self.model.initial.iter().map(|&value| Cell::of(value)).collect()]
    }

    pub fn steps(self) -> Vec<Step> {
        let actions = self.model.actions.iter().enumerate();
        let ground = |(schema, action): (usize, &pjp_syntax::model::Action)| {
            self.bindings(&[], &action.parameters).into_iter().map(move |slots| (schema, slots))
        };
        actions.flat_map(ground).collect()
    }

    pub fn name(self, (schema, arguments): &Step) -> String {
        let arguments =
            arguments.iter().map(|object| &*self.model.signature.symbols[object.index()]);
        [&*self.model.actions[*schema].name]
            .into_iter()
            .chain(arguments)
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// The history after one more step, if the step applies.
    pub fn apply(self, history: &Sequence, (schema, slots): &Step) -> Option<Sequence> {
        let (action, signature) = (&self.model.actions[*schema], &self.model.signature);
        self.holds(&action.precondition, slots, history).then_some(())?;
        let mut firing = Vec::new();
        for effect in &action.effects {
            for slots in self.bindings(slots, &effect.binders) {
                if self.truth(&effect.when, &slots, history) == Truth::True {
                    firing.push((effect, self.variable(&effect.target, &slots), slots));
                }
            }
        }

        let moved: State = signature.ids().map(|var| self.moved(var, history)).collect();
        let mut state = moved.clone();
        for (effect, var, slots) in firing.iter().filter(|(effect, ..)| !effect.hearsay) {
            let value = self.value(&effect.value, slots, &vec![moved.clone()]);
            self.store(&mut state, *var, effect.operation, value);
        }

        let hearsay: Vec<_> = firing.iter().filter(|(effect, ..)| effect.hearsay).collect();
        let unassigned: Vec<VarId> = hearsay.iter().map(|(_, var, _)| *var).collect();
        let mut blanked = state.clone();
        for var in &unassigned {
            blanked[var.index()] = Cell::None;
        }
        let extended = [&history[..], &[blanked]].concat();
        for (effect, var, slots) in hearsay {
            let value =
                Literal { unassigned: &unassigned, ..self }.value(&effect.value, slots, &extended);
            self.store(&mut state, *var, effect.operation, value);
        }

        let in_range = |var: VarId| {
            state[var.index()].value().is_some_and(|v| signature.range(var).contains(v))
        };
        signature.ids().all(in_range).then(|| [&history[..], &[state.clone()]].concat())
    }

    fn moved(self, var: VarId, history: &Sequence) -> Cell {
        let (rule, t) = (self.model.signature.rule(var), history.len() as f64);
        let previous = history[history.len() - 1][var.index()].value();
        let value = match (rule.kind, &rule.coefficients[..]) {
            (RuleKind::Line, [a, b]) => Some(a * t + b),
            (RuleKind::Parabola, [a, b, c]) => Some(a * t * t + b * t + c),
            (RuleKind::Power, [a]) => Some(a.powf(t)),
            (RuleKind::Sine, [a, b, c]) => Some(a * (b * t + c).sin()),
            (RuleKind::Cycle, _) => self.shifted(var, previous, Some(1.0)),
            _ => previous,
        };
        self.stored(var, value)
    }

    fn shifted(self, var: VarId, value: Option<f64>, by: Option<f64>) -> Option<f64> {
        let Range::Symbols(symbols) = self.model.signature.range(var) else {
            return Some(value? + by?);
        };
        let position = symbols.iter().position(|symbol| Some(symbol.0.into()) == value)? as f64;
        Some(symbols[(position + by?.round()).rem_euclid(symbols.len() as f64) as usize].0.into())
    }

    fn stored(self, var: VarId, value: Option<f64>) -> Cell {
        let integer = matches!(self.model.signature.range(var), Range::Integer { .. });
        let round =
            |value: f64| if integer { (value + 1e-9_f64.copysign(value)).round() } else { value };
        Cell::of(value.filter(|value| value.is_finite()).map(round))
    }

    fn store(self, state: &mut State, var: VarId, operation: Operation, value: Option<f64>) {
        let current = state[var.index()].value();
        state[var.index()] = self.stored(
            var,
            match operation {
                Operation::Assign => value,
                Operation::Increase => self.shifted(var, current, value),
                Operation::Decrease => self.shifted(var, current, value.map(|value| -value)),
            },
        );
    }

    /// The visibility condition of `var` for `observer` on one state. `last` says whether that
    /// state is the last of its sequence.
    fn visibility(self, observer: &[SymbolId], var: VarId, state: &State, last: bool) -> Truth {
        let signature = &self.model.signature;
        let clauses =
            match &self.model.visibility[signature.variables[var.index()].function.index()] {
                _ if last && self.unassigned.contains(&var) => return Truth::False,
                Visibility::Clauses(clauses) => clauses,
                other => return (*other == Visibility::Public).into(),
            };
        let mut truth = Truth::False;
        for (&agent, clause) in
            observer.iter().flat_map(|agent| clauses.iter().map(move |c| (agent, c)))
        {
            let slots = [&[agent], &signature.arguments(var)[..]].concat();
            if clause.requires.iter().all(|&(a, b)| object(a, &slots) == object(b, &slots)) {
                truth = truth.max(self.truth(&clause.condition, &slots, &vec![state.clone()]));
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

    /// `O_i` or `f_i` of a sequence.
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
        (0..sequence.len()).map(|t| columns.iter().map(|column| column[t]).collect()).collect()
    }

    fn predicted(self, observer: &[SymbolId], var: VarId, sequence: &Sequence) -> Vec<Cell> {
        let (rule, range) = (self.model.signature.rule(var), self.model.signature.range(var));
        let own = |agent: &SymbolId| {
            rule.exceptions.iter().find(|e| e.0.0 == agent.0).map_or(&rule.prediction, |e| &e.1)
        };
        let unanimous = observer.iter().all(|agent| own(agent) == own(&observer[0]));
        let prediction = if unanimous { own(&observer[0]) } else { &rule.prediction };

        let seen = |t: usize| {
            sequence[t][var.index()].value().filter(|_| self.observes(observer, var, sequence, t))
        };
        let observations: Vec<_> = (0..sequence.len())
            .filter_map(|t| Some(Observation { time: Time(t), value: seen(t)? }))
            .collect();
        let cell = |t: usize| {
            let value = seen(t)
                .or(Some(prediction.value(&observations, range, Time(t))).filter(|v| !v.is_nan()));
            let unseen = !self.observes(observer, var, sequence, t);
            Cell::of(value.filter(|&value| {
                !(unseen && self.would_observe(observer, var, sequence, t, value))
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
    fn views(
        self,
        stance: Stance,
        who: &Who,
        slots: &[SymbolId],
        sequence: &Sequence,
    ) -> Vec<Sequence> {
        let members: Vec<_> = who.members.iter().map(|&member| object(member, slots)).collect();
        let each = |sequence: &Sequence| {
            members.iter().map(|&m| self.enter(stance, &[m], sequence)).collect::<Vec<_>>()
        };
        let (mut reached, mut open): (Vec<Sequence>, _) = match who.group_kind {
            GroupKind::Pooled => return vec![self.enter(stance, &members, sequence)],
            GroupKind::All => return each(sequence),
            GroupKind::Common => (Vec::new(), each(sequence)),
        };
        while let Some(next) = open.pop().filter(|_| !self.gave_up.get()) {
            if !reached.iter().any(|known| alike(known, &next)) {
                open.extend(each(&next));
                reached.push(next);
                self.gave_up.set(reached.len() > CLOSURE_LIMIT);
            }
        }
        reached
    }

    pub fn holds(self, condition: &Condition, slots: &[SymbolId], sequence: &Sequence) -> bool {
        condition.parts.iter().all(|part| {
            let mut bindings = self.bindings(slots, &part.binders).into_iter();
            bindings.all(|slots| self.truth(&part.formula, &slots, sequence) == Truth::True)
        })
    }

    fn truth(self, formula: &Formula, slots: &[SymbolId], sequence: &Sequence) -> Truth {
        let here = |formula| self.truth(formula, slots, sequence);
        let over = |binder, body| {
            let bindings = self.bindings(slots, std::slice::from_ref(binder));
            bindings.into_iter().map(move |slots| self.truth(body, &slots, sequence))
        };
        match formula {
            Formula::Constant(truth) => *truth,
            Formula::Compare { op, operands, tolerance } => {
                let [a, b] = operands.each_ref().map(|term| self.value(term, slots, sequence));
                compare(*op, a, b, *tolerance)
            }
            Formula::Not(inner) => !here(inner),
            Formula::Unknown(inner) => (here(inner) == Truth::Unknown).into(),
            Formula::And(parts) => parts.iter().map(here).fold(Truth::True, Truth::min),
            Formula::Or(parts) => parts.iter().map(here).fold(Truth::False, Truth::max),
            Formula::ForAll(binder, body) => over(binder, body).fold(Truth::True, Truth::min),
            Formula::Exists(binder, body) => over(binder, body).fold(Truth::False, Truth::max),
            Formula::Modal(mode, who, inner) => {
                let stance =
                    if *mode == Mode::Believes { Stance::Belief } else { Stance::Observation };
                let views = self.views(stance, who, slots, sequence);
                let mut inside = views.iter().map(|view| self.truth(inner, slots, view));
                match (mode, (*mode != Mode::Believes).then(|| here(inner))) {
                    (_, None) => inside.fold(Truth::True, Truth::min),
                    (_, Some(Truth::Unknown)) => Truth::Unknown,
                    (Mode::Sees, _) => inside.all(|truth| truth != Truth::Unknown).into(),
                    (_, Some(truth)) => {
                        truth.min(inside.all(|truth| truth != Truth::Unknown).into())
                    }
                }
            }
            Formula::SeesVariable(who, variable) => {
                self.sees(who, self.variable(variable, slots), slots, sequence)
            }
        }
    }

    fn sees(self, who: &Who, var: VarId, slots: &[SymbolId], sequence: &Sequence) -> Truth {
        let members: Vec<_> = who.members.iter().map(|&member| object(member, slots)).collect();
        let cell = |sequence: &Sequence| sequence[sequence.len() - 1][var.index()];
        let sees = |observer: &[SymbolId]| match cell(sequence) {
            Cell::LeftOut => Truth::Unknown,
            _ => self.visibility(observer, var, &sequence[sequence.len() - 1], true),
        };
        let all = members.chunks(1).map(sees).fold(Truth::True, Truth::min);
        match who.group_kind {
            GroupKind::Pooled => sees(&members),
            GroupKind::Common if all == Truth::True => self
                .views(Stance::Observation, who, slots, sequence)
                .iter()
                .all(|view| cell(view) != Cell::LeftOut)
                .into(),
            _ => all,
        }
    }

    pub fn value(self, term: &Term, slots: &[SymbolId], sequence: &Sequence) -> Option<f64> {
        match term {
            Term::None | Term::Hole(_) | Term::Call(..) => None,
            Term::Number(number) => Some(*number),
            Term::Symbol(symbol) => Some(object(*symbol, slots).0.into()),
            Term::Variable(variable) => {
                sequence[sequence.len() - 1][self.variable(variable, slots).index()].value()
            }
            Term::Calculate(op, operands) => {
                let values = operands.iter().map(|operand| self.value(operand, slots, sequence));
                values
                    .reduce(|a, b| Some(calculate(*op, a?, b?)).filter(|value| value.is_finite()))?
            }
            Term::Abs(inner) => self.value(inner, slots, sequence).map(f64::abs),
            Term::Sum(binder, inner) => self
                .bindings(slots, std::slice::from_ref(binder))
                .iter()
                .map(|slots| self.value(inner, slots, sequence))
                .sum(),
            Term::Select(formula, values) => values[self.truth(formula, slots, sequence) as usize],
            Term::Within(stance, members, inner) => {
                let members: Vec<_> = members.iter().map(|&member| object(member, slots)).collect();
                self.value(inner, slots, &self.enter(*stance, &members, sequence))
            }
        }
    }

    fn variable(self, application: &Application, slots: &[SymbolId]) -> VarId {
        let arguments = application.arguments.iter().map(|&argument| object(argument, slots));
        self.model.signature.variable(application.function, arguments).expect("checked types")
    }

    /// `slots` extended in every way by values for `binders`.
    fn bindings(self, slots: &[SymbolId], binders: &[Binder]) -> Vec<Vec<SymbolId>> {
        binders.iter().fold(vec![slots.to_vec()], |all, binder| {
            let members = self.model.members(binder.ty);
            all.iter()
                .flat_map(|slots| {
                    members.iter().map(move |&m| [&slots[..binder.slot], &[m]].concat())
                })
                .collect()
        })
    }
}

fn object(object: Object, slots: &[SymbolId]) -> SymbolId {
    match object {
        Object::Named(symbol) => symbol,
        Object::Bound { slot, .. } => slots[slot],
        Object::Hole { .. } => unreachable!("files have no Rust values"),
    }
}

fn calculate(op: Arithmetic, a: f64, b: f64) -> f64 {
    match op {
        Arithmetic::Add | Arithmetic::AddExactly => a + b,
        Arithmetic::Subtract | Arithmetic::SubtractExactly => a - b,
        Arithmetic::Multiply | Arithmetic::MultiplyExactly => a * b,
        Arithmetic::Divide => a / b,
        Arithmetic::Min => a.min(b),
        Arithmetic::Max => a.max(b),
    }
}

fn compare(op: Comparison, a: Option<f64>, b: Option<f64>, tolerance: f64) -> Truth {
    let equal = a.zip(b).map_or(a == b, |(a, b)| (a - b).abs() < tolerance);
    Truth::from(match op {
        Comparison::Same => equal,
        Comparison::Different => !equal,
        _ if a.is_none() || b.is_none() => return Truth::Unknown,
        Comparison::Equal => equal,
        Comparison::NotEqual => !equal,
        Comparison::Less => a < b && !equal,
        Comparison::LessOrEqual => a < b || equal,
        Comparison::Greater => a > b && !equal,
        Comparison::GreaterOrEqual => a > b || equal,
    })
}

/// Whether two sequences are the same up to float error.
pub fn alike(a: &Sequence, b: &Sequence) -> bool {
    let close = |(a, b): (&Cell, &Cell)| match (a, b) {
        (Cell::Value(a), Cell::Value(b)) => (a - b).abs() <= 1e-9 * a.abs().max(1.0),
        _ => a == b,
    };
    a.iter().flatten().zip(b.iter().flatten()).all(close)
}
