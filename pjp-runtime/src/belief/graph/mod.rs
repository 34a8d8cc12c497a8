//! Beliefs under `forward` where agents witness actions, are told things, hold several possibilities, or expect
//! others to have other priors.
//!
//! They form a [`BeliefGraph`]: pictures, with an edge from each to a set of them for each observer.
//! An [`Engine`] takes a graph one step on. It keeps each picture once, and remembers what became
//! of it, so that a step mostly looks things up.

mod actions;
mod branching;
mod by_link;
mod caches;
mod chance;
mod decision_trees;
mod engine;
mod followed;
mod forest;
mod forest_model;
mod interner;
mod journal;
mod layer;
mod layer_memory;
mod minimise;
mod model;
mod motivation;
mod numbering;
mod perceive;
mod permutation;
mod pictures;
mod reader;
mod root_step;
mod sight;
mod situation_store;
mod situations;
mod snapshot;
mod split;
mod step;
mod structure;
mod telling;
mod update;
mod visibility;
mod witness;
mod witnessed;

pub(crate) use self::branching::{Branching, Costing, Outcomes, Possibilities, Refused};
pub(crate) use self::by_link::table_bytes;
pub(crate) use self::chance::Chance;
pub(crate) use self::engine::Engine;
pub(crate) use self::followed::Followed;
pub(crate) use self::forest::Forest;
pub(crate) use self::forest_model::ForestModel;
pub(crate) use self::interner::Interner;
pub(crate) use self::journal::{Journal, Objection};
pub(crate) use self::model::{GraphModel, GraphSituation, GraphStart};
pub(crate) use self::motivation::{ImportedMinds, MindId, Motivation, Occasion};
pub(crate) use self::numbering::SharedBeliefs;
pub(crate) use self::permutation::Permutation;
pub(crate) use self::pictures::{LEFT_OUT, PictureId, PictureTable};
pub(crate) use self::reader::GraphReader;
pub(crate) use self::root_step::{RootStep, StepSource};
pub(crate) use self::situations::{SituationId, Situations};
pub(crate) use self::snapshot::{InitialBeliefs, Missing, Snapshot};
pub(crate) use self::split::TRIES_PER_POSSIBILITY;
pub(crate) use self::step::GraphStep;
pub(crate) use self::structure::{BeliefGraph, ChainAutomaton, Continuation, SetId};
