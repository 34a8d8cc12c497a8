//! How much of each variable, and which beliefs, a set of formulas depends on.

use super::circuit::{Circuit, Op, Test, Wire};
use super::interval::Interval;
use crate::{RuleKind, Signature, VarId};

/// The largest range whose values are sorted into classes.
const MAX_CLASSED: u32 = 256;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Need {
    /// Nothing depends on it, and its effects are skipped.
    Nothing,
    /// Nothing reads it, but an effect on it can forbid an action.
    Checked,
    /// It is only compared with constants, so values that pass the same tests are alike.
    Classes(Classes),
    Exact,
}

impl Need {
    pub fn is_tracked(&self) -> bool {
        !matches!(self, Self::Nothing)
    }

    /// Whether its value is part of a search node.
    pub fn is_stored(&self) -> bool {
        matches!(self, Self::Classes(_) | Self::Exact)
    }
}

/// Each value of a range in ascending order, with the least value that is like it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Classes(Vec<(f64, f64)>);

impl Classes {
    /// The value that stands for `value`, which is in range.
    #[inline]
    pub fn representative(&self, value: f64) -> f64 {
        self.0[self.0.partition_point(|entry| entry.0 < value)].1
    }

    /// The one value that stands for all of `values`, if there is one.
    pub(super) fn common(&self, values: Interval) -> Option<f64> {
        let mut within = self.0.iter().filter(|(v, _)| values.low <= *v && *v <= values.high);
        let first = within.next()?.1;
        within.all(|entry| entry.1 == first).then_some(first)
    }

    /// Splits the classes that `test` tells apart, and says whether there were any.
    fn refine(&mut self, test: &Test) -> bool {
        let mut splits: Vec<(f64, f64)> = Vec::new();
        for (value, class) in &mut self.0 {
            if test.on(*value) != test.on(*class) {
                let known = splits.iter().find(|split| split.0 == *class).map(|split| split.1);
                splits.extend(known.is_none().then_some((*class, *value)));
                *class = known.unwrap_or(*value);
            }
        }
        !splits.is_empty()
    }
}

/// The needs found so far. They only ever grow.
pub(super) struct Needs<'a> {
    circuit: &'a Circuit,
    signature: &'a Signature,
    pub variables: Vec<Need>,
    /// The gates that something depends on.
    pub gates: Vec<bool>,
    /// Whether a variable's need grew since this was last reset.
    pub grew: bool,
    stack: Vec<usize>,
}

impl<'a> Needs<'a> {
    pub fn new(circuit: &'a Circuit, signature: &'a Signature) -> Self {
        let variables = vec![Need::Nothing; signature.variables.len()];
        let gates = vec![false; circuit.gates.len()];
        Self { circuit, signature, variables, gates, grew: false, stack: Vec::new() }
    }

    /// Adds all that the value of `wire` depends on.
    pub fn wire(&mut self, wire: Wire) {
        let Wire::Gate(root) = wire else { return };
        self.stack.push(root);
        while let Some(id) = self.stack.pop() {
            if std::mem::replace(&mut self.gates[id], true) {
                continue;
            }
            let gate = &self.circuit.gates[id];
            match (gate.op, self.circuit.test(Wire::Gate(id))) {
                (_, Some(test)) => self.test(&test),
                (Op::Var(var), _) => self.exact(var),
                (Op::Spoken(var), _) => self.checked(var),
                (op, _) => {
                    // A belief can make the passing of time matter, which changes what waits do.
                    self.grew |= matches!(op, Op::Cell(_) | Op::Common(_));
                    self.stack.extend(gate.children());
                }
            }
        }
    }

    pub fn exact(&mut self, var: VarId) {
        self.grew |=
            std::mem::replace(&mut self.variables[var.index()], Need::Exact) != Need::Exact;
    }

    pub fn checked(&mut self, var: VarId) {
        if self.signature.law(var).kind != RuleKind::Static {
            self.exact(var);
        } else if !self.variables[var.index()].is_tracked() {
            self.variables[var.index()] = Need::Checked;
            self.grew = true;
        }
    }

    fn test(&mut self, test: &Test) {
        let need = &mut self.variables[test.var.index()];
        if !need.is_stored() {
            let still = self.signature.law(test.var).kind == RuleKind::Static;
            let values = self.signature.range(test.var).values(MAX_CLASSED).filter(|_| still);
            let Some(mut values) = values else { return self.exact(test.var) };
            values.sort_by(f64::total_cmp);
            *need = Need::Classes(Classes(values.iter().map(|&v| (v, values[0])).collect()));
            self.grew = true;
        }
        if let Need::Classes(classes) = need {
            self.grew |= classes.refine(test);
            if classes.0.iter().all(|(value, class)| value == class) {
                *need = Need::Exact;
            }
        }
    }
}
