//! The arguments of a function, which may be terms whose value is an object.

use pjp_runtime::{Arithmetic, TypeId};

use super::scopes::Expressions;
use crate::check::forms::Type;
use crate::model::{Application, Binding, Object, Term};
use crate::tree::{Form, Node};

/// Arguments, of which the computed ones are `?variables` that `bindings` gives values.
pub(crate) struct Arguments {
    pub objects: Vec<Object>,
    pub bindings: Vec<Binding>,
}

impl Expressions<'_> {
    /// The computed arguments stay in scope. The caller truncates `bound` again.
    pub(crate) fn arguments(&mut self, nodes: &[Node], types: &[TypeId]) -> Option<Arguments> {
        let mut bindings = Vec::new();
        let objects =
            nodes.iter().zip(types).map(|(node, &ty)| self.argument(node, ty, &mut bindings));
        let objects: Vec<_> = objects.collect();
        Some(Arguments { objects: objects.into_iter().collect::<Option<_>>()?, bindings })
    }

    pub(crate) fn argument(
        &mut self,
        node: &Node,
        ty: TypeId,
        bindings: &mut Vec<Binding>,
    ) -> Option<Object> {
        let errors = self.diagnostics.errors();
        let is_direct = node.number().is_some()
            || node
                .variable()
                .and_then(|name| self.lookup(name))
                .is_some_and(|object| self.is_of_type(object, ty));
        if let Some(offset) = self.model.offset(ty).filter(|_| !is_direct) {
            let (number, kind) = self.number(node);
            if matches!(kind, Type::Number { integer: false, .. })
                && !matches!(number, Term::Hole(_) | Term::None)
            {
                self.expected("an integer", node);
            }
            let value = Term::Calculate(Arithmetic::Subtract, vec![number, Term::Number(offset)]);
            let binder =
                self.bind_hidden(ty, node.span).filter(|_| self.diagnostics.errors() == errors)?;
            return Some(bindings.push_mut(Binding { binder, value }).binder.object());
        }
        if node.form().is_none() {
            return self.object(node, ty);
        }
        let (value, found) = self.term_of(node, Type::Symbol(None));
        if let Type::Symbol(Some(function)) = found {
            let (range, members) =
                (&self.model.signature.functions[function.index()].range, self.model.members(ty));
            if !members.is_empty() && !members.iter().any(|member| range.contains(member.0.into()))
            {
                let (ty, range) =
                    (&self.model.types[ty.index()], self.model.signature.describe(range));
                self.diagnostics
                    .error(
                        node.span,
                        format!(
                            "expected an object of type `{ty}`, but {} never is one",
                            node.brief()
                        ),
                    )
                    .help(format!("its range is {range}"));
            }
        }
        let binder =
            self.bind_hidden(ty, node.span).filter(|_| self.diagnostics.errors() == errors)?;
        Some(bindings.push_mut(Binding { binder, value }).binder.object())
    }

    /// `(function arguments)`, and the arguments that are computed. Those stay in scope.
    pub(crate) fn computed_application(
        &mut self,
        form: Form<'_>,
    ) -> Option<(Application, Vec<Binding>)> {
        let function = self.applied(form)?;
        let parameters = &self.model.signature.functions[function.index()].parameters;
        let Arguments { objects, bindings } = self.arguments(form.rest, parameters)?;
        Some((Application::new(&self.model.signature, function, objects), bindings))
    }

    /// The same, for a variable that is only read.
    pub(crate) fn read_application(
        &mut self,
        form: Form<'_>,
    ) -> Option<(Application, Vec<Binding>)> {
        let outer = self.bound.len();
        let read = self.computed_application(form);
        self.bound.truncate(outer);
        read
    }
}
