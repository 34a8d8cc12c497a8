//! The sections that say what happens, what is seen and how things start.

mod actions;
mod inferences;
mod init;
mod metric;
mod missing;
mod observability;
mod open_facts;
mod priors;
mod rules;
mod sensing;
mod signs;
mod substitution;
mod visibility;
mod wants;
mod witnesses;

pub(crate) use self::visibility::skeleton;
