//! Effects in a mind: what is in force, what is passed on, and what a hearer takes in.

use pjp::Truth;
use pjp_runtime::{Operation, SymbolId, VarId};
use pjp_syntax::model::MindEffect;

use super::{Cell, Literal, Sequence, State, object};

/// A ground effect in a mind, less the `believes` that it has passed.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Message {
    schema: usize,
    effect: usize,
    slots: Vec<SymbolId>,
    level: usize,
}

impl<'a> Literal<'a> {
    fn effect_of(self, message: &Message) -> &'a MindEffect {
        &self.model.actions[message.schema].mind_effects[message.effect]
    }

    /// The effects of the actions of `state`, and then those that were passed into it.
    fn in_force(self, state: &State) -> Vec<Message> {
        let mut all = Vec::new();
        for &(schema, ref arguments) in &state.actions {
            for (effect, own) in self.model.actions[schema].mind_effects.iter().enumerate() {
                let each = self.bindings(arguments, &own.write.binders).into_iter();
                all.extend(each.map(|slots| Message { schema, effect, slots, level: 0 }));
            }
        }
        [all, state.passed.clone()].concat()
    }

    /// What is passed into the possibilities of `observer` at the end of `outer`.
    pub(super) fn passed(self, observer: &[SymbolId], outer: &[State]) -> Vec<Message> {
        let (last, before) = outer.split_last().expect("a state");
        let (earlier, before) =
            (Literal { unassigned: &[], revised: None, ..self }, before.to_vec());
        let reaches_observer = |message: &Message| {
            self.effect_of(message).levels.get(message.level).is_some_and(|level| {
                level
                    .hearers
                    .iter()
                    .any(|&hearer| observer.contains(&object(hearer, &message.slots)))
                    && earlier.truth(&level.when, &message.slots, &before) == Truth::True
            })
        };
        let passed = self.in_force(last).into_iter().filter(reaches_observer);
        passed.map(|message| Message { level: message.level + 1, ..message }).collect()
    }

    /// What a hearer with these `pictures` takes in. It reads the values `start`, and changes what is `expected`.
    pub(super) fn told(
        self,
        pictures: &Sequence,
        start: &State,
        expected: &State,
    ) -> Vec<(VarId, Cell)> {
        let (hearer, mut told) =
            (Literal { unassigned: &[], revised: Some(start), ..self }, Vec::new());
        let mut mind = expected.clone();
        for message @ Message { slots, level, .. } in &expected.passed {
            let MindEffect { levels, write, forgets } = self.effect_of(message);
            if *level < levels.len() || hearer.truth(&write.when, slots, pictures) != Truth::True {
                continue;
            }
            let (var, value) =
                (self.variable(&write.target, slots), hearer.value(&write.value, slots, pictures));
            let (current, mut changed) = (mind[var.index()].value(), mind.clone());
            let result = match write.operation {
                Operation::Assign | Operation::Unlocated => value,
                Operation::Increase => self.shifted(var, current, value),
                Operation::Decrease => self.shifted(var, current, value.map(|value| -value)),
                Operation::ScaleUp => current.zip(value).map(|(a, b)| a * b),
                Operation::ScaleDown => current.zip(value).map(|(a, b)| a / b),
            };
            changed[var.index()] = self.stored(var, result);
            if *forgets || self.is_in_range(var, &changed) {
                told.push((var, changed[var.index()]));
                mind = changed;
            }
        }
        told
    }
}
