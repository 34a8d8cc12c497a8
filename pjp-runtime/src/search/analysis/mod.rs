//! What the search may leave out without losing a shortest plan.
//!
//! The domain's code is run once on a recorder, and the analyses read the resulting circuit. So
//! they serve both back ends, and goals and states that are only known at run time.
//! `docs/search.md` argues why each is exact.

mod checks;
mod circuit;
mod dead_ends;
mod ground;
mod interval;
mod memory;
mod needs;
mod preconditions;
mod recorder;
mod relevance;
mod safety;
mod slice;
mod summaries;
mod symmetry;
mod tables;

pub(crate) use self::checks::{Operand, all_pass};
pub(crate) use self::circuit::{Bits, Op, Wire};
pub(crate) use self::ground::{GroundAction, GroundEffect};
pub(crate) use self::interval::Interval;
pub(crate) use self::needs::Need;
pub(crate) use self::slice::{Memory, Move, Slice};
pub(crate) use self::summaries::{ALWAYS, Place, Summaries, Summary, Tracker};
pub(crate) use self::symmetry::{Block, Orbit};
