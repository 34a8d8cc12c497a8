//! The `:init` section.

use pjp_runtime::{FunctionId, Range, RuleKind, Time, VarId};

use super::checker::Checker;
use super::ranges::symbol_name;
use super::types::{Fact, Stated};
use crate::diagnostic::Span;
use crate::model::Object;
use crate::tree::{Form, Node};

impl Checker<'_> {
    pub(super) fn init(&mut self) {
        self.model.initial = vec![None; self.model.signature.variables.len()];
        // The functions for which an entry was meant but could not be read.
        let mut excused = vec![false; self.model.signature.functions.len()];
        let mut stack: Vec<&Node> = self.layers.entries(":init").map(|(_, node)| node).collect();
        stack.reverse();
        while let Some(node) = stack.pop() {
            if let Some(conjuncts) = node.conjuncts() {
                stack.extend(conjuncts.iter().rev());
            } else if self.is_prior(node) {
                node.form().and_then(|form| self.prior(form));
            } else if let Some(Fact { target, value }) = self.fact(node)
                && let Some(function) = self.function_named(target.head, target.at)
            {
                excused[function.index()] |= self.assign(target, function, value).is_none();
            }
        }
        for function in (0..excused.len()).map(FunctionId::new) {
            self.complete(function, excused[function.index()]);
        }
    }

    pub(super) fn fact<'n>(&mut self, node: &'n Node) -> Option<Fact<'n>> {
        let declared = |head| self.model.scope.functions.contains_key(head);
        let fact = node.form().and_then(|form| {
            let (target, value) = match (form.head, form.rest) {
                ("at", [time, fact]) if time.number().is_some() && fact.list().is_some() => {
                    return None;
                }
                (head, _) if declared(head) => (form, Stated::Truth(true)),
                ("assign" | "=", [target, value]) => (target.application()?, Stated::Value(value)),
                ("not", [target]) => (target.form()?, Stated::Truth(false)),
                ("assign" | "=" | "not", _) => return None,
                _ => (form, Stated::Truth(true)),
            };
            Some(Fact { target, value })
        });
        match node.form() {
            _ if fact.is_some() => {}
            Some(Form { head: "at", at, .. }) => {
                self.diagnostics
                    .error(at, "timed initial literals are not supported")
                    .help("let a variable move with time by giving it an entry in `:rules`");
            }
            _ => self.expected("`(assign (f a) value)`, `(= (f a) value)` or `(p a)`", node),
        }
        fact
    }

    /// The variable of an entry, and the value that it gives.
    pub(super) fn stated_value(
        &mut self,
        target: Form<'_>,
        function: FunctionId,
        value: Stated<'_>,
    ) -> Option<(VarId, f64)> {
        let application = self.expressions().application(target)?;
        let objects = application.arguments.iter().filter_map(|argument| match argument {
            Object::Named(object) => Some(*object),
            _ => None,
        });
        let var = self
            .model
            .signature
            .variable(function, objects)
            .filter(|_| !self.model.is_uncertain(function))?;
        Some((var, self.initial_value(var, value, target.node.span)?))
    }

    fn assign(&mut self, target: Form<'_>, function: FunctionId, value: Stated<'_>) -> Option<()> {
        let (var, stored) = self.stated_value(target, function, value)?;
        let signature = &self.model.signature;
        let shown = |value| signature.value(var, value);
        if let Some(before) =
            self.model.initial[var.index()].replace(stored).filter(|&before| before != stored)
        {
            self.diagnostics.error(
                target.node.span,
                format!(
                    "{} has two initial values, {} and {}",
                    signature.name(var),
                    shown(before),
                    shown(stored)
                ),
            );
        }
        let range = signature.range(var);
        if let (Some(ruled), Stated::Value(node)) =
            (signature.rule(var).closed_form(Time(0)).map(|v| range.stored(v)), value)
            && (ruled - stored).abs() >= range.precision()
        {
            self.diagnostics
                .warning(node.span, format!("{} starts at {}, but its rule gives {} at time 0", signature.name(var), shown(stored), shown(ruled)))
                .help("it follows its rule from time 1; leave it out of `:init` to start at the rule's value");
        }
        Some(())
    }

    fn initial_value(&mut self, var: VarId, value: Stated<'_>, target: Span) -> Option<f64> {
        let signature = &self.model.signature;
        let (range, name) = (signature.range(var), || signature.name(var));
        let node = match (value, range) {
            (Stated::Truth(truth), Range::Boolean) => return Some(truth.into()),
            (Stated::Value(node), Range::Boolean) => {
                self.diagnostics
                    .error(node.span, format!("{} is a predicate and takes no value", name()))
                    .help(format!(
                        "write `{}` to make it true, and leave it out to make it false",
                        name()
                    ));
                return None;
            }
            (Stated::Truth(_), _) => {
                self.diagnostics
                    .error(target, format!("{} needs a value", name()))
                    .help(format!("write `(assign {} value)`", name()));
                return None;
            }
            (Stated::Value(node), _) => node,
        };
        let (function, symbol) = (signature.variables[var.index()].function, symbol_name(node));
        let stored = match range {
            Range::Symbols(_) => symbol
                .as_ref()
                .and_then(|name| self.model.scope.symbols.get(name))
                .map(|s| f64::from(s.0)),
            _ => node.number(),
        };
        if let Some(stored) =
            stored.filter(|&value| range.contains(value) && range.stored(value) == value)
        {
            return Some(stored);
        }
        // In `(h) (at ?a) - room` the type is that of `h` too, which is easy to miss.
        let mistyped = node.number().is_some() && self.shares_type[function.index()];
        let error = self.diagnostics.error(
            if mistyped { self.declared_at[function.index()] } else { node.span },
            format!(
                "{} cannot be {}: its range is {}",
                name(),
                node.brief(),
                signature.describe(range)
            ),
        );
        if symbol.is_some() && !self.model.scope.ranged[function.index()] {
            error.help(format!("a function with no range is a real; add `({} enumerate [{node}, ...])` to `:ranges`", signature.function(var).name));
            self.model.scope.erroneous[function.index()] = true;
        } else if mistyped {
            let name = &signature.function(var).name;
            error.help(format!("`{name}` takes the type that follows later in this list; write `- number` after its declaration"));
            self.model.scope.erroneous[function.index()] = true;
        }
        None
    }

    /// Gives the variables that `:init` leaves out their default, if they have one.
    fn complete(&mut self, function: FunctionId, excused: bool) {
        let signature = &self.model.signature;
        let at =
            self.layers.sections(":init").next().map_or(self.layers.0[2].at, |(_, form)| form.at);
        let (mut missing, mut out_of_range) = (false, None);
        for var in signature.variables_of(function) {
            let (rule, range) = (signature.rule(var), signature.range(var));
            let value = &mut self.model.initial[var.index()];
            match rule.closed_form(Time(0)).map(|value| range.stored(value)) {
                _ if value.is_some() || matches!(rule.kind, RuleKind::Custom(_)) => {}
                _ if *range == Range::Boolean => *value = Some(0.0),
                Some(ruled) if range.contains(ruled) => *value = Some(ruled),
                Some(ruled) => _ = out_of_range.get_or_insert((var, ruled)),
                None if signature.function(var).is_total_cost() => *value = Some(0.0),
                None => missing = true,
            }
        }
        self.model.signature.functions[function.index()].optional = missing;
        let signature = &self.model.signature;
        if excused || self.untyped || self.model.is_uncertain(function) {
            return;
        }
        if let Some((var, ruled)) = out_of_range {
            let (name, range) = (signature.name(var), signature.describe(signature.range(var)));
            self.diagnostics.error(
                at,
                format!(
                    "the rule of {name} starts it at {}, but its range is {range}",
                    signature.value(var, ruled)
                ),
            );
        }
    }
}
