//! Pattern databases, added up by cost partitioning.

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
