//! An epistemic planner for a world that moves.
//!
//! pjp finds plans for goals such as "c believes the secret is 10, and a thinks that c has heard
//! nothing", where agents predict changing values from what they saw. It implements the Predictive
//! Justified Perspective model of Hu, Li and Xu.
//!
//! [`domain!`] compiles a task into a module with typed enums and a `problem()` function:
//!
//! ```
//! pjp::domain!("examples/grapevine/domain.pddl", "examples/grapevine/g4.pddl");
//! use g4::{Action, Agent, Secret};
//!
//! let plan = g4::problem().solve()?;
//! assert_eq!(plan.len(), 7);
//!
//! let mut run = g4::problem().start();
//! run.apply(Action::Share(Agent::A, Secret::Sa))?;
//! assert_eq!(run.believed_by([Agent::A, Agent::B]).said(Secret::Sa), Some(4.0));
//! # Ok::<(), pjp::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | write a task | [`domain!`] |
//! | write a further goal or query | [`formula!`], [`term!`], [`goal!`] |
//! | change, solve, validate or test a problem | [`Problem`], [`Search`] |
//! | ask what anyone believes, now or earlier | [`Run`], [`Moment`] |
//! | plan to look, and then decide | [`Problem::policy`], [`policies`] |
//! | ask what an agent would do, and why | [`Run::motives`], [`wants`] |
//! | see why | [`Problem::explain`] |
//! | predict or move a variable in your own way | [`Predictor`], [`Rule`], [`laws`] |
//! | read tasks at run time | `files`, with the feature of that name |
//!
//! The repository's `docs/` has a tutorial and the manual of the language.
//!
//! # Features
//!
//! - `threads` (default): searches on all cores.
//! - `serde`: `Serialize` and `Deserialize` for generated types, plans, policies and runs, and `Serialize`
//!   for explanations.
//! - `files`: reads tasks at run time.

#[cfg(feature = "files")]
pub mod files;
mod macros;

pub use pjp_runtime::generated::ParseError;
pub use pjp_runtime::{
    BestPlans, Cancel, Compiled, DeclaredGoal, Domain, Error, Failure, Formula, Goal, Limit,
    Moment, Observation, Outcome, Plan, Predictor, Problem, Reading, Rule, Run, Search, Semantics,
    Statistics, Status, Strategy, Table, Term, Time, Truth, Value,
};

#[cfg(feature = "serde")]
pub use pjp_runtime::SavedRun;

pub mod explain {
    //! Who observed and believed what at each step of a plan.
    //!
    //! ```
    //! # pjp::domain!("examples/grapevine/domain.pddl", "examples/grapevine/g4.pddl");
    //! use g4::{Action, Agent::A, Secret::Sa};
    //! use pjp::explain::Origin;
    //!
    //! let plan = [Action::Share(A, Sa), Action::Stop, Action::Share(A, Sa), Action::Stop];
    //! let heard = pjp::term!(g4, (@jp ("b[b]") (said sa)));
    //! let explanation = g4::problem().explainer(&plan)?.show(&heard).explanation();
    //! println!("{explanation}");
    //!
    //! let last = &explanation.rows[1].cells[4];
    //! assert_eq!(last.origin, Origin::Predicted);
    //! assert_eq!(last.rests_on, [pjp::Time(1), pjp::Time(3)]);
    //! # Ok::<(), pjp::Error>(())
    //! ```

    pub use pjp_runtime::{
        Cell, Explainer, Explanation, GoalPart, Happened, Origin, RuledOut, Timeline,
    };
}

pub mod tracking {
    //! For runs that last: forgetting the past, and opening the saves of an earlier task.
    //!
    //! ```
    //! # pjp::domain!("examples/marble/domain.pddl", "examples/marble/surprise.pddl");
    //! use pjp::tracking::Keep;
    //!
    //! let mut run = surprise::problem().with_semantics(pjp::Semantics::Forward).start();
    //! run.forget(Keep::depth(2).window(100))?;
    //! run.sense(1000, |_| {})?;
    //! assert!(run.as_of(900).is_some() && run.as_of(0).is_none());
    //! # Ok::<(), pjp::Error>(())
    //! ```

    pub use pjp_runtime::{Changes, Keep};
}

pub mod policies {
    //! Plans that look, and then decide.
    //!
    //! ```
    //! pjp::domain! {
    //!     (define (domain desk) (:types drawer)
    //!       (:predicates (pen-in ?d - drawer) (have))
    //!       (:action peek :parameters (?d - drawer) :observe (pen-in ?d))
    //!       (:action grab :parameters (?d - drawer) :precondition (pen-in ?d) :effect (have)))
    //!     (define (problem two) (:objects top low - drawer)
    //!       (:init (oneof (pen-in top) (pen-in low))) (:goal (have)))
    //! }
    //!
    //! # fn main() -> Result<(), pjp::Error> {
    //! let policy = two::problem().policy()?;
    //! assert_eq!(policy.to_string(), "(peek top)\nif (pen-in top): (grab top)\nelse: (grab low)\n");
    //!
    //! let (mut follower, mut run) = (two::problem().follow(&policy)?, two::problem().start());
    //! while let Some(action) = follower.action() {
    //!     run.apply(action)?;
    //!     follower.advance(&run)?;
    //! }
    //! assert!(run.state().have);
    //! # Ok(())
    //! # }
    //! ```

    pub use pjp_runtime::{
        Branch, Follower, Node, PausedPolicySearch, Policy, PolicyExplanation, PolicyFailure,
        PolicyOutcome, Possible, Section, SectionEnd, SectionStep,
    };
}

pub mod wants {
    //! Agents who act on their own beliefs, for what they want.
    //!
    //! ```
    //! pjp::domain!("examples/sally.pddl");
    //! use sally::{Action, Agent::Sally, Spot};
    //!
    //! # fn main() -> Result<(), pjp::Error> {
    //! let run = sally::problem().after(&[Action::Move(Spot::Basket, Spot::Box), Action::ComeIn])?;
    //! let motives = run.motives(Sally)?;
    //! assert_eq!(motives[0].reason, [Action::Open(Spot::Basket), Action::Take]);
    //! assert_eq!(motives[0].false_beliefs[0].to_string(), "(marble) = basket");
    //! # Ok(())
    //! # }
    //! ```

    pub use pjp_runtime::Motive;
}

pub mod symbols {
    //! From a `Symbol`, which is what a variable holds, to the enum of its type.
    //!
    //! ```
    //! pjp::domain! {
    //!     (define (domain house) (:types agent room)
    //!       (:functions (at ?a - agent) - room) (:visibility (public at)))
    //!     (define (problem home) (:agents ann - agent) (:objects hall yard - room)
    //!       (:init (= (at ann) yard)) (:goal (and)))
    //! }
    //! use home::{Agent::Ann, Room};
    //! use pjp::symbols::Narrow;
    //!
    //! # fn main() {
    //! let run = home::problem().start();
    //! assert_eq!(run.state().at[Ann].narrow(), Some(Room::Yard));
    //! assert_eq!(run.believed_by([Ann]).at(Ann).narrow::<Room>(), Some(Room::Yard));
    //! assert_eq!(run.state().at[Ann].narrow::<home::Agent>(), None);
    //! # }
    //! ```

    pub use pjp_runtime::Narrow;
}

pub mod slices {
    //! Searching a little in each frame.
    //!
    //! ```
    //! # pjp::domain!("examples/grapevine/domain.pddl", "examples/grapevine/g4.pddl");
    //! use std::time::Duration;
    //!
    //! let mut search = g4::problem().begin_search(&pjp::Search::new());
    //! while search.run_for(Duration::from_millis(2))?.is_none() {
    //!     // Draw a frame.
    //! }
    //! assert_eq!(search.best_plan().map(|plan| plan.len()), Some(7));
    //! # Ok::<(), pjp::Error>(())
    //! ```

    pub use pjp_runtime::PausedSearch;
}

pub mod laws {
    //! Checks of the properties that the paper asks of predictors and observation functions.
    //!
    //! They look for a small counterexample. Finding none is evidence, not proof. Search is
    //! correct without these properties; the paper's theorems about belief need them.
    //!
    //! ```
    //! use pjp::laws::{Consistency, check_predictor};
    //! use pjp::{Observation, Time};
    //!
    //! fn mean(seen: &[Observation], _known: &[Option<f64>], _time: Time) -> Option<f64> {
    //!     Some(seen.iter().map(|seen| seen.value).sum::<f64>() / seen.len() as f64)
    //! }
    //!
    //! assert!(check_predictor(&mean, &[], Consistency::Recursive).is_ok());
    //! let violation = check_predictor(&mean, &[], Consistency::Preserving).unwrap_err();
    //! assert_eq!(
    //!     violation.to_string(),
    //!     "Preserving Consistency fails: from [2 at 0, 1 at 1] it predicts 1.5 at 0, not 2"
    //! );
    //! ```

    pub use pjp_runtime::{
        Consistency, ObservationLaw, PredictorViolation, VisibilityViolation, check_observation,
        check_predictor, check_visibility,
    };
}

/// What generated code uses. It changes with the macros, so nothing else may use it.
#[doc(hidden)]
pub mod __private {
    pub use std::string::String;
    pub use std::vec::Vec;

    pub use pjp_macros::{domain, query};
    pub use pjp_runtime::generated::*;
    pub use pjp_runtime::*;
    #[cfg(feature = "serde")]
    pub use serde;
}

/// Runs the Rust in the manual as tests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/tutorial.md")]
    mod tutorial {}
    #[doc = include_str!("../docs/choosing.md")]
    mod choosing {}
    #[doc = include_str!("../docs/rust.md")]
    mod rust {}
    #[doc = include_str!("../docs/policies.md")]
    mod policies {}
    #[doc = include_str!("../docs/wants.md")]
    mod wants {}
    #[doc = include_str!("../docs/tracking.md")]
    mod tracking {}
}
