//! What was written against each release, and must go on working.
//!
//! Nothing in a release's folder is ever edited. A new release adds a folder, and a new format of
//! saved runs adds a sample. `pjp-python/tests/releases` has the same for Python.

#[rustfmt::skip]
#[allow(clippy::all, clippy::pedantic, reason = "later lints must not force an edit")]
mod a8e911a;
#[rustfmt::skip]
#[allow(clippy::all, clippy::pedantic, reason = "later lints must not force an edit")]
#[path = "1877582/mod.rs"]
mod r1877582;
#[rustfmt::skip]
#[allow(clippy::all, clippy::pedantic, reason = "later lints must not force an edit")]
mod a177074;
mod saved_runs;
mod task_files;
