//! Diagnostics as reports with an excerpt of the source.

use std::fmt::Write as _;

use ariadne::{Color, Config, Fmt, IndexType, Label, Report, ReportKind};

use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Source;

/// An excerpt of a longer line would be of no use.
const LONGEST_LINE: usize = 400;

/// All `diagnostics`, whose spans refer to `sources`.
#[must_use]
pub fn report(diagnostics: &[Diagnostic], sources: &[Source], colour: bool) -> String {
    let mut cache = ariadne::sources(sources.iter().map(|s| (s.name.clone(), s.text())));
    let mut text = String::new();
    for diagnostic in diagnostics {
        let (word, tint) = match diagnostic.severity {
            Severity::Error => ("error", Color::Red),
            Severity::Warning => ("warning", Color::Yellow),
        };
        let Diagnostic { span, message, help, .. } = diagnostic;
        let _ = writeln!(text, "{}: {message}", word.fg(colour.then_some(tint)));
        let source = sources.get(span.source);
        let excerpt = source.filter(|source| {
            let line = source.line(source.line_of(span.start));
            !line.is_empty()
                && line.len() <= LONGEST_LINE
                && !line.contains(|c: char| c.is_control() && c != '\t')
        });
        let Some(source) = excerpt else {
            let place = source.map(|source| (&source.name, source.position(span.start)));

            if let Some((name, (line, column))) = place {
                let _ = writeln!(text, "  at {name}:{line}:{column}");
            }
            if let Some(help) = help {
                let _ = writeln!(text, "  help: {help}");
            }
            continue;
        };

        // Of a list that runs over several lines, the first is enough.
        let marked = source.text().get(span.start..span.end).unwrap_or_default();
        let place = (
            source.name.clone(),
            span.start..span.start + marked.lines().next().map_or(0, str::len),
        );

        let mut report = Report::build(ReportKind::Error, place.clone())
            .with_config(Config::new().with_color(colour).with_index_type(IndexType::Byte))
            .with_label(Label::new(place).with_color(tint).with_message("here"));
        report.with_helps(help);
        let mut bytes = Vec::new();
        let _ = report.finish().write(&mut cache, &mut bytes);
        // The first line is the report's own heading.
        for line in String::from_utf8_lossy(&bytes).lines().skip(1) {
            let _ = writeln!(text, "{}", line.trim_end());
        }
    }
    text
}
