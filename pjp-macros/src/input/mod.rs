//! Reading a macro call.

mod call;
mod pieces;
mod words;

pub use self::call::{Input, defines};
