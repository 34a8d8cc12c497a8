//! The `pjp` command.

mod arguments;
mod commands;
mod console;
mod manual;
mod output;
mod searching;

use std::process::ExitCode;

use clap::Parser;

use crate::arguments::Arguments;
use crate::console::Console;

/// Evaluation recurses as deeply as formulas nest, and some systems give a main thread only 1 MiB.
const STACK: usize = 64 << 20;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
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
