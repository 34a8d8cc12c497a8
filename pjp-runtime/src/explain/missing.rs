//! Naming the missing values that may be why a task has no plan.

use super::mentions::Mentions;
use crate::code::AnyFormula;
use crate::task::{Row, Truth};
use crate::world::World;

/// A state in which some variables may have no value.
pub(crate) struct MissingValues<'a> {
    pub world: &'a World,
    pub state: &'a [f64],
}

impl MissingValues<'_> {
    /// What `goal` lacks.
    pub fn of_goal(&self, goal: &dyn AnyFormula) -> Option<String> {
        if !self.lacks_a_value() {
            return None;
        }
        let mentions = Mentions::default();
        goal.list_all(mentions.root());
        self.describe("the goal", &mentions)
    }

    /// What the first process that runs in the state lacks.
    pub fn of_processes(&self) -> Option<String> {
        if !self.lacks_a_value() {
            return None;
        }
        let World { code, signature, happenings, .. } = self.world;
        let runs = |&&process: &&_| {
            !self.world.is_believed() && code.triggers(process, Row(self.state)) == Truth::True
        };
        happenings.processes.iter().filter(runs).find_map(|&process| {
            let mentions = Mentions::default();
            code.list_happening_effects(process, mentions.root());
            self.describe(
                &format!("the process ({})", signature.happening_name(process)),
                &mentions,
            )
        })
    }

    fn lacks_a_value(&self) -> bool {
        self.state.iter().any(|value| value.is_nan())
    }

    fn describe(&self, reader: &str, mentions: &Mentions) -> Option<String> {
        let mut missing: Vec<_> = mentions.take().into_iter().map(|mention| mention.var).collect();
        missing.retain(|var| self.state[var.index()].is_nan());
        self.world.signature.describe_missing(reader, missing)
    }
}
