//! What a program calls: problems, runs, plans and errors.

mod account;
mod compiled;
mod error;
mod explainer;
mod forgetting;
mod goal;
mod judging;
mod laws;
mod moment;
mod motives;
mod outcome;
mod paused;
mod plan;
mod policy;
mod problem;
mod progress;
mod records;
mod run;
mod saved;
mod sensing;
mod state;
mod stories;
mod testing;
mod unfinished;
mod untyped_run;
mod viewpoint;

pub use self::compiled::Compiled;
pub use self::error::Error;
pub use self::explainer::Explainer;
pub use self::forgetting::Keep;
pub use self::goal::Goal;
pub use self::laws::check_visibility;
pub use self::moment::Moment;
pub use self::outcome::{BestPlans, Outcome, Status};
pub use self::paused::PausedSearch;
pub use self::plan::Plan;
pub use self::policy::{Follower, PausedPolicySearch, PolicyOutcome};
pub use self::problem::{Declared, Problem};
pub use self::run::Run;
pub use self::saved::Changes;
#[cfg(feature = "serde")]
pub use self::saved::SavedRun;
pub use self::viewpoint::Viewpoint;
