//! The `:rules` section.

use foldhash::HashMap;
use pjp_runtime::{
    AgentId, FunctionId, Prediction, PredictorKind, Range, RuleKind, Signature, SymbolId, VarId,
    VariableRule,
};
use std::collections::BTreeSet;

use crate::check::checker::{Checker, NamedPredictors};
use crate::check::expressions::Expressions;
use crate::diagnostic::{Diagnostics, Span, count};
use crate::limits::DEGREE;
use crate::model::{AGENT, Action, Model, Object, Role};
use crate::tree::{Form, Node};

const KINDS: [(&str, RuleKind); 6] = [
    ("static", RuleKind::Static),
    ("1st_poly", RuleKind::Line),
    ("2nd_poly", RuleKind::Parabola),
    ("power", RuleKind::Power),
    ("sin", RuleKind::Sine),
    ("mod_1st", RuleKind::Cycle),
];

/// An argument of the variables that a rule is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Pattern {
    Named(SymbolId),
    /// A `?variable`, as the position where it first stands.
    Any(usize),
}

/// What a rule or a predictor needs its function's values to be.
#[derive(Clone, Copy)]
struct Needs {
    numeric: bool,
    /// An enumeration, whose values follow one another in a cycle.
    cycling: bool,
}

impl Checker<'_> {
    pub(crate) fn rules(&mut self) {
        // For each variable, how many objects its rule names and in which layer it stands.
        let mut ranks = vec![None; self.model.signature.variables.len()];
        let mut stated = HashMap::default();
        for (layer, node) in self.layers.entries(":rules") {
            let Some((form, target)) = node.form().and_then(|f| Some((f, f.rest.first()?.form()?)))
            else {
                self.expected("a rule such as `(1st_poly (x ?o) [2,1])`", node);
                continue;
            };
            let Some((function, pattern)) = self.pattern(target, form.head == "static") else {
                continue;
            };
            let Some((rule, named)) = self.rule(form, function) else {
                self.model.scope.erroneous[function.index()] = true;
                continue;
            };
            if let Some(before) = stated.insert((layer, function, pattern.clone()), rule.clone()) {
                if before != rule {
                    self.diagnostics.error(
                        target.node.span,
                        format!("{} has two different rules", target.node),
                    );
                }
                continue;
            }
            let rank =
                Some((pattern.iter().filter(|p| matches!(p, Pattern::Named(_))).count(), layer));
            let signature = &mut self.model.signature;
            let mut conflict = None;
            for var in matching(signature, function, &pattern) {
                if rank == ranks[var.index()] && *signature.rule(var) != rule {
                    conflict.get_or_insert(var);
                } else if rank > ranks[var.index()] {
                    ranks[var.index()] = rank;
                    if signature.rules.last() != Some(&rule)
                        || self.named_predictors.last() != Some(&named)
                    {
                        signature.rules.push(rule.clone());
                        self.named_predictors.push(named.clone());
                    }
                    signature.variables[var.index()].rule = signature.rules.len() as u32 - 1;
                }
            }
            if let Some(var) = conflict {
                self.diagnostics.error(
                    target.node.span,
                    format!("{} has two different rules", signature.name(var)),
                );
            }
        }
    }

    /// Makes `process` the predictor of what a process or an event writes, unless a rule names one.
    pub(crate) fn simulate_by_default(&mut self) {
        let Model { signature, happenings, .. } = &mut self.model;
        let functions: BTreeSet<_> = happenings
            .iter()
            .flat_map(Action::writes)
            .map(|effect| effect.target.function)
            .collect();

        let mut replacements = HashMap::default();
        for var in functions
            .into_iter()
            .flat_map(|function| signature.variables_of(function))
            .collect::<Vec<_>>()
        {
            let position = signature.variables[var.index()].rule;
            signature.variables[var.index()].rule =
                *replacements.entry(position).or_insert_with(|| {
                    let (mut rule, named) = (
                        signature.rules[position as usize].clone(),
                        &self.named_predictors[position as usize],
                    );
                    rule.prediction.simulates |= !named.shared;
                    for ((_, prediction), named) in rule.exceptions.iter_mut().zip(&named.own) {
                        prediction.simulates |= !named;
                    }
                    signature.rules.push(rule);
                    signature.rules.len() as u32 - 1
                });
        }
    }

    /// The variables that a rule is for. A `lenient` rule may name one that does not exist.
    fn pattern(&mut self, target: Form<'_>, lenient: bool) -> Option<(FunctionId, Vec<Pattern>)> {
        let mut problems = Diagnostics::default();
        let mut expressions = Expressions::new(&self.model, &mut problems);
        let function = expressions.applied(target);
        let pattern = function.and_then(|function| {
            let parameters = &self.model.signature.functions[function.index()].parameters;
            let argument = |(node, &ty): (&Node, _)| match node.variable() {
                Some(_) => target.rest.iter().position(|other| other == node).map(Pattern::Any),
                None => match expressions.object(node, ty)? {
                    Object::Named(object) => Some(Pattern::Named(object)),
                    _ => None,
                },
            };
            target.rest.iter().zip(parameters).map(argument).collect()
        });
        if lenient && problems.errors() > 0 {
            let warning = self.diagnostics.warning(
                target.node.span,
                format!("this rule is ignored: there is no variable {}", target.node),
            );
            warning.help = problems
                .finish()
                .pop()
                .map(|p| p.help.map_or(p.message.clone(), |help| format!("{}; {help}", p.message)));
        } else if pattern.is_none()
            && let Some(function) = self.function_named(target.head, target.at)
        {
            self.model.scope.erroneous[function.index()] |= problems.errors() > 0;
            self.diagnostics.absorb(problems, |_| true);
        }
        function.zip(pattern)
    }

    fn rule(
        &mut self,
        form: Form<'_>,
        function: FunctionId,
    ) -> Option<(VariableRule, NamedPredictors)> {
        let (kind, default) = self.kind(form)?;
        let (brackets, rest) = leading_brackets(&form.rest[1..]);
        let numbers = self.numbers(brackets)?;
        let coefficients: Vec<f64> = numbers.iter().flatten().copied().collect();
        let arity = kind.arity().unwrap_or(numbers.len());
        if coefficients.len() != arity || (arity > 0 && numbers.len() != arity) {
            let message = format!(
                "`{}` takes {}, not {}",
                form.head,
                count(arity, "coefficient"),
                coefficients.len()
            );
            self.diagnostics.error(brackets.map_or(form.at, |brackets| brackets.span), message);
            return None;
        }
        let (movable, cycling) = (kind != RuleKind::Static, kind == RuleKind::Cycle);
        self.suits(form.head, form.at, function, Needs { numeric: movable && !cycling, cycling })?;

        let own = rest.iter().position(|node| node.form().is_some_and(|f| f.head == ":for"));
        let (shared, own) = rest.split_at(own.unwrap_or(rest.len()));
        let by_kind = Prediction { kind: default, ..Prediction::default() };
        let prediction = self.prediction(shared, &by_kind, form.at, function)?;
        let names_one = |nodes: &[Node]| nodes.iter().any(|node| node.word() == Some(":predict"));
        let mut named = NamedPredictors {
            shared: names_one(shared) || default != PredictorKind::Static,
            own: Vec::new(),
        };
        let mut exceptions: Vec<(AgentId, Prediction)> = Vec::new();
        for node in own {
            let Some(Form { head: ":for", at, rest: [agent, rest @ ..], .. }) = node.form() else {
                self.expected("`(:for agent [known] :predict predictor)`", node);
                return None;
            };
            let Object::Named(object) = self.expressions().object(agent, AGENT)? else {
                return None;
            };
            if exceptions.iter().any(|(other, _)| other.0 == object.0) {
                self.diagnostics
                    .error(agent.span, format!("this rule already says how `{agent}` predicts"));
            }
            exceptions.push((AgentId(object.0), self.prediction(rest, &prediction, at, function)?));
            named.own.push(named.shared || names_one(rest));
        }
        Some((VariableRule { kind, coefficients, prediction, exceptions }, named))
    }

    fn custom(&self, name: &str, role: &Role) -> Option<u32> {
        let mut externs = self.model.externs.iter();
        externs.position(|other| other.name == name && other.role == *role).map(|id| id as u32)
    }

    fn predictor_named(&self, name: &str) -> Option<PredictorKind> {
        let built_in = || PredictorKind::BUILT_IN.into_iter().find(|kind| kind.name() == name);
        self.custom(name, &Role::Predictor).map(PredictorKind::Custom).or_else(built_in)
    }

    /// The kind of a rule, and the predictor of the same name.
    fn kind(&mut self, form: Form<'_>) -> Option<(RuleKind, PredictorKind)> {
        let built_in = || KINDS.iter().find(|(name, _)| *name == form.head).map(|(_, kind)| *kind);
        let predictor = self.predictor_named(form.head);
        if let Some(kind) =
            self.custom(form.head, &Role::Rule).map(RuleKind::Custom).or_else(built_in)
        {
            return Some((kind, predictor.unwrap_or_default()));
        }
        if predictor.is_some() {
            self.diagnostics
                .error(form.at, format!("`{}` is a predictor, not a kind of rule", form.head))
                .help(format!(
                    "name how the variable moves here, and end the rule with `:predict {}`",
                    form.head
                ));
        } else {
            let custom =
                self.model.externs.iter().filter(|e| e.role == Role::Rule).map(|e| &*e.name);
            self.diagnostics.unknown(
                form.at,
                "kind of rule",
                form.head,
                custom.chain(KINDS.map(|(name, _)| name)),
            );
            self.diagnostics
                .or_help(format!("the kinds are {}", KINDS.map(|(name, _)| name).join(", ")));
        }
        None
    }

    /// `[known] :predict predictor`, where both parts may be missing.
    fn prediction(
        &mut self,
        nodes: &[Node],
        default: &Prediction,
        default_at: Span,
        function: FunctionId,
    ) -> Option<Prediction> {
        let (brackets, rest) = leading_brackets(nodes);
        let mut known = self.numbers(brackets)?;
        let is_process = |node: &Node| {
            node.word() == Some("process") && self.predictor_named("process").is_none()
        };
        let simulates = rest.get(1).map_or(default.simulates, is_process);
        let (kind, at) = match rest {
            [] => (default.kind, default_at),
            [key, predictor, extra @ ..] if key.word() == Some(":predict") => {
                if let Some(brackets) =
                    [predictor].into_iter().chain(extra).find(|node| node.brackets().is_some())
                {
                    let name = rest[1..]
                        .iter()
                        .find(|node| node.brackets().is_none())
                        .map_or("predictor".into(), ToString::to_string);
                    self.diagnostics
                        .error(brackets.span, "the known coefficients stand before `:predict`")
                        .help(format!("end the rule with `[coefficients] {brackets} :predict {name}`; the coefficients of `static` are `[]`"));
                    return None;
                }
                if let Some(extra) = extra.first() {
                    self.expected("the end of the rule", extra);
                    return None;
                }
                (
                    if simulates { PredictorKind::Static } else { self.predictor(predictor)? },
                    predictor.span,
                )
            }
            [key] if key.word() == Some(":predict") => {
                self.diagnostics.error(key.span, "`:predict` needs the name of a predictor");
                return None;
            }
            [first, ..] => {
                self.expected("`:predict` and the name of a predictor", first);
                return None;
            }
        };
        let cycling = kind == PredictorKind::Cycle;
        let numeric = !cycling && !matches!(kind, PredictorKind::Static | PredictorKind::Auto);
        self.suits(kind.name(), at, function, Needs { numeric, cycling })?;
        match (kind.arity(), brackets) {
            (Some(_), _) if known.iter().all(Option::is_none) => known.clear(),
            (Some(arity), Some(brackets)) if arity != known.len() => {
                let message = match arity {
                    0 => format!("the predictor `{}` takes no known coefficients", kind.name()),
                    _ => format!(
                        "the predictor `{}` has {}, not {}",
                        kind.name(),
                        count(arity, "coefficient"),
                        known.len()
                    ),
                };
                self.diagnostics
                    .error(brackets.span, message)
                    .help("leave the place of an unknown coefficient empty, as in `[2,]`");
                return None;
            }
            _ => {}
        }
        Some(Prediction { kind, known, simulates })
    }

    fn predictor(&mut self, node: &Node) -> Option<PredictorKind> {
        if let Some(kind) = node.name().and_then(|name| self.predictor_named(name)) {
            return Some(kind);
        }
        if let Some(Form { head: "poly", rest: [degree], .. }) = node.form() {
            let found = (0..=DEGREE).find(|&d| degree.number() == Some(d as f64));
            if found.is_none() {
                self.expected(&format!("a degree from 0 to {DEGREE}"), degree);
            }
            return found.map(PredictorKind::Polynomial);
        }
        match node.name() {
            Some("poly") => {
                _ = self
                    .diagnostics
                    .error(node.span, "`poly` needs a degree")
                    .help("write `(poly 3)`");
            }
            Some(name) => {
                let built_in = PredictorKind::BUILT_IN.map(PredictorKind::name);
                let custom = self
                    .model
                    .externs
                    .iter()
                    .filter(|e| e.role == Role::Predictor)
                    .map(|e| &*e.name);
                self.diagnostics.unknown(
                    node.span,
                    "predictor",
                    name,
                    custom.chain(built_in).chain(["process"]),
                );
                self.diagnostics.or_help(format!(
                    "the predictors are {}, process and (poly N)",
                    built_in.join(", ")
                ));
            }
            None => self.expected("the name of a predictor", node),
        }
        None
    }

    fn numbers(&mut self, brackets: Option<&Node>) -> Option<Vec<Option<f64>>> {
        let entries = brackets.and_then(Node::brackets).unwrap_or_default();
        if let Some(other) = entries.iter().flatten().find(|entry| entry.number().is_none()) {
            self.expected("a number", other);
            return None;
        }
        Some(entries.iter().map(|entry| entry.as_ref().and_then(Node::number)).collect())
    }

    /// Checks that a rule or predictor which needs numbers, or an enumeration, gets them.
    fn suits(
        &mut self,
        name: &str,
        at: Span,
        function: FunctionId,
        Needs { numeric, cycling }: Needs,
    ) -> Option<()> {
        let declared = &self.model.signature.functions[function.index()];
        let (needed, has) = match declared.range {
            _ if self.model.is_unchecked(function) => return Some(()),
            Range::Integer { .. } | Range::Real { .. } if cycling => ("an enumeration", "a number"),
            Range::Symbols(_) if numeric => ("a number", "an enumeration"),
            Range::Boolean if numeric || cycling => {
                (if cycling { "an enumeration" } else { "a number" }, "a predicate")
            }
            _ => return Some(()),
        };
        self.diagnostics
            .error(at, format!("`{name}` needs {needed}, but `{}` is {has}", declared.name));
        None
    }
}

fn leading_brackets(nodes: &[Node]) -> (Option<&Node>, &[Node]) {
    match nodes.split_first() {
        Some((first, rest)) if first.brackets().is_some() => (Some(first), rest),
        _ => (None, nodes),
    }
}

/// The variables of `function` that fit `pattern`.
fn matching(signature: &Signature, function: FunctionId, pattern: &[Pattern]) -> Vec<VarId> {
    if signature.variables_of(function).next().is_none() {
        return Vec::new();
    }
    let mut choices: Vec<Vec<SymbolId>> = vec![Vec::new()];
    for (position, (argument, ty)) in
        pattern.iter().zip(&signature.functions[function.index()].parameters).enumerate()
    {
        let extend = |chosen: &Vec<SymbolId>| {
            let objects = match *argument {
                Pattern::Named(object) => vec![object],
                Pattern::Any(first) if first < position => vec![chosen[first]],
                Pattern::Any(_) => signature.types[ty.index()].clone(),
            };
            objects.into_iter().map(|object| [chosen, &[object][..]].concat()).collect::<Vec<_>>()
        };
        choices = choices.iter().flat_map(extend).collect();
    }
    choices.into_iter().filter_map(|arguments| signature.variable(function, arguments)).collect()
}
