//! What every section is written with: its forms, words, typed lists and types.

pub(super) mod contingent;
mod host;
mod sections;
pub(super) mod typed_list;
mod types;
mod words;

pub use self::host::Host;
pub(crate) use self::sections::{
    Definition, Layers, OLD_EPISTEMIC, Outline, is_detachable, is_section,
};
pub(crate) use self::typed_list::{Annotation, Resolve};
pub(crate) use self::types::{
    AS_TERM, Fact, Stated, Type, Typed, as_number, exactly, formula_within_bindings, holds,
    truth_named, within_bindings,
};
pub use self::words::is_formula;
pub(crate) use self::words::{FORMULA_WORDS, RESERVED, UPDATES, symbol_name};
