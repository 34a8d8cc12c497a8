//! From the words of a step to a ground action.

use super::reader::{Reader, Step, Words};
use crate::diagnostic::{Span, count};
use crate::interpret::GroundAction;

/// The step that FF adds to a plan for a goal with `or` in it.
const FF_GOAL: &str = "reach-goal";

/// One step of a plan file.
pub struct ReadStep {
    /// Its actions. `(and ...)` has any number.
    pub actions: Vec<GroundAction>,
    /// Where it is written.
    pub at: Span,
}

impl Reader<'_> {
    /// The actions of `step`, unless it has an error or is to be skipped.
    pub fn resolve(&mut self, step: &Step) -> Option<ReadStep> {
        let actions: Vec<_> = step.actions.iter().map(|words| self.action(words)).collect();
        Some(ReadStep { actions: actions.into_iter().collect::<Option<_>>()?, at: step.at })
    }

    fn action(&mut self, words: &Words) -> Option<GroundAction> {
        let model = self.task.model();
        let ((name, at), arguments) = words.split_first()?;
        let Some(&schema) = self.schemas.get(self.spelt(name)) else {
            if &**name != FF_GOAL {
                self.diagnostics.unknown(*at, "action", name, self.schemas.keys().copied());
            }
            return None;
        };
        let parameters = &model.actions[schema].parameters;
        if arguments.len() != parameters.len() {
            let takes = count(parameters.len(), "argument");
            self.diagnostics.error(*at, format!("`{name}` takes {takes}, not {}", arguments.len()));
            return None;
        }
        let mut objects = Vec::new();
        for ((word, span), parameter) in arguments.iter().zip(parameters) {
            let members = model.members(parameter.ty);
            match model.scope.symbols.get(self.spelt(word)) {
                Some(object) if members.binary_search(object).is_ok() => objects.push(*object),
                Some(_) => {
                    let expected = &model.types[parameter.ty.index()];
                    self.diagnostics.error(*span, format!("`{word}` is not of type `{expected}`"));
                }
                None => {
                    let names =
                        members.iter().map(|member| &*model.signature.symbols[member.index()]);
                    self.diagnostics.unknown(*span, "object", word, names);
                }
            }
        }
        (objects.len() == parameters.len()).then(|| self.task.action(schema, &objects))
    }
}
