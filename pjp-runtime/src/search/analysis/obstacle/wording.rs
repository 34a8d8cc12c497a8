//! A trace in words.

use super::reach::Reach;
use super::trace::{Fact, Trace, Way};
use crate::belief::ViewId;
use crate::search::analysis::circuit::{Op, Operator, Wire};
use crate::task::{Comparison, Range, Truth, VarId};

/// How many links of a long trace are shown at each of its ends. More would bury the cause.
const SHOWN_LINKS: usize = 3;
/// How many variables of a comparison are named, for the same reason.
const NAMED_VARIABLES: usize = 3;

pub(super) struct Wording<'a> {
    pub reach: &'a Reach<'a>,
    /// Whether some actions are excluded.
    pub is_filtered: bool,
    /// The text of a part of the precondition of the action at a position.
    pub precondition: &'a dyn Fn(usize, usize) -> String,
}

impl Wording<'_> {
    /// What `trace` says of a `part` of the goal.
    pub fn lines(&self, part: &str, trace: &Trace<'_>) -> Vec<String> {
        let nexts = trace.links.iter().skip(1).map(|&(fact, _)| fact).chain([trace.last]);
        let mut links: Vec<_> = trace
            .links
            .iter()
            .zip(nexts)
            .map(|(&(fact, way), next)| self.link(fact, way, next))
            .collect();
        if links.len() > 2 * SHOWN_LINKS + 1 {
            let middle = SHOWN_LINKS..links.len() - SHOWN_LINKS;
            links.splice(
                middle.clone(),
                [format!("and so on, through {} more steps", middle.len())],
            );
        }
        let head =
            format!("the goal needs {part}, which is out of reach even if nothing is ever undone");
        [head].into_iter().chain(links).chain([self.end(trace)]).collect()
    }

    fn link(&self, fact: Fact, way: Way<'_>, next: Fact) -> String {
        let task = self.reach.task;
        let (signature, needed) = (task.signature, self.need(next));
        let (operator, var, part) = match way {
            Way::Writing(operator, var, part) => (operator.operator, signature.name(var), part),
            Way::Seeing(belief) => {
                let observer = self.reach.operators.recorded.views.entry(belief.view).link.observer;
                let names: Vec<_> =
                    observer.members().map(|own| &*signature.symbols[own.index()]).collect();
                let (who, var) = (names.join(" or "), signature.name(belief.var));
                return format!("{who} would have to observe {var}, which needs {needed}");
            }
        };
        let (name, needed) = match operator {
            Operator::Action(action) => (
                signature.action_name(&task.words(action)),
                part.map_or(needed, |part| (self.precondition)(action, part)),
            ),
            Operator::Happening(own) => (signature.happening_name(own), needed),
        };
        let gain = self
            .formula(fact)
            .map_or(format!("change {var}"), |fact| format!("bring about {fact}"));
        format!("({name}) would {gain}, but needs {needed}")
    }

    fn end(&self, trace: &Trace<'_>) -> String {
        let nothing = if self.is_filtered { "nothing that is allowed" } else { "nothing" };
        let lacked = match trace.last {
            Fact::HasValue(var) => Some(var),
            Fact::Holds(wire, _) => {
                self.variables(wire).into_iter().find(|&var| !self.reach.has_value(var))
            }
        };
        let needed = self.need(trace.last);
        if trace.is_circular {
            format!("each way to {needed} needs something else that is out of reach")
        } else if let Some(var) = lacked {
            let name = self.reach.task.signature.name(var);
            format!("{name} has no value, and {nothing} gives it one")
        } else if let Fact::Holds(Wire::Truth(_), _) = trace.last {
            "that holds in no state, whatever is done and whatever the agents observe".into()
        } else if self.formula(trace.last).is_some() {
            format!("{nothing} brings about {needed}")
        } else {
            format!("that needs {needed}, and {nothing} brings about the right one")
        }
    }

    /// `fact` as the object of "needs".
    fn need(&self, fact: Fact) -> String {
        let signature = self.reach.task.signature;
        match fact {
            _ if let Some(formula) = self.formula(fact) => formula,
            Fact::HasValue(var) => format!("a value for {}", signature.name(var)),
            Fact::Holds(Wire::Truth(_), _) => "what holds in no state".into(),
            Fact::Holds(wire, _) => {
                let variables = self.variables(wire).into_iter().take(NAMED_VARIABLES);
                let names: Vec<_> = variables.map(|var| signature.name(var)).collect();
                let circuit = self.reach.circuit();
                let is_real = |id: usize| circuit.believed(id).next().is_none();
                let is_believed = !circuit.cone([wire], |_| false).into_iter().all(is_real);
                let what = if is_believed { "belief about" } else { "value of" };
                format!("another {what} {}", names.join(" or "))
            }
        }
    }

    /// The variables that `wire` reads, in the world or in a belief.
    fn variables(&self, wire: Wire) -> Vec<VarId> {
        let circuit = self.reach.circuit();
        let gates = circuit.cone([wire], |_| false);
        circuit.variables(&gates).chain(gates.iter().flat_map(|&id| circuit.believed(id))).collect()
    }

    /// `fact` as a formula, if it is that a variable compares with a constant, or does not.
    fn formula(&self, fact: Fact) -> Option<String> {
        let (signature, circuit) = (self.reach.task.signature, self.reach.circuit());
        let Fact::Holds(wire, passing) = fact else { return None };
        let (_, test) = circuit.test_in_view(wire).filter(|(view, _)| *view == ViewId::REALITY)?;
        let (Op::Compare(op, _), name) = (circuit.op(wire)?, signature.name(test.var)) else {
            return None;
        };
        let is_affirmed = passing.admits(Truth::True);
        if is_affirmed == passing.admits(Truth::False) {
            return None;
        }
        let (formula, is_affirmed) = if signature.range(test.var) == &Range::Boolean {
            (name, passing.admits(test.on(1.0)))
        } else {
            let is_symbol = matches!(signature.range(test.var), Range::Symbols(_));
            let side = |position: usize| match circuit.inputs(wire)[position].constant() {
                Some(value) if value.is_nan() || signature.range(test.var).contains(value) => {
                    signature.value(test.var, value).to_string()
                }
                Some(value) if is_symbol => {
                    signature.symbols.get(value as usize).cloned().unwrap_or_default()
                }
                Some(value) => value.to_string(),
                None => name.clone(),
            };
            (format!("({} {} {})", symbol(op), side(0), side(1)), is_affirmed)
        };
        Some(if is_affirmed { formula } else { format!("(not {formula})") })
    }
}

fn symbol(op: Comparison) -> &'static str {
    match op {
        Comparison::Equal | Comparison::Same => "=",
        Comparison::NotEqual | Comparison::Different => "!=",
        Comparison::Less => "<",
        Comparison::LessOrEqual => "<=",
        Comparison::Greater => ">",
        Comparison::GreaterOrEqual => ">=",
    }
}
