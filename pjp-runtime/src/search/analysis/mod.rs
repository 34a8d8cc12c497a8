//! What the search may leave out without losing a shortest plan.
//!
//! The domain's code is run once on a recorder, and the analyses read the resulting circuit. So
//! they serve both back ends, and goals and states that are only known at run time.
//! `docs/search.md` argues why each is exact.

mod cases;
mod checks;
mod circuit;
mod code;
mod conclusions;
mod couplings;
mod dead_ends;
mod equivalences;
mod exchange;
mod ground;
mod independence;
mod interchangeable;
mod interval;
mod needs;
mod objective;
mod obstacle;
mod places;
mod preconditions;
mod readers;
mod recorder;
mod relevance;
mod remainder;
mod safety;
mod sights;
mod subgoals;
mod summaries;
mod summarise;
mod symmetry;
mod tables;
#[cfg(test)]
mod tests;
mod unread;
mod usage;

pub(crate) use self::checks::{Check, Condition, Term};
pub(crate) use self::circuit::{Bits, Op, Passing, Wire};
pub(crate) use self::code::{ErasedTask, GroundEffect, Task};
pub(crate) use self::conclusions::{Analysis, Move};
pub(crate) use self::equivalences::Equivalences;
pub(crate) use self::ground::GroundAction;

pub(crate) use self::needs::Need;
pub(crate) use self::objective::Objective;
pub(crate) use self::obstacle::obstacle;
pub(crate) use self::preconditions::PreconditionIndex;
pub(crate) use self::readers::ReaderSet;
pub(crate) use self::relevance::Demands;
pub(crate) use self::remainder::{Remainder, Trail};
pub(crate) use self::subgoals::Subgoals;
pub(crate) use self::summaries::{Cases, Place, Summaries, Summary, Tracker, Unknown};
pub(crate) use self::symmetry::{Block, Entry, Relation};
pub(crate) use self::tables::{Assignment, EffectTable, Source};
pub(crate) use self::unread::Leaf;
