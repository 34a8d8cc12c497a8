//! Why a plan fails.

use std::fmt;

use super::mentions::{Mention, Mentions};
use super::motive::Motive;
use super::reading::Reading;
use crate::belief::{Timepoint, Unanswered};
use crate::code::AnyFormula;
use crate::task::{AgentId, Happening, Truth, VarId};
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
    /// The actor who has no motive for the step, if that is what fails.
    pub unmotivated: Option<String>,
    /// What that actor has a motive for instead, the best first.
    pub rather: Vec<Motive<String>>,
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

    /// An `actor` has no motive for its step, and would `rather` take others.
    pub(crate) fn of_motive(world: &World, actor: AgentId, rather: Vec<Motive<String>>) -> Self {
        let name = &world.signature.symbols[actor.index()];
        Self {
            unmotivated: Some(name.clone()),
            rather,
            ..Self::new(world, format!("{name} has a motive for it"))
        }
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
            unmotivated: None,
            rather: Vec::new(),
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
            (Some(step), Some(action)) if self.unmotivated.is_some() => {
                write!(f, "step {step}, ({action}), is out of character")?;
            }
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
        if let Some(actor) = self.unmotivated.as_ref().filter(|_| self.rather.is_empty()) {
            write!(f, "\n  {actor} sees nothing to gain by any step")?;
        }
        for motive in self.rather.iter().take(SHOWN) {
            write!(
                f,
                "\n  {} would rather do ({}){}",
                motive.agent,
                motive.action,
                motive.purpose()
            )?;
        }
        Ok(())
    }
}
