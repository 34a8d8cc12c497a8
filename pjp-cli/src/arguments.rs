//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use pjp::Semantics;

const EXIT_CODES: &str = "Exit codes: 0 success; 1 no plan or policy exists, or it is invalid; \
                          2 bad input or usage; 3 a limit was reached.";

/// An epistemic planner for a world that moves.
#[derive(Parser)]
#[command(name = "pjp", version, after_help = EXIT_CODES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// How agents form beliefs. [default: the task's `:semantics`, or else pjp]
    #[arg(long, global = true, value_parser = semantics())]
    pub semantics: Option<Semantics>,
    /// How many different possibilities beliefs may have. [default: 100000]
    #[arg(long, global = true, value_name = "N")]
    pub max_possibilities: Option<usize>,
    /// Stop after this long, counted from before the files are read.
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// Stop before the process takes more memory than this.
    #[arg(long, global = true, value_name = "MIB", default_value_t = 4096, value_parser = clap::value_parser!(u64).range(1..))]
    pub memory_limit: u64,
    /// Print the result as one JSON object.
    #[arg(long, global = true)]
    pub json: bool,
    /// Write nothing to standard error but errors. JSON still has the warnings.
    #[arg(long, short, global = true)]
    pub quiet: bool,

    /// How errors and warnings are written.
    #[arg(long, global = true, value_enum, value_name = "FORMAT", default_value_t = MessageFormat::Human)]
    pub message_format: MessageFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    /// With an excerpt of the file, and advice.
    Human,
    /// One line each, as `file:line:column: severity: message`.
    Short,
}

#[derive(Subcommand)]
pub enum Command {
    /// Report every error and warning in a task.
    Check(Files),
    /// Find a plan.
    Solve(Solve),
    /// Find a policy: a plan that branches on what an agent observes.
    Policy(FindPolicy),
    /// List the steps that an agent has a motive for, each with its reason.
    Motives(Motives),
    /// Replay a plan or a policy, and name the step and the condition that fail.
    Validate(Validate),
    /// Evaluate terms and formulas after a plan.
    Eval(Eval),
    /// Show who observed and believed what at each step of a plan, or a policy as a tree.
    Explain(Explain),
    /// Print the script that completes this command in a shell.
    Completions {
        /// The shell.
        shell: clap_complete::Shell,
    },
    /// Print the manual page, as roff.
    Man,
}

impl Command {
    /// What it searches for, as JSON calls that.
    pub fn searches_for(&self) -> Option<&'static str> {
        match self {
            Self::Solve(_) | Self::Explain(Explain { plan: None, policy: None, .. }) => {
                Some("plan")
            }
            Self::Policy(_) => Some("policy"),
            _ => None,
        }
    }
}

#[derive(Args)]
pub struct Files {
    /// The domain, the problem and any further section files, in any order.
    #[arg(value_name = "FILE", required = true)]
    pub paths: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Start {
    /// Go on from the history that these steps leave. They are given as for `eval`.
    #[arg(long, value_name = "PLAN")]
    pub after: Option<PathBuf>,
    /// Take this agent's perspective of the history for the real one. "robot ann" is Ann's within the robot's.
    #[arg(long = "as", value_name = "AGENT")]
    pub agent: Option<String>,
    /// With --as: the plan need work in only one of the agent's possibilities.
    #[arg(long, requires = "agent")]
    pub hopeful: bool,
}

#[derive(Args)]
pub struct Choice {
    /// Use only the actions that begin with these words, where `?` stands for any argument, as in
    /// "walk guard". May be repeated.
    #[arg(long, value_name = "STEP")]
    pub only: Vec<String>,
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub start: Start,
    #[command(flatten)]
    pub choice: Choice,
    /// Give up to this many different best plans.
    #[arg(long, value_name = "N")]
    pub plans: Option<NonZeroUsize>,
    /// Also write the plan to this file, if there is one.
    #[arg(long, value_name = "OUT")]
    pub plan_file: Option<PathBuf>,
    #[command(flatten)]
    pub search: SearchOptions,
}

#[derive(Args)]
#[command(mut_arg("hopeful", |hopeful| hopeful.hide(true)))]
pub struct FindPolicy {
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub start: Start,
    #[command(flatten)]
    pub choice: Choice,
    #[command(flatten)]
    pub search: SearchOptions,
}

#[derive(Args)]
pub struct Motives {
    #[command(flatten)]
    pub files: Files,
    /// The agent whose motives they are.
    #[arg(long, value_name = "AGENT")]
    pub of: String,
    /// Ask at the end of these steps. They are given as for `eval`.
    #[arg(long, value_name = "PLAN")]
    pub after: Option<PathBuf>,
    /// List what this agent expects of the other, in any of its possibilities. It may be a chain, as in "robot ann".
    #[arg(long = "as", value_name = "AGENT")]
    pub agent: Option<String>,
}

#[derive(Args)]
pub struct Validate {
    #[command(flatten)]
    pub files: Files,
    /// The plan: a file, `-` for standard input, or the steps themselves, as in "share a sa, stop".
    #[arg(long, required_unless_present = "policy")]
    pub plan: Option<PathBuf>,
    /// A policy, as `pjp policy` prints it with or without --json: a file, or `-` for standard input.
    #[arg(long, value_name = "FILE", conflicts_with_all = ["plan", "hopeful"])]
    pub policy: Option<PathBuf>,
    #[command(flatten)]
    pub start: Start,
}

#[derive(Args)]
pub struct Eval {
    #[command(flatten)]
    pub files: Files,
    /// The steps, as for `validate`. One may have several actions, as in "(and (go ann hall) (go bob yard))".
    /// Without any, queries are about the start.
    #[arg(long)]
    pub plan: Option<PathBuf>,
    /// A term or a formula, such as '(@jp ("b[a]") (said sa))'. May be repeated.
    #[arg(long, required = true, allow_negative_numbers = true)]
    pub query: Vec<String>,
}

#[derive(Args)]
pub struct Explain {
    #[command(flatten)]
    pub files: Files,
    /// The steps, as for `eval`. Without any, a plan is searched for.
    #[arg(long)]
    pub plan: Option<PathBuf>,
    /// Draw this policy as a tree. It is given as for `validate`.
    #[arg(long, value_name = "FILE", conflicts_with_all = ["plan", "hopeful", "query", "at", "why"])]
    pub policy: Option<PathBuf>,
    /// With --policy: show what the agent holds possible along the branch with this number.
    #[arg(long, value_name = "N", requires = "policy")]
    pub branch: Option<usize>,
    /// Show what this term or formula mentions, not what the goal does. May be repeated.
    #[arg(long, allow_negative_numbers = true)]
    pub query: Vec<String>,
    #[command(flatten)]
    pub start: Start,
    #[command(flatten)]
    pub choice: Choice,
    /// Show beliefs as they stood after this many steps.
    #[arg(long, value_name = "STEP")]
    pub at: Option<usize>,
    /// Say what each belief rests on at every time, not only at the last.
    #[arg(long)]
    pub why: bool,
    /// Also write a self-contained page with plots.
    #[arg(long, value_name = "OUT")]
    pub html: Option<PathBuf>,
    #[command(flatten)]
    pub search: SearchOptions,
}

#[derive(Args)]
#[command(next_help_heading = "Search")]
pub struct SearchOptions {
    /// Which search to run.
    #[arg(long, value_enum, default_value_t = Strategy::Optimal)]
    pub search: Strategy,
    /// Stop `fast` at the first plan that it finds.
    #[arg(long)]
    pub first: bool,
    /// Break ties in another order. The same seed gives the same plan.
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Look only for plans of at most this many steps.
    #[arg(long, value_name = "N")]
    pub max_depth: Option<usize>,
    /// The number of threads. The plan does not depend on it. [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    pub threads: Option<u16>,
}

fn semantics() -> impl TypedValueParser<Value = Semantics> {
    let names = Semantics::ALL.iter().map(|semantics| semantics.name());
    PossibleValuesParser::new(names).try_map(|name| Semantics::named(&name).ok_or("no semantics"))
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Strategy {
    /// A shortest plan, or under a metric a cheapest, by any exact means.
    Optimal,
    /// The paper's plain breadth-first search over all histories.
    Bfs,
    /// Any valid plan, then shortened.
    Fast,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, such as 20 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
