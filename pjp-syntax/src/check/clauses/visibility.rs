//! The `:visibility` section.

use std::fmt::Write as _;

use pjp_runtime::{FunctionId, TypeId};

use crate::check::checker::Checker;
use crate::check::expressions::Expressions;
use crate::diagnostic::Span;
use crate::model::{AGENT, Binder, Clause, Model, Object, Survey, Visibility};
use crate::tree::{Form, Node};

const ENTRIES: [&str; 6] =
    ["public", "hidden", "observes", "known-at-start", "infers", "witnesses"];

impl<'a> Checker<'a> {
    /// The entries of `:visibility` of one `kind`, each with its layer.
    pub(crate) fn clauses(
        &self,
        kind: &'a str,
    ) -> impl Iterator<Item = (usize, Form<'a>)> + use<'a> {
        self.layers.entries(":visibility").filter_map(move |(layer, node)| {
            Some((layer, node.form().filter(|form| form.head == kind)?))
        })
    }
    pub(crate) fn visibility(&mut self) {
        self.visible_at = vec![None; self.model.visibility.len()];
        let mut said: Vec<Option<(usize, &str)>> = vec![None; self.model.visibility.len()];
        for (layer, node) in self.layers.entries(":visibility") {
            let Some(form) = node.form() else {
                self.expected("`(public ...)`, `(hidden ...)` or `(observes ...)`", node);
                continue;
            };
            let entry = ENTRIES.into_iter().find(|entry| *entry == form.head);
            let Some(entry) =
                entry.or_else(|| self.diagnostics.unknown(form.at, "entry", form.head, ENTRIES))
            else {
                self.diagnostics.or_help(
                    "the entries of `:visibility` are `public`, `hidden`, `observes`, `known-at-start`, `infers` and `witnesses`",
                );
                continue;
            };
            if matches!(entry, "known-at-start" | "infers" | "witnesses") {
                continue;
            }
            let mut covered = self.entry(entry, form);
            covered.extend(
                covered
                    .clone()
                    .into_iter()
                    .filter_map(|own| Some((self.twin_of(own.0)?, own.1, own.2))),
            );
            for (function, at, new) in covered {
                let visibility = &mut self.model.visibility[function.index()];
                match (said[function.index()].replace((layer, entry)), visibility, new) {
                    (Some((before, other)), _, _) if before == layer && other != entry => {
                        let name = &self.model.signature.functions[function.index()].name;
                        self.diagnostics
                            .error(at, format!("`{name}` stands in both `{other}` and `{entry}`"));
                    }
                    (Some((before, _)), Visibility::Clauses(all), Visibility::Clauses(new))
                        if before == layer =>
                    {
                        all.extend(new);
                    }
                    (_, visibility, new) => {
                        *visibility = new;
                        self.visible_at[function.index()] = Some(at);
                    }
                }
            }
        }
        self.known_at_start();
        for (function, visibility) in
            self.model.signature.functions.iter().zip(&mut self.model.visibility)
        {
            if (function.is_total_cost() || function.known_at_start)
                && *visibility == Visibility::Missing
            {
                *visibility = Visibility::Clauses(Vec::new());
            }
        }
        for (visibility, visibility_reads) in
            self.model.visibility.iter().zip(&mut self.model.scope.visibility_reads)
        {
            let Visibility::Clauses(clauses) = visibility else { continue };
            *visibility_reads =
                clauses.iter().flat_map(|clause| Survey::of(&clause.condition).functions).collect();
            visibility_reads.sort_unstable();
            visibility_reads.dedup();
        }
    }

    fn known_at_start(&mut self) {
        for (_, form) in self.clauses("known-at-start") {
            self.require_testimony("`known-at-start`", form.at);
            for (function, _) in self.marked(form.rest) {
                for own in [Some(function), self.twin_of(function)].into_iter().flatten() {
                    self.model.signature.functions[own.index()].known_at_start = true;
                }
            }
        }
    }

    /// The predicate that has the name and the parameters of `function`, and so its visibility.
    fn twin_of(&self, function: FunctionId) -> Option<FunctionId> {
        let Model { scope, signature, .. } = &self.model;
        let own = &signature.functions[function.index()];
        let twin = *scope.functions.get(scope.twins.get(&*own.name)?)?;
        (signature.functions[twin.index()].parameters == own.parameters).then_some(twin)
    }

    /// What one entry says about each function that it names.
    fn entry(&mut self, entry: &str, form: Form<'_>) -> Vec<(FunctionId, Span, Visibility)> {
        let mut said = Vec::new();
        if entry != "observes" {
            let visibility = if entry == "public" {
                Visibility::Public
            } else {
                Visibility::Clauses(Vec::new())
            };
            for node in form.rest {
                match node.name() {
                    Some(name) => said.extend(
                        self.function_named(name, node.span)
                            .map(|f| (f, node.span, visibility.clone())),
                    ),
                    None => self.expected("the bare name of a function", node),
                }
            }
            return said;
        }
        let (observer, targets, condition) = match form.rest {
            [observer, targets @ .., condition] if !targets.is_empty() => {
                (observer, targets, condition)
            }
            _ => {
                self.diagnostics
                    .error(form.at, "`observes` needs an observer, a variable and a condition")
                    .help("as in `(observes ?i (said ?s) (= (said_in ?s) (room ?i)))`; `(and)` is always true");
                let named = form
                    .rest
                    .iter()
                    .filter_map(|node| self.model.scope.functions.get(node.form()?.head));
                return named
                    .map(|&function| (function, form.at, Visibility::Clauses(Vec::new())))
                    .collect();
            }
        };
        for node in targets {
            let Some(target) = node.form() else {
                self.expected("a variable such as `(said ?s)`", node);
                continue;
            };
            if let Some(function) = self.function_named(target.head, target.at) {
                let clause = self.expressions().clause_about(observer, target, condition);
                self.written +=
                    clause.iter().map(|clause| Survey::of(&clause.condition).size).sum::<usize>();
                said.push((function, node.span, Visibility::Clauses(clause.into_iter().collect())));
            }
            if self.written > self.model.scope.limits.written {
                break;
            }
        }
        said
    }

    /// Reports the functions with no visibility, if the task needs them to have one.
    pub(crate) fn coverage(&mut self) {
        let Some(operator) = self.epistemic.filter(|_| !self.model.scope.open) else { return };
        if self.layers.sections(":visibility").next().is_none() && !self.is_contingent {
            self.diagnostics
                .error(operator, "the task has no `:visibility` section, so nothing says who observes what, and no belief is defined")
                .help(skeleton(&self.model));
            return;
        }
        for (index, function) in self.model.signature.functions.iter().enumerate() {
            if self.model.visibility[index] == Visibility::Missing
                && !self.model.scope.erroneous[index]
            {
                let name = &function.name;
                self.diagnostics
                    .error(self.declared_at[index], format!("`{name}` has no visibility, which a task with beliefs needs"))
                    .help(format!("add `(public {name})`, `(hidden {name})` or an `observes` clause to `:visibility`"));
            }
        }
    }
}

impl Expressions<'_> {
    /// The clause about the variables that `target` names.
    pub(crate) fn clause_about(
        &mut self,
        observer: &Node,
        target: Form<'_>,
        condition: &Node,
    ) -> Option<Clause> {
        let parameters = &self.model.signature.functions[self.applied(target)?.index()].parameters;
        self.clause(observer, target.rest, parameters, condition)
    }

    pub(crate) fn clause(
        &mut self,
        observer: &Node,
        arguments: &[Node],
        parameters: &[TypeId],
        condition: &Node,
    ) -> Option<Clause> {
        let mut requires = Vec::new();
        let patterns = [(observer, &AGENT)].into_iter().chain(arguments.iter().zip(parameters));
        for (slot, (node, &ty)) in patterns.enumerate() {
            let here = Object::Bound { slot, ty };
            let name = match (node.variable(), node.variable().and_then(|name| self.lookup(name))) {
                (Some(name), None) => name,
                (_, earlier) => {
                    requires.push((here, earlier.or_else(|| self.object(node, ty))?));
                    ""
                }
            };
            self.bound.push((Binder { name: name.into(), slot, ty }, true));
        }
        let formula = self.formula(condition);
        self.limit(self.cost().formula(&formula), condition.span);
        self.refuse_epistemic("a visibility condition")?;
        Some(Clause { requires, condition: formula })
    }

    pub(crate) fn refuse_epistemic(&mut self, what: &str) -> Option<()> {
        let Some(operator) = self.epistemic else { return Some(()) };
        self.diagnostics
            .error(operator, format!("{what} cannot hold an epistemic operator"))
            .help("it is evaluated on one state, which may already be someone's perspective");
        None
    }
}

/// A `:visibility` section for the functions that have none, to be filled in.
pub(crate) fn skeleton(model: &Model) -> String {
    const SHOWN: usize = 24;
    let mut text = "add a section like this, in the task or in a further file, and fill in each condition.\n\
        Write `(public f)` for a function that everyone observes, `(hidden f)` if no one does.\n(:visibility".to_owned();
    let functions = model.signature.functions.iter().zip(&model.visibility);
    for (position, (function, _)) in
        functions.filter(|(_, v)| **v == Visibility::Missing).enumerate()
    {
        if position == SHOWN {
            text.push_str("\n  ...");
            break;
        }
        let _ = write!(text, "\n  (observes ?i ({}", function.name);
        (1..=function.parameters.len()).for_each(|number| _ = write!(text, " ?x{number}"));
        text.push_str(") CONDITION)");
    }
    text + ")"
}
