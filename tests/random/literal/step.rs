//! One step of the real world.

use pjp::Truth;
use pjp_runtime::{Operation, Range, RuleKind, SymbolId, VarId};
use pjp_syntax::model::{Action, Effect};

use super::{Cell, Literal, Sequence, State, Step};

/// A ground effect whose condition holds.
pub(super) type Firing<'a> = (&'a Effect, VarId, Vec<SymbolId>);

/// Which writes take place, given the variable and what it would become.
pub(super) type Filter<'a> = &'a dyn Fn(VarId, Cell) -> bool;
/// What is written through an argument that is none.
const NO_VARIABLE: VarId = VarId(u32::MAX);
pub(super) const ALL: Filter<'static> = &|_, _| true;

impl<'a> Literal<'a> {
    /// The history after one more step, if its action applies.
    pub fn apply(self, history: &Sequence, step: &Step) -> Option<Sequence> {
        self.apply_together(history, std::slice::from_ref(step))
    }

    /// The same for any number of `actions`, which count as one.
    pub fn apply_together(self, history: &Sequence, actions: &[Step]) -> Option<Sequence> {
        let (signature, mut firing) = (&self.model.signature, Vec::new());
        for (schema, slots) in actions {
            let action = &self.model.actions[*schema];
            self.holds(&action.precondition, slots, history).then_some(())?;
            firing.extend(self.firing(action, slots, history));
        }
        firing.sort_by_key(|(effect, ..)| !effect.deletes);
        let (hearsay, direct): (Vec<_>, Vec<_>) =
            firing.into_iter().partition(|(effect, ..)| effect.hearsay);
        let mut state: State = signature.ids().map(|var| self.moved(var, history)).collect();
        state.actions = actions.to_vec();
        self.pass_moment(&mut state);
        // Only a closed form can leave the range. A cycle with no value stays without one.
        let is_moved =
            |&var: &VarId| !matches!(signature.rule(var).kind, RuleKind::Static | RuleKind::Cycle);
        let mut written: Vec<_> = signature.ids().filter(is_moved).collect();
        let by_happenings = &|_, result| !self.is_planning || result != Cell::None;
        written.extend(self.run_processes(history, &mut state, by_happenings));
        written.extend(self.write(&direct, &vec![state.clone()], &mut state, ALL));

        let unassigned: Vec<VarId> = hearsay.iter().map(|(_, var, _)| *var).collect();
        let (before, mut blanked) = (state.clone(), state.clone());
        for var in &unassigned {
            blanked[var.index()] = Cell::None;
        }
        let extended = [&history[..], &[blanked]].concat();
        Literal { unassigned: &unassigned, ..self }.write(&hearsay, &extended, &mut state, ALL);
        // Passing on no belief leaves a variable with no value as it is.
        let stays_none = |&(effect, var, _): &Firing<'_>| {
            effect.operation == Operation::Assign
                && [&before, &state].iter().all(|state| state[var.index()] == Cell::None)
        };
        written.extend(hearsay.iter().filter(|firing| !stays_none(firing)).map(|firing| firing.1));

        written.extend(self.fire_events(&mut state, by_happenings));
        written
            .iter()
            .all(|&var| var != NO_VARIABLE && self.is_in_range(var, &state))
            .then(|| [&history[..], &[state]].concat())
    }

    /// A momentary predicate becomes false, and a momentary function loses its value.
    pub(super) fn pass_moment(self, state: &mut State) {
        let signature = &self.model.signature;
        for var in signature.ids().filter(|&var| signature.function(var).momentary) {
            state[var.index()] = Cell::of((*signature.range(var) == Range::Boolean).then_some(0.0));
        }
    }

    pub(super) fn is_in_range(self, var: VarId, state: &State) -> bool {
        state[var.index()]
            .value()
            .is_some_and(|value| self.model.signature.range(var).contains(value))
    }

    fn firing(self, action: &'a Action, slots: &[SymbolId], history: &Sequence) -> Vec<Firing<'a>> {
        let ground = action.effects.iter().flat_map(|effect| {
            self.bindings(slots, &effect.binders).into_iter().map(move |slots| (effect, slots))
        });
        let firing = ground
            .filter(|(effect, slots)| self.truth(&effect.when, slots, history) == Truth::True);
        firing
            .map(|(effect, slots)| (effect, self.variable(&effect.target, &slots), slots))
            .collect()
    }

    /// The ground events, or else the ground processes.
    fn happenings(self, events: bool) -> Vec<(&'a Action, Vec<SymbolId>)> {
        let schemas = self
            .model
            .happenings
            .iter()
            .zip(&self.model.signature.schemas)
            .filter(|(_, schema)| schema.is_event == events);
        schemas
            .flat_map(|(action, _)| {
                self.bindings(&[], &action.parameters).into_iter().map(move |slots| (action, slots))
            })
            .collect()
    }

    /// Applies to `state` the processes that hold on `history`. Gives what they wrote.
    pub(super) fn run_processes(
        self,
        history: &Sequence,
        state: &mut State,
        filter: Filter<'_>,
    ) -> Vec<VarId> {
        let running = self
            .happenings(false)
            .into_iter()
            .filter(|(process, slots)| self.holds(&process.precondition, slots, history));
        self.write_together(running.collect(), history, state, filter)
    }

    /// Fires events until none is left. Gives what they wrote.
    pub(super) fn fire_events(self, state: &mut State, filter: Filter<'_>) -> Vec<VarId> {
        let (mut waiting, mut written) = (self.happenings(true), Vec::new());
        loop {
            let now = vec![state.clone()];
            let due: Vec<_> = waiting
                .extract_if(.., |(event, slots)| self.holds(&event.precondition, slots, &now))
                .collect();
            if due.is_empty() {
                return written;
            }
            written.extend(self.write_together(due, &now, state, filter));
        }
    }

    /// Of a delete and an add by any of the `happenings`, the add wins.
    fn write_together(
        self,
        happenings: Vec<(&'a Action, Vec<SymbolId>)>,
        read: &Sequence,
        state: &mut State,
        filter: Filter<'_>,
    ) -> Vec<VarId> {
        let mut firing: Vec<_> = happenings
            .into_iter()
            .flat_map(|(action, slots)| self.firing(action, &slots, read))
            .collect();
        firing.sort_by_key(|(effect, var, slots)| {
            *self.model.signature.range(*var) != Range::Boolean
                || self.value(&effect.value, slots, read) != Some(0.0)
        });
        // A write through an argument that is none is one of none that nothing can repair.
        let unlocated =
            firing.extract_if(.., |(effect, ..)| effect.operation == Operation::Unlocated);
        let unlocated =
            (unlocated.count() > 0 && !self.simulating && !self.is_planning).then_some(NO_VARIABLE);
        self.write(&firing, read, state, filter).into_iter().chain(unlocated).collect()
    }

    /// Stores each effect, with its value on `read`. Gives the variables that were written.
    fn write(
        self,
        firing: &[Firing<'_>],
        read: &Sequence,
        state: &mut State,
        filter: Filter<'_>,
    ) -> Vec<VarId> {
        let (mut scaled, mut written) = (read[read.len() - 1].clone(), Vec::new());
        for (effect, var, slots) in firing {
            let (value, current) =
                (self.value(&effect.value, slots, read), state[var.index()].value());
            let mut scale = |by: fn(f64, f64) -> f64| {
                let product = scaled[var.index()].value().zip(value).map(|(a, b)| by(a, b));
                scaled[var.index()] = Cell::of(product);
                product
            };
            let result = self.stored(
                *var,
                match effect.operation {
                    Operation::Assign => value,
                    Operation::Unlocated => None,
                    Operation::Increase => self.shifted(*var, current, value),
                    Operation::Decrease => self.shifted(*var, current, value.map(|value| -value)),
                    Operation::ScaleUp => scale(|a, b| a * b),
                    Operation::ScaleDown => scale(|a, b| a / b),
                },
            );
            if filter(*var, result) {
                state[var.index()] = result;
                written.push(*var);
            }
        }
        written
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

    pub(super) fn shifted(self, var: VarId, value: Option<f64>, by: Option<f64>) -> Option<f64> {
        let Range::Symbols(symbols) = self.model.signature.range(var) else {
            return Some(value? + by?);
        };
        let position = symbols.iter().position(|symbol| Some(symbol.0.into()) == value)? as f64;
        Some(symbols[(position + by?.round()).rem_euclid(symbols.len() as f64) as usize].0.into())
    }

    pub(super) fn stored(self, var: VarId, value: Option<f64>) -> Cell {
        let integer = matches!(self.model.signature.range(var), Range::Integer { .. });
        let round =
            |value: f64| if integer { (value + 1e-9_f64.copysign(value)).round() } else { value };
        Cell::of(value.filter(|value| value.is_finite()).map(round))
    }
}
