//! The sections that declare names.

mod derived;
mod functions;
mod marks;
mod objects;
mod ranges;
mod settings;
mod tables;
