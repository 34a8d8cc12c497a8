//! Why the possibilities at the end of one chain hold what they do of one variable.

use crate::belief::forward::Cause;
use crate::task::{Signature, VarId};

/// What rules a possibility out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Objection {
    /// The possibility does not allow the witnessed action.
    Action,
    /// The possibility expected another value of this variable.
    Unexpected(VarId),
    /// This variable would have been seen in it.
    Missed(VarId),
    /// This variable, which is seen, would be out of sight in it.
    Sighted(VarId),
    /// The constraint with this number is false in it.
    Constraint(usize),
}

impl Objection {
    /// The `:where` formulas of a task.
    pub(super) fn wheres(signature: &Signature) -> Vec<Self> {
        let constraints = signature.constraints.iter().enumerate();
        constraints
            .filter(|own| own.1.chain.is_empty())
            .map(|own| Self::Constraint(own.0))
            .collect()
    }

    /// The variable that surprised the possibility.
    pub(super) fn surprise(self) -> Option<VarId> {
        match self {
            Self::Unexpected(var) | Self::Missed(var) | Self::Sighted(var) => Some(var),
            Self::Action | Self::Constraint(_) => None,
        }
    }
}

/// What one step did to a variable.
pub(crate) struct Journal {
    pub var: VarId,
    /// The decisive cause in each possibility that is left. `None` where the value was only kept.
    pub causes: Vec<Option<Cause>>,
    /// The value in each possibility that was ruled out.
    pub ruled_out: Vec<(f64, Objection)>,
    /// The cause so far in the possibility at hand.
    pub(super) latest: Option<Cause>,
    /// Whether the set at hand is at the end of the chain.
    pub(super) is_open: bool,
}

impl Journal {
    pub fn new(var: VarId) -> Self {
        Self { var, causes: Vec::new(), ruled_out: Vec::new(), latest: None, is_open: false }
    }
}

/// A journal, where one is kept.
#[derive(Default)]
pub(crate) struct Notes(pub Option<Journal>);

impl Notes {
    #[inline]
    pub(super) fn open(&mut self) -> Option<&mut Journal> {
        self.0.as_mut().filter(|journal| journal.is_open)
    }

    #[inline]
    pub(super) fn cause(&mut self, var: VarId, cause: Cause) {
        if let Some(journal) = self.open().filter(|journal| journal.var == var) {
            journal.latest = Some(cause);
        }
    }

    /// Notes that `var` was split. Why it had lost its value says more, where that is known.
    pub(super) fn explain_split(&mut self, var: VarId) {
        if let Some(journal) = self.open().filter(|journal| journal.var == var) {
            journal.latest = journal
                .latest
                .filter(|cause| !matches!(cause, Cause::Passed | Cause::Predicted))
                .or(Some(Cause::Split));
        }
    }

    /// Notes that a possibility goes, given how to read a variable in it.
    #[inline]
    pub(super) fn rule_out(&mut self, value: impl FnOnce(VarId) -> f64, objection: Objection) {
        if let Some(journal) = self.open() {
            journal.ruled_out.push((value(journal.var), objection));
        }
    }

    /// Exchanges the cause in the possibility at hand.
    #[inline]
    pub(super) fn swap(&mut self, cause: Option<Cause>) -> Option<Cause> {
        std::mem::replace(&mut self.open()?.latest, cause)
    }
}
