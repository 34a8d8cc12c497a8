//! Actions and the goal.

use foldhash::HashSet;
use pjp_runtime::RuleKind;

use super::checker::{Checker, Fatal};
use super::sections::OLD_EPISTEMIC;
use crate::model::{Action, Model, Survey};
use crate::tree::{Form, Node};

const KEYS: [&str; 3] = [":parameters", ":precondition", ":effect"];

impl Checker<'_> {
    pub(super) fn actions(&mut self) -> Result<(), Fatal> {
        let mut names = HashSet::default();
        for (_, section) in self.layers.sections(":action") {
            let Some((name, at)) =
                section.rest.first().and_then(|node| Some((node.name()?, node.span)))
            else {
                self.diagnostics.error(section.at, "an action needs a name");
                continue;
            };
            if !names.insert(name) {
                self.diagnostics.error(at, format!("the action `{name}` is declared twice"));
            }
            let [parameters, precondition, effect] = self.action_parts(section);
            let mut expressions = self.expressions();
            let parameters = parameters.map(|list| expressions.bind(list)).unwrap_or_default();
            let precondition = expressions.condition(precondition);
            let (effects, size) =
                effect.map(|effect| expressions.effects(effect)).unwrap_or_default();
            self.epistemic = expressions.epistemic.into_iter().chain(self.epistemic).min();
            self.grow(precondition.size() + size + 1, at)?;
            self.model.actions.push(Action {
                name: name.into(),
                parameters,
                precondition,
                guards: Vec::new(),
                effects,
            });
            self.actions_at.push(at);
        }
        Ok(())
    }

    /// The values of an action's keys.
    fn action_parts<'n>(&mut self, section: Form<'n>) -> [Option<&'n Node>; 3] {
        let errors = self.diagnostics.errors();
        let (mut values, mut seen) = ([None; 3], [false; 3]);
        let is_key = |node: &Node| node.word().is_some_and(|word| word.starts_with(':'));
        for entry in section.rest[1..].chunk_by(|_, next| !is_key(next)) {
            let key = match entry[0].word().filter(|_| is_key(&entry[0])) {
                Some(key) if KEYS.contains(&key) => Some(key),
                Some(":epistemic") => {
                    self.diagnostics
                        .error(
                            entry[0].span,
                            "the authors' older `:epistemic` syntax is not supported",
                        )
                        .help(OLD_EPISTEMIC);
                    None
                }
                Some(key) => {
                    self.diagnostics.unknown(entry[0].span, ("part of an action", key), KEYS)
                }
                None => {
                    self.expected("`:parameters`, `:precondition` or `:effect`", &entry[0]);
                    None
                }
            };
            let Some(position) = KEYS.iter().position(|known| Some(*known) == key) else {
                continue;
            };
            if std::mem::replace(&mut seen[position], true) {
                self.diagnostics
                    .error(entry[0].span, format!("this action has `{}` twice", KEYS[position]));
            } else if let Some(extra) = entry.get(2) {
                let error = self.diagnostics.error(
                    extra.span,
                    format!("`{}` takes one list, and this is a second", KEYS[position]),
                );
                error.help(if position == 0 {
                    "put all parameters in one list"
                } else {
                    "join them with `(and ...)`"
                });
            }
            values[position] = entry.get(1);
        }
        if !seen[2] && self.diagnostics.errors() == errors {
            self.diagnostics
                .error(section.rest[0].span, "this action has no `:effect`")
                .help("write `:effect ()` for an action that only lets time pass");
        }
        values
    }

    pub(super) fn goal(&mut self) -> Result<(), Fatal> {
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
        let cost = condition.cost(expressions.cost());
        if expressions.diagnostics.errors() == 0 {
            expressions.limit(cost, goal.at);
        }
        self.epistemic = expressions.epistemic.into_iter().chain(self.epistemic).min();
        self.grow(condition.size(), goal.at)?;
        self.model.goal = condition;
        Ok(())
    }

    /// Picks the parts of each precondition that can rule out ground actions once and for all.
    pub(super) fn guards(&mut self) {
        let Model { signature, actions, .. } = &mut self.model;
        let mut changing = vec![false; signature.functions.len()];
        for effect in actions.iter().flat_map(|action| &action.effects) {
            changing[effect.target.function.index()] = true;
        }
        for var in signature.ids().filter(|&var| signature.rule(var).kind != RuleKind::Static) {
            changing[signature.variables[var.index()].function.index()] = true;
        }
        for action in actions {
            let parameters = action.parameters.len();
            action.guards = vec![Vec::new(); parameters + 1];
            for (position, part) in action.precondition.parts.iter().enumerate() {
                let survey = Survey::of(&part.formula);
                let moves = survey.functions.iter().any(|function| changing[function.index()]);
                if part.binders.is_empty() && !moves && !survey.epistemic && !survey.calls {
                    let read = survey.slots & ((1 << parameters) - 1);
                    action.guards[(u64::BITS - read.leading_zeros()) as usize].push(position);
                }
            }
        }
    }
}
