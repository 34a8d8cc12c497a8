//! Copies of an entry, with objects in the place of its `?variables`.

use pjp_runtime::SymbolId;

use crate::check::checker::{Checker, Fatal};
use crate::token::Atom;
use crate::tree::{Form, Kind, Node};

/// A `?variable` and the objects that it ranges over.
pub(crate) struct Choice {
    pub name: String,
    pub objects: Vec<SymbolId>,
}

/// The list of variables that `form` binds, if it is a quantifier.
pub(crate) fn binds(form: Form<'_>) -> &[Node] {
    match (form.head, form.rest) {
        ("forall" | "exists" | "count", [variables, _]) => variables.list().unwrap_or_default(),
        _ => &[],
    }
}

fn substitute(node: &mut Node, name: &str, object: &Atom) {
    if node.variable() == Some(name) {
        node.kind = Kind::Atom(object.clone());
    } else if node
        .form()
        .is_none_or(|form| binds(form).iter().all(|own| own.variable() != Some(name)))
        && let Kind::List(items) = &mut node.kind
    {
        for item in items {
            substitute(item, name, object);
        }
    }
}

impl Checker<'_> {
    /// Calls `each` with a copy of `node` for each way to make the `choices`, the last fastest.
    pub(crate) fn for_each_copy(
        &mut self,
        node: &Node,
        choices: &[Choice],
        each: &mut dyn FnMut(&mut Self, &Node) -> Result<(), Fatal>,
    ) -> Result<(), Fatal> {
        let Some((Choice { name, objects }, rest)) = choices.split_first() else {
            return each(self, node);
        };
        for object in objects {
            self.copies += 1;
            self.within(
                self.copies,
                self.model.scope.limits.variables,
                "entries once `?variables` are written out",
                node.span,
            )?;
            let (text, mut copy) = (&self.model.signature.symbols[object.index()], node.clone());
            let is_number = |_: &f64| {
                self.model
                    .scope
                    .integers
                    .keys()
                    .any(|&ty| self.model.members(ty).binary_search(object).is_ok())
            };
            substitute(
                &mut copy,
                name,
                &text
                    .parse()
                    .ok()
                    .filter(is_number)
                    .map_or_else(|| Atom::Word(text.as_str().into()), Atom::Number),
            );
            let errors = self.diagnostics.errors();
            self.for_each_copy(&copy, rest, each)?;
            // The other copies would have the same mistake.
            if self.diagnostics.errors() > errors {
                break;
            }
        }
        Ok(())
    }

    /// The body of `node` and the choices of its variables, if it is a `forall`.
    pub(crate) fn quantified<'n>(&mut self, node: &'n Node) -> Option<(&'n Node, Vec<Choice>)> {
        let Form { head: "forall", rest: [variables, body], .. } = node.form()? else {
            return None;
        };
        let binders = self.expressions().bind(variables);
        Some((
            body,
            binders
                .into_iter()
                .map(|binder| Choice {
                    objects: self.model.members(binder.ty).to_vec(),
                    name: binder.name,
                })
                .collect(),
        ))
    }
}
