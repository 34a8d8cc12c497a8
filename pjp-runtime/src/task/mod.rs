//! What a task consists of: values, variables, rules, and the code of its formulas and actions.

mod actors;
mod bounded;
mod concrete;
mod domain;
mod expression;
mod group;
mod ids;
mod interval;
mod logic;
mod metric;
mod names;
mod number;
mod open_facts;
mod prediction;
mod range;
mod rule;
mod semantics;
mod signature;
mod truth;
mod value;
mod wants;

pub(crate) use self::bounded::Bounded;
pub(crate) use self::concrete::Concrete;
pub use self::concrete::Row;
pub use self::domain::{
    DeclaredGoal, Domain, Effects, Formula, MindEffect, Operation, Target, Term,
};
pub(crate) use self::expression::{Builder, Expression, Shared};
pub use self::group::Group;
pub use self::ids::{AgentId, FunctionId, Happening, SymbolId, Time, TypeId, VarId};
pub(crate) use self::ids::{MoveId, PlaceId, TrackerId};
pub(crate) use self::interval::Interval;
pub use self::logic::{Link, Logic, Site, Stance, Who};
pub use self::metric::{Cost, Metric};

pub(crate) use self::names::step_of;
pub use self::number::{Arithmetic, Comparison, DEFAULT_TOLERANCE, INTEGER_LIMIT, NONE, same};
pub(crate) use self::number::{SLACK, distinct, finite};
pub use self::open_facts::{Count, OpenFacts, Settled};
pub use self::prediction::{Observation, Prediction, Predictor, PredictorKind};
pub use self::range::Range;
pub use self::rule::{Rule, RuleKind, VariableRule};
pub use self::semantics::Semantics;
pub use self::signature::{
    ActionSchema, Constraint, Function, Inference, Observability, Prior, Schema, Signature,
    Telling, Variable,
};
pub use self::truth::Truth;
pub use self::value::Value;
pub use self::wants::{Actor, Foresight, Want};
