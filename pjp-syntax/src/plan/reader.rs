//! What the readers of all formats share.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashMap;

use crate::diagnostic::{Diagnostics, Span};
use crate::interpret::Task;
use crate::source::Source;
use crate::spelling::Spellings;

/// The name of an action and its arguments, as they are written.
pub(super) type Words = Vec<(Box<str>, Span)>;

/// A step as it is written.
pub(super) struct Step {
    pub actions: Vec<Words>,
    /// The place of its first word.
    pub at: Span,
    pub label: Option<Label>,
}

impl Step {
    /// The step of one action, unless there are no `words`.
    pub fn of(words: Words) -> Option<Self> {
        Some(Self { at: words.first()?.1, actions: vec![words], label: None })
    }
}

/// The number before a step.
#[derive(Clone, Copy)]
pub(super) struct Label {
    pub number: f64,
    /// Whether a colon follows, which makes it a time stamp and not just the number in a list.
    pub is_stamp: bool,
    pub at: Span,
}

pub(super) struct Reader<'a> {
    pub task: &'a Task,
    pub source: &'a Source,
    pub id: usize,
    pub diagnostics: &'a mut Diagnostics,
    /// The position of each action, by its name.
    pub schemas: HashMap<&'a str, usize>,
    /// Set if case can hide a name.
    spellings: Option<Spellings<'a>>,
}

impl<'a> Reader<'a> {
    pub fn new(
        task: &'a Task,
        source: &'a Source,
        id: usize,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        let model = task.model();
        let schemas = model.actions.iter().map(|action| &*action.name).zip(0..).collect();
        let is_ascii = source.text().is_ascii() && model.names().all(str::is_ascii);
        let spellings = (!is_ascii).then(|| Spellings::new(model.names().map(Cow::from)));
        Self { task, source, id, diagnostics, schemas, spellings }
    }

    pub fn span(&self, Range { start, end }: Range<usize>) -> Span {
        Span { source: self.id, start, end }
    }

    /// `word` as the task spells it.
    pub fn spelt<'w>(&'w self, word: &'w str) -> &'w str {
        self.spellings.as_ref().and_then(|spellings| spellings.of(word)).unwrap_or(word)
    }

    /// Whether `word` joins the actions of one step. A task may have an action of that name.
    pub fn is_joining(&self, word: &str) -> bool {
        word == "and" && self.arity(word).is_none()
    }

    /// The number of parameters of the action called `word`, if there is one.
    pub fn arity(&self, word: &str) -> Option<usize> {
        self.schemas
            .get(self.spelt(word))
            .map(|&schema| self.task.model().actions[schema].parameters.len())
    }
}
