//! The `pjp` command. It is a library only so that the Python package can install it too.

mod arguments;
mod commands;
mod console;
mod limits;
mod manual;
mod opened;
mod output;
mod policies;
mod searching;

use std::ffi::OsString;
use std::sync::{Arc, mpsc};

use clap::Parser;
use pjp::__private::budget;
use pjp::{Error, Limit};

use crate::arguments::Arguments;
use crate::console::{CommandError, Console, Exit};
use crate::limits::Limits;
#[doc(hidden)]
pub use crate::policies::parse_policy;
use crate::searching::Report;

/// Evaluation recurses as deeply as formulas nest, and some systems give a main thread only 1 MiB.
const STACK: usize = 64 << 20;

/// Runs the command with these `words`, of which the first is its name, and gives its exit code.
#[doc(hidden)]
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = &Arguments::parse_from(words);
    let (console, limits) = (&Console::new(arguments), &Arc::new(Limits::new(arguments)));
    let run = || {
        let result =
            budget::within(Arc::clone(limits) as _, || commands::run(arguments, console, limits));
        limits.lift();
        console.finish(match result {
            Err(CommandError::Runtime(Error::Stopped { limit, .. })) => {
                stopped(limit, arguments, console, limits)
            }
            result => result,
        })
    };
    std::thread::scope(|scope| {
        let (sender, running) = mpsc::channel();
        let command = move || {
            let _running = sender;
            run()
        };
        let Ok(thread) = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, command)
        else {
            return run();
        };
        limits.watch(&running, |limit| {
            std::process::exit(console.finish(stopped(limit, arguments, console, limits)).into())
        });
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// How a command ends that a `limit` has stopped, other than through its search.
fn stopped(
    limit: Limit,
    arguments: &Arguments,
    console: &Console,
    limits: &Limits,
) -> Result<Exit, CommandError> {
    if let Some(sought) =
        arguments.command.searches_for().filter(|_| !console.has_recorded("status"))
    {
        let report = Report {
            sought,
            result: Err(Some(limit)),
            statistics: &limits.progress(),
            advice: None,
        };
        return Ok(report.give(console));
    }
    console.record(serde_json::json!({ "limit": searching::name(limit) }));
    Err(Error::stopped(limit).into())
}
