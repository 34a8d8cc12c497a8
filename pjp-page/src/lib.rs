//! The page that `pjp explain --html` writes, a notebook shows and the playground draws.

use pjp::explain::{Explainer, Timeline};
use pjp::files::Task;
use serde_json::{Value, json};

/// The page, with its style, script and data in it.
#[must_use]
pub fn render(title: &str, explainer: &Explainer<Task>) -> String {
    // With no `<` in the data, no name can end the script element that holds it.
    let data = data(title, explainer).to_string().replace('<', "\\u003c");
    format!(
        include_str!("page.html"),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
        data = data
    )
}

/// The last explanation, and for each step the cells that it changed.
fn data(title: &str, explainer: &Explainer<Task>) -> Value {
    let last = explainer.explanation();
    let mut before: Vec<Timeline> = Vec::new();
    let mut steps = Vec::new();
    for step in 0..last.actions.len() {
        let rows = explainer.as_of(last.start.0 + step).rows;
        let changes = rows.iter().enumerate().map(|(position, row)| {
            let cells = row.cells.iter().enumerate();
            let changed = cells.filter(|(time, cell)| {
                before.get(position).and_then(|row| row.cells.get(*time)) != Some(cell)
            });
            let changed = changed.map(|(time, cell)| {
                let rests_on = runs(&cell.rests_on);
                json!([
                    time,
                    cell.value,
                    cell.origin,
                    rests_on,
                    cell.because,
                    cell.possible,
                    cell.ruled_out
                ])
            });
            json!({ "model": row.model, "cells": changed.collect::<Vec<_>>() })
        });
        steps.push(changes.collect::<Vec<_>>());
        before = rows;
    }
    let rows = last.rows.iter().map(|row| json!({ "variable": row.variable, "perspective": row.perspective, "predictor": row.predictor }));
    json!({
        "title": title, "start": last.start.0,
        "actions": last.actions,
        "happenings": last.happenings,
        "rows": rows.collect::<Vec<_>>(),
        "steps": steps,
        "goal": last.goal,
        "failure": last.failure.map(|failure| failure.to_string()),
    })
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
