//! Replacing the use of a `:derived` name by its body.

use pjp_runtime::Comparison;

use super::arguments::Arguments;
use super::expressions::{Expansion, Expressions};
use super::types::{
    AS_TERM, Type, Typed, exactly, formula_within_bindings, holds, within_bindings,
};
use crate::diagnostic::{Diagnostics, Severity, Span};
use crate::limits::Limits;
use crate::model::{Binding, Derived, DerivedBody, Formula, Object, Term};
use crate::tree::Form;

impl Expressions<'_> {
    /// Reports the mistakes in a definition, once and at their own places.
    pub(super) fn check_definition(&mut self, name: &str) {
        let derived = &self.model.scope.derived[name];
        for body in &derived.bodies {
            self.bound = body.parameters.iter().map(|binder| (binder.clone(), true)).collect();
            if derived.is_term {
                self.term(&body.node);
            } else {
                self.formula(&body.node);
            }
        }
    }

    pub(super) fn refuse_derived(&mut self, name: &str, at: Span) {
        self.diagnostics
            .error(at, format!("`{name}` is derived, so it is never stored, observed or written"))
            .help("name the variables that its definition reads");
    }

    /// A use of `derived`. That of a formula is the term of its truth value.
    pub(super) fn expand(&mut self, form: Form<'_>, derived: &Derived) -> Option<Typed> {
        self.arity(form, derived.parameters.len(), "argument")?;
        let outer = self.bound.len();
        let expanded = self.arguments(form.rest, &derived.parameters).and_then(
            |Arguments { objects, bindings }| {
                self.admit(form, derived)?;
                let mut bodies: Vec<_> = derived
                    .bodies
                    .iter()
                    .map(|body| self.body(form, derived, body, &objects))
                    .collect::<Option<_>>()?;
                if derived.is_term {
                    return bodies.pop().map(|(term, ty)| (within_bindings(bindings, term), ty));
                }
                let mut formulas: Vec<_> =
                    bodies.into_iter().map(|(term, _)| holds(term)).collect();
                let formula =
                    if formulas.len() > 1 { Formula::Or(formulas) } else { formulas.pop()? };
                Some((
                    Term::Select(Box::new(formula_within_bindings(bindings, formula)), AS_TERM),
                    Type::Truth,
                ))
            },
        );
        self.bound.truncate(outer);
        expanded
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
        objects: &[Object],
    ) -> Option<Typed> {
        let mut found = Diagnostics::default();
        let mut inner = Expressions {
            bound: self.bound.clone(),
            links: self.links,
            ..Expressions::new(self.model, &mut found)
        };
        // A body may be for a narrower type than the use: it then holds only for such objects.
        let (mut aliases, mut narrowed) = (Vec::new(), Vec::new());
        for (parameter, &object) in body.parameters.iter().zip(objects) {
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
