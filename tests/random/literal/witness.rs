//! Witnessing an action: taking the step in one's head.

use pjp::Truth;
use pjp_runtime::{Operation, SymbolId, VarId};

use super::step::Firing;
use super::{Cell, Literal, Sequence, State, Step, object};

impl Literal<'_> {
    /// The greatest of the `witnesses` conditions of `observer` for `step`, on one state.
    fn witnesses(self, observer: &[SymbolId], (schema, arguments): &Step, state: &State) -> Truth {
        let (mut truth, alone) = (Truth::False, vec![state.clone()]);
        for (&agent, clause) in observer.iter().flat_map(|agent| {
            self.model.actions[*schema].witnesses.iter().map(move |clause| (agent, clause))
        }) {
            let slots = [&[agent], &arguments[..]].concat();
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

    /// Those of the last actions of `sequence` that `observer` witnesses.
    pub(super) fn witnessed(self, observer: &[SymbolId], sequence: &[State]) -> Vec<Step> {
        let [.., before, last] = sequence else { return Vec::new() };
        let is_witnessed = |step: &&Step| self.witnesses(observer, step, before) == Truth::True;
        last.actions.iter().filter(is_witnessed).cloned().collect()
    }

    /// Whether a witness with these `pictures` allows `step`, if the last had the values `start`.
    pub(super) fn allows(
        self,
        observer: &[SymbolId],
        step: &Step,
        pictures: &Sequence,
        start: &State,
    ) -> bool {
        let written = self.model.signature.actions[step.0].written_parts;
        let parts = self.model.actions[step.0]
            .precondition
            .parts
            .iter()
            .filter(|part| part.number < written);
        let before = Literal { unassigned: &[], revised: Some(start), ..self };
        self.witnesses(observer, step, start) != Truth::False
            && before.least(parts, &step.1, pictures) != Truth::False
    }

    /// Runs the effects of the `actions` on `picture`, and gives what they wrote.
    pub(super) fn take_step(
        self,
        actions: &[Step],
        pictures: &Sequence,
        start: &State,
        picture: &mut State,
    ) -> Vec<VarId> {
        let (before, waiting) =
            (Literal { unassigned: &[], revised: Some(start), ..self }, self.unassigned);
        let (mut direct, mut hearsay) = (Vec::new(), Vec::new());
        let effects = actions.iter().flat_map(|(schema, slots)| {
            self.model.actions[*schema].effects.iter().map(move |effect| (effect, slots))
        });
        let mut effects: Vec<_> = effects.collect();
        effects.sort_by_key(|(effect, _)| !effect.deletes);
        for (effect, slots) in effects {
            for slots in self.bindings(slots, &effect.binders) {
                let var = self.variable(&effect.target, &slots);
                if waiting.contains(&var) || (effect.hearsay && !waiting.is_empty()) {
                    continue;
                }
                match before.truth(&effect.when, &slots, pictures) {
                    Truth::False => {}
                    truth => if effect.hearsay { &mut hearsay } else { &mut direct }
                        .push(((effect, var, slots), truth)),
                }
            }
        }
        let mut written = self.write_doubtful(&direct, &vec![picture.clone()], picture);
        let (unassigned, mut blanked): (Vec<_>, _) =
            (hearsay.iter().map(|own| own.0.1).collect(), picture.clone());
        for var in &unassigned {
            blanked[var.index()] = Cell::None;
        }
        written.extend(Literal { unassigned: &unassigned, ..self }.write_doubtful(
            &hearsay,
            &[&pictures[..], &[blanked]].concat(),
            picture,
        ));
        written
    }

    /// Stores each effect, with its value on `read`. One that may not have happened makes its target none,
    /// unless it would change nothing.
    fn write_doubtful(
        self,
        effects: &[(Firing<'_>, Truth)],
        read: &Sequence,
        picture: &mut State,
    ) -> Vec<VarId> {
        let (mut scaled, mut written) = (read[read.len() - 1].clone(), Vec::new());
        for ((effect, var, slots), truth) in effects {
            let (value, current) = (self.value(&effect.value, slots, read), picture[var.index()]);
            let mut scale = |by: fn(f64, f64) -> f64| {
                let value = value.filter(|&value| truth.is_true() || value == 1.0);
                scaled[var.index()] =
                    Cell::of(scaled[var.index()].value().zip(value).map(|(a, b)| by(a, b)));
                scaled[var.index()].value()
            };
            let result = match effect.operation {
                Operation::Assign | Operation::Unlocated => value,
                Operation::Increase => self.shifted(*var, current.value(), value),
                Operation::Decrease => {
                    self.shifted(*var, current.value(), value.map(|value| -value))
                }
                Operation::ScaleUp => scale(|a, b| a * b),
                Operation::ScaleDown => scale(|a, b| a / b),
            };
            let result = self.stored(*var, result);
            if truth.is_true() || result != current {
                picture[var.index()] = if truth.is_true() { result } else { Cell::None };
                written.push(*var);
            }
        }
        written
    }
}

/// The grounds of a test that fails on `state`, `among` some variables.
pub(super) fn grounds(
    state: &State,
    among: &[VarId],
    passes: impl Fn(&State) -> bool,
) -> Vec<VarId> {
    let passes_without = |is_none: &dyn Fn(VarId) -> bool| {
        let mut changed = state.clone();
        among.iter().filter(|var| is_none(**var)).for_each(|var| changed[var.index()] = Cell::None);
        passes(&changed)
    };
    let alone: Vec<_> =
        among.iter().copied().filter(|&var| passes_without(&|other| other == var)).collect();
    if alone.is_empty() && passes_without(&|_| true) {
        among.iter().copied().filter(|&var| !passes_without(&|other| other != var)).collect()
    } else {
        alone
    }
}
