//! The second release: what it added to the first, and the auto traits of every public type.

mod auto_traits;
mod command_line;
mod library;
