//! The runtime of the pjp planner: truth, histories, perspectives, predictors, search and
//! validation. It knows no syntax.
//!
//! Depend on `pjp`, which re-exports the stable part. The rest serves the other pjp crates and
//! changes with them.

mod analysis;
mod domain;
mod effects;
mod error;
pub mod explain;
mod failure;
mod history;
mod ids;
pub mod laws;
mod logic;
mod moment;
pub mod number;
mod perspective;
mod plan;
mod predict;
mod problem;
mod range;
mod rule;
mod run;
mod search;
mod signature;
mod space;
mod stepper;
pub mod support;
mod testing;
mod truth;
mod typed;
mod value;
mod world;

pub use domain::{DeclaredGoal, Domain, Effects, Formula, Operation, Target, Term};
pub use error::Error;
pub use explain::Explanation;
pub use failure::{Failure, Reading};
pub use ids::{AgentId, FunctionId, Group, SymbolId, Time, TypeId, VarId};
pub use logic::{Logic, Row, Stance, Step, Who};
pub use moment::{Moment, Viewpoint};
pub use number::{Arithmetic, Comparison};
pub use plan::Plan;
pub use predict::{Observation, Prediction, Predictor, PredictorKind};
pub use problem::Problem;
pub use range::Range;
pub use rule::{Law, Rule, RuleKind};
pub use run::Run;
pub use search::{Cancel, Limit, Outcome, Search, Statistics, Status, Strategy};
pub use signature::{Function, Governance, Signature, Variable};
pub use truth::Truth;
pub use typed::{Compiled, Named, Table};
pub use value::Value;
pub use world::Semantics;
