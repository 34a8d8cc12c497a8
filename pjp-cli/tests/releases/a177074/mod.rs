//! The third release: what it added to the second.

mod command_line;
mod library;
