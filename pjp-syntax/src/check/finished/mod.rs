//! Checks that need the whole task.

pub(super) mod conflicts;
pub(super) mod grounding;
pub(super) mod idle_wants;
pub(super) mod lints;
