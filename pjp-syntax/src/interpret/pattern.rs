//! The first words of some ground actions.

use pjp_runtime::{Error, SymbolId};

use super::action::GroundAction;
use super::task::Task;
use crate::diagnostic::{closest, count};
use crate::spelling::look_up;
use crate::token::fold;

/// An action's schema, and its first arguments where they are named.
pub struct Pattern {
    schema: usize,
    arguments: Vec<Option<SymbolId>>,
}

impl Pattern {
    /// Whether `action` begins so.
    #[must_use]
    pub fn matches(&self, action: &GroundAction) -> bool {
        let mut arguments = self.arguments.iter().zip(action.slots);
        action.schema == self.schema
            && arguments.all(|(named, own)| named.is_none_or(|named| named.0 == u32::from(own)))
    }
}

impl Task {
    #[doc(hidden)]
    pub fn pattern(&self, text: &str) -> Result<Pattern, Error> {
        let (model, folded) = (self.model(), fold(text));
        let refuse =
            |cause: String| Error::name(format!("no action begins with `{text}`: {cause}"));
        let mut words = folded
            .split(|c: char| c.is_whitespace() || "()".contains(c))
            .filter(|word| !word.is_empty());
        let (name, mut names) =
            (words.next().unwrap_or_default(), model.actions.iter().map(|action| &*action.name));
        let meant = closest(name, names.clone())
            .map(|meant| format!("; did you mean `{meant}`?"))
            .unwrap_or_default();
        let schema = names
            .position(|own| own == name)
            .ok_or_else(|| refuse(format!("there is no action `{name}`{meant}")))?;
        let parameters = &model.signature.actions[schema].parameters;
        let argument = |(position, word): (usize, &str)| {
            let &ty = parameters.get(position).ok_or_else(|| {
                refuse(format!("`{name}` takes {}", count(parameters.len(), "argument")))
            })?;
            let object = look_up(&model.scope.symbols, word)
                .filter(|object| model.members(ty).binary_search(object).is_ok());
            if object.is_some() || word.starts_with('?') {
                Ok(object.copied())
            } else {
                Err(refuse(format!("`{word}` is not of type `{}`", model.types[ty.index()])))
            }
        };
        Ok(Pattern {
            schema,
            arguments: words.enumerate().map(argument).collect::<Result<_, _>>()?,
        })
    }
}
