//! The `infers` clauses of `:visibility`.

use foldhash::HashMap;
use pjp_runtime::{Inference, TypeId};

use super::substitution::{Choice, binds};
use crate::check::checker::{Checker, Fatal};
use crate::model::{InferenceClause, NUMBER, OBJECT, Survey, Term};
use crate::tree::{Form, Node};

impl Checker<'_> {
    pub(crate) fn inferences(&mut self) -> Result<(), Fatal> {
        let mut found = Vec::new();
        for (layer, form) in self.clauses("infers") {
            self.require_testimony("`infers`", form.at);
            let [observer, target, value, condition] = form.rest else {
                self.malformed_inference(form);
                continue;
            };
            let mut bound: Vec<_> = [observer]
                .into_iter()
                .chain(target.list().unwrap_or_default())
                .filter_map(Node::variable)
                .collect();
            let mut speakers = Vec::new();
            for node in [value, condition] {
                self.find_speakers(node, OBJECT, &mut bound, &mut speakers);
            }
            self.for_each_copy(form.node, &speakers, &mut |this, copy| {
                found.extend(
                    copy.form()
                        .and_then(|copy| this.inference(copy))
                        .map(|inference| (layer, form.at, inference)),
                );
                this.grow(0, form.at)
            })?;
        }
        // As with `observes`, a later layer replaces all that an earlier one says of a function.
        let latest: HashMap<_, _> =
            found.iter().map(|(layer, _, (own, _))| (own.function, *layer)).collect();
        let current =
            found.into_iter().filter(|(layer, _, (own, _))| latest[&own.function] == *layer);
        (self.inferences_at, (self.model.signature.inferences, self.model.inferences)) =
            current.map(|(_, at, inference)| (at, inference)).unzip();
        Ok(())
    }

    /// Adds each `?variable` in `node` that is not `bound`, with the objects that fit all its uses. `node`
    /// itself stands where one of type `ty` is needed.
    fn find_speakers<'n>(
        &self,
        node: &'n Node,
        ty: TypeId,
        bound: &mut Vec<&'n str>,
        found: &mut Vec<Choice>,
    ) {
        if let Some(name) = node.variable().filter(|name| !bound.contains(name)) {
            let members = self.model.members(ty);
            match found.iter_mut().find(|known| known.name == name) {
                Some(_) if ty == OBJECT => {}
                Some(known) if known.objects == self.model.members(OBJECT) => {
                    known.objects = members.to_vec();
                }
                Some(known) => known.objects.retain(|object| members.binary_search(object).is_ok()),
                None => found.push(Choice { name: name.into(), objects: members.to_vec() }),
            }
        }
        let (Some(form), scope, outer) = (node.form(), &self.model.scope, bound.len()) else {
            return;
        };
        let of_function = scope
            .functions
            .get(form.head)
            .map(|function| &self.model.signature.functions[function.index()].parameters);
        let types = of_function.or(scope.derived.get(form.head).map(|derived| &derived.parameters));
        bound.extend(binds(form).iter().filter_map(Node::variable));
        for (position, inner) in form.rest.iter().enumerate() {
            let ty =
                types.and_then(|types| types.get(position).copied()).filter(|&ty| ty != NUMBER);
            self.find_speakers(inner, ty.unwrap_or(OBJECT), bound, found);
        }
        bound.truncate(outer);
    }

    fn malformed_inference(&mut self, form: Form<'_>) {
        self.diagnostics
            .error(form.at, "`infers` needs an observer, a variable, a term and a condition")
            .help("as in `(infers ?i (key) (claim) (told ?i))`");
    }

    fn inference(&mut self, form: Form<'_>) -> Option<(Inference, InferenceClause)> {
        let (Some(target), [observer, _, value, condition]) =
            (form.rest.get(1).and_then(Node::form), form.rest)
        else {
            self.malformed_inference(form);
            return None;
        };
        let (function, forgets) =
            (self.function_named(target.head, target.at)?, value.word() == Some("jp.none"));
        let mut expressions = self.expressions();
        let clause = expressions.clause_about(observer, target, condition)?;
        let term =
            if forgets { Term::Number(0.0) } else { expressions.assigned(function, value)? };
        expressions.limit(expressions.cost().term(&term), value.span);
        expressions.refuse_epistemic("an inferred term")?;
        self.written += Survey::of(&clause.condition).size + Survey::of_term(&term).size;
        Some((
            Inference { function, text: form.node.to_string(), forgets },
            InferenceClause { clause, value: term },
        ))
    }
}
