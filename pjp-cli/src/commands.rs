//! What each command does.

use std::sync::Arc;

use pjp::files::{GroundAction, Loader, Query, Task};
use pjp::wants::Motive;
use pjp::{Error, Problem};
use serde_json::{Value, json};

use crate::arguments::{Arguments, Command, Eval, Explain, Files, Motives, Solve, Validate};
use crate::console::{CommandError, Console, Ending, Exit};
use crate::limits::Limits;
use crate::opened::{Opened, read};
use crate::searching::{search, steps};
use crate::{manual, output};

pub fn run(arguments: &Arguments, console: &Console, limits: &Arc<Limits>) -> Ending {
    let loader = |files: &Files| {
        Loader::open(&files.paths)
            .map(|loader| arguments.semantics.into_iter().fold(loader, Loader::semantics))
    };
    let open = |files| Opened::open(loader(files)?, arguments, console, limits);
    match &arguments.command {
        Command::Check(files) => check(loader(files)?, console),
        Command::Completions { shell } => Ok(print(&manual::completions(*shell), console)),
        Command::Man => Ok(print(
            &manual::page().map_err(|error| CommandError::Other(error.to_string()))?,
            console,
        )),
        Command::Solve(options) => open(&options.files)?.solve(options, console),
        Command::Policy(options) => open(&options.files)?.policy(options, console),
        Command::Motives(options) => open(&options.files)?.motives(options, console),
        Command::Validate(options) => open(&options.files)?.validate(options, console),
        Command::Eval(options) => open(&options.files)?.eval(options, console),
        Command::Explain(options) => open(&options.files)?.explain(options, console),
    }
}

fn print(text: &str, console: &Console) -> Exit {
    console.print(text);
    console.record(json!({ "text": text }));
    Exit::Success
}

fn check(loader: Loader, console: &Console) -> Ending {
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

impl Opened {
    fn solve(&self, options: &Solve, console: &Console) -> Ending {
        if let Some(out) = &options.plan_file {
            output::refuse_inputs(
                "--plan-file",
                out,
                options.files.paths.iter().chain(&options.start.after),
            )?;
        }
        let (plans, exit) = search(
            &self.narrowed(&options.start, &options.choice, console)?,
            &options.search,
            options.plans,
            console,
            &self.limits,
        )?;
        self.limits.lift();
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

    fn motives(&self, options: &Motives, console: &Console) -> Ending {
        let chain = options.agent.as_deref().map(|names| self.loaded.chain(names)).transpose()?;
        let steps = options.after.as_deref().map(|plan| self.steps(plan, console)).transpose()?;
        let run = self.problem.after_steps(steps.unwrap_or_default())?;
        let motives =
            run.expected_motives(chain.unwrap_or_default(), self.loaded.agent(&options.of)?)?;
        self.limits.lift();
        for motive in &motives {
            console.print(format_args!("{motive}\n"));
        }
        if motives.is_empty() {
            console.remark(format_args!("{} has no motive for any step", options.of));
        }
        console.record(
            json!({ "motives": motives.into_iter().map(Motive::named).collect::<Vec<_>>() }),
        );
        Ok(Exit::Success)
    }

    fn validate(&self, options: &Validate, console: &Console) -> Ending {
        if let Some(policy) = &options.policy {
            return self.validate_policy(policy, &options.start, console);
        }
        let (plans, warnings) =
            read(options.plan.as_deref().expect("one of the two is required"), |source| {
                self.loaded.read_plans(source)
            })?;
        console.report(&warnings);
        let (problem, mut verdicts) = (self.started(&options.start, console)?, Vec::new());
        for (number, plan) in (1..).zip(&plans) {
            if plans.len() > 1 {
                console.print(format_args!("plan {number} of {}: ", plans.len()));
            }
            verdicts.push(judge(&problem, plan, console)?);
        }
        // The first that fails speaks for all, or else the last, which in a log is the best.
        let failed = verdicts.iter().find(|verdict| verdict["valid"] == false);
        console.record(failed.or(verdicts.last()).cloned().unwrap_or_default());
        if plans.len() > 1 {
            console.record(json!({ "plans": verdicts }));
        }
        Ok(if failed.is_none() { Exit::Success } else { Exit::Negative })
    }

    fn eval(&self, options: &Eval, console: &Console) -> Ending {
        let queries = self.queries(&options.query)?;
        let plan = options.plan.as_deref().map(|plan| self.steps(plan, console)).transpose()?;
        let run = self.problem.after_steps(plan.unwrap_or_default())?;
        let values = queries.iter().map(|query| run.value(query)).collect::<Result<Vec<_>, _>>()?;
        for value in &values {
            console.print(format_args!("{value}\n"));
        }
        console.record(json!({ "values": values }));
        Ok(Exit::Success)
    }

    fn explain(&self, options: &Explain, console: &Console) -> Ending {
        let queries = self.queries(&options.query)?;
        if let Some(out) = &options.html {
            let inputs = options
                .files
                .paths
                .iter()
                .chain(&options.plan)
                .chain(&options.policy)
                .chain(&options.start.after);
            output::refuse_inputs("--html", out, inputs)?;
        }
        if let Some(policy) = &options.policy {
            return self.explain_policy(policy, options, console);
        }
        let problem = self.narrowed(&options.start, &options.choice, console)?;
        let plan = if let Some(plan) = &options.plan {
            self.steps(plan, console)?
        } else {
            let (plans, exit) = search(&problem, &options.search, None, console, &self.limits)?;
            let Some(plan) = plans.into_iter().next() else { return Ok(exit) };
            plan.into_iter().map(|action| vec![action]).collect()
        };
        let explainer = queries
            .iter()
            .try_fold(problem.explainer_of_steps(plan)?, pjp::explain::Explainer::try_show)?;
        let whole = explainer.try_as_of(usize::MAX)?;
        let (valid, last) = (whole.failure.is_none(), whole.start.0 + whole.actions.len() - 1);
        let failed_step = whole.failure.as_ref().and_then(|failure| failure.step);
        let shown = match options.at {
            Some(step) if step > last => {
                return Err(CommandError::Other(format!(
                    "--at {step} is past the last step, {last}"
                )));
            }
            Some(step) => explainer.try_as_of(step)?,
            None => whole,
        };
        let page = options
            .html
            .as_ref()
            .map(|out| Ok::<_, Error>((out, pjp_page::render(self.loaded.name(), &explainer)?)))
            .transpose()?;
        self.limits.lift();
        if options.why {
            console.print(format_args!("{shown:#}"));
        } else {
            console.print(&shown);
        }
        console.record(json!({ "valid": valid, "failed_step": failed_step }));
        console.record(json!(shown));
        if let Some((out, page)) = page {
            output::write(out, &page)?;
            console.remark(format_args!("wrote {}", out.display()));
        }
        Ok(if valid { Exit::Success } else { Exit::Negative })
    }

    fn queries(&self, texts: &[String]) -> Result<Vec<Query>, CommandError> {
        Ok(texts.iter().map(|text| self.loaded.query(text)).collect::<Result<_, _>>()?)
    }
}

/// Prints whether `plan` is valid, and gives the same as JSON.
fn judge(
    problem: &Problem<Task>,
    plan: &[GroundAction],

    console: &Console,
) -> Result<Value, CommandError> {
    let (cost, failure) = match problem.validated_cost(plan) {
        Ok(cost) => (Some(cost), None),
        // A plan that only misses the goal has a cost, where there is one world to take it in.
        Err(Error::Invalid(failure))
            if failure.step.is_none() && failure.believed_by.is_empty() =>
        {
            (Some(problem.after(plan)?.cost()), Some(failure))
        }
        Err(Error::Invalid(failure)) => (None, Some(failure)),
        Err(error) => return Err(error.into()),
    };
    console.print(match (&failure, cost.filter(|&cost| cost != plan.len() as f64)) {
        (Some(failure), _) => format!("invalid: {failure}\n"),
        (None, None) => format!("valid: the goal holds after {}\n", steps(plan.len())),
        (None, Some(cost)) => format!(
            "valid: the goal holds after {}, at a cost of {}\n",
            steps(plan.len()),
            pjp::Value::from(cost)
        ),
    });
    let failed_step = failure.as_ref().and_then(|failure| failure.step);
    Ok(
        json!({ "valid": failure.is_none(), "failed_step": failed_step, "failure": failure, "cost": cost }),
    )
}
