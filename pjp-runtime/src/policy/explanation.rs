//! A policy as a tree, with what its agent holds possible along each branch.

use std::fmt;

use super::failure::PolicyFailure;
use crate::task::Value;

/// More variables or values than this on one line would bury the rest.
const SHOWN: usize = 8;

/// The columns of a terminal.
const WIDTH: usize = 80;

/// A policy as a tree. `Display` draws it, and [`along`](Self::along) gives one branch in full.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct PolicyExplanation {
    /// The agent whose policy it is.
    pub agent: String,
    /// How many possibilities it starts with.
    pub possibilities: usize,
    /// The variables in which those differ.
    pub start: Vec<Possible>,
    /// The first is the start, and a branch's number is its position.
    pub sections: Vec<Section>,
    /// Why the policy is invalid, if it is.
    pub failure: Option<PolicyFailure>,
}

/// Steps with no branch between them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Section {
    /// What leads here, such as `if (= (keys) hall)`. It is empty for the start.
    pub condition: String,
    /// How many possibilities do.
    pub possibilities: usize,
    /// The variables whose possible values have changed with the step before it and that observation.
    pub learnt: Vec<Possible>,
    /// Its steps.
    pub steps: Vec<SectionStep>,
    /// What follows the last of them.
    pub end: SectionEnd,
}

/// One step of a [`Section`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct SectionStep {
    /// The action, such as `go hall`.
    pub action: String,
    /// The variables whose possible values it changes. Those of a step that branches are with each branch.
    pub learnt: Vec<Possible>,
}

/// What follows a [`Section`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
pub enum SectionEnd {
    /// The goal holds.
    Goal,
    /// The sections at these positions.
    Branches(Vec<usize>),
    /// The next step does not apply, the goal is missed, or no branch fits.
    Fails,
    /// The tree is too large to show more of it.
    Omitted,
}

/// The values that a variable has in some possibilities.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Possible {
    /// The variable, such as `(keys)`.
    pub variable: String,
    /// Each value once.
    pub values: Vec<Value>,
}

impl fmt::Display for Possible {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values: Vec<_> = self.values.iter().take(SHOWN).map(ToString::to_string).collect();
        match &values[..] {
            [only] => write!(f, "{} = {only}", self.variable),
            _ if self.values.len() > SHOWN => {
                write!(f, "{} is one of {} values", self.variable, self.values.len())
            }
            _ => write!(f, "{} is {}", self.variable, values.join(" or ")),
        }
    }
}

impl Possible {
    /// Some variables on one line. If they are many, the facts that have turned out false come last.
    #[doc(hidden)]
    #[must_use]
    pub fn list(all: &[Self]) -> String {
        let mut order: Vec<_> = all.iter().collect();
        order.sort_by_key(|own| own.values == [Value::from(false)]);
        let mut parts: Vec<_> = order.iter().take(SHOWN).map(ToString::to_string).collect();
        if all.len() > SHOWN {
            parts.push(format!("and {} more", all.len() - SHOWN));
        }
        parts.join("; ")
    }
}

impl SectionEnd {
    /// How the end of a branch is marked.
    #[doc(hidden)]
    #[must_use]
    pub fn mark(&self) -> &'static str {
        match self {
            Self::Goal => "goal",
            Self::Branches(_) => "",
            Self::Fails => "FAILS",
            Self::Omitted => "and so on",
        }
    }

    /// The positions of the sections that follow.
    #[doc(hidden)]
    #[must_use]
    pub fn branches(&self) -> &[usize] {
        if let Self::Branches(branches) = self { branches } else { &[] }
    }
}

fn possibilities(count: usize) -> String {
    format!("{count} possibilit{}", if count == 1 { "y" } else { "ies" })
}

impl PolicyExplanation {
    /// The steps from the start to the end of the section with this number, each with what the agent then holds possible.
    /// `None` if there is no such section.
    #[must_use]
    pub fn along(&self, branch: usize) -> Option<String> {
        self.sections.get(branch)?;
        let outer =
            |inner: &usize| self.sections.iter().position(|own| own.end.branches().contains(inner));
        let mut path: Vec<_> = std::iter::successors(Some(branch), outer).collect();
        path.reverse();
        let (mut lines, mut held) = (vec![self.opening()], self.start.clone());
        let mut note = |head: String, learnt: &[Possible]| {
            lines.push(head);
            lines.extend((!learnt.is_empty()).then(|| format!("    {}", Possible::list(learnt))));
            held.retain(|own| learnt.iter().all(|new| new.variable != own.variable));
            held.extend_from_slice(learnt);
        };
        for section in path.into_iter().map(|position| &self.sections[position]) {
            if !section.condition.is_empty() {
                note(
                    format!("{}: {}", section.condition, possibilities(section.possibilities)),
                    &section.learnt,
                );
            }
            section.steps.iter().for_each(|step| note(format!("({})", step.action), &step.learnt));
        }
        held.retain(|own| own.values.len() > 1);
        lines.extend(
            Some(self.sections[branch].end.mark().to_owned()).filter(|mark| !mark.is_empty()),
        );
        lines.extend((!held.is_empty()).then(|| format!("still open: {}", Possible::list(&held))));
        Some(lines.join("\n") + "\n")
    }

    /// The line that says what the agent starts with.
    #[doc(hidden)]
    #[must_use]
    pub fn opening(&self) -> String {
        let colon = if self.start.is_empty() { "" } else { ": " };
        format!(
            "{} holds {}{colon}{}",
            self.agent,
            possibilities(self.possibilities),
            Possible::list(&self.start)
        )
    }

    /// Draws the section at `position` after `lead`, and those after it with `indent`.
    fn draw(
        &self,
        f: &mut fmt::Formatter<'_>,
        position: usize,
        lead: &str,
        indent: &str,
    ) -> fmt::Result {
        let Section { condition, possibilities: count, steps, end, .. } = &self.sections[position];
        let mut words: Vec<_> = steps.iter().map(|step| format!("({})", step.action)).collect();
        words.extend((!end.mark().is_empty()).then(|| format!("→ {}", end.mark())));
        if position > 0 {
            writeln!(f, "{lead}[{position}] {condition}: {}", possibilities(*count))?;
        }
        let mut line = String::new();
        for word in words {
            if !line.is_empty() && indent.chars().count() + line.len() + word.len() >= WIDTH {
                writeln!(f, "{indent}{}", std::mem::take(&mut line).trim_end())?;
            }
            line = line + &word + " ";
        }
        writeln!(f, "{indent}{}", line.trim_end())?;
        for (rank, &branch) in (1..).zip(end.branches()) {
            let (lead, bar) = if rank == end.branches().len() {
                ("└─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            self.draw(f, branch, &format!("{indent}{lead}"), &format!("{indent}{bar}"))?;
        }
        Ok(())
    }
}

impl fmt::Display for PolicyExplanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", textwrap::fill(&self.opening(), WIDTH))?;
        self.draw(f, 0, "", "")?;
        self.failure.iter().try_for_each(|failure| writeln!(f, "\nInvalid: {failure}"))
    }
}
