//! The belief model that keeps every state, and works beliefs out from those.

mod perspectives;
mod stepper;

pub(crate) use self::perspectives::{At, Cache, Perspectives};
pub(crate) use self::stepper::{Deed, Spare, Stepper};
