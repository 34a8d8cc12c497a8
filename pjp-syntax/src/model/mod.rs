//! The checked model: a task with every name resolved and every type right.
#![allow(missing_docs, reason = "most variants are the language's own constructs")]

mod address;
mod cost;
mod expression;
mod native;
mod object;
mod survey;
mod task;

pub(crate) use self::address::Slots;
pub(crate) use self::cost::{Cost, total};
pub(crate) use self::survey::Survey;
pub(crate) use self::task::{Derived, DerivedBody, NUMBER, Place, Scope};

#[doc(inline)]
pub use self::expression::*;
#[doc(inline)]
pub use self::object::*;
#[doc(inline)]
pub use self::task::*;

pub use self::native::Native;
