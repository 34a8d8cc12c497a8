//! The `:init` section.

use pjp_runtime::{Arithmetic, FunctionId, Range, RuleKind, Time, VarId};

use crate::check::checker::{Checker, Fatal};
use crate::check::expressions::{Expressions, how_to_declare};
use crate::check::forms::contingent::open_entry;
use crate::check::forms::{Fact, Host, Stated, symbol_name};
use crate::diagnostic::{Span, closest};
use crate::model::Object;
use crate::tree::{Form, Node, given};

impl Checker<'_> {
    pub(crate) fn init(&mut self) -> Result<(), Fatal> {
        self.model.initial = vec![None; self.model.signature.variables.len()];
        // The functions for which an entry was meant but could not be read.
        let mut excused = vec![false; self.model.signature.functions.len()];
        self.layers
            .entries(":init")
            .try_for_each(|(_, node)| self.initial_entry(node, &mut excused))?;
        if self.is_contingent {
            self.open_facts();
        }
        for function in (0..excused.len()).map(FunctionId::new) {
            self.complete(function, excused[function.index()]);
        }
        Ok(())
    }

    fn initial_entry(&mut self, node: &Node, excused: &mut [bool]) -> Result<(), Fatal> {
        let (node, is_given) = given(node).map_or((node, false), |entry| (entry, true));
        if let Some(conjuncts) = node.conjuncts() {
            conjuncts.iter().try_for_each(|conjunct| self.initial_entry(conjunct, excused))?;
        } else if let Some((body, choices)) = self.quantified(node) {
            self.for_each_copy(body, &choices, &mut |this, copy| {
                this.initial_entry(copy, excused)
            })?;
        } else if let Some(entry) = open_entry(node) {
            // `open_facts` reads those that are no copies.
            if !self.is_contingent {
                self.diagnostics
                    .error(entry.at, format!("`{}` in `:init` is for contingent PDDL, which has no `:agents`", entry.head))
                    .help("state what is so, and name what agents may be unsure of in `(:uncertain ...)`");
            } else if self.copies > 0
                && !self.layers.open_entries().iter().any(|own| std::ptr::eq(own.node, node))
            {
                self.diagnostics
                    .error(entry.at, format!("`{}` cannot stand in a `forall`", entry.head))
                    .help("write it out for each object");
            }
        } else if self.is_prior(node) {
            self.prior(node, &[Vec::new()])?;
        } else if !self.refuse_as_prior(node)
            && let Some(Fact { target, value }) = self.fact(node)
            && (is_given || !self.is_stray(target))
            && let Some(function) = self.stated_function(target, value)
        {
            excused[function.index()] |= self.assign(target, function, value, is_given).is_none();
        }
        Ok(())
    }

    /// Warns of an entry about a name that the task does not have, unless it looks like a slip.
    fn is_stray(&mut self, target: Form<'_>) -> bool {
        let scope = &self.model.scope;
        let is_stray = matches!(self.host, Host::Files { .. })
            && !scope.declares(target.head)
            && !scope.types.contains_key(target.head)
            && target.rest.iter().all(|argument| argument.name().is_some())
            && closest(target.head, scope.functions.keys().map(|name| &**name)).is_none();
        if is_stray {
            self.diagnostics
                .warning(
                    target.at,
                    format!("`{}` is not declared, so this entry is ignored", target.head),
                )
                .help(how_to_declare(target.head));
        }
        is_stray
    }

    /// The function or the predicate that an entry is about.
    pub(crate) fn stated_function(
        &mut self,
        target: Form<'_>,
        value: Stated<'_>,
    ) -> Option<FunctionId> {
        let scope = &self.model.scope;
        let twin = scope.twins.get(target.head).filter(|_| matches!(value, Stated::Truth(_)));
        let twin = twin.and_then(|name| scope.functions.get(name)).copied();
        twin.or_else(|| self.function_named(target.head, target.at))
    }

    pub(crate) fn fact<'n>(&mut self, node: &'n Node) -> Option<Fact<'n>> {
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

    /// The variable of an entry.
    pub(crate) fn stated_variable(
        &mut self,
        target: Form<'_>,
        function: FunctionId,
    ) -> Option<VarId> {
        let head = &*self.model.signature.functions[function.index()].name;
        let application =
            Expressions::new(&self.model, self.diagnostics).application(Form { head, ..target })?;
        let objects = application.arguments.iter().filter_map(|argument| match argument {
            Object::Named(object) => Some(*object),
            _ => None,
        });
        self.model
            .signature
            .variable(function, objects)
            .filter(|_| !self.model.is_unchecked(function))
    }

    /// A value that `is_given` by the program wins over one from a `forall`.
    fn assign(
        &mut self,
        target: Form<'_>,
        function: FunctionId,
        value: Stated<'_>,
        is_given: bool,
    ) -> Option<()> {
        let var = self.stated_variable(target, function)?;
        let stored = self.initial_value(var, value, target.node.span)?;
        let signature = &self.model.signature;
        let shown = |value| signature.value(var, value);
        if let Some(before) = self.model.initial[var.index()]
            .replace(stored)
            .filter(|&before| before != stored && !is_given)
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

    pub(crate) fn initial_value(
        &mut self,
        var: VarId,
        value: Stated<'_>,
        target: Span,
    ) -> Option<f64> {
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
            _ => constant(node).map(|number| number + 0.0),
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
        let at = self.layers.place_of(":init");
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
        let declared = &mut self.model.signature.functions[function.index()];
        declared.optional = missing || (declared.momentary && declared.range != Range::Boolean);
        let signature = &self.model.signature;
        if excused || self.untyped || self.model.is_unchecked(function) {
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

/// The value of a number, or of arithmetic on numbers.
pub(crate) fn constant(node: &Node) -> Option<f64> {
    let Some(form) = node.form() else { return node.number() };
    let operands: Vec<f64> = form.rest.iter().map(constant).collect::<Option<_>>()?;
    let op = match (form.head, &operands[..]) {
        ("-", [only]) => return Some(-only),
        ("abs", [only]) => return Some(only.abs()),
        (_, [] | [_]) => return None,
        ("+", _) => Arithmetic::Add,
        ("-", _) => Arithmetic::Subtract,
        ("*", _) => Arithmetic::Multiply,
        ("/", _) => Arithmetic::Divide,
        ("^", [_, _]) => Arithmetic::Power,
        ("min", _) => Arithmetic::Min,
        ("max", _) => Arithmetic::Max,
        _ => return None,
    };
    operands.into_iter().reduce(|a, b| op.apply(a, b)).filter(|value| value.is_finite())
}
