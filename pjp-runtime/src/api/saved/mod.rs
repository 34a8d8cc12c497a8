//! Runs as data that names all it is about, to be stored or taken over by another task.

mod beliefs;
mod format;
mod names;
mod open;
#[cfg(feature = "serde")]
mod serialisation;
mod write;

#[cfg(feature = "serde")]
pub use self::format::SavedRun;
pub use self::names::Changes;
pub(super) use self::names::Names;
