//! Checked models to Rust items, one file for each kind of item.

mod actions;
mod emitter;
mod enums;
mod expressions;
mod externs;
mod happenings;
mod minds;
mod module;
mod queries;
mod signature;
mod state;
mod tokens;
mod visibility;

#[doc(inline)]
pub use self::{
    emitter::Surroundings,
    module::{failure, task},
    queries::{formula, term},
};
