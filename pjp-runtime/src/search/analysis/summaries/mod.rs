//! What a search node keeps of each belief, and the tables that read it.

mod belief_key;
mod cases;
mod checks;
mod dead_ends;
mod places;
mod readers;
mod summarise;
mod tables;
mod trackers;

pub(crate) use self::belief_key::{BeliefKey, Trail};
pub(crate) use self::checks::{Check, Condition, RowTerm};
pub(crate) use self::dead_ends::forbidden_beliefs;
pub(crate) use self::readers::ReaderSet;
pub(crate) use self::summarise::Premises;
pub(crate) use self::tables::{Assignment, EffectTable, Source, Tabulator};
pub(crate) use self::trackers::{Cases, Place, Summaries, Summary, Tracker, Unknown};
