//! The page that `explain --html` writes.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use pjp::explain::{Explainer, Timeline};
use pjp::files::Task;
use serde_json::{Value, json};

use crate::console::CommandError;

/// Fails if writing to `out` would replace one of the `inputs`.
pub fn refuse_inputs<'a>(
    out: &Path,
    mut inputs: impl Iterator<Item = &'a PathBuf>,
) -> Result<(), CommandError> {
    let Ok(target) = out.canonicalize() else { return Ok(()) };
    if inputs.any(|input| input.canonicalize().is_ok_and(|input| input == target)) {
        return Err(CommandError::Other(format!(
            "`{}` is an input; give --html another file",
            out.display()
        )));
    }
    Ok(())
}

/// Writes the page. If that fails, a file that was there is left as it was.
pub fn write(out: &Path, title: &str, explainer: &Explainer<Task>) -> Result<(), CommandError> {
    // With no `<` in the data, no name can end the script element that holds it.
    let data = data(title, explainer).to_string().replace('<', "\\u003c");
    let page = format!(
        include_str!("page.html"),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
        data = data
    );
    replace(out, page.as_bytes())
        .map_err(|error| CommandError::Other(format!("cannot write `{}`: {error}", out.display())))
}

/// The last explanation, and for each step the cells that it changed.
fn data(title: &str, explainer: &Explainer<Task>) -> Value {
    let last = explainer.explanation();
    let mut before: Vec<Timeline> = Vec::new();
    let mut steps = Vec::new();
    for step in 0..last.actions.len() {
        let rows = explainer.as_of(step).rows;
        let changes = rows.iter().enumerate().map(|(position, row)| {
            let cells = row.cells.iter().enumerate();
            let changed = cells.filter(|(time, cell)| {
                before.get(position).and_then(|row| row.cells.get(*time)) != Some(cell)
            });
            let changed = changed
                .map(|(time, cell)| json!([time, cell.value, cell.origin, runs(&cell.rests_on)]));
            json!({ "model": row.model, "cells": changed.collect::<Vec<_>>() })
        });
        steps.push(changes.collect::<Vec<_>>());
        before = rows;
    }
    let rows = last.rows.iter().map(|row| json!({ "variable": row.variable, "perspective": row.perspective, "predictor": row.predictor }));
    json!({
        "title": title,
        "actions": last.actions,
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

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let existing = path.metadata().ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A device or a pipe is written to, not replaced.
        return std::fs::write(path, contents);
    }
    // A link keeps pointing at the file.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let directory = path.parent().unwrap_or(&path);
    directory.metadata()?;
    let mut file = builder.tempfile_in(directory).map_err(|error| error.kind())?;
    file.as_file_mut().write_all(contents)?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|error| error.error)
}
