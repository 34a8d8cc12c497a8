//! An explanation as text for a terminal.

use std::fmt::{self, Write as _};

use textwrap::core::display_width;

use super::explanation::{Cell, Explanation, Happened, Origin, RuledOut, Timeline};
use super::failure::believes;
use crate::task::{Time, Value};

const DEFAULT_WIDTH: usize = 80;
const LEGEND: &str = "* observed   = remembered   ~ predicted   x dropped   - none";
const FURTHER_LEGEND: &str = "> simulated   ! inferred   ? expected from the start";
const TELLING_LEGEND: &str = "\" told   + known from the start";
const WITNESS_LEGEND: &str = "^ witnessed   : deduced   {a,b} one of these   {9} one of so many";
/// A cell lists up to this many possible values, and a sentence up to this many.
const VALUES_IN_CELL: usize = 3;
const VALUES_IN_TEXT: usize = 12;

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = f.width().unwrap_or(DEFAULT_WIDTH).max(40);
        if !self.believed_by.is_empty() {
            write_wrapped(
                f,
                &format!("All this is what {}.\n", believes(&self.believed_by)),
                "",
                width,
            )?;
        }
        self.write_table(f, width)?;

        let beliefs: Vec<_> = self.rows.iter().filter(|row| !row.perspective.is_empty()).collect();
        if !beliefs.is_empty() {
            write_wrapped(f, LEGEND, "", width)?;
            let is_further = |cell: &Cell| {
                matches!(cell.origin, Origin::Simulated | Origin::Inferred | Origin::Expected)
            };
            if beliefs.iter().flat_map(|row| &row.cells).any(is_further) {
                write_wrapped(f, FURTHER_LEGEND, "", width)?;
            }
            let is_told = |cell: &Cell| matches!(cell.origin, Origin::Told | Origin::Known);
            if beliefs.iter().flat_map(|row| &row.cells).any(is_told) {
                write_wrapped(f, TELLING_LEGEND, "", width)?;
            }
            if beliefs.iter().flat_map(|row| &row.cells).any(|cell| {
                matches!(cell.origin, Origin::Witnessed | Origin::Deduced | Origin::Uncertain)
            }) {
                write_wrapped(f, WITNESS_LEGEND, "", width)?;
            }
        }
        self.write_happenings(f, width)?;
        self.write_motives(f, width)?;
        if !beliefs.is_empty() {
            writeln!(f, "\nBeliefs")?;
        }
        for row in beliefs {
            let first = if f.alternate() { 0 } else { row.cells.len().saturating_sub(1) };
            // Why a belief was lost still explains that there is none.
            let lost = row
                .cells
                .iter()
                .rposition(|cell| cell.origin != Origin::None || cell.because.is_some());
            let lost = lost.filter(|&time| {
                row.cells[time].value == Value::None && row.cells[time].because.is_some()
            });
            for (position, cell) in row.cells.iter().enumerate() {
                let time = self.start.0 + position;
                // Each telling is named once, also where later steps have overridden it.
                let is_news = cell.origin == Origin::Told && cell.rests_on == [Time(time)];
                let stands =
                    |last: &Cell| (last.origin, &last.rests_on) == (cell.origin, &cell.rests_on);
                if position >= first
                    || Some(position) == lost
                    || (is_news && !row.cells.last().is_some_and(stands))
                {
                    write_wrapped(f, &reason(row, self.start, time, cell), "  ", width)?;
                }
                for RuledOut { values, because } in &cell.ruled_out {
                    write_wrapped(
                        f,
                        &format!(
                            "{} {} at {time} is not {}: {because}",
                            row.perspective,
                            row.variable,
                            listed(values)
                        ),
                        "  ",
                        width,
                    )?;
                }
            }
        }

        if !self.goal.is_empty() {
            writeln!(f, "\nGoal")?;
        }
        for part in &self.goal {
            let state = match (part.true_since, part.truths.last()) {
                (Some(time), _) if time.0 == 0 => "true from the start".to_owned(),
                (Some(time), _) => format!("true from step {time}"),
                (None, last) => {
                    last.map_or_else(String::new, |truth| format!("{truth} at the end"))
                }
            };
            write_wrapped(f, &format!("{state}: {}", part.text), "  ", width)?;
        }
        if let Some(failure) = &self.failure {
            writeln!(f)?;
            for line in format!("Invalid: {failure}").lines() {
                let text = line.trim_start();
                write_wrapped(f, text, &line[..line.len() - text.len()], width)?;
            }
        }
        Ok(())
    }
}

impl Explanation {
    /// A line for each run of steps in which the same processes ran and the same events fired.
    fn write_happenings(&self, f: &mut fmt::Formatter<'_>, width: usize) -> fmt::Result {
        if self.happenings.iter().any(|step| *step != Happened::default()) {
            writeln!(f, "\nProcesses and events")?;
        }
        let mut end = self.start.0;
        for alike in self.happenings.chunk_by(|a, b| a == b) {
            let first = end;
            end += alike.len();
            let ran = alike[0].processes.iter().map(|name| format!("({name}) runs"));
            let fired = alike[0].events.iter().map(|name| format!("({name}) fires"));
            let all: Vec<_> = ran.chain(fired).collect();
            let steps = match (first, end - 1) {
                _ if all.is_empty() => continue,
                (0, 0) => "at the start".to_owned(),
                (first, last) if first == last => format!("step {first}"),
                (first, last) => format!("steps {first} to {last}"),
            };
            write_wrapped(f, &format!("{steps}: {}", all.join(", ")), "  ", width)?;
        }
        Ok(())
    }

    fn write_motives(&self, f: &mut fmt::Formatter<'_>, width: usize) -> fmt::Result {
        if self.motives.iter().any(|step| !step.is_empty()) {
            writeln!(f, "\nReasons")?;
        }
        let mut all = (self.start.0..)
            .zip(&self.motives)
            .flat_map(|(time, step)| step.iter().map(move |motive| (time, motive)));
        all.try_for_each(|(time, motive)| {
            write_wrapped(f, &format!("step {time}: {motive}"), "  ", width)
        })
    }

    /// Time runs across, in as many blocks as the width demands.
    fn write_table(&self, f: &mut fmt::Formatter<'_>, width: usize) -> fmt::Result {
        let mut lines: Vec<(String, Vec<String>)> = Vec::new();
        lines.push((
            "time".into(),
            (0..self.actions.len()).map(|t| format!("{} ", self.start.0 + t)).collect(),
        ));
        // An action's words stand under one another, which keeps its column narrow.
        let words: Vec<Vec<&str>> =
            self.actions.iter().map(|a| a.iter().flat_map(|a| a.split(' ')).collect()).collect();
        for level in 0..words.iter().map(Vec::len).max().unwrap_or(0) {
            let word = |words: &Vec<&str>| format!("{} ", words.get(level).unwrap_or(&""));
            lines.push((
                if level == 0 { "action" } else { "" }.into(),
                words.iter().map(word).collect(),
            ));
        }
        let header = lines.len();
        for row in &self.rows {
            let label = match &*row.perspective {
                "" => row.variable.clone(),
                perspective => format!("  {perspective}"),
            };
            lines.push((label, row.cells.iter().map(marked).collect()));
        }

        let labels = lines.iter().map(|line| display_width(&line.0));
        let margin = labels.filter(|&label| label <= width / 3).max().unwrap_or(0);
        let room = width - margin;
        let widths: Vec<usize> = (0..self.actions.len())
            .map(|time| {
                lines.iter().map(|line| display_width(&line.1[time]) + 1).fold(5, usize::max)
            })
            .map(|column| column.min(room))
            .collect();
        let mut start = 0;
        while start < widths.len() {
            let mut used = 0;
            let fitting = widths[start..].iter().take_while(|&&column| {
                used += column;
                used <= room
            });
            let times = start..start + fitting.count();
            start = times.end;
            for (position, (label, cells)) in lines.iter().enumerate() {
                if position == header {
                    writeln!(
                        f,
                        "{}",
                        "-".repeat(margin + widths[times.clone()].iter().sum::<usize>())
                    )?;
                }
                let mut line = String::new();
                if display_width(label) > margin {
                    write_wrapped(f, label, "", width)?;
                } else {
                    line.push_str(label);
                }
                line.push_str(&" ".repeat(margin - display_width(&line)));
                for time in times.clone() {
                    let cell = clipped(&cells[time], widths[time] - 1);
                    write!(line, "{}{cell}", " ".repeat(widths[time] - display_width(&cell)))?;
                }
                writeln!(f, "{}", line.trim_end())?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

/// A value with the mark of its origin.
fn marked(cell: &Cell) -> String {
    let value = short(&cell.value);
    match cell.origin {
        Origin::Real => format!("{value} "),
        Origin::Observed => format!("{value}*"),
        Origin::Remembered => format!("{value}="),
        Origin::Predicted => format!("{value}~"),
        Origin::Simulated => format!("{value}>"),
        Origin::Inferred => format!("{value}!"),
        Origin::Expected => format!("{value}?"),
        Origin::Told => format!("{value}\""),
        Origin::Known => format!("{value}+"),
        Origin::Witnessed => format!("{value}^"),
        Origin::Deduced => format!("{value}:"),
        Origin::Uncertain if cell.possible.len() > VALUES_IN_CELL => {
            format!("{{{}}} ", cell.possible.len())
        }
        Origin::Uncertain => {
            format!("{{{}}} ", cell.possible.iter().map(short).collect::<Vec<_>>().join(","))
        }
        Origin::Dropped | Origin::Refuted => "x ".into(),
        Origin::None => "- ".into(),
    }
}

/// Some values as `a, b or c`, cut short if they are many.
fn listed(values: &[Value]) -> String {
    let mut words: Vec<_> = values.iter().take(VALUES_IN_TEXT).map(short).collect();
    if values.len() > words.len() {
        words.push(format!("{} more", values.len() - words.len()));
    }
    match words.split_last() {
        Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
        _ => words.concat(),
    }
}

/// Two decimals, or more where two would hide a small number.
fn short(value: &Value) -> String {
    match value {
        Value::Number(number) if number.abs() < 0.1 => format!("{value}"),
        _ => format!("{value:.2}"),
    }
}

/// The end of `text`, which has its mark, if the whole is wider than `width`.
fn clipped(text: &str, width: usize) -> String {
    if display_width(text) <= width {
        return text.to_owned();
    }
    let tails = text.char_indices().map(|(start, _)| &text[start..]);
    format!("..{}", tails.into_iter().find(|tail| display_width(tail) + 2 <= width).unwrap_or(""))
}

/// Why a perspective has the value it has at one time.
fn reason(row: &Timeline, start: Time, time: usize, cell: &Cell) -> String {
    let point = |t: &Time| format!("{} at {t}", short(&row.cells[t.0 - start.0].value));
    let since = cell.rests_on.first().map_or(time, |then| then.0);
    let points: Vec<_> = cell.rests_on.iter().map(point).collect();
    let from = if points.is_empty() { "known coefficients".into() } else { points.join(", ") };
    let model = match (row.predictor.as_deref(), row.model.as_deref()) {
        (Some("auto"), Some(model)) => format!(" (auto chose {model})"),
        (Some(predictor), Some(model)) if predictor != model => {
            format!(" ({predictor} has no fit)")
        }
        (Some(predictor), _) => format!(" ({predictor})"),
        (None, _) => String::new(),
    };
    let value = short(&cell.value);
    let because = cell.because.as_deref().unwrap_or_default();
    let why = match cell.origin {
        Origin::Simulated if points.is_empty() => format!("{value}, simulated by {because}"),
        Origin::Simulated => format!("{value}, simulated by {because} from {from}"),
        Origin::Inferred => format!("{value}, inferred at {since} by {because}"),
        Origin::Witnessed => format!("{value}, from witnessing {because} at {since}"),
        Origin::Deduced if because.is_empty() => format!("{value}, the only value left at {since}"),
        Origin::Deduced => format!("{value}, the only value left at {since}: {because}"),
        Origin::Uncertain if because.is_empty() => listed(&cell.possible),
        Origin::Uncertain => format!("{}: {because}", listed(&cell.possible)),
        Origin::Refuted => format!("none: {because}"),
        Origin::Remembered if points.is_empty() && start.0 > 0 => {
            format!("{value}, believed since before {start}")
        }
        Origin::Expected => format!("{value}, expected from the start"),
        Origin::Known => format!("{value}, known from the start"),
        Origin::Told => format!("{value}, told at {since} by {because}"),
        Origin::Dropped if !because.is_empty() => {
            format!("none: {because} was looked for and not found")
        }
        Origin::None if !because.is_empty() => format!("none: {because}"),
        Origin::Real => value,
        Origin::Observed => format!("{value}, observed{model}"),
        Origin::Remembered => format!("{value}, remembered from {from}{model}"),
        Origin::Predicted => format!("{value}, predicted from {from}{model}"),
        Origin::Dropped => format!("none: what follows from {from} would have been seen{model}"),
        Origin::None => "none: not observed".into(),
    };
    format!("{} {} at {time} is {why}", row.perspective, row.variable)
}

fn write_wrapped(
    f: &mut fmt::Formatter<'_>,
    text: &str,
    indent: &str,
    width: usize,
) -> fmt::Result {
    let further = format!("{indent}    ");
    let options = textwrap::Options::new(width)
        .initial_indent(indent)
        .subsequent_indent(&further)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    writeln!(f, "{}", textwrap::fill(text, options))
}
