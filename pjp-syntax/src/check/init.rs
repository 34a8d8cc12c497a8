//! The `:init` section.

use pjp_runtime::{FunctionId, Range, RuleKind, Time, VarId};

use super::checker::Checker;
use super::ranges::symbol_name;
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
            } else if let Some((target, value)) = self.fact(node)
                && let Some(function) = self.function_named(target.head, target.at)
            {
                excused[function.index()] |= self.assign(target, function, value).is_none();
            }
        }
        for function in (0..excused.len()).map(FunctionId::new) {
            self.complete(function, excused[function.index()]);
        }
    }

    /// The variable of an entry, and its value or whether it is true.
    fn fact<'n>(&mut self, node: &'n Node) -> Option<(Form<'n>, Result<&'n Node, bool>)> {
        let declared = |head| self.model.scope.functions.contains_key(head);
        let fact = node.form().and_then(|form| match (form.head, form.rest) {
            ("at", [time, fact]) if time.number().is_some() && fact.list().is_some() => None,
            (head, _) if declared(head) => Some((form, Err(true))),
            ("assign" | "=", [target, value]) => Some((target.form()?, Ok(value))),
            ("not", [target]) => Some((target.form()?, Err(false))),
            ("assign" | "=" | "not", _) => None,
            _ => Some((form, Err(true))),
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

    fn assign(
        &mut self,
        target: Form<'_>,
        function: FunctionId,
        value: Result<&Node, bool>,
    ) -> Option<()> {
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
        let stored = self.initial_value(var, value, target.node.span)?;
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
        if let (Some(ruled), Ok(node)) =
            (signature.rule(var).closed_form(Time(0)).map(|v| range.stored(v)), value)
            && (ruled - stored).abs() >= range.precision()
        {
            self.diagnostics
                .warning(node.span, format!("{} starts at {}, but its rule gives {} at time 0", signature.name(var), shown(stored), shown(ruled)))
                .help("it follows its rule from time 1; leave it out of `:init` to start at the rule's value");
        }
        Some(())
    }

    fn initial_value(
        &mut self,
        var: VarId,
        value: Result<&Node, bool>,
        target: Span,
    ) -> Option<f64> {
        let signature = &self.model.signature;
        let (range, name) = (signature.range(var), || signature.name(var));
        let node = match (value, range) {
            (Err(truth), Range::Boolean) => return Some(truth.into()),
            (Ok(node), Range::Boolean) => {
                self.diagnostics
                    .error(node.span, format!("{} is a predicate and takes no value", name()))
                    .help(format!(
                        "write `{}` to make it true, and leave it out to make it false",
                        name()
                    ));
                return None;
            }
            (Err(_), _) => {
                self.diagnostics
                    .error(target, format!("{} needs a value", name()))
                    .help(format!("write `(assign {} value)`", name()));
                return None;
            }
            (Ok(node), _) => node,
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
        let error = self.diagnostics.error(
            node.span,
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
        }
        None
    }

    /// Gives the variables that `:init` leaves out their default, and reports those with none.
    fn complete(&mut self, function: FunctionId, excused: bool) {
        let signature = &self.model.signature;
        let at =
            self.layers.sections(":init").next().map_or(self.layers.0[2].at, |(_, form)| form.at);
        let (mut missing, mut out_of_range) = (Vec::new(), None);
        for var in signature.variables_of(function) {
            let (rule, range) = (signature.rule(var), signature.range(var));
            let value = &mut self.model.initial[var.index()];
            match rule.closed_form(Time(0)).map(|value| range.stored(value)) {
                _ if value.is_some() || matches!(rule.kind, RuleKind::Custom(_)) => {}
                _ if *range == Range::Boolean => *value = Some(0.0),
                Some(ruled) if range.contains(ruled) => *value = Some(ruled),
                Some(ruled) => _ = out_of_range.get_or_insert((var, ruled)),
                None => missing.push(var),
            }
        }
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
        if let Some(&first) = missing.first() {
            let names: Vec<_> = missing.iter().take(3).map(|&var| signature.name(var)).collect();
            let more = if missing.len() > 3 {
                format!(" and {} more", missing.len() - 3)
            } else {
                String::new()
            };
            self.diagnostics
                .error(at, format!("no initial value for {}{more}", names.join(", ")))
                .help(format!("add `(assign {} value)` to `:init`", signature.name(first)));
        }
    }
}
