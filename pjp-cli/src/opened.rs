//! A task that a command has read, and what its options make of it.

use std::path::Path;
use std::sync::Arc;

use pjp::Problem;
use pjp::files::{Diagnostics, GroundAction, Loaded, Loader, Source, Task};

use crate::arguments::{Arguments, Choice, Start};
use crate::console::{CommandError, Console};
use crate::limits::Limits;

/// A task under the chosen semantics.
pub struct Opened {
    pub loaded: Loaded,
    pub problem: Problem<Task>,
    pub limits: Arc<Limits>,
}

impl Opened {
    pub fn open(
        loader: Loader,
        arguments: &Arguments,
        console: &Console,
        limits: &Arc<Limits>,
    ) -> Result<Self, CommandError> {
        let task = loader.load()?;
        console.report(task.warnings());
        let problem = arguments
            .max_possibilities
            .into_iter()
            .fold(task.problem(), Problem::with_possibility_limit);
        Ok(Self { problem, loaded: task, limits: Arc::clone(limits) })
    }

    /// The problem after `--after`, as the agent of `--as` takes it to be.
    pub fn started(&self, start: &Start, console: &Console) -> Result<Problem<Task>, CommandError> {
        let mut problem = self.problem.clone();
        if let Some(names) = &start.agent {
            let chain = self.loaded.chain(names)?;
            problem = if start.hopeful {
                problem.as_hopeful_chain(chain)
            } else {
                problem.as_chain(chain)
            };
        }
        if let Some(after) = &start.after {
            problem = problem.with_history(&self.problem.after_steps(self.steps(after, console)?)?);
        }
        Ok(problem)
    }

    /// That problem, with the actions that `--only` leaves.
    pub fn narrowed(
        &self,
        start: &Start,
        choice: &Choice,
        console: &Console,
    ) -> Result<Problem<Task>, CommandError> {
        let problem = self.started(start, console)?;
        if choice.only.is_empty() {
            return Ok(problem);
        }
        Ok(problem.with_actions(self.loaded.actions_beginning(&choice.only)?))
    }

    pub fn steps(
        &self,
        argument: &Path,
        console: &Console,
    ) -> Result<Vec<Vec<GroundAction>>, CommandError> {
        let (plan, warnings) = read(argument, |source| self.loaded.read_history(source))?;
        console.report(&warnings);
        Ok(plan)
    }
}

/// What `parse` makes of a file, of standard input, or of the argument itself.
pub fn read<T>(
    argument: &Path,
    parse: impl Fn(&Source) -> Result<T, Diagnostics>,
) -> Result<T, Diagnostics> {
    let text = argument.to_string_lossy();
    let inline = || parse(&Source::new("<plan>", &text));
    if text == "-" {
        parse(&Source::read("<stdin>", std::io::stdin())?)
    } else if argument.exists() || (text.contains(['/', '\\', '.']) && !text.contains('(')) {
        parse(&Source::open(argument)?)
    } else if text.contains([' ', ',', '(', '\n']) {
        inline()
    } else {
        // One word that is no action is more likely a misspelt file.
        inline().or_else(|_| parse(&Source::open(argument)?))
    }
}
