//! A missing value that keeps every first step from applying.

use std::cell::RefCell;

use crate::task::{
    Concrete, Domain, Effects, NONE, Operation, Row, Signature, Target, Time, Truth, VarId,
};

/// Names what a process needs and `initial` lacks, if the process would then store no value and nothing
/// in the step could give one. Beliefs are not worked out, so a condition about them may always hold.
#[doc(hidden)]
pub fn stopping_value<D: Domain>(
    domain: &D,
    signature: &Signature,
    initial: &[f64],
) -> Option<String> {
    let ruled = |var: VarId| match initial[var.index()] {
        value if value.is_nan() => signature.rule(var).closed_form(Time(0)).unwrap_or(NONE),
        value => value,
    };
    let state: &Vec<_> = &signature.ids().map(ruled).collect();
    let processes = signature.happenings(false);
    let mut assigned = Assigned(vec![false; state.len()]);
    for event in signature.happenings(true) {
        domain.happening_effects(event, &mut assigned);
    }
    let by_events = assigned.0.clone();
    domain.actions(
        Row(state),
        |_| true,
        |action| {
            if domain.precondition(&action, Row(state), |_, truth| truth != Truth::False) {
                domain.effects(&action, &mut assigned);
            }
        },
    );
    processes
        .into_iter()
        .filter(|&process| domain.triggers(process, Row(state)).is_true())
        .find_map(|process| {
            let mut needs = Needs {
                state,
                assigned: &assigned.0,
                read: &RefCell::default(),
                missing: Vec::new(),
            };
            domain.happening_effects(process, &mut needs);
            // An event may fire on the initial state, and in an agent's possibilities an uncertain variable has a value.
            if needs
                .missing
                .iter()
                .any(|var| by_events[var.index()] || signature.uncertain.binary_search(var).is_ok())
            {
                return None;
            }
            signature.describe_missing(
                &format!("the process ({})", signature.happening_name(process)),
                needs.missing,
            )
        })
}

/// For each variable, whether some effect assigns it.
struct Assigned(Vec<bool>);

impl Effects for Assigned {
    type Before = Row<'static>;
    type After = Row<'static>;

    fn effect(
        &mut self,
        target: Target,
        _: impl FnOnce(Self::Before) -> Truth,
        _: impl FnOnce(Self::After) -> f64,
    ) {
        self.0[target.var.index()] |= target.operation == Operation::Assign;
    }
}

/// Collects the missing values for which an effect stores none in a variable that nothing else has `assigned`.
struct Needs<'a> {
    state: &'a [f64],
    assigned: &'a [bool],
    /// The variables with no value that have been read.
    read: &'a RefCell<Vec<VarId>>,
    missing: Vec<VarId>,
}

impl Concrete for Noting<'_> {
    fn read(self, var: VarId) -> f64 {
        let value = self.state[var.index()];
        if value.is_nan() {
            self.missing.borrow_mut().push(var);
        }
        value
    }
}

/// A state that notes each missing value that is read.
#[derive(Clone, Copy)]
struct Noting<'a> {
    state: &'a [f64],
    missing: &'a RefCell<Vec<VarId>>,
}

impl<'a> Effects for Needs<'a> {
    type Before = Row<'a>;
    type After = Noting<'a>;

    fn effect(
        &mut self,
        target: Target,
        when: impl FnOnce(Self::Before) -> Truth,
        value: impl FnOnce(Self::After) -> f64,
    ) {
        let at = Noting { state: self.state, missing: self.read };
        let fails = when(Row(self.state)).is_true()
            && match target.operation {
                Operation::Unlocated => {
                    value(at);
                    true
                }
                _ if self.assigned[target.var.index()] => false,
                Operation::Assign => value(at).is_nan(),
                _ => (at.read(target.var) + value(at)).is_nan(),
            };
        let read = self.read.take();
        if fails {
            self.missing.extend(read);
        }
    }
}
