//! The actions of one step, by numbers that mean the same in every step.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::caches::{InForce, ListId};
use super::engine::Engine;
use super::step::GraphStep;
use crate::code::Action;

/// The actions of one step that can reach a mind. The number of an action is that of the list of its words.
pub(super) struct NumberedActions {
    /// For each action of the step its number, or 0 if it reaches no mind.
    numbers: SmallVec<[ListId; 4]>,
    /// What is in force in the real world.
    pub real: InForce,
    /// Whether one of them has an effect in a mind.
    pub tell: bool,
}

impl NumberedActions {
    /// The position in the step of the action with this `number`.
    #[inline]
    pub fn position(&self, number: ListId) -> usize {
        self.numbers
            .iter()
            .position(|&own| own == number)
            .expect("only the step's actions are in force")
    }

    /// The action of `step` with this `number`.
    #[inline]
    pub fn get<'a>(&self, step: GraphStep<'a>, number: ListId) -> &'a Action {
        step.actions[self.position(number)]
    }

    /// The actions of `step` with these `numbers`.
    #[inline]
    pub fn select<'a>(&self, step: GraphStep<'a>, numbers: &[ListId]) -> Cow<'a, [&'a Action]> {
        match *numbers {
            [only] => Cow::Borrowed(std::slice::from_ref(&step.actions[self.position(only)])),
            _ => numbers.iter().map(|&number| self.get(step, number)).collect(),
        }
    }
}

impl Engine {
    #[inline]
    pub(super) fn number_actions(&mut self, step: GraphStep<'_>) -> NumberedActions {
        let (mut numbers, mut tell) = (SmallVec::<[_; 4]>::new(), false);
        for &action in step.actions {
            let schema = step.world.schema(action);
            self.words.clear();
            if schema.reaches_minds() {
                step.world.code.encode(action, &mut self.words);
            }
            numbers.push(if self.words.is_empty() {
                0
            } else {
                self.caches.lists.intern(&self.words)
            });
            tell |= schema.tells();
        }
        let actions = self.list_of(numbers.iter().copied().filter(|&number| number != 0));
        NumberedActions { numbers, real: InForce { actions, messages: 0 }, tell }
    }
}
