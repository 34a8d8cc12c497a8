//! Reading a macro call.

mod call;
mod formatting;
mod pieces;
mod template;
mod words;

pub use self::call::{Input, defines};
