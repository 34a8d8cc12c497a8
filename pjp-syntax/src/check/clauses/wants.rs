//! `:wants` and `:foresight`.

use foldhash::HashMap;
use pjp_runtime::{AgentId, Foresight, Want};

use super::init::constant;
use crate::check::checker::{Checker, Fatal};
use crate::check::forms::is_formula;
use crate::model::{AGENT, Object, Survey, Term};
use crate::tree::Node;

/// Each key of `:foresight`, with its least and its greatest value. A search recurses once for each level of depth and each step of caution.
const KEYS: [(&str, u32, u32); 3] = [(":steps", 1, 1000), (":depth", 1, 8), (":caution", 0, 16)];

impl Checker<'_> {
    /// Refuses the PDDL of other story planners, in which an action lists its `:agents`.
    pub(crate) fn refuse_intentions(&mut self) -> Result<(), Fatal> {
        let mut keys = self.layers.sections(":action").flat_map(|(_, action)| action.rest);
        let Some(key) = keys.find(|key| key.word() == Some(":agents")) else { return Ok(()) };
        self.diagnostics.error(key.span, "an action has no `:agents`, and a task no `intends`").help(
            "name an action's actors with `:by (?p)`, and say what each is after with `(:wants (ida (has ida ring)))`; both need `(:semantics forward)`, and the agents in `(:agents ...)`",
        );
        Err(Fatal)
    }

    pub(crate) fn wants(&mut self) -> Result<(), Fatal> {
        for (_, section) in self.layers.sections(":wants") {
            self.require_testimony("`:wants`", section.at);
            section.rest.iter().try_for_each(|entry| self.want(entry))?;
        }
        Ok(())
    }

    fn want(&mut self, entry: &Node) -> Result<(), Fatal> {
        if let Some((body, choices)) = self.quantified(entry) {
            return self.for_each_copy(body, &choices, &mut Self::want);
        }
        if let Some(form) = entry.form().filter(|form| form.head == "and") {
            return form.rest.iter().try_for_each(|entry| self.want(entry));
        }
        let Some([agent, wanted, weight @ ..]) = entry.list().filter(|items| items.len() <= 3)
        else {
            self.expected(
                "an agent, a formula or a term, and perhaps a weight, as in `(tom (alive tom) 10)`",
                entry,
            );
            return Ok(());
        };
        let Some(weight) =
            weight.first().map_or(Some(1.0), constant).filter(|weight| weight.is_finite())
        else {
            self.expected("a number for the weight", &weight[0]);
            return Ok(());
        };
        let is_formula = is_formula(&self.model, wanted);
        let mut expressions = self.expressions();
        let agent = expressions.object(agent, AGENT);
        let term = if is_formula {
            Term::Select(Box::new(expressions.formula(wanted)), [Some(0.0), Some(0.0), Some(1.0)])
        } else {
            expressions.number(wanted).0
        };
        expressions.limit(expressions.cost().term(&term), wanted.span);
        let survey = Survey::of_term(&term);
        self.grow(survey.size, entry.span)?;
        let text = match (is_formula, weight < 0.0) {
            (true, false) => wanted.to_string(),
            (true, true) => format!("(not {wanted})"),
            (false, false) => format!("more {wanted}"),
            (false, true) => format!("less {wanted}"),
        };
        if let Some(Object::Named(agent)) = agent {
            self.model.signature.wants.push(Want {
                agent: AgentId(agent.0),
                weight,
                text,
                is_formula,
                is_epistemic: survey.epistemic,
            });
            self.model.wants.push(term);
            self.wants_at.push(entry.span);
        }
        Ok(())
    }

    pub(crate) fn foresight(&mut self) {
        let mut layers = HashMap::default();
        for (layer, section) in self.layers.sections(":foresight") {
            for entry in section.rest.chunks(2) {
                let Some((position, value)) = self.foresight_entry(entry) else { continue };
                let Foresight { steps, depth, caution } = &mut self.model.signature.foresight;
                let before = std::mem::replace([steps, depth, caution][position], value);
                if layers.insert(position, layer) == Some(layer) && before != value {
                    self.diagnostics.error(entry[0].span, format!("`{}` is given twice", entry[0]));
                }
            }
        }
    }

    /// The position of the key of `entry`, and its value.
    fn foresight_entry(&mut self, entry: &[Node]) -> Option<(usize, u32)> {
        let (Some(word), [key, value]) = (entry[0].word(), entry) else {
            self.expected(
                "a key and a number, as in `(:foresight :steps 5 :depth 2 :caution 0)`",
                &entry[0],
            );
            return None;
        };
        let Some(position) = KEYS.iter().position(|known| known.0 == word) else {
            self.diagnostics.unknown(
                key.span,
                "part of `:foresight`",
                word,
                KEYS.iter().map(|known| known.0),
            );
            return None;
        };
        let (_, least, most) = KEYS[position];
        let number = value.number().filter(|number| {
            number.fract() == 0.0 && (least.into()..=most.into()).contains(number)
        });
        if number.is_none() {
            self.expected(&format!("a whole number from {least} to {most}"), value);
        }
        Some((position, number? as u32))
    }
}
