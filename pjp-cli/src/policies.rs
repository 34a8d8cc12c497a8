//! The commands about policies.

use std::path::Path;

use pjp::Error;
use pjp::files::Source;
use pjp::policies::{Policy, PolicyOutcome};
use serde_json::{Value, json};

use crate::arguments::{Explain, FindPolicy, Start};
use crate::console::{CommandError, Console, Ending, Exit};
use crate::opened::Opened;
use crate::output;
use crate::searching::{Found, Report, watched};

impl Opened {
    pub fn policy(&self, options: &FindPolicy, console: &Console) -> Ending {
        if options.start.hopeful {
            return Err(CommandError::Other("a policy works in every possibility; for a plan that works in one, use `solve --hopeful`".into()));
        }
        let problem = self.narrowed(&options.start, &options.choice, console)?;
        let PolicyOutcome { policy, stopped, statistics, advice, .. } =
            watched(&options.search, console, &self.limits, |search| {
                problem.search_policy(search)
            })?;
        self.limits.lift();
        if let Some(policy) = &policy {
            console.print(policy);
        }
        let result = policy.as_ref().map(found).ok_or(stopped);
        Ok(Report { sought: "policy", result, statistics: &statistics, advice: advice.as_deref() }
            .give(console))
    }

    pub fn validate_policy(&self, path: &Path, start: &Start, console: &Console) -> Ending {
        let policy = read(path)?;
        let (cost, failure) = match self.started(start, console)?.validate_policy(&policy) {
            Ok(cost) => (Some(cost), None),
            Err(Error::InvalidPolicy(failure)) => (None, Some(failure)),
            Err(error) => return Err(error.into()),
        };
        console.print(match &failure {
            Some(failure) => format!("invalid: {failure}\n"),
            None => format!(
                "valid: the goal holds in every possibility, at a cost of at most {}\n",
                pjp::Value::from(cost)
            ),
        });
        console.record(json!({ "valid": failure.is_none(), "failure": failure, "cost": cost }));
        Ok(if failure.is_none() { Exit::Success } else { Exit::Negative })
    }

    pub fn explain_policy(&self, path: &Path, options: &Explain, console: &Console) -> Ending {
        let policy = read(path)?;
        let tree = self.started(&options.start, console)?.explain_policy(&policy)?;
        self.limits.lift();
        if let Some(branch) = options.branch {
            let last = tree.sections.len() - 1;
            console.print(tree.along(branch).ok_or_else(|| {
                CommandError::Other(format!("--branch {branch} is past the last branch, {last}"))
            })?);
        } else {
            console.print(&tree);
        }
        console.record(json!({ "valid": tree.failure.is_none() }));
        console.record(json!(tree));
        if let Some(out) = &options.html {
            output::write(out, &pjp_page::render_policy(self.loaded.name(), &tree))?;
            console.remark(format_args!("wrote {}", out.display()));
        }
        Ok(if tree.failure.is_none() { Exit::Success } else { Exit::Negative })
    }
}

fn found(policy: &Policy) -> Found {
    let actions = policy.nodes().iter().filter(|node| node.action.is_some()).count();
    let (plural, known) = (
        if actions == 1 { "" } else { "s" },
        if policy.is_cheapest() { "" } else { "not known to be " },
    );
    let quality = format!(
        "{actions} action{plural}, and the dearest branch costs {} ({known}cheapest)",
        pjp::Value::from(policy.cost())
    );
    Found {
        json: json!(policy)["policy"].take(),
        cost: policy.cost(),
        is_cheapest: policy.is_cheapest(),
        quality,
    }
}

fn read(path: &Path) -> Result<Policy, CommandError> {
    let source = if path == Path::new("-") {
        Source::read("<stdin>", std::io::stdin())?
    } else {
        Source::open(path)?
    };
    parse_policy(source.text())
        .map_err(|message| CommandError::Other(format!("{}: {message}", path.display())))
}

/// The policy in `text`: as it prints, as a JSON object with the field `policy`, or as that field alone.
///
/// # Errors
///
/// What is wrong with the text.
pub fn parse_policy(text: &str) -> Result<Policy, String> {
    let unreadable = |error| format!("the policy cannot be read: {error}");
    if !text.trim_start().starts_with(['{', '[']) {
        return text.parse().map_err(|error: Error| error.to_string());
    }
    let object = match serde_json::from_str(text).map_err(unreadable)? {
        nodes @ Value::Array(_) => json!({ "policy": nodes }),
        object => object,
    };
    serde_json::from_value(object).map_err(unreadable)
}
