//! Keeping the summaries of a frame up to date.

mod cases;
mod lists;
mod tracking;

pub(crate) use self::tracking::Tracking;
