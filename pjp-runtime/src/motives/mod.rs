//! Why agents act: a step has a motive if, by its actor's beliefs, it begins a quickest way to something wanted.
//!
//! The idea of explained actions is that of Ware and Siler's story planner Sabre. `docs/wants.md` has the definitions.
//!
//! `moves` lists the ground actions that have an actor, and `imagination` takes them in imagined situations. `reasons` is the
//! search from one possibility, and `minds` answers from those. `plans` holds the steps of plans to the answers.

mod describe;
mod imagination;
mod minds;
mod moves;
mod plans;
mod reasons;

pub(crate) use self::describe::{KeptMinds, Question};
