//! Ground actions of a task that was read at run time.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::model::{Model, Slots};

/// A ground action of a task that was read at run time. Another task refuses it.
#[derive(Clone)]
pub struct GroundAction {
    pub(super) model: Arc<Model>,
    pub(super) schema: usize,
    pub(super) slots: Slots,
}

impl GroundAction {
    /// The name of the action's schema, such as `share`.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.model.actions[self.schema].name
    }

    /// The names of its arguments.
    pub fn arguments(&self) -> impl Iterator<Item = &str> {
        let bound = &self.slots[..self.model.actions[self.schema].parameters.len()];
        bound.iter().map(|&object| &*self.model.signature.symbols[usize::from(object)])
    }
}

impl PartialEq for GroundAction {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name() && self.arguments().eq(other.arguments())
    }
}

impl Eq for GroundAction {}

impl Hash for GroundAction {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
        self.arguments().for_each(|argument| argument.hash(state));
    }
}

impl fmt::Display for GroundAction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        self.arguments().try_for_each(|argument| write!(f, " {argument}"))
    }
}

impl fmt::Debug for GroundAction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({self})")
    }
}
