//! What agents believe at time 0: `(believes who ...)` in `:init`.

use pjp_runtime::{AgentId, Prior};

use super::init::constant;
use crate::check::checker::{Checker, Fatal};
use crate::check::expressions::is_none;
use crate::check::forms::{FORMULA_WORDS, Fact, Stated};
use crate::model::{GroupKind, Survey};
use crate::tree::{Form, Node};

/// A chain of believers, none of whom is repeated at once.
type Chain = Vec<AgentId>;

impl Checker<'_> {
    pub(crate) fn is_prior(&self, node: &Node) -> bool {
        node.form().is_some_and(|form| {
            form.head == "believes" && !self.model.scope.functions.contains_key(form.head)
        })
    }

    /// Reports an epistemic operator that stands as if it made a prior, and says whether `node` is one.
    pub(crate) fn refuse_as_prior(&mut self, node: &Node) -> bool {
        let scope = &self.model.scope;
        let negated =
            node.form().filter(|form| form.head == "not").and_then(|form| form.rest.first());
        let Some(form) = negated.unwrap_or(node).form().filter(|form| !scope.declares(form.head))
        else {
            return false;
        };
        let help = match (form.head, negated) {
            ("believes", Some(_)) => {
                "for no idea write `(believes who (= (f args) jp.none))`, or give no prior; for the opposite belief write `(believes who (not ...))`"
            }
            ("knows" | "sees", None) => {
                "write `(believes who ...)`; an agent knows what it observes, which `:visibility` says"
            }
            ("knows" | "sees" | "believes-whether" | "possible" | "@epi", _) => {
                "write what an agent does believe, as `(believes who ...)`; of the rest it has no belief"
            }
            _ => return false,
        };
        let what =
            if negated.is_some() { format!("(not ({} ...))", form.head) } else { form.head.into() };
        self.diagnostics
            .error(
                form.at,
                format!("`{what}` cannot stand in `:init`: only `believes` makes a prior"),
            )
            .help(help);
        true
    }

    /// What `node` says that each of the `chains` believes.
    pub(crate) fn prior(&mut self, node: &Node, chains: &[Chain]) -> Result<(), Fatal> {
        if let Some(conjuncts) = node.conjuncts() {
            return conjuncts.iter().try_for_each(|conjunct| self.prior(conjunct, chains));
        }
        if let Some((body, choices)) = self.quantified(node) {
            return self.for_each_copy(body, &choices, &mut |this, copy| this.prior(copy, chains));
        }
        self.copies += chains.len();
        self.within(self.copies, self.model.scope.limits.variables, "priors", node.span)?;
        match node.form() {
            Some(form) if self.is_prior(node) => self
                .believers(form, chains)
                .map_or(Ok(()), |longer| self.prior(&form.rest[1], &longer)),
            Some(form) if self.is_formula_prior(form) => self.formula_prior(node, chains),

            _ => {
                self.value_prior(node, chains);
                Ok(())
            }
        }
    }

    /// Each of the `chains`, followed by each member of the subject of `form`.
    fn believers(&mut self, form: Form<'_>, chains: &[Chain]) -> Option<Vec<Chain>> {
        self.require_testimony("a prior", form.at);
        let mut expressions = self.expressions();
        let [subject, _] = expressions.operands(form)?;
        let who = expressions.subject(subject)?;
        if who.members.len() > 1 && who.group_kind == GroupKind::Pooled {
            self.diagnostics
                .error(subject.span, "a pooled group has no priors but its members'")
                .help("write `(all ...)` to give each member this prior");
        }
        let members = who.members.iter().filter_map(|member| Some(AgentId(member.named()?.0)));
        let longer = |chain: &Chain, member| {
            chain.iter().copied().chain((chain.last() != Some(&member)).then_some(member)).collect()
        };
        let mut longer: Vec<Chain> = members
            .flat_map(|member| chains.iter().map(move |chain| longer(chain, member)))
            .collect();
        longer.sort_unstable();
        longer.dedup();
        Some(longer)
    }

    /// Whether `form` says more than which value one variable has.
    fn is_formula_prior(&self, form: Form<'_>) -> bool {
        let scope = &self.model.scope;
        let is_computed =
            |node: &Node| node.application().is_some_and(|inner| self.is_formula_prior(inner));
        let is_value = |node: &Node| {
            constant(node).is_some()
                || (node.list().is_none()
                    && node.word().is_none_or(|word| {
                        scope.symbols.contains_key(word) || !scope.declares(word)
                    }))
        };
        match (form.head, form.rest) {
            (head, arguments) if scope.functions.contains_key(head) => {
                arguments.iter().any(|argument| argument.list().is_some())
            }
            ("not", [inner]) => is_computed(inner),
            ("=", [target, value]) => {
                target.number().is_some()
                    || target.word().is_some_and(|word| !scope.declares(word))
                    || is_computed(target)
                    || !is_value(value)
            }
            (head, _) => {
                scope.declares(head)
                    || FORMULA_WORDS.contains(&head)
                    || ["+", "-", "*", "/", "abs", "min", "max", "count", "if"].contains(&head)
            }
        }
    }

    fn formula_prior(&mut self, node: &Node, chains: &[Chain]) -> Result<(), Fatal> {
        let (errors, mut survey) = (self.diagnostics.errors(), Survey::default());
        let condition = self.state_condition(node, "a formula in a prior");
        survey.condition(&condition);
        let is_about =
            |&function: &_| self.model.is_uncertain(function) || self.model.is_unchecked(function);
        if self.diagnostics.errors() == errors && !survey.functions.iter().any(is_about) {
            self.diagnostics
                .error(node.span, "this prior is a formula, and it reads no uncertain variable")
                .help("give one variable a value, as in `(believes ann (= (pea) left))`, or name what it reads in `:uncertain`");
        }
        chains.iter().try_for_each(|chain| self.constrain(chain.clone(), node, condition.clone()))
    }

    fn value_prior(&mut self, node: &Node, chains: &[Chain]) -> Option<()> {
        let Fact { target, value } = self.fact(node)?;
        let function = self.stated_function(target, value)?;
        let var = self.stated_variable(target, function)?;
        let value = match value {
            Stated::Value(node) if is_none(node) => None,
            _ => Some(self.initial_value(var, value, target.node.span)?),
        };
        for chain in chains {
            let signature = &mut self.model.signature;
            match self.priors.insert((chain.clone(), var), value) {
                None => signature.priors.push(Prior { chain: chain.clone(), var, value }),
                Some(before) if before == value => {}
                Some(_) => {
                    let names: Vec<_> =
                        chain.iter().map(|agent| &*signature.symbols[agent.index()]).collect();
                    self.diagnostics.error(
                        node.span,
                        format!(
                            "`{}` has two priors about {}",
                            names.join(" "),
                            signature.name(var)
                        ),
                    );
                }
            }
        }
        Some(())
    }
}
