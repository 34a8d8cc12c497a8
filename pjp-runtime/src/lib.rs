//! The runtime of the pjp planner: truth, histories, perspectives, predictors, search and
//! validation. It knows no syntax.
//!
//! Depend on `pjp`, which re-exports the stable part. The rest serves the other pjp crates and
//! changes with them.
//!
//! The modules are layers. Each uses only those before it in this list, which
//! `docs/architecture.md` explains: `budget`, `task`, `predict`, `code`, `world`, `transition`, `belief`, `search`,
//! `explain`, `laws`, `api`, `generated`.

mod api;
mod belief;
pub mod budget;
mod code;
mod explain;
pub mod generated;
mod laws;
mod predict;
mod search;
mod task;
mod transition;
mod world;

#[cfg(feature = "serde")]
pub use api::SavedRun;
pub use api::{
    BestPlans, Changes, Compiled, Declared, Error, Explainer, Goal, Keep, Moment, Named, Outcome,
    PausedSearch, Plan, Problem, Run, Status, Table, Viewpoint, check_visibility,
};
pub use budget::Limit;
pub use explain::{
    Cell, Explanation, Failure, GoalPart, Happened, Origin, Reading, Revision, RuledOut, Timeline,
};
pub use laws::{
    Consistency, ObservationLaw, PredictorViolation, VisibilityViolation, breaks_constraint,
    check_observation, check_predictor, find_violation, never_infers,
};
pub use search::{Cancel, KeyContents, Reduction, Reductions, Search, Statistics, Strategy};
pub use task::{
    ActionSchema, AgentId, Arithmetic, Comparison, Constraint, Cost, DEFAULT_TOLERANCE,
    DeclaredGoal, Domain, Effects, Formula, Function, FunctionId, Group, Happening, INTEGER_LIMIT,
    Inference, Link, Logic, Metric, NONE, Observability, Observation, Operation, Prediction,
    Predictor, PredictorKind, Prior, Range, Row, Rule, RuleKind, Schema, Semantics, Signature,
    Site, Stance, SymbolId, Target, Term, Time, Truth, TypeId, Value, VarId, Variable,
    VariableRule, Who, same,
};
