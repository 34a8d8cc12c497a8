//! What agents observe and believe, given a history.

mod bytes;
mod chains;
mod common;
mod forward;
mod graph;
mod history;
mod past;
mod semantics;
mod start;
mod timepoint;
mod tree;
mod unanswered;
mod views;
mod walk;

pub(crate) use self::bytes::{NOTHING, Reader, SHORT, WAITING, mix, put, put_count};
pub(crate) use self::chains::{Branch, Chains};
pub use self::common::COMMON_LIMIT;
pub(crate) use self::forward::{Cause, Coverage, Findings, Scene, Scratch, Unconfirmed};
pub(crate) use self::graph::{
    BeliefGraph, Bound, ChainAutomaton, Continuation, Draft, Engine, GraphReader, InitialBeliefs,
    Journal, LEFT_OUT, Moving, Objection, Permutation, PictureId, PictureTable, RealStep, Snapshot,
    TRIES_PER_POSSIBILITY,
};
pub(crate) use self::history::{Cache, Deed, Perspectives, Spare, Stepper};
pub(crate) use self::past::{History, Past, Variation, follow};
pub(crate) use self::semantics::{Column, PENDING, Properties, Sighting};
pub(crate) use self::start::{Outset, Roots, Setting, list_actions};
pub(crate) use self::timepoint::Timepoint;
pub(crate) use self::tree::{Arrival, PictureTree, TreeReader, TreeShape};
pub(crate) use self::unanswered::Unanswered;
pub(crate) use self::views::{Allowance, Nesting, ViewEntry, ViewId, Views};
pub(crate) use self::walk::Walk;
