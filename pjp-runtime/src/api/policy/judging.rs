//! Finding in a task what a policy names, and judging it there.

use std::str::FromStr;
use std::sync::Arc;

use foldhash::HashMap;

use crate::api::error::Error;
use crate::api::problem::Problem;
use crate::api::saved::Names;
use crate::api::untyped_run::UntypedRun;
use crate::belief::Start;
use crate::budget;
use crate::code::AnyFormula;
use crate::policy::{
    Breach, Broken, Decision, Edge, Node, Policy, PolicyExplanation, PolicyFailure, PolicyGraph,
    PolicyStart, Replay, readings, sections,
};
use crate::search::{Recordable, policy_start};
use crate::task::{AgentId, Domain, Formula, Signature, Time, VarId};
use crate::world::World;

impl FromStr for Policy {
    type Err = Error;

    /// Reads the text that a policy prints as. Its `else` takes any observation that no branch before it does.
    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text).map_err(|message| Error::Policy { message })
    }
}

impl<D: Domain, G: Formula<D>> Problem<D, G> {
    /// Follows `policy` through each of the agent's possibilities and each outcome of chance, and gives the cost of its dearest
    /// branch. The agent is chosen as for [`policy`](Self::policy).
    ///
    /// # Errors
    ///
    /// [`Error::InvalidPolicy`], with a possibility in which it fails, and [`Error::Policy`] if it names what the task does not have.
    pub fn validate_policy(&self, policy: &Policy) -> Result<f64, Error> {
        self.check(&[])?;
        let (start, graph) = self.start.with_policy(policy, &self.bound_goal())?;
        judge(&start, &graph, &self.bound_goal())
    }

    /// `policy` as a tree, with what the agent holds possible along each branch. It need not be valid.
    ///
    /// # Errors
    ///
    /// [`Error::Policy`] if it names what the task does not have, or if the task cannot be evaluated.
    pub fn explain_policy(&self, policy: &Policy) -> Result<PolicyExplanation, Error> {
        self.check(&[])?;
        self.start.explain_policy(policy, &self.bound_goal())
    }
}

impl Start {
    /// The agent whose policies these are.
    pub(super) fn policy_agent(&self) -> Result<AgentId, Error> {
        let World { signature, semantics, .. } = &*self.world;
        let only = (signature.agents == 1).then_some(AgentId(0));
        let agent = self.planner.chain.last().copied().or(only).ok_or_else(|| {
            Error::name(match signature.agents {
                0 => "a policy branches on what an agent observes, and this task has no `:agents`, and no `:observe`, `unknown` or `oneof`".into(),
                several => format!("a policy is one agent's, and this task has {several}; say whose with `--as`, `as_agent` or `agent=`"),
            })
        })?;
        if semantics.has_testimony() {
            Ok(agent)
        } else {
            Err(Error::NeedsForward { semantics: *semantics })
        }
    }

    /// Where `policy` starts, and that policy in the task's numbers.
    fn with_policy(
        &self,
        policy: &Policy,
        goal: &dyn Recordable,
    ) -> Result<(PolicyStart, PolicyGraph), Error> {
        let (agent, graph) = (self.policy_agent()?, resolve(&self.world, policy)?);
        let start = self.for_policy(agent);
        let chains = start.plan_chains(&graph.actions, goal).map_err(Error::stopped)?;
        let found = start.plan_situation(&chains).and_then(|mut situation| {
            policy_start(&start, agent, &mut situation, &graph.actions, goal)
        });
        Ok((found.map_err(|error| Error::unanswered(&self.world, error))?.0, graph))
    }

    fn explain_policy(
        &self,
        policy: &Policy,
        goal: &dyn Recordable,
    ) -> Result<PolicyExplanation, Error> {
        let (start, graph) = self.with_policy(policy, goal)?;
        let failure = match judge(&start, &graph, goal) {
            Ok(_) => None,
            Err(Error::InvalidPolicy(failure)) => Some(*failure),
            Err(error) => return Err(error),
        };
        let explanation = sections(&start, &graph, goal)
            .map_err(|error| Error::unanswered(&self.world, error))?;
        Ok(PolicyExplanation { failure, ..explanation })
    }
}

fn judge(start: &PolicyStart, graph: &PolicyGraph, goal: &dyn AnyFormula) -> Result<f64, Error> {
    let mut replay = Replay::new(start, graph, goal);
    while !replay.is_finished() {
        budget::check(replay.bytes()).map_err(Error::stopped)?;
        if let Some(broken) =
            replay.advance().map_err(|error| Error::unanswered(&start.world, error))?
        {
            return Err(Error::InvalidPolicy(Box::new(failure(start, graph, goal, broken)?)));
        }
    }
    Ok(replay.cost)
}

fn failure(
    start: &PolicyStart,
    graph: &PolicyGraph,
    goal: &dyn AnyFormula,
    broken: Broken,
) -> Result<PolicyFailure, Error> {
    let (Broken { origin, steps, past, breach }, signature) = (broken, &start.world.signature);
    let mut found = PolicyFailure {
        possibility: readings(signature, &start.roots, origin),
        steps: steps
            .iter()
            .filter_map(|&node| graph.action(node))
            .map(|action| start.world.code.name(action))
            .collect(),
        failure: None,
        unexpected: None,
    };
    let run = UntypedRun {
        started: Time(past.now().0 - steps.len()),
        ..UntypedRun::new(Arc::clone(&start.world), past)
    };
    let error = match breach {
        Breach::Refused(node, refusal) => run.refused(graph.action(node).as_slice(), refusal),
        Breach::Goal => run.require(goal).err().unwrap_or(Error::Inconsistent),
        Breach::Unexpected(node, observed) => {
            found.unexpected = Some(describe_observation(
                signature,
                start.agent,
                &graph.nodes[node].named,
                &observed,
            ));
            return Ok(found);
        }
    };
    let Error::Invalid(failure) = error else { return Err(error) };
    Ok(PolicyFailure { failure: Some(*failure), ..found })
}

/// Says what `agent` has `observed` of the `named` variables.
pub(super) fn describe_observation(
    signature: &Signature,
    agent: AgentId,
    named: &[VarId],
    observed: &[Option<f64>],
) -> String {
    let part = |(&var, value): (&VarId, &Option<f64>)| match *value {
        Some(value) => {
            format!("observes {} = {}", signature.name(var), signature.value(var, value))
        }
        None => format!("does not observe {}", signature.name(var)),
    };
    format!(
        "{} {}",
        signature.symbols[agent.index()],
        named.iter().zip(observed).map(part).collect::<Vec<_>>().join(", and ")
    )
}

/// `policy` in the numbers of `world`.
pub(super) fn resolve(world: &World, policy: &Policy) -> Result<PolicyGraph, Error> {
    let mut written: Vec<_> = policy
        .nodes
        .iter()
        .flat_map(|node| &node.next)
        .flat_map(|branch| &branch.observed)
        .map(|own| &own.0)
        .collect();
    written.sort_unstable();
    written.dedup();
    let names = Names::new(
        &world.signature,
        &written.iter().map(|name| format!("({})", bare(name))).collect::<Vec<_>>(),
    );
    let variables: HashMap<_, _> =
        written.into_iter().zip(names.variables.iter().copied()).collect();
    let unknown = |what: &str, name: &str| Error::Policy {
        message: format!("the task has no {what} `({})`", bare(name)),
    };

    let (mut actions, mut positions) = (world.code.no_actions(), HashMap::default());
    let decision = |node: &'_ Node| {
        let Some(text) = &node.action else { return Ok(Decision::default()) };
        let words = names.action(&bare(text)).ok_or_else(|| unknown("action", text))?;
        let action = *positions.entry(words).or_insert_with_key(|words| {
            world.decode(words, |action| actions.push(action));
            actions.len() - 1
        });
        let mut decision = Decision { action: Some(action), ..Decision::default() };
        for branch in &node.next {
            let mut observed = vec![None; decision.named.len()];
            for (name, value) in &branch.observed {
                let var = variables[name].ok_or_else(|| unknown("variable", name))?;
                let lower = value
                    .as_symbol()
                    .map_or_else(|| value.clone(), |name| name.to_lowercase().into());
                let stored = names.believed(var, &lower).ok_or_else(|| Error::Policy {
                    message: Error::out_of_range(&world.signature, var, lower).to_string(),
                })?;
                if let Some(position) = decision.named.iter().position(|&own| own == var) {
                    observed[position] = Some(stored);
                } else {
                    decision.named.push(var);
                    observed.push(Some(stored));
                }
            }
            decision.edges.push(Edge { observed, node: branch.node });
        }
        decision.edges.iter_mut().for_each(|edge| edge.observed.resize(decision.named.len(), None));
        Ok(decision)
    };
    let nodes = policy.nodes.iter().map(decision).collect::<Result<_, Error>>()?;
    Ok(PolicyGraph { actions, nodes, is_ordered: policy.is_ordered })
}

/// The words of an action or a variable as a task has them: in lower case, with one space between and no brackets.
fn bare(name: &str) -> String {
    let words = name
        .split(|c: char| c.is_whitespace() || c == '(' || c == ')')
        .filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ").to_lowercase()
}
