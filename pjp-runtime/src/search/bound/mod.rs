//! A lower bound on the steps left, from projections of the task onto small parts of it.

mod databases;
mod facts;
mod partition;
mod patterns;
mod projection;

pub(crate) use self::databases::Database;
pub(crate) use self::partition::{DEAD, ORDERS};
