//! Each auto trait that a type had in this release or the first.

use std::panic::{RefUnwindSafe, UnwindSafe};

use pjp::*;

use super::library::roll;

fn shared<T: Send + Sync + Unpin>() {}
fn unwinds<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}

macro_rules! each {
    ($check:ident: $($ty:ty),*) => { $($check::<$ty>();)* };
}

macro_rules! of_task {
    ($task:ty, $action:ty) => {
        each!(unwinds: $task, $action, Problem<$task>, Problem<$task, Goal<$task>>, Run<$task>, Moment<'static, $task>, Goal<$task>,
            explain::Explainer<$task>, Plan<$action>, Outcome<$action>, Status<$action>, BestPlans<$action>);
    };
}

/// It fails by not compiling.
#[allow(dead_code)]
fn all() {
    each!(shared: Search, files::Loader);
    each!(unwinds: Cancel, DeclaredGoal, Error, Failure, Limit, Observation, ParseError, Reading, SavedRun, Semantics, Statistics, Strategy, Time, Truth, Value);
    each!(unwinds: explain::Cell, explain::Explanation, explain::GoalPart, explain::Happened, explain::Origin, explain::Timeline);
    each!(unwinds: laws::ObservationLaw, laws::PredictorViolation, laws::VisibilityViolation);
    each!(unwinds: files::Agent, files::Beliefs<'static>, files::Diagnostic, files::Diagnostics, files::Goal, files::Loaded, files::Query, files::Severity, files::Source, files::State, files::Variable);
    each!(unwinds: roll::Agent, roll::Object, roll::Symbol, roll::State, roll::Variable, roll::Beliefs<'static>, Table<roll::Agent, bool, 2>);
    of_task!(roll::Task, roll::Action);
    of_task!(files::Task, files::GroundAction);
}
