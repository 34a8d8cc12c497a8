//! The first release.

mod command_line;
mod library;
