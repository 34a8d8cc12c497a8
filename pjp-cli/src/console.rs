//! Results on standard output, everything else on standard error, and the exit code.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use pjp::files::{Diagnostic, Diagnostics, Severity};
use serde_json::{Map, Value, json};

use crate::arguments::{Arguments, MessageFormat};

/// How a command ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Success = 0,
    /// No plan exists, or the plan is invalid.
    Negative = 1,
    BadInput = 2,
    Limit = 3,
}

pub type Ending = Result<Exit, CommandError>;

/// What keeps a command from its result.
pub enum CommandError {
    Input(Diagnostics),
    Runtime(pjp::Error),
    Other(String),
}

impl From<Diagnostics> for CommandError {
    fn from(diagnostics: Diagnostics) -> Self {
        Self::Input(diagnostics)
    }
}

impl From<pjp::Error> for CommandError {
    fn from(error: pjp::Error) -> Self {
        Self::Runtime(error)
    }
}

/// Gathers a command's result as text and as JSON, and prints the one that was asked for.
pub struct Console {
    json: bool,
    pub quiet: bool,
    format: MessageFormat,
    /// The thread that watches the limits may finish the command, so this is shared.
    result: Mutex<Gathered>,
}

#[derive(Default)]
struct Gathered {
    text: String,
    fields: Map<String, Value>,
    diagnostics: Vec<Diagnostic>,
}

impl Console {
    pub fn new(arguments: &Arguments) -> Self {
        Self {
            json: arguments.json,
            quiet: arguments.quiet,
            format: arguments.message_format,
            result: Mutex::default(),
        }
    }

    fn result(&self) -> MutexGuard<'_, Gathered> {
        self.result.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether the result as JSON has this `field` already.
    pub fn has_recorded(&self, field: &str) -> bool {
        self.result().fields.contains_key(field)
    }

    /// Adds to the result as text.
    pub fn print(&self, text: impl Display) {
        if !self.json {
            let text = text.to_string();
            self.result().text += &text;
        }
    }

    /// Adds the fields of an object to the result as JSON.
    pub fn record(&self, object: Value) {
        if let Value::Object(fields) = object {
            self.result().fields.extend(fields);
        }
    }

    /// A line for the person watching. With `--json` the result says the same.
    pub fn remark(&self, text: impl Display) {
        if !self.json && !self.quiet {
            aside(format_args!("{text}\n"));
        }
    }

    pub fn report(&self, diagnostics: &Diagnostics) {
        if !self.quiet || diagnostics.has_errors() {
            aside(match self.format {
                MessageFormat::Human => diagnostics.coloured(),
                MessageFormat::Short => diagnostics.as_slice().iter().map(one_line).collect(),
            });
        }
        self.result().diagnostics.extend_from_slice(diagnostics.as_slice());
    }

    /// Prints the result, and gives the exit code.
    pub fn finish(&self, result: Ending) -> u8 {
        let exit = result.unwrap_or_else(|error| self.explain(error));
        let Gathered { mut text, mut fields, diagnostics } = std::mem::take(&mut *self.result());
        if self.json {
            fields.insert("diagnostics".into(), json!(diagnostics));
            text = format!("{}\n", Value::Object(fields));
        }
        let mut stdout = io::stdout().lock();
        match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                aside(format_args!("error: cannot write the result: {error}\n"));
                Exit::BadInput as u8
            }
            _ => exit as u8,
        }
    }

    fn explain(&self, error: CommandError) -> Exit {
        let (message, exit) = match error {
            CommandError::Input(diagnostics) => {
                self.report(&diagnostics);
                self.record(json!({ "error": "the input has errors" }));
                return Exit::BadInput;
            }
            CommandError::Runtime(pjp::Error::Invalid(failure)) => {
                self.record(
                    json!({ "valid": false, "failed_step": failure.step, "failure": failure }),
                );
                (failure.to_string(), Exit::Negative)
            }
            CommandError::Runtime(error @ pjp::Error::TooManyPossibilities { .. }) => {
                (format!("{error}\nhelp: --max-possibilities raises the limit"), Exit::Limit)
            }
            CommandError::Runtime(
                error @ (pjp::Error::CommonLimit | pjp::Error::Stopped { .. }),
            ) => (error.to_string(), Exit::Limit),
            CommandError::Runtime(error) => (error.to_string(), Exit::BadInput),
            CommandError::Other(message) => (message, Exit::BadInput),
        };
        aside(format_args!("error: {message}\n"));
        self.record(json!({ "error": message }));
        exit
    }
}

fn one_line(Diagnostic { file, line, column, severity, message, .. }: &Diagnostic) -> String {
    let severity = if *severity == Severity::Error { "error" } else { "warning" };
    format!("{file}:{line}:{column}: {severity}: {message}").replace('\n', " ") + "\n"
}

/// Writes to standard error, without colour unless the terminal and `NO_COLOR` allow it. If that
/// fails there is no one left to tell.
fn aside(text: impl Display) {
    let _ = anstream::stderr().write_all(text.to_string().as_bytes());
}
