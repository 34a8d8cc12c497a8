//! What agents observe and believe, given a history.

mod bytes;
mod chains;
mod choice;
mod common;
mod foresight;
mod forward;
mod graph;
mod history;
mod model;
mod past;
mod planned;
mod run_step;
mod semantics;
mod start;
#[cfg(test)]
mod tests;
mod timepoint;
mod tree;
mod unanswered;
mod views;
mod walk;

pub(crate) use self::bytes::{NOTHING, PENDING, Reader, SHORT, WAITING, mix, put, put_count};
pub(crate) use self::chains::{Branch, Chains};
pub(crate) use self::choice::Choice;
pub use self::common::COMMON_LIMIT;
pub(crate) use self::forward::{Cause, Coverage, Findings, Picture};
pub(crate) use self::graph::{
    BeliefGraph, Branching, ChainAutomaton, Chance, Costing, Engine, Forest, ForestModel,
    GraphModel, GraphSituation, GraphStep, ImportedMinds, InitialBeliefs, Interner, Journal,
    LEFT_OUT, MindId, Missing, Motivation, Objection, Occasion, Outcomes, Permutation, PictureId,
    PictureTable, Possibilities, Refused, SetId, SharedBeliefs, SituationId, Situations, Snapshot,
    TRIES_PER_POSSIBILITY, table_bytes,
};
pub(crate) use self::history::{Cache, HistoryModel, Perspectives, TrailKey};
pub(crate) use self::model::{Applied, BeliefModel, Encoded, StepInput};
pub(crate) use self::past::{Earlier, History, Locked, Past, Variation};
pub(crate) use self::planned::planning_world;
pub(crate) use self::run_step::{RunStep, StepBuffers};
pub(crate) use self::semantics::{Column, Properties, Sighting, Unconfirmed};
pub(crate) use self::start::{Planner, Roots, Start, StartSituation};
pub(crate) use self::timepoint::Timepoint;
pub(crate) use self::tree::{PictureTree, TreeModel, TreeShape};
pub(crate) use self::unanswered::Unanswered;
pub(crate) use self::views::{Allowance, Nesting, ViewEntry, ViewId, Views};
pub(crate) use self::walk::Walk;
