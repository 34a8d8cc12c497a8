//! What the search may leave out without losing a shortest plan.
//!
//! The domain's code is run once on a recorder, and the analyses read the resulting circuit. So
//! they serve both back ends, and goals and states that are only known at run time. A variable is constant
//! there if nothing writes it, and the history and all starts agree on it. A user's function may depend on
//! all its arguments.
//!
//! Each file argues why its reduction is exact.

mod circuit;
mod conclusions;
mod leaves;
mod obstacle;
mod preconditions;
mod relevance;
mod subgoals;
mod summaries;
mod usage;

pub(crate) use self::circuit::{
    Beliefs, Bits, Circuit, Gate, Ground, GroundAction, GroundEffect, Inputs, Op, Operator,
    Passing, Recordable, Recorded, Recorder, Task, Test, Variability, Visibility, Wire, Writers,
    sort_effects, sorted,
};
pub(crate) use self::conclusions::{Analysis, Move};
pub(crate) use self::leaves::Leaf;
pub(crate) use self::obstacle::obstacle;
pub(crate) use self::preconditions::PreconditionIndex;
pub(crate) use self::relevance::{Demands, Need, Objective, Relevance};
pub(crate) use self::subgoals::Subgoals;
pub(crate) use self::summaries::{
    Assignment, BeliefKey, Cases, Check, Condition, EffectTable, Place, ReaderSet, RowTerm, Source,
    Summaries, Summary, Tracker, Trail, Unknown,
};
