//! Terms, formulas and effects.

mod arguments;
mod effects;
mod epistemic;
mod expansion;
mod formulas;
mod scopes;
mod slips;
mod strict;
mod terms;

pub(crate) use self::effects::{Flattened, Unlocated, is_none};
pub(crate) use self::scopes::{Expressions, how_to_declare};
pub(crate) use self::strict::make_strict;
