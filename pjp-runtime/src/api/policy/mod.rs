//! Policies for programs: finding, judging, explaining, testing and following them.

mod follower;
mod judging;
mod searching;
mod testing;

pub use self::follower::Follower;
pub use self::searching::{PausedPolicySearch, PolicyOutcome};
