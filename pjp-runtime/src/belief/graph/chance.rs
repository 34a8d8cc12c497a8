//! The outcomes of a step in a policy: its last state, split over the variables that are uncertain and momentary.

use super::journal::{Notes, Objection};
use super::split::Split;
use crate::belief::unanswered::Unanswered;
use crate::task::{Group, VarId};
use crate::world::World;

/// The variables that may take any value at each step.
pub(crate) struct Chance<'a> {
    world: &'a World,
    pub variables: Vec<VarId>,
    /// The `:where` formulas.
    wheres: Vec<Objection>,
}

impl<'a> Chance<'a> {
    pub fn new(world: &'a World) -> Self {
        let signature = &world.signature;
        let variables =
            signature.uncertain.iter().copied().filter(|&var| signature.function(var).momentary);
        Self { world, variables: variables.collect(), wheres: Objection::wheres(signature) }
    }

    /// Whether the outcomes can depend on other variables than its own.
    pub fn is_constrained(&self) -> bool {
        !self.variables.is_empty() && !self.wheres.is_empty()
    }

    /// Calls `each` with the outcomes of a step that led to `state`. There is at least one.
    pub fn outcomes(
        &self,
        state: &mut Vec<f64>,
        mut each: impl FnMut(&[f64]),
    ) -> Result<(), Unanswered> {
        let open: Vec<_> =
            self.variables.iter().copied().filter(|var| state[var.index()].is_nan()).collect();
        let mut is_split = false;
        if !open.is_empty() {
            let split = Split {
                world: self.world,
                observer: Group::default(),
                limit: self.world.possibility_limit(),
            };
            split.run(state, &open, &self.wheres, &mut Notes::default(), |outcome| {
                is_split = true;
                each(outcome);
                Ok(true)
            })?;
        }
        if !is_split {
            each(state);
        }
        Ok(())
    }
}
