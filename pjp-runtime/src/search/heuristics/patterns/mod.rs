//! Pattern databases, added up by cost partitioning.
//!
//! A *pattern* is a few variables with few values, and the beliefs that depend on nothing else. The patterns are
//! what each part of the goal reads, their unions over a shared variable, and their extensions by small
//! preconditions.
//!
//! Outside its pattern a projection allows any value, so every real step is one of its edges or stays in place.
//! Its distances are therefore lower bounds, and a state from which it cannot reach the goal is a dead end. A
//! move is left out of a state only if the two have values that never hold together, starting from any symmetric
//! image of the start. Where a table leaves out a part of a state, it has the least distance of all the states
//! that agree on the rest.

mod databases;
mod facts;
mod outcomes;
mod partition;
mod potential;
mod projection;
mod selection;
mod speakers;
mod states;

pub(crate) use self::databases::{Database, Databases, Scope};
pub(crate) use self::partition::{DEAD, ORDERS};
