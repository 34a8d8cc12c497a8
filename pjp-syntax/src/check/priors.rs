//! What agents believe at time 0: `(believes who fact)` in `:init`.

use pjp_runtime::{AgentId, Prior, SymbolId};

use super::checker::Checker;
use super::types::Fact;
use crate::model::{GroupKind, Object};
use crate::tree::{Form, Node};

impl Checker<'_> {
    pub(super) fn prior(&mut self, form: Form<'_>) -> Option<()> {
        self.require_testimony("a prior", form.at);
        self.epistemic = self.epistemic.into_iter().chain([form.at]).min();
        let mut expressions = self.expressions();
        let [subject, facts] = expressions.operands(form)?;
        let who = expressions.subject(subject)?;
        if who.members.len() > 1 && who.group_kind == GroupKind::Pooled {
            self.diagnostics
                .error(subject.span, "a pooled group has no priors but its members'")
                .help("write `(all ...)` to give each member this prior");
        }
        for node in facts.conjuncts().unwrap_or(std::slice::from_ref(facts)) {
            if self.is_prior(node) {
                self.diagnostics
                    .error(node.span, "a prior is about one variable, and not about a belief")
                    .help("everyone knows what the others expect, so give that agent the prior");
                continue;
            }
            let Some(Fact { target, value }) = self.fact(node) else { continue };
            let Some(function) = self.stated_function(target, value) else { continue };
            let Some((var, value)) = self.stated_value(target, function, value) else { continue };
            for member in &who.members {
                let Object::Named(SymbolId(agent)) = *member else { continue };
                let (prior, signature) =
                    (Prior { agent: AgentId(agent), var, value }, &mut self.model.signature);
                match self.priors.insert((prior.agent, var), value) {
                    None => signature.priors.push(prior),
                    Some(before) if before == value => {}
                    Some(_) => {
                        let (agent, var) =
                            (&signature.symbols[agent as usize], signature.name(var));
                        self.diagnostics
                            .error(node.span, format!("`{agent}` has two priors about {var}"));
                    }
                }
            }
        }
        Some(())
    }

    pub(super) fn is_prior(&self, node: &Node) -> bool {
        node.form().is_some_and(|form| {
            form.head == "believes" && !self.model.scope.functions.contains_key(form.head)
        })
    }
}
