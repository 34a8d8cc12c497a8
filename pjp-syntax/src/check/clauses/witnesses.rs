//! Who witnesses an action: the `witnesses` clauses of `:visibility`, and its actors.

use foldhash::HashMap;
use pjp_runtime::Truth;

use crate::check::checker::{Checker, Fatal};
use crate::check::expressions::make_strict;
use crate::limits::BOUND;
use crate::model::{AGENT, Clause, Formula, Model, Object, Survey};
use crate::tree::Node;

impl Checker<'_> {
    pub(crate) fn witnesses(&mut self) -> Result<(), Fatal> {
        let mut layers = HashMap::default();
        for (layer, form) in self.clauses("witnesses") {
            self.require_testimony("`witnesses`", form.at);
            let [observer, patterns @ .., condition] = form.rest else {
                self.malformed_witnesses(form.node);
                continue;
            };
            if patterns.is_empty() {
                self.malformed_witnesses(form.node);
            }
            for pattern in patterns {
                let Some((schema, clause)) = self.witnessed(observer, pattern, condition) else {
                    continue;
                };
                self.grow(Survey::of(&clause.condition).size, form.at)?;
                let clauses = &mut self.model.actions[schema].witnesses;
                // As with `observes`, a later layer replaces all that an earlier one says of an action.
                if layers.insert(schema, layer) != Some(layer) {
                    clauses.clear();
                }
                clauses.push(clause);
            }
        }
        for (action, actors) in self.model.actions.iter_mut().zip(&self.actors) {
            action.witnesses.extend(actors.iter().map(|&actor| by_actor(actor)));
        }
        Ok(())
    }

    /// Marks the actions that someone may witness, and makes their conditions strict.
    pub(crate) fn mark_witnessed(&mut self) {
        let Model { actions, signature, .. } = &mut self.model;
        for (action, schema) in
            actions.iter_mut().zip(&mut signature.actions).filter(|own| !own.0.witnesses.is_empty())
        {
            schema.is_witnessed = true;
            let written = schema.written_parts;
            let parts = action
                .precondition
                .parts
                .iter_mut()
                .filter(|part| part.number < written)
                .map(|part| &mut part.formula);
            parts
                .chain(action.effects.iter_mut().map(|effect| &mut effect.when))
                .for_each(make_strict);
        }
    }

    fn malformed_witnesses(&mut self, node: &Node) {
        self.diagnostics
            .error(node.span, "`witnesses` needs an observer, an action and a condition")
            .help("as in `(witnesses ?i (take ?a) (= (at ?i) (at ?a)))`; `(and)` is always true");
    }

    /// The position of the action that `pattern` names, and the clause for it.
    fn witnessed(
        &mut self,
        observer: &Node,
        pattern: &Node,
        condition: &Node,
    ) -> Option<(usize, Clause)> {
        let Some(form) = pattern.application() else {
            self.expected("an action such as `(take ?a)`", pattern);
            return None;
        };
        let names = self.model.actions.iter().map(|action| &*action.name);
        let Some(schema) = names.clone().position(|name| name == form.head) else {
            self.diagnostics.unknown(form.at, "action", form.head, names);
            self.diagnostics.or_help("only an `:action` is witnessed; agents run processes and events on their own pictures");
            return None;
        };
        let types = self.model.signature.actions[schema].parameters.clone();
        self.within(types.len(), BOUND - 1, "parameters of a witnessed action", form.at).ok()?;
        let mut expressions = self.expressions();
        expressions.arity(form, types.len(), "argument")?;
        Some((schema, expressions.clause(observer, form.rest, &types, condition)?))
    }
}

/// The clause by which an `actor` witnesses its action. A clause has the observer in the slot before the parameters.
fn by_actor(actor: Object) -> Clause {
    let actor = if let Object::Bound { slot, ty } = actor {
        Object::Bound { slot: slot + 1, ty }
    } else {
        actor
    };
    Clause {
        requires: vec![(Object::Bound { slot: 0, ty: AGENT }, actor)],
        condition: Formula::Constant(Truth::True),
    }
}
