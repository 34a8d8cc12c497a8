//! Lower bounds on the steps left: from projections of the task onto small parts of it, and from how
//! fast numbers can move.

mod databases;
mod facts;
mod gaps;
mod outcomes;
mod partition;
mod patterns;
mod potential;
mod projection;
mod speakers;
mod states;

pub(crate) use self::databases::{Database, Databases, Scope};
pub(crate) use self::gaps::Gap;
pub(crate) use self::partition::{DEAD, ORDERS};
