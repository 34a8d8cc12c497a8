//! What each command does.

use std::path::Path;

use pjp::files::{GroundAction, Loaded, Loader, Query, Source, Task};
use pjp::{Error, Problem};
use serde_json::json;

use crate::arguments::{Arguments, Command, Eval, Explain, Files, Solve, Start, Validate};
use crate::console::{CommandError, Console, Exit};
use crate::searching::{search, steps};
use crate::{manual, output, page};

type Ending = Result<Exit, CommandError>;

pub fn run(arguments: &Arguments, console: &mut Console) -> Ending {
    let loader = |files: &Files| {
        Loader::open(&files.paths)
            .map(|loader| arguments.semantics.into_iter().fold(loader, Loader::semantics))
    };
    let open = |files, console: &mut Console| Opened::open(loader(files)?, console);
    match &arguments.command {
        Command::Check(files) => check(loader(files)?, console),
        Command::Completions { shell } => Ok(print(&manual::completions(*shell), console)),
        Command::Man => Ok(print(
            &manual::page().map_err(|error| CommandError::Other(error.to_string()))?,
            console,
        )),
        Command::Solve(options) => open(&options.files, console)?.solve(options, console),
        Command::Validate(options) => open(&options.files, console)?.validate(options, console),
        Command::Eval(options) => open(&options.files, console)?.eval(options, console),
        Command::Explain(options) => open(&options.files, console)?.explain(options, console),
    }
}

fn print(text: &str, console: &mut Console) -> Exit {
    console.print(text);
    console.record(json!({ "text": text }));
    Exit::Success
}

fn check(loader: Loader, console: &mut Console) -> Ending {
    let diagnostics = loader.check();
    if diagnostics.has_errors() {
        return Err(diagnostics.into());
    }
    console.report(&diagnostics);
    console.print(match diagnostics.as_slice().len() {
        0 => "ok\n".into(),
        1 => "ok, with 1 warning\n".into(),
        warnings => format!("ok, with {warnings} warnings\n"),
    });
    Ok(Exit::Success)
}

/// A task under the chosen semantics.
struct Opened {
    loaded: Loaded,
    problem: Problem<Task>,
}

impl Opened {
    fn open(loader: Loader, console: &mut Console) -> Result<Self, CommandError> {
        let task = loader.load()?;
        console.report(task.warnings());
        Ok(Self { problem: task.problem(), loaded: task })
    }

    /// The problem after `--after`, as the agent of `--as` takes it to be.
    fn started(&self, start: &Start) -> Result<Problem<Task>, CommandError> {
        let mut problem = self.problem.clone();
        if let Some(agent) = &start.agent {
            problem = problem.as_agent(self.loaded.agent(agent)?);
        }
        if let Some(after) = &start.after {
            problem = problem.with_history(&self.problem.after(&self.plan(after)?)?);
        }
        Ok(problem)
    }

    fn solve(&self, options: &Solve, console: &mut Console) -> Ending {
        if let Some(out) = &options.plan_file {
            output::refuse_inputs(
                "--plan-file",
                out,
                options.files.paths.iter().chain(&options.start.after),
            )?;
        }
        let (plans, exit) =
            search(&self.started(&options.start)?, &options.search, options.plans, console)?;
        for (number, plan) in (1..).zip(&plans) {
            if plans.len() > 1 {
                console.print(format_args!("; plan {number} of {}\n", plans.len()));
            }
            console.print(plan);
        }
        if let (Some(out), Some(plan)) = (&options.plan_file, plans.first()) {
            output::write(out, &plan.to_string())?;
        }
        Ok(exit)
    }

    fn validate(&self, options: &Validate, console: &mut Console) -> Ending {
        let plan = self.plan(&options.plan)?;
        let failure = match self.problem.validate(&plan) {
            Ok(()) => None,
            Err(Error::Invalid(failure)) => Some(failure),
            Err(error) => return Err(error.into()),
        };
        let failed_step = failure.as_ref().and_then(|failure| failure.step);
        console.record(
            json!({ "valid": failure.is_none(), "failed_step": failed_step, "failure": failure }),
        );
        console.print(match &failure {
            None => format!("valid: the goal holds after {}\n", steps(plan.len())),
            Some(failure) => format!("invalid: {failure}\n"),
        });
        Ok(if failure.is_none() { Exit::Success } else { Exit::Negative })
    }

    fn eval(&self, options: &Eval, console: &mut Console) -> Ending {
        let queries = self.queries(&options.query)?;
        let plan = options.plan.as_deref().map(|plan| self.plan(plan)).transpose()?;
        let run = self.problem.after(&plan.unwrap_or_default())?;
        let values = queries.iter().map(|query| run.value(query)).collect::<Result<Vec<_>, _>>()?;
        for value in &values {
            console.print(format_args!("{value}\n"));
        }
        console.record(json!({ "values": values }));
        Ok(Exit::Success)
    }

    fn explain(&self, options: &Explain, console: &mut Console) -> Ending {
        let queries = self.queries(&options.query)?;
        if let Some(out) = &options.html {
            let inputs =
                options.files.paths.iter().chain(&options.plan).chain(&options.start.after);
            output::refuse_inputs("--html", out, inputs)?;
        }
        let problem = self.started(&options.start)?;
        let plan = if let Some(plan) = &options.plan {
            self.plan(plan)?
        } else {
            let (plans, exit) = search(&problem, &options.search, None, console)?;
            let Some(plan) = plans.into_iter().next() else { return Ok(exit) };
            plan.into()
        };
        let explainer = queries
            .iter()
            .try_fold(problem.explainer(&plan)?, pjp::explain::Explainer::try_show)?;
        let whole = explainer.explanation();
        let (valid, last) = (whole.failure.is_none(), whole.actions.len() - 1);
        let failed_step = whole.failure.as_ref().and_then(|failure| failure.step);
        let shown = match options.at {
            Some(step) if step > last => {
                return Err(CommandError::Other(format!(
                    "--at {step} is past the last step, {last}"
                )));
            }
            Some(step) => explainer.as_of(step),
            None => whole,
        };
        if options.why {
            console.print(format_args!("{shown:#}"));
        } else {
            console.print(&shown);
        }
        console.record(json!({ "valid": valid, "failed_step": failed_step }));
        console.record(json!(shown));
        if let Some(out) = &options.html {
            output::write(out, &page::render(self.loaded.name(), &explainer))?;
            console.remark(format_args!("wrote {}", out.display()));
        }
        Ok(if valid { Exit::Success } else { Exit::Negative })
    }

    /// The plan in a file, on standard input, or in the argument itself.
    fn plan(&self, argument: &Path) -> Result<Vec<GroundAction>, CommandError> {
        let text = argument.to_string_lossy();
        let inline = || self.loaded.read_plan(&Source::new("<plan>", &text));
        let source = if text == "-" {
            Source::read("<stdin>", std::io::stdin())
        } else if argument.exists() || (text.contains(['/', '\\', '.']) && !text.contains('(')) {
            Source::open(argument)
        } else if text.contains([' ', ',', '(', '\n']) {
            return Ok(inline()?);
        } else {
            // One word that is no action is more likely a misspelt file.
            return Ok(inline().or_else(|_| self.loaded.read_plan(&Source::open(argument)?))?);
        };
        Ok(self.loaded.read_plan(&source?)?)
    }

    fn queries(&self, texts: &[String]) -> Result<Vec<Query>, CommandError> {
        Ok(texts.iter().map(|text| self.loaded.query(text)).collect::<Result<_, _>>()?)
    }
}
