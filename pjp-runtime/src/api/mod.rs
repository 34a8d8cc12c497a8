//! What a program calls: problems, runs, plans and errors.

mod error;
mod explainer;
mod laws;
mod moment;
mod outcome;
mod plan;
mod problem;
mod run;
mod state;
mod testing;
mod typed;
mod viewpoint;

pub use self::error::Error;
pub use self::explainer::Explainer;
pub use self::laws::check_visibility;
pub use self::moment::Moment;
pub use self::outcome::{BestPlans, Outcome, Status};
pub use self::plan::Plan;
pub use self::problem::Problem;
pub use self::run::Run;
pub use self::typed::{Compiled, Named, Table};
pub use self::viewpoint::Viewpoint;
