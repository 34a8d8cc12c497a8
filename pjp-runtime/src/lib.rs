//! The runtime of the pjp planner: truth, histories, perspectives, predictors, search and
//! validation. It knows no syntax.
//!
//! Depend on `pjp`, which re-exports the stable part. The rest serves the other pjp crates and
//! changes with them.
//!
//! The modules are layers. Each uses only those before it in this list, which
//! `docs/architecture.md` explains: `budget`, `task`, `predict`, `code`, `world`, `transition`,
//! `belief`, `explain`, `motives`, `policy`, `search`, `laws`, `generated`, `api`.

// Without the planner, much of `task` and `budget` has no caller.
#![cfg_attr(not(feature = "planner"), allow(dead_code, unused_imports))]

#[cfg(feature = "planner")]
mod api;
#[cfg(feature = "planner")]
mod belief;
pub mod budget;
#[cfg(feature = "planner")]
mod code;
#[cfg(feature = "planner")]
mod explain;
pub mod generated;
mod laws;
#[cfg(feature = "planner")]
mod motives;
#[cfg(feature = "planner")]
mod policy;
#[cfg(feature = "planner")]
mod predict;
#[cfg(feature = "planner")]
mod search;
mod task;
#[cfg(all(test, feature = "planner"))]
mod tiny;
#[cfg(feature = "planner")]
mod transition;
#[cfg(feature = "planner")]
mod world;

#[cfg(feature = "serde")]
pub use api::SavedRun;
#[cfg(feature = "planner")]
pub use api::{
    BestPlans, Changes, Compiled, Declared, Error, Explainer, Goal, Keep, Moment, Outcome,
    PausedSearch, Plan, Problem, Run, Status, Viewpoint, check_visibility,
};
#[cfg(feature = "planner")]
pub use api::{Follower, PausedPolicySearch, PolicyOutcome};
pub use budget::Limit;
#[cfg(feature = "planner")]
pub use explain::{
    Cell, Decimals, Explanation, Failure, GoalPart, Happened, Motive, Origin, Reading, Reasons,
    Revision, RuledOut, Timeline,
};
pub use generated::{Named, Narrow, Table};
#[cfg(feature = "planner")]
pub use laws::{Consistency, PredictorViolation, check_predictor};
pub use laws::{
    ObservationLaw, VisibilityViolation, breaks_constraint, check_observation, find_violation,
    never_infers, stopping_value,
};
#[cfg(feature = "planner")]
pub use policy::{
    Branch, Node, Policy, PolicyExplanation, PolicyFailure, Possible, Section, SectionEnd,
    SectionStep,
};
#[cfg(feature = "planner")]
pub use search::{Cancel, KeyContents, Reduction, Reductions, Search, Statistics, Strategy};
pub use task::{
    ActionSchema, Actor, AgentId, Arithmetic, Comparison, Constraint, Cost, Count,
    DEFAULT_TOLERANCE, DeclaredGoal, Domain, Effects, Foresight, Formula, Function, FunctionId,
    Group, Happening, INTEGER_LIMIT, Inference, Link, Logic, Metric, MindEffect, NONE,
    Observability, Observation, OpenFacts, Operation, Prediction, Predictor, PredictorKind, Prior,
    Range, Row, Rule, RuleKind, Schema, Semantics, Settled, Signature, Site, Stance, SymbolId,
    Target, Telling, Term, Time, Truth, TypeId, Value, VarId, Variable, VariableRule, Want, Who,
    same,
};
