//! Naming the missing values that may be why a task has no plan.

use super::mentions::{MentionLister, Mentions};
use crate::task::{Domain, Effects, Formula, Logic, Operation, Row, Target, Truth};
use crate::world::World;

/// More names than this would bury the cause.
const MAX_NAMED: usize = 3;

/// A state in which some variables may have no value.
pub(crate) struct Gaps<'a, D> {
    pub world: &'a World<D>,
    pub state: &'a [f64],
}

impl<D: Domain> Gaps<'_, D> {
    /// What `goal` lacks.
    pub fn of_goal(&self, goal: &impl Formula<D>) -> Option<String> {
        self.state.iter().any(|value| value.is_nan()).then_some(())?;
        let mentions = Mentions::default();
        goal.parts(&self.world.domain, mentions.root(), |_, ()| true);
        self.describe("the goal", &mentions)
    }

    /// What the first process that runs in the state lacks.
    pub fn of_processes(&self) -> Option<String> {
        self.state.iter().any(|value| value.is_nan()).then_some(())?;
        let World { domain, signature, happenings, .. } = self.world;
        let runs = |&&process: &&_| {
            !self.world.is_believed && domain.triggers(process, Row(self.state)) == Truth::True
        };
        happenings.processes.iter().filter(runs).find_map(|&process| {
            let mentions = Mentions::default();
            domain.happening_effects(process, &mut Reads(mentions.root()));
            self.describe(
                &format!("the process ({})", signature.happening_name(process)),
                &mentions,
            )
        })
    }

    fn describe(&self, reader: &str, mentions: &Mentions) -> Option<String> {
        let mut missing: Vec<_> = mentions.take().into_iter().map(|mention| mention.var).collect();
        missing.retain(|var| self.state[var.index()].is_nan());
        missing.sort_unstable();
        missing.dedup();
        let names: Vec<_> =
            missing.iter().take(MAX_NAMED).map(|&var| self.world.signature.name(var)).collect();
        let verb = if names.len() > 1 { "have" } else { "has" };
        (!names.is_empty())
            .then(|| format!("{reader} needs {}, which {verb} no value", names.join(" and ")))
    }
}

/// Mentions all that effects read.
struct Reads<'a>(MentionLister<'a>);

impl<'a> Effects for Reads<'a> {
    type Before = MentionLister<'a>;
    type After = MentionLister<'a>;

    fn effect(
        &mut self,
        target: Target,
        when: impl FnOnce(Self::Before),
        value: impl FnOnce(Self::After),
    ) {
        if !matches!(target.operation, Operation::Assign | Operation::Unlocated) {
            self.0.get(target.var);
        }
        when(self.0);
        value(self.0);
    }
}
