//! Replacing the use of a `:derived` name by its body.

use pjp_runtime::{Comparison, TypeId};

use super::scopes::{Expansion, Expressions};
use crate::check::forms::{
    AS_TERM, Type, Typed, exactly, formula_within_bindings, holds, within_bindings,
};
use crate::diagnostic::{Diagnostics, Severity, Span};
use crate::limits::Limits;
use crate::model::{Binder, Binding, Derived, DerivedBody, Formula, NUMBER, Object, Survey, Term};
use crate::tree::{Form, Node};

/// A number is copied to each use of its parameter, so definitions that pass one on could double it
/// without end.
const MAX_NUMBER_SIZE: usize = 64;

/// An argument of a derived name.
enum Given {
    Object(Object),
    Number(Typed),
}

impl Expressions<'_> {
    /// Reports the mistakes in a definition, once and at their own places.
    pub(crate) fn check_definition(&mut self, name: &str) {
        let derived = &self.model.scope.derived[name];
        for body in &derived.bodies {
            let (numbers, objects): (Vec<_>, Vec<_>) =
                body.parameters.iter().cloned().partition(|binder| binder.ty == NUMBER);
            self.bound = objects
                .into_iter()
                .enumerate()
                .map(|(slot, binder)| (Binder { slot, ..binder }, true))
                .collect();
            self.numbers =
                numbers.into_iter().map(|binder| (binder.name, (Term::None, Type::REAL))).collect();
            if derived.is_term {
                self.term(&body.node);
            } else {
                self.formula(&body.node);
            }
        }
    }

    pub(crate) fn refuse_derived(&mut self, name: &str, at: Span) {
        let help = if self.model.signature.uncertain.is_empty() {
            "name the variables that its definition reads".to_owned()
        } else {
            format!(
                "name the variables that its definition reads; to show `{name}` and not those, make it a stored variable with a finite range, and tie it to them: `(:uncertain {name} :where (= ({name}) ...))`"
            )
        };
        self.diagnostics
            .error(at, format!("`{name}` is derived, so it is never stored, observed or written"))
            .help(help);
    }

    /// A use of `derived`. That of a formula is the term of its truth value.
    pub(crate) fn expand(&mut self, form: Form<'_>, derived: &Derived) -> Option<Typed> {
        self.arity(form, derived.parameters.len(), "argument")?;
        let outer = self.bound.len();
        let mut bindings = Vec::new();
        let given: Vec<_> = form
            .rest
            .iter()
            .zip(&derived.parameters)
            .map(|(node, &ty)| self.given(node, ty, &mut bindings))
            .collect();
        let expanded = given.into_iter().collect::<Option<Vec<_>>>().and_then(|objects| {
            self.admit(form, derived)?;
            let mut bodies: Vec<_> = derived
                .bodies
                .iter()
                .map(|body| self.body(form, derived, body, &objects))
                .collect::<Option<_>>()?;
            if derived.is_term {
                return bodies.pop().map(|(term, ty)| (within_bindings(bindings, term), ty));
            }
            let mut formulas: Vec<_> = bodies.into_iter().map(|(term, _)| holds(term)).collect();
            let formula =
                if formulas.len() > 1 { Formula::Or(formulas) } else { formulas.pop()? };
            Some((
                Term::Select(Box::new(formula_within_bindings(bindings, formula)), AS_TERM),
                Type::Truth,
            ))
        });
        self.bound.truncate(outer);
        expanded
    }

    fn given(&mut self, node: &Node, ty: TypeId, bindings: &mut Vec<Binding>) -> Option<Given> {
        if ty != NUMBER {
            return self.argument(node, ty, bindings).map(Given::Object);
        }
        let number = self.number(node);
        if Survey::of_term(&number.0).size > MAX_NUMBER_SIZE {
            self.diagnostics.error(
                node.span,
                format!("this argument is over the limit of {MAX_NUMBER_SIZE} terms"),
            );
            return None;
        }
        Some(Given::Number(number))
    }

    /// Counts an outermost use against the limits.
    fn admit(&mut self, form: Form<'_>, derived: &Derived) -> Option<()> {
        if self.expansion.is_some() {
            return Some(());
        }
        let Limits { written, nesting, .. } = self.model.scope.limits;
        let was_within = self.expanded <= written;
        self.expanded = self.expanded.saturating_add(derived.size);
        let limit = match () {
            () if !was_within => return None,
            () if self.expanded > written => format!("{written} terms and formulas"),
            () if self.depth + derived.depth > nesting => format!("{nesting} nested lists"),
            () => return Some(()),
        };
        self.diagnostics.error(
            form.at,
            format!("with `{}` written out, this is over the limit of {limit}", form.head),
        );
        None
    }

    /// One body, in which only its own parameters are in scope.
    fn body(
        &mut self,
        form: Form<'_>,
        derived: &Derived,
        body: &DerivedBody,
        arguments: &[Given],
    ) -> Option<Typed> {
        let mut found = Diagnostics::default();
        let mut inner = Expressions {
            bound: self.bound.clone(),
            links: self.links,
            ..Expressions::new(self.model, &mut found)
        };
        // A body may be for a narrower type than the use: it then holds only for such objects.
        let (mut aliases, mut narrowed) = (Vec::new(), Vec::new());
        for (parameter, argument) in body.parameters.iter().zip(arguments) {
            let object = match argument {
                Given::Object(object) => *object,
                Given::Number(number) => {
                    inner.numbers.push((parameter.name.clone(), number.clone()));
                    continue;
                }
            };
            let alias = if inner.is_of_type(object, parameter.ty) {
                object
            } else {
                let binder = inner.bind_hidden(parameter.ty, form.at)?;
                let alias = binder.object();
                narrowed.push(Binding { binder, value: Term::Symbol(object) });
                alias
            };
            aliases.push((parameter.name.clone(), alias));
        }
        inner.expansion = Some(Expansion { aliases, floor: inner.bound.len() });
        let typed = if derived.is_term {
            let (term, ty) = inner.term(&body.node);
            (within_bindings(narrowed, term), ty)
        } else {
            let formula = narrowed.into_iter().rfold(
                inner.formula(&body.node),
                |formula, Binding { binder, value }| {
                    let is = exactly(Comparison::Equal, Term::Symbol(binder.object()), value);
                    Formula::Exists(binder, Box::new(Formula::And(vec![is, formula])))
                },
            );
            (Term::Select(Box::new(formula), AS_TERM), Type::Truth)
        };
        self.epistemic = self.epistemic.or(inner.epistemic.map(|_| form.at));
        let error = found.finish().into_iter().find(|found| found.severity == Severity::Error);
        let Some(error) = error else { return Some(typed) };
        self.diagnostics.error(form.at, format!("in `{}`: {}", form.head, error.message));
        None
    }
}
