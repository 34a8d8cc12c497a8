//! Why a plan fails.

use std::fmt;

use super::mentions::{Mention, Mentions};
use crate::belief::{Timepoint, Unanswered};
use crate::code::AnyFormula;
use crate::task::{Happening, Signature, Truth, Value, VarId};
use crate::world::World;

/// A condition that does not hold where a plan needs it, and the values behind that.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Failure {
    /// The step that does not apply, from 1. `None` if all apply and the goal is missed.
    pub step: Option<usize>,
    /// The action of that step.
    pub action: Option<String>,
    /// The part of the precondition or goal that fails, or the range that a variable would leave.
    pub condition: String,
    /// The value of the condition.
    pub truth: Truth,
    /// The variables and beliefs that the condition reads.
    pub values: Vec<Reading>,
    /// The chain of agents on whose beliefs the plan is judged, and so whose beliefs the values are. Empty in
    /// the real world.
    pub believed_by: Vec<String>,
}

/// The value of a variable in one perspective.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Reading {
    /// The perspective as a query string, such as `b[a] b[c]`. Empty for the real world.
    pub perspective: String,
    /// The variable, such as `(said sa)`.
    pub variable: String,
    /// Its value there.
    pub value: Value,
}

impl Failure {
    /// The first part of `formula` that does not hold at `timepoint`.
    pub(crate) fn of(
        timepoint: Timepoint<'_>,
        formula: &dyn AnyFormula,
    ) -> Result<Option<Self>, Unanswered> {
        let (signature, mut search) = (&timepoint.world.signature, FirstUnmet::default());
        timepoint.parts(formula, &mut |part, truth| search.holds(part, truth))?;
        let Some((part, truth)) = search.found else { return Ok(None) };
        let mentions = Mentions::default();
        formula.list(mentions.root(), &mut |_| search.retrace(&mentions));
        let read = |Mention { chain, var }| {
            let value = signature.value(var, timepoint.read(&chain, var).ok()?);
            Some(Reading {
                perspective: signature.query(&chain),
                variable: signature.name(var),
                value,
            })
        };
        let values = mentions.take().into_iter().filter_map(read).collect();
        Ok(Some(Self { truth, values, ..Self::new(timepoint.world, formula.text(part)) }))
    }

    /// An action would give `var` a `value` outside its range.
    pub(crate) fn of_range(world: &World, var: VarId, value: f64) -> Self {
        let signature = &world.signature;
        let condition = format!(
            "{} stays in {}",
            signature.name(var),
            signature.describe(signature.range(var))
        );
        Self { values: vec![Reading::of(signature, var, value)], ..Self::new(world, condition) }
    }

    /// A process or an event would write through an argument that is none.
    pub(crate) fn of_argument(world: &World, by: Happening) -> Self {
        let name = world.signature.happening_name(by);
        Self::new(world, format!("each argument of what ({name}) writes has a value"))
    }

    /// A `condition` that is false in `world`.
    fn new(world: &World, condition: String) -> Self {
        let believed_by = world.signature.agent_names(world.believed_by.iter().copied());
        Self {
            step: None,
            action: None,
            condition,
            truth: Truth::False,
            values: Vec::new(),
            believed_by,
        }
    }
}

/// `ann believes`, or `robot thinks ann believes`, for a `chain` that is not empty.
pub(super) fn believes(chain: &[String]) -> String {
    format!("{} believes", chain.join(" thinks "))
}

/// Finds the first conjunct that is not true, and then finds it again among the mentions.
#[derive(Default)]
struct FirstUnmet {
    passed: usize,
    found: Option<(usize, Truth)>,
}

impl FirstUnmet {
    fn holds(&mut self, part: usize, truth: Truth) -> bool {
        if truth.is_true() {
            self.passed += 1;
        } else {
            self.found = Some((part, truth));
        }
        truth.is_true()
    }

    fn retrace(&mut self, mentions: &Mentions) -> bool {
        let Some(rest) = self.passed.checked_sub(1) else { return false };
        self.passed = rest;
        mentions.take();
        true
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 12;
        match (self.step, &self.action) {
            (Some(step), Some(action)) => write!(f, "step {step}, ({action}), does not apply")?,
            (Some(_), None) => f.write_str("the task cannot start")?,
            _ => f.write_str("the goal is not reached")?,
        }
        write!(f, "\n  needs: {}\n  which is {}", self.condition, self.truth)?;
        let mut whose = String::new();
        if !self.believed_by.is_empty() {
            whose = believes(&self.believed_by);
            write!(f, " in what {whose}")?;
            whose.push(' ');
        }
        let lead = if whose.is_empty() { ", with" } else { ", since" };
        for (position, reading) in self.values.iter().take(SHOWN).enumerate() {
            write!(f, "{}\n    {whose}{reading}", if position == 0 { lead } else { "" })?;
        }
        if self.values.len() > SHOWN {
            write!(f, "\n    and {} more", self.values.len() - SHOWN)?;
        }
        Ok(())
    }
}

impl Reading {
    /// `var` with its `stored` value, outside any perspective.
    pub(crate) fn of(signature: &Signature, var: VarId, stored: f64) -> Self {
        Self {
            perspective: String::new(),
            variable: signature.name(var),
            value: signature.value(var, stored),
        }
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let space = if self.perspective.is_empty() { "" } else { " " };
        write!(f, "{}{space}{} = {}", self.perspective, self.variable, self.value)
    }
}
