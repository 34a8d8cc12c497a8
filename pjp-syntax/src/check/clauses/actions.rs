//! Actions, processes, events and the goal.

use foldhash::HashSet;
use pjp_runtime::{
    ActionSchema, Actor, AgentId, Comparison, Function, FunctionId, Operation, RuleKind, Schema,
    Telling, VarId,
};

use crate::check::checker::{Checker, Fatal};
use crate::check::expressions::{Flattened, Unlocated};
use crate::check::forms::{OLD_EPISTEMIC, as_number, exactly};
use crate::diagnostic::Span;
use crate::limits::BOUND;
use crate::model::{AGENT, Action, Application, Cost, Effect, Model, Object, Part, Survey, Term};
use crate::tree::{Form, Node};

const KEYS: [&str; 5] = [":parameters", ":precondition", ":effect", ":by", ":observe"];

/// How many of those a process or an event has.
const KEYS_OF_HAPPENINGS: usize = 3;

/// An action, a process or an event, as far as they are alike.
struct Checked {
    action: Action,
    actors: Vec<Object>,
    unlocated: Vec<Unlocated>,
    /// The places of its name, of its first epistemic operator and of its first effect in a mind.
    at: Span,
    epistemic: Option<Span>,
    first_telling: Option<Span>,
}

impl Checker<'_> {
    pub(crate) fn actions(&mut self) -> Result<(), Fatal> {
        let mut names = HashSet::default();
        for (_, section) in self.layers.sections(":action") {
            let Some(Checked { mut action, actors, unlocated, at, epistemic, first_telling }) =
                self.schema(section, &mut names)?
            else {
                continue;
            };
            if let Some(at) = first_telling {
                self.require_testimony("an effect in a mind", at);
            }
            let telling = telling(&action);
            let is_epistemic = epistemic.is_some()
                && (telling != Telling::Epistemic || asks_in_the_world(&action));
            self.model.signature.actions.push(ActionSchema {
                name: action.name.clone(),
                parameters: action.parameters.iter().map(|parameter| parameter.ty).collect(),
                written_parts: action.precondition.parts.len(),
                is_witnessed: false,
                is_epistemic,
                telling,
                actors: actors.iter().map(|&object| actor(object)).collect(),
                is_wait: action.precondition.parts.is_empty()
                    && action.effects.is_empty()
                    && action.mind_effects.is_empty()
                    && unlocated.is_empty(),
            });
            self.actors.push(actors);
            for Unlocated { effect, text } in unlocated {
                let parts = &mut action.precondition.parts;
                let is_false =
                    exactly(Comparison::Different, as_number(effect.when), Term::Number(1.0));
                let text = format!("each argument of {text} has a value");
                parts.push(Part {
                    number: parts.len(),
                    text,
                    binders: effect.binders,
                    formula: is_false,
                });
            }
            self.model.actions.push(action);
            self.actions_at.push(at);
        }
        Ok(())
    }

    pub(crate) fn happenings(&mut self) -> Result<(), Fatal> {
        let (mut names, mut instances, mut operations) = (HashSet::default(), 0_u64, 0_u64);
        for (_, section) in self.layers.sections(":process").chain(self.layers.sections(":event")) {
            let Some(Checked { mut action, unlocated, at, epistemic, first_telling, .. }) =
                self.schema(section, &mut names)?
            else {
                continue;
            };
            let is_event = section.head == ":event";
            if let Some(at) = first_telling {
                self.diagnostics.error(at, "only an action can have an effect in a mind").help(
                    "let this write a `:momentary` variable, and give that an `infers` clause",
                );
            }
            if let Some(operator) = epistemic.filter(|_| is_event) {
                self.diagnostics
                    .error(operator, "an event cannot hold an epistemic operator")
                    .help("a `:process` can act on beliefs");
            }
            action.effects.extend(unlocated.into_iter().filter_map(
                |Unlocated { effect, .. }| {
                    // It stores nothing, so any variable will do as its target.
                    let signature = &self.model.signature;
                    let var = signature
                        .variables_of(effect.target.function)
                        .chain(signature.ids())
                        .next()?;
                    let objects = signature.arguments(var).into_iter().map(Object::Named).collect();
                    let target = Application::new(
                        signature,
                        signature.variables[var.index()].function,
                        objects,
                    );
                    Some(Effect {
                        target,
                        operation: Operation::Unlocated,
                        value: Term::None,
                        ..effect
                    })
                },
            ));
            for effect in &mut action.effects {
                effect.hearsay = false;
            }
            if !is_event {
                action.writes().for_each(|effect| self.refuse_second_mover(effect));
            }

            let (cost, limits) = (Cost(&self.model.signature), self.model.scope.limits);
            instances = instances.saturating_add(cost.repeated(&action.parameters, 1));
            operations =
                operations.saturating_add(cost.repeated(&action.parameters, cost.action(&action)));
            self.within(instances as usize, limits.actions, "ground processes and events", at)?;
            self.within(
                operations as usize,
                limits.ground as usize,
                "operations in all processes and events",
                at,
            )?;
            let parameters = action.parameters.iter().map(|parameter| parameter.ty).collect();
            self.model.signature.schemas.push(Schema {
                name: action.name.clone(),
                parameters,
                is_event,
                is_epistemic: epistemic.is_some(),
            });
            self.model.happenings.push(action);
        }
        Ok(())
    }

    /// Reports an effect of a process on a variable that a rule moves.
    fn refuse_second_mover(&mut self, effect: &Effect) {
        let signature = &self.model.signature;
        let is_moved = |&var: &VarId| {
            signature.rule(var).kind != RuleKind::Static && self.model.can_name(&effect.target, var)
        };
        if let Some(var) = signature.variables_of(effect.target.function).find(is_moved) {
            self.diagnostics
                .error(
                    effect.at.0,
                    format!(
                        "{} is moved both by this process and by its rule",
                        signature.name(var)
                    ),
                )
                .help("make its rule `static`; `:predict` still says how agents predict it");
        }
    }

    fn schema<'n>(
        &mut self,
        section: Form<'n>,
        names: &mut HashSet<&'n str>,
    ) -> Result<Option<Checked>, Fatal> {
        let kind = &section.head[1..];
        let Some((name, at)) =
            section.rest.first().and_then(|node| Some((node.name()?, node.span)))
        else {
            self.diagnostics.error(section.at, format!("this {kind} needs a name"));
            return Ok(None);
        };
        if !names.insert(name) {
            self.diagnostics.error(at, format!("the {kind} `{name}` is declared twice"));
        }
        let [parameters, precondition, effect, by, observed] = self.action_parts(section);
        let sensing = observed.and_then(|observed| self.sensing_effect(effect, observed));
        let effect = sensing.as_ref().or(effect);
        if let Some(by) = by {
            self.require_testimony("`:by`", by.span);
        }
        let mut expressions = self.expressions();
        let parameters = parameters.map(|list| expressions.bind(list)).unwrap_or_default();
        let actors = by.into_iter().flat_map(|by| by.list().unwrap_or(std::slice::from_ref(by)));
        let actors: Vec<_> = actors.filter_map(|actor| expressions.object(actor, AGENT)).collect();
        let precondition = expressions.condition(precondition);
        let Flattened { effects, in_minds, first_telling, unlocated, size, .. } =
            effect.map(|effect| expressions.effects(effect)).unwrap_or_default();
        let epistemic = expressions.epistemic;
        self.epistemic = epistemic.into_iter().chain(self.epistemic).min();
        self.grow(precondition.size() + size + 1, at)?;
        let action = Action {
            name: name.into(),
            parameters,
            precondition,
            guards: Vec::new(),
            effects,
            mind_effects: in_minds,
            witnesses: Vec::new(),
        };
        if !actors.is_empty() {
            self.within(
                action.parameters.len(),
                BOUND - 1,
                "parameters of a witnessed action",
                at,
            )?;
        }
        Ok(Some(Checked { action, actors, unlocated, at, epistemic, first_telling }))
    }

    /// The values of an action's keys.
    fn action_parts<'n>(&mut self, section: Form<'n>) -> [Option<&'n Node>; KEYS.len()] {
        let (mut values, mut seen) = ([None; KEYS.len()], [false; KEYS.len()]);
        let keys = if section.head == ":action" { &KEYS } else { &KEYS[..KEYS_OF_HAPPENINGS] };
        let is_key = |node: &Node| node.word().is_some_and(|word| word.starts_with(':'));
        for entry in section.rest[1..].chunk_by(|_, next| !is_key(next)) {
            let key = match entry[0].word().filter(|_| is_key(&entry[0])) {
                Some(key) if keys.contains(&key) => Some(key),
                Some(":epistemic") => {
                    self.diagnostics
                        .error(
                            entry[0].span,
                            "the authors' older `:epistemic` syntax is not supported",
                        )
                        .help(OLD_EPISTEMIC);
                    None
                }
                Some(key) => self.diagnostics.unknown(
                    entry[0].span,
                    "part of an action",
                    key,
                    keys.iter().copied(),
                ),
                None => {
                    self.expected("`:parameters`, `:precondition` or `:effect`", &entry[0]);
                    None
                }
            };
            let Some(position) = KEYS.iter().position(|known| Some(*known) == key) else {
                continue;
            };
            if std::mem::replace(&mut seen[position], true) {
                self.diagnostics.error(
                    entry[0].span,
                    format!("this {} has `{}` twice", &section.head[1..], KEYS[position]),
                );
            } else if let Some(extra) = entry.get(2) {
                let error = self.diagnostics.error(
                    extra.span,
                    format!("`{}` takes one list, and this is a second", KEYS[position]),
                );
                error.help(match KEYS[position] {
                    ":parameters" => "put all parameters in one list",
                    ":by" => "put all actors in one list",
                    _ => "join them with `(and ...)`",
                });
            }
            values[position] = entry.get(1);
        }
        values
    }

    pub(crate) fn goal(&mut self) -> Result<(), Fatal> {
        let problem = self.layers.0[2];
        let mut goals = self.layers.sections(":goal");
        let Some((_, goal)) = goals.next() else {
            if !self.model.scope.open {
                self.diagnostics
                    .error(problem.at, "this problem has no `:goal`")
                    .help("write `(:goal (and))` if it is only to be run and asked about");
            }
            return Ok(());
        };
        for (_, second) in goals {
            self.diagnostics
                .error(second.at, "a second `:goal`")
                .help("join them with `(and ...)`");
        }
        let mut expressions = self.expressions();
        let condition = expressions.condition(goal.rest);
        let cost = expressions.cost().condition(&condition);
        if expressions.diagnostics.errors() == 0 {
            expressions.limit(cost, goal.at);
        }
        self.epistemic = expressions.epistemic.into_iter().chain(self.epistemic).min();
        self.grow(condition.size(), goal.at)?;
        self.model.goal = condition;
        Ok(())
    }

    /// Picks the parts of each precondition that can rule out ground actions once and for all.
    pub(crate) fn guards(&mut self) {
        // One list of ground actions serves all of an agent's possibilities.
        let varies = |(id, function): (FunctionId, &Function)| {
            function.written || function.momentary || self.model.is_uncertain(id)
        };
        let mut changing: Vec<_> =
            (0..).map(FunctionId).zip(&self.model.signature.functions).map(varies).collect();
        let Model { signature, actions, happenings, .. } = &mut self.model;
        for var in signature.ids().filter(|&var| signature.rule(var).kind != RuleKind::Static) {
            changing[signature.variables[var.index()].function.index()] = true;
        }
        for action in actions.iter_mut().chain(happenings) {
            let (parameters, bits) = (action.parameters.len(), action.parameter_bits());
            action.guards = vec![Vec::new(); parameters + 1];
            for (position, part) in action.precondition.parts.iter().enumerate() {
                let survey = Survey::of(&part.formula);
                let moves = survey.functions.iter().any(|function| changing[function.index()]);
                if part.binders.is_empty() && !moves && !survey.epistemic && !survey.calls {
                    let read = survey.slots & bits;
                    action.guards[(u64::BITS - read.leading_zeros()) as usize].push(position);
                }
            }
        }
    }
}

/// An entry of `:by`. An action's parameters are in its first slots.
fn actor(object: Object) -> Actor {
    match object {
        Object::Named(symbol) => Actor::Agent(AgentId(symbol.0)),
        Object::Bound { slot, .. } => Actor::Parameter(slot),
        Object::Hole { .. } => unreachable!("only a query holds Rust values"),
    }
}

/// What the effects of `action` in minds are like.
fn telling(action: &Action) -> Telling {
    let mut survey = Survey::default();
    action.mind_effects.iter().for_each(|effect| effect.survey(&mut survey));
    match action.mind_effects[..] {
        [] => Telling::Nothing,
        _ if survey.epistemic => Telling::Epistemic,
        _ => Telling::Plain,
    }
}

/// Whether the precondition of `action`, or one of its effects on the world, holds an epistemic operator.
fn asks_in_the_world(action: &Action) -> bool {
    let mut survey = Survey::default();
    survey.condition(&action.precondition);
    for effect in &action.effects {
        survey.formula(&effect.when);
        survey.term(&effect.value);
    }
    survey.epistemic
}
