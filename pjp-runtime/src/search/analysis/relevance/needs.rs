//! How much of each variable, and which beliefs, a set of formulas depends on.

use std::collections::BTreeSet;

use super::couplings::Couplings;
use crate::belief::ViewId;
use crate::search::analysis::circuit::{Circuit, Ground, Op, Test, Visit, Wire};
use crate::search::limits::{Reduction, Search, TUNING};
use crate::task::{Interval, RuleKind, Signature, Target, VarId};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Need {
    /// Nothing depends on it, and its effects are skipped.
    Nothing,
    /// Nothing reads it, but an effect on it can forbid an action.
    Checked,
    /// The variable is only compared with constants, so values that pass the same tests are alike.
    Classes(Classes),
    Exact,
}

impl Need {
    pub fn is_tracked(&self) -> bool {
        !matches!(self, Self::Nothing)
    }

    /// The value that stands for `value`, which is in range.
    #[inline]
    pub fn representative(&self, value: f64) -> f64 {
        if let Self::Classes(classes) = self { classes.representative(value) } else { value }
    }

    /// Whether its value is part of a search node.
    pub fn is_stored(&self) -> bool {
        matches!(self, Self::Classes(_) | Self::Exact)
    }
}

/// Each value of a range in ascending order, with the least value that is like it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Classes(Vec<Member>);

#[derive(Clone, Copy, Debug, PartialEq)]
struct Member {
    value: f64,
    /// The least value of its class.
    class: f64,
}

impl Classes {
    /// The value that stands for `value`, which is in range.
    #[inline]
    pub fn representative(&self, value: f64) -> f64 {
        let member = self.0[self.0.partition_point(|member| member.value < value)];
        debug_assert_eq!(member.value, value, "only a value in range has a class");
        member.class
    }

    /// The one value that stands for all of `values`, if there is one.
    pub fn common(&self, values: Interval) -> Option<f64> {
        let mut within = self.0.iter().filter(|m| (values.low..=values.high).contains(&m.value));
        let first = within.next()?.class;
        within.all(|member| member.class == first).then_some(first)
    }

    /// Splits the classes that `test` tells apart, and says whether there were any.
    fn refine(&mut self, test: &Test) -> bool {
        // The first member to leave each class, as it was. The others that leave join it.
        let mut first_to_leave: Vec<Member> = Vec::new();
        for member in self.0.iter_mut().filter(|m| test.on(m.value) != test.on(m.class)) {
            let first = first_to_leave.iter().find(|first| first.class == member.class).copied();
            if first.is_none() {
                first_to_leave.push(*member);
            }
            member.class = first.unwrap_or(*member).value;
        }
        !first_to_leave.is_empty()
    }
}

/// What kept actions and the goal ask of pictures.
#[derive(Default)]
pub(crate) struct Pictured {
    pub variables: Vec<bool>,
    pub views: BTreeSet<ViewId>,
    pub common: bool,
}

/// The needs found so far. They only ever grow.
pub(crate) struct Needs<'a> {
    circuit: &'a Circuit,
    signature: &'a Signature,
    ground: &'a Ground,
    /// Set if beliefs are kept as pictures.
    couplings: Option<&'a Couplings>,
    /// What the pictures must hold.
    pub pictured: Pictured,
    pub variables: Vec<Need>,
    /// The gates that something depends on.
    pub gates: Vec<bool>,
    /// Whether a variable's need grew since this was last reset.
    pub grew: bool,
    /// Whether values that pass the same tests count as one.
    has_classes: bool,
    stack: Vec<usize>,
}

impl<'a> Needs<'a> {
    pub fn new(
        ground: &'a Ground,
        signature: &'a Signature,
        couplings: Option<&'a Couplings>,
        search: &Search,
    ) -> Self {
        let circuit = ground.circuit();
        let variables = vec![Need::Nothing; signature.variables.len()];
        let gates = vec![false; circuit.gates.len()];
        let pictured = Pictured { variables: vec![false; variables.len()], ..Pictured::default() };
        Self {
            circuit,
            signature,
            ground,
            couplings,
            pictured,
            variables,
            gates,
            grew: false,
            has_classes: search.allows(Reduction::ValueClasses),
            stack: Vec::new(),
        }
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
                (Op::Assigned(var), _) => self.checked(var),
                (op, _) => {
                    // A belief can make the passing of time matter, which changes what waits do.
                    self.grew |= matches!(op, Op::Cell(_) | Op::Common(_));
                    self.stack.extend(gate.children());
                }
            }
        }
    }

    /// Adds all that pictures need to answer these `visits`.
    pub fn visits(&mut self, visits: &[Visit]) {
        let Some(couplings) = self.couplings else { return };
        let mut stack = Vec::new();
        for &visit in visits {
            match visit {
                Visit::View(view) => self.grew |= self.pictured.views.insert(view),
                Visit::Variable(var) => stack.push(var),
                Visit::Common => self.pictured.common = true,
            }
        }
        while let Some(var) = stack.pop() {
            if !std::mem::replace(&mut self.pictured.variables[var.index()], true) {
                stack.extend(&couplings.needs[var.index()]);
                if !self.ground.constant[var.index()] {
                    self.exact(var);
                }
            }
        }
    }

    pub fn exact(&mut self, var: VarId) {
        self.grew |=
            std::mem::replace(&mut self.variables[var.index()], Need::Exact) != Need::Exact;
    }

    /// Hearsay of no belief applies only while its target has no value.
    pub fn hearsay(&mut self, target: Target) {
        if target.hearsay && self.ground.missing[target.var.index()] {
            self.exact(target.var);
        }
    }

    pub fn checked(&mut self, var: VarId) {
        if self.signature.rule(var).kind != RuleKind::Static {
            self.exact(var);
        } else if !self.variables[var.index()].is_tracked() {
            self.variables[var.index()] = Need::Checked;
            self.grew = true;
        }
    }

    fn test(&mut self, test: &Test) {
        let need = &mut self.variables[test.var.index()];
        if !need.is_stored() {
            let still = self.signature.rule(test.var).kind == RuleKind::Static
                && !self.ground.missing[test.var.index()];
            let values = self
                .signature
                .range(test.var)
                .values(TUNING.classed_values)
                .filter(|_| still && self.has_classes);
            let Some(mut values) = values else { return self.exact(test.var) };
            values.sort_unstable_by(f64::total_cmp);
            *need = Need::Classes(Classes(
                values.iter().map(|&value| Member { value, class: values[0] }).collect(),
            ));
            self.grew = true;
        }
        if let Need::Classes(classes) = need {
            self.grew |= classes.refine(test);
            if classes.0.iter().all(|member| member.value == member.class) {
                *need = Need::Exact;
            }
        }
    }
}
