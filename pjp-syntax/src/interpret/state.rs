//! Agents, variables, states and beliefs of a task that was read at run time, all by name.

use std::fmt;

use pjp_runtime::{AgentId, Compiled, Error, SymbolId, Value, VarId, Viewpoint, same};

use super::task::Task;
use crate::diagnostic::count;
use crate::spelling::look_up;

/// An agent of a task that was read at run time. Another task refuses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Agent {
    id: AgentId,
    fingerprint: u64,
}

/// A state variable of a task that was read at run time. Another task refuses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    id: VarId,
    fingerprint: u64,
}

/// The value of every variable at one time. A variable is named as `(at g1)` or `at g1`.
#[derive(Clone)]
pub struct State {
    task: Task,
    values: Vec<f64>,
}

impl State {
    /// The value of a variable.
    ///
    /// # Errors
    ///
    /// [`Error::Name`] if the task has no such variable.
    pub fn get(&self, variable: &str) -> Result<Value, Error> {
        let var = self.task.variable_named(variable)?.id;
        Ok(self.task.model().signature.value(var, self.values[var.index()]))
    }

    /// Gives a variable a value: a number, a `bool`, the name of a symbol, or [`Value::None`].
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] for a value of another kind; its range is checked where the state is
    /// used. [`Error::Name`] if the task has no such variable, or does not store it.
    pub fn set(&mut self, variable: &str, value: impl Into<Value>) -> Result<(), Error> {
        let (var, value) = (self.task.variable_named(variable)?.id, value.into());
        let signature = &self.task.model().signature;
        let stored = signature.stored(var, &value, |name| self.task.symbol(name));
        let stored = stored.ok_or_else(|| Error::out_of_range(signature, var, value))?;
        if signature.is_unlisted(var) && !same(stored, self.values[var.index()]) {
            return Err(Error::name(format!(
                "`{variable}` is not stored, since `{}` is a large table that nothing in the task changes; add the entry with `Loader::value`",
                signature.function(var).name
            )));
        }
        self.values[var.index()] = stored;
        Ok(())
    }
}

impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        self.task.fingerprint == other.task.fingerprint
            && self.values.iter().zip(&other.values).all(|(&a, &b)| same(a, b))
    }
}

impl fmt::Debug for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("State ")?;
        self.task.model().signature.debug(f, |var| self.values[var.index()])
    }
}

/// What a chain of agents believes.
#[derive(Clone)]
pub struct Beliefs<'a>(Viewpoint<'a, Task>);

impl Beliefs<'_> {
    /// The believed value of a variable, or [`Value::None`] where there is no belief.
    ///
    /// # Errors
    ///
    /// [`Error::Name`] if the task has no such variable, or its `:visibility` is not complete.
    /// [`Error::OtherTask`] if an agent of the chain is of another task. [`Error::Forgotten`] or
    /// [`Error::TooManyPossibilities`] if the belief cannot be worked out.
    pub fn get(&self, variable: &str) -> Result<Value, Error> {
        let task = self.0.domain()?;
        if !task.model().is_covered() {
            return Err(Error::name("no belief is defined, because the task's `:visibility` does not cover every function".into()));
        }
        let var = task.variable_named(variable)?.id;
        Ok(task.model().signature.value(var, self.0.try_get(var)?))
    }
}

impl fmt::Debug for Beliefs<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Task {
    fn symbol(&self, name: &str) -> Option<SymbolId> {
        look_up(&self.model().scope.symbols, name).copied()
    }

    #[doc(hidden)]
    pub fn agent_named(&self, name: &str) -> Result<Agent, Error> {
        let symbol = self
            .symbol(name.trim())
            .filter(|symbol| symbol.index() < self.model().signature.agents);
        let symbol = symbol.ok_or_else(|| {
            Error::name(format!("`{name}` is not an agent of the task `{}`", self.model().name))
        })?;
        Ok(Agent { id: AgentId(symbol.0), fingerprint: self.fingerprint })
    }

    #[doc(hidden)]
    pub fn variable_named(&self, text: &str) -> Result<Variable, Error> {
        let model = self.model();
        let refuse = |cause: String| {
            Error::name(format!("`{text}` is not a variable of the task `{}`: {cause}", model.name))
        };
        let inner =
            text.trim().strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(text);
        let words: Vec<_> = inner.split_whitespace().collect();
        let (name, arguments) = words.split_first().unwrap_or((&"", &[]));
        let &function = look_up(&model.scope.functions, name)
            .ok_or_else(|| refuse(format!("there is no function `{name}`")))?;
        let parameters = &model.signature.functions[function.index()].parameters;
        if arguments.len() != parameters.len() {
            return Err(refuse(format!("`{name}` takes {}", count(parameters.len(), "argument"))));
        }
        let objects = arguments.iter().zip(parameters).map(|(word, &ty)| {
            let object =
                self.symbol(word).filter(|object| model.members(ty).binary_search(object).is_ok());
            object.ok_or_else(|| {
                refuse(format!("`{word}` is no object of type `{}`", model.types[ty.index()]))
            })
        });
        let id = model.signature.variable(function, objects.collect::<Result<Vec<_>, _>>()?);
        Ok(Variable { id: id.expect("the types were checked"), fingerprint: self.fingerprint })
    }
}

impl Compiled for Task {
    type Agent = Agent;
    type State = State;
    type Variable = Variable;
    type Beliefs<'a> = Beliefs<'a>;

    fn agent(&self, agent: Agent) -> Option<AgentId> {
        (agent.fingerprint == self.fingerprint).then_some(agent.id)
    }

    fn typed_agent(&self, id: AgentId) -> Agent {
        Agent { id, fingerprint: self.fingerprint }
    }

    fn variable(&self, variable: Variable) -> Option<VarId> {
        (variable.fingerprint == self.fingerprint).then_some(variable.id)
    }

    fn pack(&self, state: &State) -> Option<Vec<f64>> {
        (state.task.fingerprint == self.fingerprint).then(|| state.values.clone())
    }

    fn unpack(&self, values: &[f64]) -> State {
        State { task: self.clone(), values: values.to_vec() }
    }

    fn beliefs(viewpoint: Viewpoint<'_, Self>) -> Beliefs<'_> {
        Beliefs(viewpoint)
    }
}
