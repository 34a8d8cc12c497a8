//! Policies: plans that branch on what an agent observes. What they are, how they are written, and how one is judged
//! and explained. `search` finds them.

mod explanation;
mod failure;
mod graph;
mod named;
mod read;
mod replay;
mod sections;
#[cfg(feature = "serde")]
mod serialisation;
mod text;

pub use self::explanation::{PolicyExplanation, Possible, Section, SectionEnd, SectionStep};
pub use self::failure::PolicyFailure;
pub(crate) use self::failure::{describe_member, readings};
pub(crate) use self::graph::{Decision, Edge, PolicyGraph};
pub use self::named::{Branch, Node, Policy};
pub(crate) use self::replay::{Breach, Broken, PolicyStart, Replay};
pub(crate) use self::sections::sections;
