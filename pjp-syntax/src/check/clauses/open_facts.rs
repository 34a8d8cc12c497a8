//! The entries of `:init` in contingent and conformant PDDL: `unknown`, `oneof`, `invariant` and `or`.

use foldhash::HashMap;
use pjp_runtime::{AgentId, Count, OpenFacts, Prior, Range, Settled, VarId};

use crate::check::checker::Checker;
use crate::check::forms::Stated;
use crate::tree::Node;

/// Checking must stay instant, so the search for one way to settle the facts gives up after so many dead ends.
const DEAD_ENDS: usize = 1 << 20;

/// A fact or a count, by its position among those of its kind.
#[derive(Clone, Copy)]
enum Input {
    Fact(u32),
    Count(u32),
}

#[derive(Default)]
struct Formulas {
    facts: Vec<VarId>,
    positions: HashMap<VarId, u32>,
    /// Each count, with its inputs apart.
    counts: Vec<(Count, Vec<Input>)>,
}

impl Formulas {
    fn count(&mut self, least: usize, most: usize, inputs: Vec<Input>) -> Input {
        self.counts.push((
            Count {
                least: least as u32,
                most: most as u32,
                inputs: Vec::new(),
                is_required: false,
            },
            inputs,
        ));
        Input::Count(self.counts.len() as u32 - 1)
    }

    fn finish(self) -> OpenFacts {
        let position = |input| match input {
            Input::Fact(position) => position,
            Input::Count(position) => self.facts.len() as u32 + position,
        };
        let counts = self.counts.into_iter().map(|(count, inputs)| Count {
            inputs: inputs.into_iter().map(position).collect(),
            ..count
        });
        OpenFacts { counts: counts.collect(), facts: self.facts }
    }
}

impl Checker<'_> {
    /// Reads those entries, after all the others. The agent has no idea of the facts that they leave open. The real state is
    /// one way to settle them, which no plan relies on.
    pub(crate) fn open_facts(&mut self) {
        let (mut formulas, mut entries) = (Formulas::default(), self.layers.open_entries());
        // The facts that formulas tie together are settled in the order in which those mention them.
        entries.sort_by_key(|entry| entry.head == "unknown");
        for entry in entries {
            if entry.head == "unknown" {
                entry.rest.iter().for_each(|fact| _ = self.open_formula(fact, &mut formulas));
            } else if let Some(Input::Count(position)) =
                self.open_formula(entry.node, &mut formulas)
            {
                formulas.counts[position as usize].0.is_required = true;
            }
        }
        let (open, at) = (formulas.finish(), self.layers.place_of(":init"));
        let mut settling = open.settling(|_| None);
        match settling.by_ref().take(DEAD_ENDS + 1).enumerate().find(|own| own.0 == DEAD_ENDS || own.1 == Settled::Way) {
            Some((_, Settled::Way)) => settling.way().for_each(|(fact, holds)| self.model.initial[fact.index()] = Some(holds.into())),
            Some(_) => _ = self.diagnostics.error(at, format!("no way to settle the open facts was found within the limit of {DEAD_ENDS} dead ends")),
            None if self.diagnostics.errors() > 0 => {}
            None => _ = self.diagnostics.error(at, "no state fits `:init`").help("its `oneof` and `or` entries contradict one another, or the facts that it states"),
        }
        let signature = &mut self.model.signature;
        signature.priors.extend(open.facts.iter().map(|&var| Prior {
            chain: vec![AgentId(0)],
            var,
            value: None,
        }));
        signature.uncertain.extend(&open.facts);
        signature.uncertain.sort_unstable();
        signature.uncertain.dedup();
        signature.open_facts = Some(open);
    }

    fn open_formula(&mut self, node: &Node, formulas: &mut Formulas) -> Option<Input> {
        let Some(form) = node.form() else {
            self.expected("a fact such as `(p a)`, or `and`, `or`, `not` or `oneof` of such", node);
            return None;
        };
        let parts = form.rest.len();
        let (least, most) = match form.head {
            head if self.model.scope.declares(head)
                && form.rest.iter().all(|part| part.list().is_none()) =>
            {
                return self.open_fact(node, formulas);
            }
            "and" => (parts, parts),
            "or" => (1, parts),
            "oneof" | "invariant" => (1, 1),
            "not" if parts == 1 => (0, 0),
            "=" | "assign" | "not" | "unknown" | "forall" | "exists" | "imply" => {
                self.expected(
                    "a fact such as `(p a)`, or `and`, `or`, `not` or `oneof` of such",
                    node,
                );
                return None;
            }
            _ => return self.open_fact(node, formulas),
        };
        let inputs: Vec<_> =
            form.rest.iter().map(|part| self.open_formula(part, formulas)).collect();
        Some(formulas.count(least, most, inputs.into_iter().collect::<Option<_>>()?))
    }

    fn open_fact(&mut self, node: &Node, formulas: &mut Formulas) -> Option<Input> {
        let form = node.form()?;
        let function = self.stated_function(form, Stated::Truth(true))?;
        let var = self.stated_variable(form, function)?;
        if *self.model.signature.range(var) != Range::Boolean {
            self.diagnostics
                .error(
                    form.at,
                    format!(
                        "only a predicate can be left open here, and `{}` is a function",
                        form.head
                    ),
                )
                .help("a task with `:agents` can name a function in `(:uncertain ...)`");
            return None;
        }
        // A fact that `:init` states is a count of no inputs, which always holds or never does.
        if let Some(stated) = self.model.initial[var.index()] {
            return Some(formulas.count(usize::from(stated == 0.0), 1, Vec::new()));
        }
        Some(Input::Fact(*formulas.positions.entry(var).or_insert_with(|| {
            formulas.facts.push(var);
            formulas.facts.len() as u32 - 1
        })))
    }
}
