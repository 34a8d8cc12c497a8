//! An explanation as text for a terminal.

use std::fmt::{self, Write as _};

use textwrap::core::display_width;

use super::explanation::{Cell, Explanation, Happened, Origin, Timeline};
use super::failure::believes;
use super::reasons::Reasons;
use super::words::Decimals;
use crate::task::{Time, Truth, Value};

const DEFAULT_WIDTH: usize = 80;
/// A cell lists up to this many possible values.
const VALUES_IN_CELL: usize = 3;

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
        let rows = self.worded_rows();
        self.write_story(f, width)?;
        self.write_table(&rows, f, width)?;
        self.write_legend(f, width)?;
        self.write_happenings(f, width)?;
        let beliefs: Vec<_> = rows.iter().filter(|own| !own.row.perspective.is_empty()).collect();
        if !beliefs.is_empty() {
            writeln!(f, "\nBeliefs")?;
        }
        beliefs.into_iter().try_for_each(|&reasons| write_reasons(reasons, f, width))?;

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
    /// Each row with the decimals of its variable.
    fn worded_rows(&self) -> Vec<Reasons<'_>> {
        let of_variable =
            |rows: &[Timeline]| rows[0].decimals(rows.iter().flat_map(|row| &row.cells));
        let variables = self.rows.chunk_by(|one, next| one.variable == next.variable);
        variables
            .flat_map(|rows| {
                let decimals = of_variable(rows);
                rows.iter().map(move |row| Reasons { row, start: self.start, decimals })
            })
            .collect()
    }

    /// Each step with what it changed, unless no step has anything to say.
    fn write_story(&self, f: &mut fmt::Formatter<'_>, width: usize) -> fmt::Result {
        if self.story.iter().all(Vec::is_empty) {
            return Ok(());
        }
        for (time, (action, news)) in (self.start.0..).zip(self.actions.iter().zip(&self.story)) {
            let step = match action {
                Some(action) => format!("Step {time}: ({action})"),
                None if news.is_empty() => continue,
                None if time == 0 => "At the start".to_owned(),
                None => format!("At step {time}"),
            };
            write_wrapped(f, &step, "", width)?;
            news.iter().try_for_each(|sentence| write_wrapped(f, sentence, "  ", width))?;
        }
        writeln!(f)
    }

    /// The marks that the table has.
    fn write_legend(&self, f: &mut fmt::Formatter<'_>, width: usize) -> fmt::Result {
        let mut entries = Vec::new();
        for entry in self.rows.iter().flat_map(|row| &row.cells).filter_map(legend) {
            if !entries.contains(&entry) {
                entries.push(entry);
            }
        }
        let mut line = String::new();
        for entry in entries {
            if !line.is_empty() && line.len() + entry.len() > width {
                writeln!(f, "{}", std::mem::take(&mut line).trim_end())?;
            }
            write!(line, "{entry}   ")?;
        }
        if line.is_empty() { Ok(()) } else { writeln!(f, "{}", line.trim_end()) }
    }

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

    /// Time runs across, in as many blocks as the width demands.
    fn write_table(
        &self,
        rows: &[Reasons<'_>],
        f: &mut fmt::Formatter<'_>,
        width: usize,
    ) -> fmt::Result {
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
        for &Reasons { row, decimals, .. } in rows {
            let label = match &*row.label {
                "" => row.variable.clone(),
                label => format!("  {label}"),
            };
            lines.push((label, row.cells.iter().map(|cell| marked(cell, decimals)).collect()));
        }

        let labels = lines.iter().map(|line| display_width(&line.0));
        let margin = labels.filter(|&label| label <= width * 2 / 5).max().unwrap_or(0);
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

/// What a row's beliefs rest on: at the last time, or in the alternate form at every time.
fn write_reasons(reasons: Reasons<'_>, f: &mut fmt::Formatter<'_>, width: usize) -> fmt::Result {
    let cells = &reasons.row.cells;
    let first = if f.alternate() { 0 } else { cells.len().saturating_sub(1) };
    // Why a belief was lost still explains that there is none.
    let lost = cells
        .iter()
        .rposition(|cell| cell.origin != Origin::None || cell.because.is_some())
        .filter(|&time| cells[time].value == Value::None && cells[time].because.is_some());
    for (position, cell) in cells.iter().enumerate() {
        // Each telling is named once, also where later steps have overridden it.
        let is_news =
            cell.origin == Origin::Told && cell.rests_on == [Time(reasons.start.0 + position)];
        let stands = |last: &Cell| (last.origin, &last.rests_on) == (cell.origin, &cell.rests_on);
        if position >= first
            || Some(position) == lost
            || (is_news && !cells.last().is_some_and(stands))
        {
            write_wrapped(f, &reasons.of_value(position), "  ", width)?;
        }
        reasons.of_ruled_out(position).try_for_each(|text| write_wrapped(f, &text, "  ", width))?;
    }
    Ok(())
}

/// The mark of a cell with its meaning. The mark of a single value is the first character.
fn legend(cell: &Cell) -> Option<&'static str> {
    Some(match cell.origin {
        Origin::Real => return None,
        Origin::Observed => "* observed",
        Origin::Remembered => "= remembered",
        Origin::Predicted => "~ predicted",
        Origin::Simulated => "> simulated",
        Origin::Inferred => "! inferred",
        Origin::Expected => "? expected from the start",
        Origin::Told => "\" told",
        Origin::Known => "+ known from the start",
        Origin::Witnessed => "^ witnessed",
        Origin::Deduced => ": deduced",
        Origin::Dropped | Origin::Refuted => "x dropped",
        Origin::None => "- none",
        Origin::Uncertain => match (cell.knows_which, cell.possible.len() > VALUES_IN_CELL) {
            (Truth::False, false) => "{a,b} unsure which",
            (Truth::False, true) => "{9} unsure among so many",
            (Truth::Unknown, _) => "[a,b] may or may not know which",
            (Truth::True, _) => "<a,b> knows which",
        },
    })
}

/// A value with the mark of its origin.
fn marked(cell: &Cell, decimals: Decimals) -> String {
    let (value, mark) = (decimals.show(&cell.value), legend(cell).map_or(" ", |entry| &entry[..1]));
    match cell.origin {
        Origin::Dropped | Origin::Refuted | Origin::None => format!("{mark} "),
        Origin::Uncertain => {
            let values = if cell.possible.len() > VALUES_IN_CELL {
                cell.possible.len().to_string()
            } else {
                cell.possible.iter().map(|own| decimals.show(own)).collect::<Vec<_>>().join(",")
            };
            match cell.knows_which {
                Truth::False => format!("{{{values}}} "),
                Truth::Unknown => format!("[{values}] "),
                Truth::True => format!("<{values}> "),
            }
        }
        _ => format!("{value}{mark}"),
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
