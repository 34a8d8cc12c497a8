//! A task's code behind trait objects, so that the runtime is compiled once for all tasks.
//!
//! A task's functions are generic over a `Logic`. Here they are compiled for a few: one state, a
//! [`View`] of any belief model, and a [`Lister`].

mod actions;
mod domain;
mod formulas;
mod happenings;
mod lister;
mod uses;
mod view;
mod witnessed;
mod write;
mod writes;

pub(crate) use self::actions::{Action, Actions, StepActions, Steps, typed};
pub(crate) use self::domain::{Code, CodeOf, is_true};
pub(crate) use self::formulas::{AnyFormula, AnyTerm, Bound, Precondition};
pub(crate) use self::happenings::{HappeningPass, WriteFilter};
pub(crate) use self::lister::{Lister, Listing};
pub(crate) use self::uses::Uses;
pub(crate) use self::view::{BeliefNode, Closure, Inner, Lookup, Structure, View};
pub(crate) use self::witnessed::Witnessed;
pub(crate) use self::write::Write;
pub(crate) use self::writes::{Heard, Writes};
