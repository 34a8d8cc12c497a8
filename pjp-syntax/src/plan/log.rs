//! What a planner prints: plans among other lines.

use std::ops::Range;

use super::reader::{Reader, Step};
use crate::diagnostic::closest;
use crate::token::fold;

/// How FF, Fast Downward, OPTIC, LPG and ENHSP start the line before a plan.
const ANNOUNCEMENTS: [&str; 6] = [
    "ff: found legal plan",
    "ff: goal can be simplified to true",
    "solution found",
    "plan found",
    "found plan",
    "plan computed",
];
/// How Fast Downward ends the comment after one.
const ENDINGS: [&str; 2] = ["(unit cost)", "(general cost)"];

/// Whether `line` says that one plan ends here or another starts.
fn is_boundary(line: &str) -> bool {
    let line = line.trim().to_lowercase();
    let said =
        line.strip_prefix("[t=").and_then(|rest| Some(rest.split_once(']')?.1)).unwrap_or(&line);
    let said = said.trim_start_matches([';', ' ']);
    let is_counted = matches!(said.split(' ').collect::<Vec<_>>()[..], ["plan", number, "of", _] if number.parse::<u64>().is_ok());
    ANNOUNCEMENTS.iter().any(|start| said.starts_with(start))
        || (line.starts_with(';') && (is_counted || ENDINGS.iter().any(|end| said.ends_with(end))))
}

/// What follows the label of `line`, if it has one such as `0.5:` or `Step 2:`.
fn after_stamp(line: &str) -> Option<&str> {
    let (label, rest) = line.split_once(':')?;
    let number = label.trim().to_lowercase();
    number.strip_prefix("step").unwrap_or(&number).trim().parse::<f64>().is_ok().then_some(rest)
}

fn words(line: &str) -> impl Iterator<Item = Box<str>> {
    let line = after_stamp(line).unwrap_or(line);
    let words = line.split(|c: char| c.is_whitespace() || "(),`".contains(c));
    words
        .skip_while(|word| !word.contains(char::is_alphabetic))
        .filter(|word| !word.is_empty())
        .map(fold)
}

/// `line` without the `(1)` that Fast Downward prints after a step.
fn without_cost(line: &str) -> &str {
    let cut = line.trim_end().strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("));
    cut.filter(|(_, cost)| cost.parse::<f64>().is_ok()).map_or(line, |(step, _)| step)
}

impl Reader<'_> {
    /// The plans in these `lines` and whether a planner announced them, if they are a log or are
    /// headed `Step 1:` and so on.
    pub fn log(&mut self, lines: &[Range<usize>]) -> Option<(Vec<Vec<Step>>, bool)> {
        let text = self.source.text();
        let mut all = lines.iter().map(|line| text[line.clone()].trim_start());
        let is_announced = all.clone().any(is_boundary);
        (is_announced
            || all.any(|line| line.starts_with(['s', 'S']) && after_stamp(line).is_some()))
        .then_some(())?;
        let (mut plans, mut is_in_plan, mut is_open) = (vec![Vec::new()], !is_announced, false);
        for range in lines {
            let whole = &text[range.clone()];
            let line = without_cost(whole.split(';').next().unwrap_or_default());
            let is_marked = line.trim_start().starts_with('(') || after_stamp(line).is_some();
            if is_boundary(whole) {
                plans.push(Vec::new());
                is_in_plan = true;
            } else if is_open || (is_marked && is_in_plan) || self.may_be_step(line) {
                is_open =
                    line.rfind(['(', ')']).map_or(is_open, |last| line[last..].starts_with('('));
                plans.last_mut()?.push(range.start..range.start + line.len());
            } else if !line.trim().is_empty() {
                is_in_plan &= plans.last()?.is_empty() || !is_announced;
                if !is_announced || is_marked {
                    self.warn_of_skipping(range.clone());
                }
            }
        }
        plans.retain(|lines| !lines.is_empty());
        plans.resize(plans.len().max(1), Vec::new());
        Some((plans.iter().map(|lines| self.steps(lines)).collect(), is_announced))
    }

    /// Whether `line` starts with about the name of an action, and goes on with an object or ends.
    fn may_be_step(&self, line: &str) -> bool {
        let mut words = words(line);
        let Some(first) = words.next().filter(|first| !first.ends_with([':', '.'])) else {
            return false;
        };
        let goes_on = |word: Box<str>| {
            self.arity(&word).is_some()
                || word.parse::<f64>().is_ok()
                || self.task.model().scope.symbols.contains_key(self.spelt(&word))
        };
        let is_sentence = after_stamp(line).unwrap_or(line).contains([':', '=', '.', '!']);
        match self.arity(&first) {
            Some(_) => !is_sentence || words.next().is_none_or(goes_on),
            None => !is_sentence && closest(&first, self.schemas.keys().copied()).is_some(),
        }
    }

    /// Warns if a line that is not read may be a step.
    pub fn warn_if_step(&mut self, line: Range<usize>) {
        if self.may_be_step(&self.source.text()[line.clone()]) {
            self.warn_of_skipping(line);
        }
    }

    fn warn_of_skipping(&mut self, line: Range<usize>) {
        let at = self.span(line);
        self.diagnostics
            .warning(at, "this line is not read as a step")
            .help("if it is one, put it with the others; if not, start it with `;`");
    }
}
