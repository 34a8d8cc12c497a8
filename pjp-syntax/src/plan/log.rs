//! What a planner prints: plans among other lines.

use std::ops::Range;

use super::line::{Shape, after_stamp, code};
use super::reader::{Reader, Step};

type Line = (Range<usize>, Shape);

/// What a file is that holds more than steps.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// A planner announces each plan, and prints much else.
    Log,
    /// Comments divide it into plans.
    Plans,
    /// Its steps are headed `Step 1:` and so on.
    Headed,
}

impl Reader<'_> {
    /// The plans in these `lines` and whether they stand apart from those of other blocks, if the
    /// lines are more than one step after another.
    pub fn log(&mut self, lines: &[Range<usize>]) -> Option<(Vec<Vec<Step>>, bool)> {
        let text = self.source.text();
        let lines = self.shapes(lines);
        let has = |wanted| lines.iter().any(|&(_, shape)| shape == wanted);
        let is_headed = |line: &str| line.starts_with(['s', 'S']) && after_stamp(line).is_some();
        let kind = if has(Shape::Announcement) {
            Kind::Log
        } else if has(Shape::Separator) {
            Kind::Plans
        } else if lines.iter().any(|(line, _)| is_headed(text[line.clone()].trim_start())) {
            Kind::Headed
        } else {
            return None;
        };
        let parts =
            lines.split(|(_, shape)| matches!(shape, Shape::Announcement | Shape::Separator));
        let mut plans: Vec<_> = parts.map(|part| self.step_lines(part, kind)).collect();
        plans.retain(|lines| !lines.is_empty());
        plans.resize(plans.len().max(1), Vec::new());
        Some((plans.iter().map(|lines| self.steps(lines)).collect(), kind != Kind::Headed))
    }

    /// The code and the shape of each of `lines` that means anything. A step goes on until its
    /// parenthesis closes. A remark announces a plan only after output and before any step.
    fn shapes(&self, lines: &[Range<usize>]) -> Vec<Line> {
        let (mut is_open, mut has_output, mut has_step) = (false, false, false);
        let mut shapes = Vec::new();
        for range in lines {
            let line = &self.source.text()[range.clone()];
            let code = code(line);
            let shape = match self.shape(line) {
                Shape::Remark if has_output && !has_step => Shape::Announcement,
                Shape::Remark | Shape::Blank => continue,
                Shape::Marked | Shape::Words | Shape::Other if is_open => Shape::Step,
                shape => shape,
            };
            let last_bracket = code.rfind(['(', ')']).map(|at| &code[at..=at]);
            is_open = shape == Shape::Step && last_bracket.map_or(is_open, |last| last == "(");
            has_step |= shape == Shape::Step;
            has_output |= code.split_whitespace().nth(1).is_some();
            shapes.push((range.start..range.start + code.len(), shape));
        }
        shapes
    }

    /// Those of the `lines` of one plan that are read. It warns of the others, but not of a
    /// planner's output around the plan.
    fn step_lines(&mut self, lines: &[Line], kind: Kind) -> Vec<Range<usize>> {
        let is_step = |(_, shape): &Line| *shape == Shape::Step;
        let (first, last) = (lines.iter().position(is_step), lines.iter().rposition(is_step));
        let is_bare = lines.iter().filter(|line| is_step(line)).all(|(line, _)| {
            self.source.text()[line.clone()].trim_start().starts_with(char::is_alphabetic)
        });
        let mut read = Vec::new();
        for (at, (line, shape)) in lines.iter().enumerate() {
            let follows_step = first.is_some_and(|first| first < at);
            let is_inside = follows_step && last.is_some_and(|last| at < last);
            let is_read = match (shape, kind) {
                (Shape::Step, _) | (Shape::Marked, Kind::Plans | Kind::Headed) => true,
                (Shape::Marked | Shape::Words, Kind::Log) => is_inside,
                (Shape::Words, Kind::Plans) => follows_step || (is_bare && first.is_some()),
                _ => false,
            };
            if is_read {
                read.push(line.clone());
            } else if kind != Kind::Log || is_inside || *shape == Shape::Marked {
                self.warn_of_skipping(line.clone());
            }
        }
        read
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
