//! `:semantics` and `:agent_spec`.

use foldhash::HashMap;
use pjp_runtime::{Semantics, Signature};

use crate::check::checker::Checker;
use crate::check::forms::Host;
use crate::diagnostic::Span;
use crate::model::{AGENT, Object};
use crate::tree::Form;

impl Checker<'_> {
    pub(crate) fn semantics(&mut self) {
        let known = || Semantics::ALL.iter().map(|semantics| semantics.name());
        let mut last: Option<(usize, Semantics)> = None;
        for (layer, section) in self.layers.sections(":semantics") {
            let word = if let [only] = section.rest { only.word() } else { None };
            match (word.and_then(Semantics::named), word) {
                (Some(named), _) if last.is_some_and(|last| last.0 == layer && last.1 != named) => {
                    self.diagnostics
                        .error(section.at, "a second `:semantics`, which names another");
                }
                (Some(named), _) => last = Some((layer, named)),
                (None, word) => {
                    match word {
                        Some(word) => {
                            _ = self.diagnostics.unknown(
                                section.rest[0].span,
                                "semantics",
                                word,
                                known(),
                            );
                        }
                        None => {
                            _ = self.diagnostics.error(section.at, "`:semantics` takes one name");
                        }
                    }
                    self.diagnostics.or_help(format!(
                        "the semantics are {}",
                        known().collect::<Vec<_>>().join(", ")
                    ));
                    // Nothing more is said about what needs one semantics.
                    last = Some((usize::MAX, Semantics::Forward));
                }
            }
        }
        let chosen = if let Host::Files { semantics, .. } = self.host { semantics } else { None };
        let fitting = self.is_contingent.then_some(Semantics::Forward);
        self.model.signature.semantics =
            chosen.or(last.map(|last| last.1)).or(fitting).unwrap_or_default();
        if self.is_contingent {
            self.require_testimony("contingent or conformant PDDL", self.layers.place_of(":init"));
        }
    }

    /// Notes that `what` is about beliefs, and reports it unless the semantics has testimony.
    pub(crate) fn require_testimony(&mut self, what: &str, at: Span) {
        self.epistemic = self.epistemic.into_iter().chain([at]).min();
        let semantics = self.model.signature.semantics;
        if !semantics.has_testimony() && !self.model.scope.open {
            let help = match self.host {
                Host::Files { semantics: Some(_), .. } => "choose `--semantics forward`",
                _ => "add `(:semantics forward)` to the domain or the problem",
            };
            self.diagnostics
                .error(
                    at,
                    format!(
                        "{what} needs the `forward` semantics, and this is read under `{semantics}`"
                    ),
                )
                .help(help);
        }
    }

    pub(crate) fn nesting(&mut self) {
        let mut layers = HashMap::default();
        for (layer, node) in self.layers.entries(":agent_spec") {
            let entry = node.form().and_then(|form| match (form.head, form.rest) {
                ("=" | "assign", [target, limit]) => Some((target.form()?, limit)),
                _ => None,
            });
            let Some((Form { head: "nesting", rest: [agent], .. }, limit)) = entry else {
                self.expected("a limit such as `(= (nesting a) 2)`", node);
                continue;
            };
            let Some(links) = limit.number().filter(|n| n.fract() == 0.0 && *n >= 0.0) else {
                self.expected("a whole number from 0 up", limit);
                continue;
            };
            let Some(Object::Named(object)) = self.expressions().object(agent, AGENT) else {
                continue;
            };
            let Signature { nesting, agents, .. } = &mut self.model.signature;
            nesting.resize(*agents, u32::MAX);
            let before = std::mem::replace(&mut nesting[object.index()], links as u32);
            if layers.insert(object, layer) == Some(layer) && before != links as u32 {
                self.diagnostics.error(node.span, format!("`{agent}` has two limits on nesting"));
            }
        }
    }
}
