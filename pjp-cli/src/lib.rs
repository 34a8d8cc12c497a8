//! The `pjp` command. It is a library only so that the Python package can install it too.

mod arguments;
mod commands;
mod console;
mod manual;
mod output;
mod searching;

use std::ffi::OsString;

use clap::Parser;

use crate::arguments::Arguments;
use crate::console::Console;

/// Evaluation recurses as deeply as formulas nest, and some systems give a main thread only 1 MiB.
const STACK: usize = 64 << 20;

/// Runs the command with these `words`, of which the first is its name, and gives its exit code.
#[doc(hidden)]
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = Arguments::parse_from(words);
    let run = || {
        let mut console = Console::new(&arguments);
        let result = commands::run(&arguments, &mut console);
        console.finish(result)
    };
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, run) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => run(),
        }
    })
}
