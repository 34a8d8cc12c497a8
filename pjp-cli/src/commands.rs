//! What each command does.

use std::path::Path;

use pjp::files::{GroundAction, Loaded, Query, Source, Task};
use pjp::{Error, Problem};
use serde_json::json;

use crate::arguments::{Arguments, Command, Eval, Explain, Files, Solve, Validate};
use crate::console::{CommandError, Console, Exit};
use crate::page;
use crate::searching::{search, steps};

type Ending = Result<Exit, CommandError>;

pub fn run(arguments: &Arguments, console: &mut Console) -> Ending {
    let open = |files, console: &mut Console| Opened::open(files, arguments.semantics, console);
    match &arguments.command {
        Command::Check(files) => check(files, console),
        Command::Solve(options) => open(&options.files, console)?.solve(options, console),
        Command::Validate(options) => open(&options.files, console)?.validate(options, console),
        Command::Eval(options) => open(&options.files, console)?.eval(options, console),
        Command::Explain(options) => open(&options.files, console)?.explain(options, console),
    }
}

fn check(files: &Files, console: &mut Console) -> Ending {
    let diagnostics =
        pjp::files::check(files.paths.iter().map(Source::open).collect::<Result<Vec<_>, _>>()?);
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
    fn open(
        files: &Files,
        semantics: Option<pjp::Semantics>,
        console: &mut Console,
    ) -> Result<Self, CommandError> {
        let loaded = Loaded::under(
            semantics,
            files.paths.iter().map(Source::open).collect::<Result<Vec<_>, _>>()?,
        )?;
        console.report(loaded.warnings());
        let problem = loaded.problem();
        Ok(Self { loaded, problem })
    }

    fn solve(&self, options: &Solve, console: &mut Console) -> Ending {
        let (outcome, exit) = search(&self.problem, &options.search, console)?;
        if let Some(plan) = outcome.plan() {
            console.print(plan);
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
            page::refuse_inputs(out, options.files.paths.iter().chain(&options.plan))?;
        }
        let plan = match &options.plan {
            Some(plan) => self.plan(plan)?,
            None => match search(&self.problem, &options.search, console)? {
                (outcome, Exit::Success) => outcome.into_plan()?.into(),
                (_, exit) => return Ok(exit),
            },
        };
        let explainer =
            queries.iter().fold(self.problem.explainer(&plan)?, pjp::explain::Explainer::show);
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
            page::write(out, self.loaded.name(), &explainer)?;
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
