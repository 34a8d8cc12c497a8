//! The one agent of contingent and conformant PDDL, and what it observes.
//!
//! `:observe (p a)` is an effect `(p.observed a)`. That predicate is momentary, and the agent observes `(p a)` where it holds.

use pjp_runtime::{FunctionId, Range, SymbolId, Truth};

use crate::check::checker::{Checker, Fatal};
use crate::check::forms::contingent::{mark_of, observed_facts, with_head};
use crate::model::{AGENT, Clause, Formula, Visibility};
use crate::token::Atom;
use crate::tree::{Form, Kind, Node};

impl Checker<'_> {
    /// Declares the agent. It is no object of the task, so no quantifier or parameter ranges over it.
    pub(crate) fn planning_agent(&mut self) -> Result<(), Fatal> {
        let mut name = "planner".to_owned();
        while self.layers.nodes().any(|section| section.find_word(&name).is_some()) {
            name.push('_');
        }
        self.symbol(&name, self.layers.0[0].at)?;
        self.model.signature.agents = 1;
        self.model.signature.types[AGENT.index()].push(SymbolId(0));
        Ok(())
    }

    /// Declares the mark of each predicate that an action observes.
    pub(crate) fn marks_of_observed(&mut self) -> Result<(), Fatal> {
        let observed: Vec<_> = self
            .layers
            .observed()
            .flat_map(observed_facts)
            .filter_map(Node::form)
            .map(|fact| fact.head)
            .collect();
        for declared in self.layers.entries(":predicates").filter_map(|(_, node)| node.form()) {
            let mark = &*mark_of(declared.head);
            if observed.contains(&declared.head)
                && self.model.scope.functions.contains_key(declared.head)
                && !self.model.scope.declares(mark)
            {
                self.shares_type.push(false);
                self.function(Form { head: mark, ..declared }, Some(Range::Boolean), None)?;
                self.model
                    .signature
                    .functions
                    .last_mut()
                    .expect("it was just declared")
                    .momentary = true;
            }
        }
        Ok(())
    }

    /// The `effect` of an action that observes the facts `observed`, with their marks.
    pub(crate) fn sensing_effect(
        &mut self,
        effect: Option<&Node>,
        observed: &Node,
    ) -> Option<Node> {
        if !self.is_contingent {
            self.diagnostics
                .error(observed.span, "`:observe` is for contingent PDDL, which has no `:agents`")
                .help("say who observes what in `:visibility`; let a `:momentary` predicate say that an agent looks");
            return effect.cloned();
        }
        let mut items =
            vec![Node { kind: Kind::Atom(Atom::Word("and".into())), span: observed.span }];
        items.extend(effect.cloned());
        for fact in observed_facts(observed) {
            match fact.form() {
                Some(form) if self.model.scope.declares(&mark_of(form.head)) => {
                    items.push(with_head(form, &mark_of(form.head)));
                }
                Some(form)
                    if !self.model.scope.declares(form.head)
                        && form.rest.iter().all(|part| part.list().is_none()) =>
                {
                    _ = self.function_named(form.head, form.at);
                }
                _ => self.expected("a fact such as `(open ?d)`, or an `and` of several", fact),
            }
        }
        Some(Node { kind: Kind::List(items), span: observed.span })
    }

    /// Lets the agent know all at the start, witness each step and observe what is marked.
    pub(crate) fn contingent_visibility(&mut self) {
        let written: Vec<_> = self.model.effects().map(|effect| effect.target.function).collect();
        for id in (0..self.model.visibility.len()).map(FunctionId::new) {
            if self.model.visibility[id.index()] != Visibility::Missing {
                continue;
            }
            let function = &self.model.signature.functions[id.index()];
            let mark = self.model.scope.functions.get(&*mark_of(&function.name)).copied();
            let is_mark = function.momentary && function.name.ends_with(&mark_of(""));
            // What is the same in every possibility may as well be public, and then no picture stores it.
            self.model.visibility[id.index()] =
                if is_mark || !(written.contains(&id) || self.model.is_uncertain(id)) {
                    Visibility::Public
                } else {
                    self.model.scope.visibility_reads[id.index()].extend(mark);
                    Visibility::Clauses(
                        mark.and_then(|mark| self.where_marked(mark)).into_iter().collect(),
                    )
                };
            let function = &mut self.model.signature.functions[id.index()];
            function.known_at_start = self.model.visibility[id.index()] != Visibility::Public
                && !function.is_total_cost();
        }
        for action in &mut self.model.actions {
            action
                .witnesses
                .push(Clause { requires: Vec::new(), condition: Formula::Constant(Truth::True) });
        }
    }

    /// The clause by which a fact is observed where its `mark` holds.
    fn where_marked(&mut self, mark: FunctionId) -> Option<Clause> {
        let (function, span) =
            (self.model.signature.functions[mark.index()].clone(), self.declared_at[mark.index()]);
        let word = |word: String| Node { kind: Kind::Atom(Atom::Word(word.into())), span };
        let words = [function.name]
            .into_iter()
            .chain((0..function.parameters.len()).map(|position| format!("?x{position}")));
        let condition = Node { kind: Kind::List(words.map(word).collect()), span };
        self.expressions().clause(
            &word("?i".into()),
            condition.form()?.rest,
            &function.parameters,
            &condition,
        )
    }
}
