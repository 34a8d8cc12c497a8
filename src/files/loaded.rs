//! A task that has been read and checked.

use pjp_runtime::{Error, Problem, SymbolId};
use pjp_syntax::{Agent, GroundAction, Limits, Node, ReadStep, Span, Task, Variable};

use super::diagnostics::Diagnostics;
use super::queries::{Goal, Query};
use super::source::Source;

/// A task that has been read and checked.
#[derive(Clone, Debug)]
pub struct Loaded {
    pub(super) task: Task,
    pub(super) warnings: Diagnostics,
}

impl Loaded {
    /// The problem's name.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.task.model().name
    }

    /// What is probably a mistake in the task.
    #[must_use]
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }

    /// The problem as it was declared.
    pub fn problem(&self) -> Problem<Task> {
        self.task.problem()
    }

    /// The names of the agents.
    pub fn agents(&self) -> impl Iterator<Item = &str> {
        let signature = &self.task.model().signature;
        signature.symbols[..signature.agents].iter().map(String::as_str)
    }

    /// Each type, with the names of its objects. Those of its subtypes are among them.
    pub fn objects(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        let model = self.task.model();
        let names = |members: &Vec<SymbolId>| {
            members.iter().map(|one| &*model.signature.symbols[one.index()]).collect()
        };
        model.types.iter().map(String::as_str).zip(model.signature.types.iter().map(names))
    }

    /// The variables, each written as `(at g1)`.
    pub fn variables(&self) -> impl Iterator<Item = String> {
        let signature = &self.task.model().signature;
        signature.ids().filter(|&var| !signature.is_unlisted(var)).map(|var| signature.name(var))
    }

    /// The agent of this name, for [`Problem::as_agent`] and
    /// [`Run::believed_by`](crate::Run::believed_by).
    ///
    /// # Errors
    ///
    /// [`Error::Name`] if there is none.
    pub fn agent(&self, name: &str) -> Result<Agent, Error> {
        self.task.agent_named(name)
    }

    /// The agents whose `names` have spaces or commas between them, for [`Problem::as_chain`].
    #[doc(hidden)]
    pub fn chain(&self, names: &str) -> Result<Vec<Agent>, Error> {
        let each =
            names.split(|c: char| c.is_whitespace() || c == ',').filter(|name| !name.is_empty());
        // A quoted name may have a space in it.
        match self.agent(names) {
            Err(_) if each.clone().next().is_some() => each.map(|name| self.agent(name)).collect(),
            only => only.map(|agent| vec![agent]),
        }
    }

    /// The variable that is written as `(at g1)` or `at g1`, for [`Problem::with_coefficients`].
    ///
    /// # Errors
    ///
    /// [`Error::Name`] if there is none.
    pub fn variable(&self, text: &str) -> Result<Variable, Error> {
        self.task.variable_named(text)
    }

    /// The action that is written as `(walk g1 hall)` or `walk g1 hall`.
    ///
    /// # Errors
    ///
    /// If the text is not exactly one action of the task.
    pub fn action(&self, text: &str) -> Result<GroundAction, Diagnostics> {
        let source = Source::new("<action>", text);
        let steps = <[_; 1]>::try_from(self.read_plan(&source)?);
        steps.map(|[action]| action).map_err(|steps| {
            let mut found = pjp_syntax::Diagnostics::default();
            found.error(Span::default(), format!("expected one action, found {}", steps.len()));
            Diagnostics::new(found, vec![source.0])
        })
    }

    /// A filter for [`Problem::with_actions`], which accepts the actions that begin with the words of one of
    /// the `patterns`. A `?` stands for any argument, as in `walk ? hall`.
    ///
    /// # Errors
    ///
    /// [`Error::Name`] if no action of the task can begin so.
    pub fn actions_beginning<P: AsRef<str>>(
        &self,
        patterns: &[P],
    ) -> Result<impl Fn(&GroundAction) -> bool + Send + Sync + use<P>, Error> {
        let patterns = patterns
            .iter()
            .map(|pattern| self.task.pattern(pattern.as_ref()))
            .collect::<Result<Vec<_>, _>>()?;
        Ok(move |action: &GroundAction| patterns.iter().any(|pattern| pattern.matches(action)))
    }

    /// Reads a plan file. Whether its steps apply is for [`Problem::validate`] to say.
    ///
    /// # Errors
    ///
    /// If it is malformed, names what the task does not have, or holds several plans.
    pub fn read_plan(&self, source: &Source) -> Result<Vec<GroundAction>, Diagnostics> {
        self.read_one_plan(source).map(|(plan, _)| plan)
    }

    /// As [`read_plan`](Self::read_plan), with the warnings about the text.
    #[doc(hidden)]
    pub fn read_one_plan(
        &self,
        source: &Source,
    ) -> Result<(Vec<GroundAction>, Diagnostics), Diagnostics> {
        self.plans_in(source, false, one_action)
            .map(|(mut plans, warnings)| (plans.remove(0), warnings))
    }

    /// Reads a history, for [`Problem::after_steps`]. It is written as a plan is, and a step may have several
    /// actions, as in `(and (go ann hall) (go bob yard))`.
    ///
    /// # Errors
    ///
    /// As for [`read_plan`](Self::read_plan).
    pub fn read_steps(&self, source: &Source) -> Result<Vec<Vec<GroundAction>>, Diagnostics> {
        self.read_history(source).map(|(steps, _)| steps)
    }

    /// As [`read_steps`](Self::read_steps), with the warnings about the text.
    #[doc(hidden)]
    pub fn read_history(
        &self,
        source: &Source,
    ) -> Result<(Vec<Vec<GroundAction>>, Diagnostics), Diagnostics> {
        let read = self.plans_in(source, false, |step, _| Some(step.actions));
        read.map(|(mut plans, warnings)| (plans.remove(0), warnings))
    }

    /// Reads each plan in a plan file, a planner's log or the output of `--plans`, and gives the
    /// warnings about the text. There is at least one plan.
    ///
    /// # Errors
    ///
    /// If it is malformed or names what the task does not have.
    pub fn read_plans(
        &self,
        source: &Source,
    ) -> Result<(Vec<Vec<GroundAction>>, Diagnostics), Diagnostics> {
        self.plans_in(source, true, one_action)
    }

    /// The plans in `source`, with what `take` makes of each step.
    fn plans_in<T>(
        &self,
        source: &Source,
        several: bool,
        take: fn(ReadStep, &mut pjp_syntax::Diagnostics) -> Option<T>,
    ) -> Result<(Vec<Vec<T>>, Diagnostics), Diagnostics> {
        let mut found = pjp_syntax::Diagnostics::default();
        let plans = pjp_syntax::read_plans(&self.task, &source.0, 0, several, &mut found);
        let taken =
            |plan: Vec<_>| plan.into_iter().filter_map(|step| take(step, &mut found)).collect();
        let plans: Vec<_> = plans.into_iter().map(taken).collect();
        if !several && plans.len() > 1 {
            found
                .error(
                    Span::default(),
                    format!("this holds {} plans, where one is needed", plans.len()),
                )
                .help("keep one of them; `validate` and `read_plans` take them all");
        }
        let said = Diagnostics::new(found, vec![source.0.clone()]);
        if said.has_errors() { Err(said) } else { Ok((plans, said)) }
    }

    /// Reads a term or a formula, for [`Run::value`](crate::Run::value).
    ///
    /// # Errors
    ///
    /// If it is malformed or does not fit the task.
    pub fn query(&self, text: &str) -> Result<Query, Diagnostics> {
        expression(text, |node, found| Query::check(&self.task, node, found))
    }

    /// The problem's own goal, as a value of the type that [`goal`](Self::goal) gives.
    #[must_use]
    pub fn declared_goal(&self) -> Goal {
        Goal::declared(&self.task)
    }

    /// Reads a formula, for [`Problem::with_goal`] or [`Run::truth`](crate::Run::truth).
    ///
    /// # Errors
    ///
    /// If it is malformed or does not fit the task.
    pub fn goal(&self, text: &str) -> Result<Goal, Diagnostics> {
        expression(text, |node, found| Goal::check(&self.task, node, found))
    }
}

/// The action of a `step` of a plan, which must have exactly one.
fn one_action(mut step: ReadStep, found: &mut pjp_syntax::Diagnostics) -> Option<GroundAction> {
    if step.actions.len() != 1 {
        found
.error(step.at, format!("a step of a plan is one action, and this has {}", step.actions.len()))
.help("`and` may join actions in a history that is given: for `eval`, `explain`, `--after` or a run");
    }
    step.actions.pop()
}

/// Parses `text` as one expression and checks it.
fn expression<T>(
    text: &str,
    check: impl FnOnce(&Node, &mut pjp_syntax::Diagnostics) -> Option<T>,
) -> Result<T, Diagnostics> {
    let source = pjp_syntax::Source::new("<query>", text);
    let mut found = pjp_syntax::Diagnostics::default();
    let checked = match &pjp_syntax::parse_text(&source, 0, Limits::FILES.nesting, &mut found)[..] {
        _ if found.errors() > 0 => None,
        [node] => check(node, &mut found),
        nodes => {
            let at = nodes.get(1).map(|second| second.span).unwrap_or_default();
            found.error(at, "expected one term or formula, such as `(said sa)`");
            None
        }
    };
    checked.ok_or_else(|| Diagnostics::new(found, vec![source]))
}
