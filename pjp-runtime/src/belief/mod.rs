//! What agents observe and believe, given a history.

mod as_agent;
mod bytes;
mod common;
mod coverage;
mod dropping;
mod graph;
mod graphs;
mod history;
mod index;
mod node;
mod outer;
mod past;
mod perspectives;
mod picture;
mod semantics;
mod sightings;
mod stepper;
mod views;

pub(crate) use self::as_agent::as_agent;
pub(crate) use self::bytes::{NOTHING, Reader, SHORT, WAITING, put, put_count};
pub use self::common::COMMON_LIMIT;
pub(crate) use self::common::Unclosed;
pub(crate) use self::coverage::{Coverage, Findings};
pub(crate) use self::dropping::Unconfirmed;
pub(crate) use self::graph::{Arrival, Branch, Chains, Graph, Shape};
pub(crate) use self::history::History;
pub(crate) use self::index::Variation;
pub(crate) use self::node::Pictures;
pub(crate) use self::outer::{Column, PENDING};
pub(crate) use self::past::Past;
pub(crate) use self::perspectives::{At, Cache, Perspectives};
pub(crate) use self::picture::{Cause, Picture, Scene, Scratch};
pub(crate) use self::semantics::{Properties, Sighting};
pub(crate) use self::stepper::{Spare, Stepper};
pub(crate) use self::views::{Link, ViewId, Views};
