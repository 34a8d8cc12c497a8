//! Warnings about wants that can never move anyone.

use pjp_runtime::{ActionSchema, Actor, AgentId, FunctionId, RuleKind, SymbolId};

use crate::diagnostic::{Diagnostics, Span};
use crate::model::{Model, Survey};

/// `wants_at` and `actions_at` have the place of each want and of each action.
pub(crate) fn warn(
    model: &Model,
    wants_at: &[Span],
    actions_at: &[Span],
    diagnostics: &mut Diagnostics,
) {
    let (signature, mut wanting, mut last) = (&model.signature, Vec::new(), None);
    for ((want, term), &at) in signature.wants.iter().zip(&model.wants).zip(wants_at) {
        // The copies of a `forall` share their place, and one warning.
        let is_fixed = !want.is_epistemic
            && !Survey::of_term(term).functions.iter().any(|&own| can_change(model, own));
        if is_fixed && last.replace(at) != Some(at) {
            diagnostics
                .warning(at, "nothing can change this want, so it gives no motive")
                .help("no action, process, event or rule writes what it reads");
        }
        if wanting.contains(&want.agent) {
            continue;
        }
        wanting.push(want.agent);
        let acts = |action: &ActionSchema| {
            action
                .actors
                .iter()
                .any(|&actor| candidates(model, action, actor).contains(&want.agent))
        };
        if !signature.actions.iter().any(acts) {
            let name = &signature.symbols[want.agent.index()];
            diagnostics
                .warning(at, format!("`{name}` has wants, but is no action's actor"))
                .help(format!("add `:by ({name})` to the actions that it may take"));
        }
    }
    for (action, &at) in signature.actions.iter().zip(actions_at) {
        let find = |actor, has_wants| {
            candidates(model, action, actor)
                .into_iter()
                .find(|agent| wanting.contains(agent) == has_wants)
        };
        let pairs = action
            .actors
            .iter()
            .flat_map(|&one| action.actors.iter().map(move |&other| (one, other)));
        if let Some((with, without)) = pairs
            .filter(|(one, other)| one != other)
            .find_map(|(one, other)| find(one, true).zip(find(other, false)))
        {
            let [with, without] = [with, without].map(|agent| &signature.symbols[agent.index()]);
            diagnostics
                .warning(at, format!("`{}` can have the actors `{with}`, who has wants, and `{without}`, who has none", action.name))
                .help(format!("no one counts on an agent with no wants, so `{with}` never plans on this step, and `{without}` always agrees to it; give `{without}` a want, or take it out of `:by`"));
        }
    }
}

/// The agents that an `actor` of `action` can be.
fn candidates(model: &Model, action: &ActionSchema, actor: Actor) -> Vec<AgentId> {
    match actor {
        Actor::Parameter(position) => model
            .members(action.parameters[position])
            .iter()
            .map(|&SymbolId(id)| AgentId(id))
            .collect(),
        Actor::Agent(agent) => vec![agent],
    }
}

fn can_change(model: &Model, id: FunctionId) -> bool {
    let (signature, function) = (&model.signature, &model.signature.functions[id.index()]);
    function.written
        || function.momentary
        || signature.variables_of(id).any(|var| signature.rule(var).kind != RuleKind::Static)
}
