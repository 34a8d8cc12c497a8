//! The page that `pjp explain --html` writes, a notebook shows and the playground draws.

mod policy;

use pjp::__private::Revision;
use pjp::Error;
use pjp::explain::{Cell, Explainer};
use pjp::files::Task;
use serde_json::{Value, json};

pub use self::policy::render_policy;

/// The page, with its style, script and data in it.
///
/// # Errors
///
/// If a limit stops the work.
pub fn render(title: &str, explainer: &Explainer<Task>) -> Result<String, Error> {
    // With no `<` in the data, no name can end the script element that holds it.
    let data = data(title, explainer)?.to_string().replace('<', "\\u003c");
    Ok(format!(
        include_str!("page.html"),
        style = concat!(include_str!("base.css"), include_str!("page.css")),
        script = include_str!("page.js"),
        data = data
    ))
}

/// The last explanation, and for each step the cells that it changed.
fn data(title: &str, explainer: &Explainer<Task>) -> Result<Value, Error> {
    let (last, revisions) = (explainer.try_as_of(usize::MAX)?, explainer.revisions()?);
    let cell = |(time, cell): &(usize, Cell)| {
        json!([
            time,
            cell.value,
            cell.origin,
            runs(&cell.rests_on),
            cell.because,
            cell.possible,
            cell.ruled_out
        ])
    };
    let change = |Revision { model, cells }: &Revision| json!({ "model": model, "cells": cells.iter().map(cell).collect::<Vec<_>>() });
    let steps: Vec<Vec<_>> = (0..last.actions.len())
        .map(|step| revisions.iter().map(|row| change(&row[step])).collect())
        .collect();
    let rows = last.rows.iter().map(|row| json!({ "variable": row.variable, "perspective": row.perspective, "predictor": row.predictor }));
    Ok(json!({
        "title": title, "start": last.start.0,
        "actions": last.actions,
        "happenings": last.happenings,
        "reasons": last.motives.iter().map(|step| step.iter().map(ToString::to_string).collect()).collect::<Vec<Vec<_>>>(),
        "rows": rows.collect::<Vec<_>>(),
        "steps": steps,
        "goal": last.goal,
        "failure": last.failure.map(|failure| failure.to_string()),
    }))
}

/// Times as text, cut short where a fit rests on many.
fn runs(times: &[pjp::Time]) -> String {
    match times {
        [first, .., last] if times.len() > 6 => {
            format!("{} times from {first} to {last}", times.len())
        }
        _ => times.iter().map(ToString::to_string).collect::<Vec<_>>().join(", "),
    }
}
