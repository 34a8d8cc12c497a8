//! Effects, flattened to a list of conditional writes.

use pjp_runtime::{Comparison, FunctionId, Operation, Range, Truth};

use super::scopes::Expressions;
use super::strict::make_strict;
use crate::check::forms::{FORMULA_WORDS, Type, UPDATES, exactly, holds, within_bindings};
use crate::diagnostic::Span;
use crate::model::{
    Application, Binder, Binding, Effect, Formula, GroupKind, Level, MindEffect, Object, Place,
    Survey, Term,
};
use crate::tree::{Form, Node};

const EFFECT_WORDS: &[&str] =
    &["assign", "increase", "decrease", "forall", "when", "and", "not", "believes"];

/// The `forall`s, `when`s and `believes` around an effect.
#[derive(Default)]
struct Context {
    binders: Vec<Binder>,
    levels: Vec<Level>,
    /// The conditions inside the last `believes`.
    conditions: Vec<Formula>,
    /// The size of the conditions, which each effect under them repeats.
    size: usize,
}

impl Context {
    /// The conjunction of its conditions and some `further` ones.
    fn when(&self, further: &[Formula]) -> Formula {
        match &[&self.conditions[..], further].concat()[..] {
            [] => Formula::Constant(Truth::True),
            [only] => only.clone(),
            all => Formula::And(all.to_vec()),
        }
    }
}

/// The effects of an action, a process or an event.
#[derive(Default)]
pub(crate) struct Flattened {
    /// Deletes come first, so that an add wins.
    pub effects: Vec<Effect>,
    deletes: Vec<Effect>,
    /// The effects in minds, and the place of the first `believes` that makes one.
    pub in_minds: Vec<MindEffect>,
    pub first_telling: Option<Span>,
    /// For each effect whose target has a computed argument, where that is none.
    pub unlocated: Vec<Unlocated>,
    /// Their size as written.
    pub size: usize,
}

/// The case in which an effect takes place and its target names no variable.
pub(crate) struct Unlocated {
    /// The effect, with that case as its condition.
    pub effect: Effect,
    /// Its target as it is written.
    pub text: String,
}

/// A variable that is written, with its computed arguments.
struct Written {
    target: Application,
    bindings: Vec<Binding>,
    text: String,
}

impl Expressions<'_> {
    pub(crate) fn effects(&mut self, node: &Node) -> Flattened {
        let mut flattened = Flattened::default();
        self.effect(node, &mut Context::default(), &mut flattened);
        flattened.effects.splice(..0, flattened.deletes.drain(..));
        flattened
    }

    fn effect(&mut self, node: &Node, context: &mut Context, out: &mut Flattened) -> Option<()> {
        let outer = self.bound.len();
        let result = self.effect_in_scope(node, context, out);
        self.bound.truncate(outer);
        result
    }

    fn effect_in_scope(
        &mut self,
        node: &Node,
        context: &mut Context,
        out: &mut Flattened,
    ) -> Option<()> {
        if let Some(conjuncts) = node.conjuncts() {
            for conjunct in conjuncts {
                self.effect(conjunct, context, out);
            }
            return Some(());
        }
        let Some(form) = node.form() else {
            self.expected("an effect", node);
            return None;
        };
        let declared = self.model.scope.functions.contains_key(form.head);
        let (Written { target, bindings, text }, operation, value) = match form.head {
            "forall" => {
                let [variables, body] = self.operands(form)?;
                let outer = context.binders.len();
                context.binders.extend(self.bind(variables));
                self.effect(body, context, out);
                context.binders.truncate(outer);
                return Some(());
            }
            "when" => {
                let [condition, body] = self.operands(form)?;
                let condition = self.formula(condition);
                let size = Survey::of(&condition).size;
                context.conditions.push(condition);
                context.size += size;
                self.effect(body, context, out);
                context.size -= size;
                return context.conditions.pop().map(drop);
            }
            "believes" if !declared => return self.telling(form, context, out),
            "=" if !context.levels.is_empty() => {
                self.update(Form { head: "assign", ..form }, context)?
            }
            "not" => {
                let [inner] = self.operands(form)?;
                (self.predicate(inner)?, Operation::Assign, Term::Number(0.0))
            }
            head if declared && !(UPDATES.contains(&head) && Self::is_update(form)) => {
                (self.predicate(node)?, Operation::Assign, Term::Number(1.0))
            }
            head if UPDATES.contains(&head) => self.update(form, context)?,
            _ => {
                self.not_an_effect(form, context);
                return None;
            }
        };

        let survey = Survey::of_term(&value);
        let computed: usize = bindings
            .iter()
            .map(|binding| Survey::of_term(&binding.value).size + context.size)
            .sum();
        out.size += context.size + survey.size + 2 * computed + 1;
        // Past the limit, which is reported later, the copies of the conditions are not made.
        if out.size > self.model.scope.limits.written {
            return None;
        }
        let mut effect = Effect {
            binders: context.binders.clone(),
            when: context.when(&[]),
            target,
            operation,
            value,
            hearsay: survey.epistemic,
            deletes: form.head == "not",
            at: Place(node.span),
        };
        if !bindings.is_empty() && context.levels.is_empty() {
            let located = within_bindings(bindings.clone(), Term::Number(1.0));
            let unlocated = context.when(&[exactly(Comparison::Same, located, Term::None)]);
            out.unlocated
                .push(Unlocated { effect: Effect { when: unlocated, ..effect.clone() }, text });
        }
        if !bindings.is_empty() {
            // It is written for each object, on the condition that the argument is that object.
            effect.binders.extend(bindings.iter().map(|binding| binding.binder.clone()));
            let is = |Binding { binder, value }| {
                exactly(Comparison::Same, value, Term::Symbol(binder.object()))
            };
            effect.when = context.when(&bindings.into_iter().map(is).collect::<Vec<_>>());
        }
        if context.levels.is_empty() {
            if effect.deletes { &mut out.deletes } else { &mut out.effects }.push(effect);
        } else {
            make_strict(&mut effect.when);
            let forgets =
                effect.operation == Operation::Assign && form.rest.get(1).is_some_and(is_none);
            out.in_minds.push(MindEffect {
                levels: context.levels.clone(),
                write: effect,
                forgets,
            });
        }
        Some(())
    }

    /// `(believes who effect)`
    fn telling(
        &mut self,
        form: Form<'_>,
        context: &mut Context,
        out: &mut Flattened,
    ) -> Option<()> {
        out.first_telling.get_or_insert(form.at);
        let [subject, body] = self.operands(form)?;
        let who = self.subject(subject);
        if who
            .as_ref()
            .is_some_and(|who| subject.form().is_some() && who.group_kind != GroupKind::All)
        {
            self.diagnostics
.error(subject.span, "only an agent or `(all ...)` can be told something")
.help("for what each thinks that the others believe, nest `believes`, or let them all witness the action");
        }
        let mut when = context.when(&[]);
        make_strict(&mut when);
        let hearers = who.map(|who| who.members).unwrap_or_default();
        let (outer, size) = (std::mem::take(&mut context.conditions), hearers.len());
        context.levels.push(Level { when, hearers });
        context.size += size;
        self.effect(body, context, out);
        context.size -= size;
        context.conditions = outer;
        context.levels.pop().map(drop)
    }

    /// Whether `form` is an update, although the task declares a predicate of that name.
    fn is_update(form: Form<'_>) -> bool {
        form.rest.iter().any(|operand| operand.list().is_some())
    }

    fn not_an_effect(&mut self, form: Form<'_>, context: &Context) {
        if self.model.scope.derived.contains_key(form.head) {
            self.refuse_derived(form.head, form.at);
        } else if FORMULA_WORDS.contains(&form.head) {
            let error = self
                .diagnostics
                .error(form.at, format!("expected an effect, but `{}` makes a formula", form.head));
            error.help(match form.head {
"=" => "write `assign` to set a variable",
_ if !context.levels.is_empty() => "an effect in a mind gives a variable one value, as in `(= (key) hall)`, or takes it away with `jp.none`",
_ => "to tell an agent something, write `(believes who (= (f args) value))`",
});
        } else if !self.refuse(form) {
            self.unknown_head(form, "predicate or effect", EFFECT_WORDS);
        }
    }

    fn target(&mut self, node: &Node, is_predicate: bool) -> Option<Written> {
        let Some(form) = node.application() else {
            self.expected("a variable such as `(room ?a)`", node);
            return None;
        };
        let head = if is_predicate { self.model.scope.predicate(form.head) } else { form.head };
        let (target, bindings) = self.computed_application(Form { head, ..form })?;
        let text = if bindings.is_empty() { String::new() } else { node.to_string() };
        Some(Written { target, bindings, text })
    }

    fn predicate(&mut self, node: &Node) -> Option<Written> {
        let target = self.target(node, true)?;
        if self.type_of(target.target.function) != Type::Truth {
            self.diagnostics
                .error(node.span, format!("{} is not a predicate", node.brief()))
                .help("set a function with `(assign (f args) value)`");
            return None;
        }
        Some(target)
    }

    fn update(&mut self, form: Form<'_>, context: &Context) -> Option<(Written, Operation, Term)> {
        let [target_node, value] = self.operands(form)?;
        let Some(target) = self.target(target_node, false) else {
            self.term_like(value, Type::Any);
            return None;
        };
        let ty = self.type_of(target.target.function);
        if form.head == "assign" && is_none(value) && !context.levels.is_empty() {
            return Some((target, Operation::Assign, Term::None));
        }
        if form.head == "assign" {
            return self
                .assigned(target.target.function, value)
                .map(|value| (target, Operation::Assign, value));
        }
        let (amount, _) = self.number(value);
        let scaling = form.head.starts_with("scale");
        if ty == Type::Truth || (scaling && matches!(ty, Type::Symbol(_))) {
            self.diagnostics.error(
                target_node.span,
                format!(
                    "`{}` cannot change {}, which is {}",
                    form.head,
                    target_node.brief(),
                    ty.describe()
                ),
            );
            return None;
        }
        let operation = match form.head {
            "increase" => Operation::Increase,
            "decrease" => Operation::Decrease,
            "scale-up" => Operation::ScaleUp,
            _ => Operation::ScaleDown,
        };
        Some((target, operation, amount))
    }

    /// The value of an `assign`, as the function `id` stores it.
    pub(crate) fn assigned(&mut self, id: FunctionId, node: &Node) -> Option<Term> {
        let (function, wanted) = (&self.model.signature.functions[id.index()], self.type_of(id));
        let (value, ty) = self.term_like(node, wanted);
        let range = || self.model.signature.describe(&function.range);
        let constant = match value {
            _ if wanted == Type::Any => return Some(value),
            _ if ty == Type::Truth => {
                let Some(values) = self.truth_values(&function.range) else {
                    self.diagnostics
                        .error(node.span, format!("`{}` cannot hold a truth value: its range is {}", function.name, range()))
                        .help("a truth value fits a predicate, `integer [0,1]`, or an enumeration with t/f/u or true/false/unknown");
                    return None;
                };
                return Some(Term::Select(Box::new(holds(value)), values));
            }
            _ if !ty.agrees_with(wanted) => {
                self.diagnostics
                    .error(
                        node.span,
                        format!(
                            "expected {}, but {} is {}",
                            wanted.describe(),
                            node.brief(),
                            ty.describe()
                        ),
                    )
                    .help(format!("the range of `{}` is {}", function.name, range()));
                return None;
            }
            Term::Number(number) => function.range.stored(number),
            Term::Symbol(Object::Named(symbol)) => symbol.0.into(),
            Term::None if is_none(node) => f64::NAN,
            _ => return Some(value),
        };
        if !function.range.contains(constant) {
            let message =
                format!("`{}` cannot be {}: its range is {}", function.name, node.brief(), range());
            // One domain may serve problems with different bounds, so a number only warns.
            if matches!(value, Term::Number(_)) {
                self.diagnostics
                    .warning(node.span, message)
                    .help("an action never applies when this effect takes place in the world, and a mind skips it");
            } else {
                self.diagnostics.error(node.span, message);
            }
        }
        Some(value)
    }

    /// How a variable of this range stores false, unknown and true.
    fn truth_values(&self, range: &Range) -> Option<[Option<f64>; 3]> {
        let named = |names: [&str; 2]| {
            let symbols = names.into_iter().filter_map(|name| self.model.scope.symbols.get(name));
            symbols.map(|symbol| f64::from(symbol.0)).find(|&symbol| range.contains(symbol))
        };
        let values = match range {
            Range::Symbols(_) => [["f", "false"], ["u", "unknown"], ["t", "true"]].map(named),
            Range::Real { .. } => return None,
            _ => [Some(0.0), None, Some(1.0)]
                .map(|value| value.filter(|&value| range.contains(value))),
        };
        (values[0].is_some() && values[2].is_some()).then_some(values)
    }
}

/// Whether `node` is the word `jp.none`.
pub(crate) fn is_none(node: &Node) -> bool {
    node.word() == Some("jp.none")
}
