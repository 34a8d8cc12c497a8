//! Evaluating a model's formulas on any [`Logic`].

use std::ops::ControlFlow;

use pjp_runtime::{
    AgentId, Effects, Group, Link, Logic, MindEffect, NONE, Row, Site, SymbolId, Target, VarId,
};

use crate::model::{
    Action, Application, Binder, Binding, Clause, Condition, Effect, Formula, GroupKind, Mode,
    Model, Object, Slots, Term, Who,
};

/// One step of grounding.
#[derive(Clone, Copy)]
pub(crate) enum Progress<'a> {
    /// A choice of some arguments was tried.
    Tried,
    /// A ground action has these arguments.
    Found(&'a Slots),
}

/// A model with values for its `?variables`.
#[derive(Clone, Copy)]
pub(super) struct Evaluator<'a> {
    pub model: &'a Model,
    pub slots: &'a Slots,
}

impl Evaluator<'_> {
    #[inline]
    pub fn object(self, object: Object) -> SymbolId {
        match object {
            Object::Named(symbol) => symbol,
            Object::Bound { slot, .. } => SymbolId(self.slots[slot].into()),
            Object::Hole { .. } => unreachable!("only the macros allow Rust values"),
        }
    }

    #[inline]
    pub fn variable(self, application: &Application) -> VarId {
        match &application.address {
            Some(address) => address.resolve(self.slots),
            None => self.look_up(application),
        }
    }

    #[inline(never)]
    fn look_up(self, application: &Application) -> VarId {
        let arguments = application.arguments.iter().map(|&argument| self.object(argument));
        let var = self.model.signature.variable(application.function, arguments);
        var.expect("the checker has checked the types")
    }

    /// Calls `then` with `binder` bound to `object`.
    #[inline]
    fn with<T>(
        self,
        binder: &Binder,
        object: SymbolId,
        then: impl FnOnce(Evaluator<'_>) -> T,
    ) -> T {
        let mut slots = *self.slots;
        slots[binder.slot] = object.0 as u16;
        then(Evaluator { slots: &slots, ..self })
    }

    /// Calls `visit` for each combination of values of `binders`, while it returns true.
    #[inline]
    pub fn each(self, binders: &[Binder], visit: &mut impl FnMut(Evaluator<'_>) -> bool) -> bool {
        match binders.split_first() {
            None => visit(self),
            Some((first, rest)) => self.each_of(first, rest, visit),
        }
    }

    fn each_of(
        self,
        first: &Binder,
        rest: &[Binder],
        visit: &mut impl FnMut(Evaluator<'_>) -> bool,
    ) -> bool {
        let mut objects = self.model.members(first.ty).iter();
        objects.all(|&object| self.with(first, object, |frame| frame.each(rest, visit)))
    }

    /// Loops over the arguments after the first `bound`, as far as the guards pass.
    pub fn ground(
        self,
        action: &Action,
        bound: usize,
        state: Row<'_>,
        visit: &mut impl FnMut(Progress<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let passes = action.guards[bound]
            .iter()
            .all(|&guard| self.formula(&action.precondition.parts[guard].formula, state).is_true());
        let next = action.parameters.get(bound);
        visit(if passes && next.is_none() {
            Progress::Found(self.slots)
        } else {
            Progress::Tried
        })?;
        if let Some(binder) = next.filter(|_| passes) {
            for &object in self.model.members(binder.ty) {
                self.with(binder, object, |frame| frame.ground(action, bound + 1, state, visit))?;
            }
        }
        ControlFlow::Continue(())
    }

    #[inline]
    pub fn condition<L: Logic>(
        self,
        condition: &Condition,
        at: L,
        mut holds: impl FnMut(usize, L::Truth) -> bool,
    ) -> bool {
        condition.parts.iter().all(|part| {
            self.each(&part.binders, &mut |frame| {
                holds(part.number, frame.formula(&part.formula, at))
            })
        })
    }

    #[inline]
    pub fn effects(self, action: &Action, effects: &mut impl Effects) {
        for effect in &action.effects {
            self.each(&effect.binders, &mut |frame| {
                frame.effect(effect, effects);
                true
            });
        }
    }

    pub fn mind_effects<L: Logic>(self, action: &Action, each: &mut dyn FnMut(MindEffect<'_, L>)) {
        for effect in &action.mind_effects {
            let (write, mut hearers) = (&effect.write, Vec::new());
            self.each(&write.binders, &mut |frame| {
                hearers.clear();
                hearers.extend(effect.levels.iter().map(|level| frame.group(&level.hearers)));
                let when =
                    |level: usize| effect.levels.get(level).map_or(&write.when, |own| &own.when);
                each(MindEffect {
                    hearers: &hearers,
                    var: frame.variable(&write.target),
                    operation: write.operation,
                    forgets: effect.forgets,
                    when: &|level, at| frame.formula(when(level), at),
                    value: &|at| frame.term(&write.value, at),
                });
                true
            });
        }
    }

    /// Whether the slots hold the objects that `clause` names.
    #[inline]
    pub fn matches(self, clause: &Clause) -> bool {
        clause.requires.iter().all(|&(a, b)| self.object(a) == self.object(b))
    }

    #[inline]
    fn effect(self, effect: &Effect, effects: &mut impl Effects) {
        let &Effect { operation, hearsay, deletes, .. } = effect;
        effects.effect(
            Target { var: self.variable(&effect.target), operation, hearsay, deletes },
            |at| match effect.when {
                Formula::Constant(truth) => at.truth(truth),
                _ => self.formula(&effect.when, at),
            },
            |at| self.term(&effect.value, at),
        );
    }

    #[inline]
    fn group(self, members: &[Object]) -> Group {
        let agent = |&member: &Object| AgentId(self.object(member).0);
        if let [only] = members {
            Group::of(agent(only))
        } else {
            members.iter().map(agent).collect()
        }
    }

    #[inline]
    fn who(self, who: &Who) -> pjp_runtime::Who<'_> {
        let group = self.group(&who.members);
        match who.group_kind {
            GroupKind::Pooled => pjp_runtime::Who::One(group),
            GroupKind::All => pjp_runtime::Who::All(group),
            GroupKind::Common => pjp_runtime::Who::Common(group, &who.functions),
        }
    }

    /// Comparisons are most of all formulas, so they are evaluated without a call.
    #[inline(always)]
    #[allow(
        clippy::inline_always,
        reason = "it is not inlined otherwise, and a call costs as much as its body"
    )]
    pub fn formula<L: Logic>(self, formula: &Formula, at: L) -> L::Truth {
        match formula {
            Formula::Compare { op, operands, tolerance } => at.compare(
                *op,
                self.term(&operands[0], at),
                self.term(&operands[1], at),
                *tolerance,
            ),
            _ => self.compound_formula(formula, at),
        }
    }

    #[inline(never)]
    fn compound_formula<L: Logic>(self, formula: &Formula, at: L) -> L::Truth {
        match formula {
            Formula::Constant(truth) => at.truth(*truth),
            Formula::Compare { .. } => self.formula(formula, at),
            Formula::Not(inner) => at.not(self.formula(inner, at)),
            Formula::Unknown(inner) => at.unknown(self.formula(inner, at)),
            Formula::Map(inner, table) => at.map_epistemic(self.formula(inner, at), *table),
            Formula::HoldsValue(who, term) => {
                at.holds_value(self.who(who), |at| self.term(term, at))
            }
            Formula::And(parts) => at.all(parts, |part| self.formula(part, at)),
            Formula::Or(parts) => at.any(parts, |part| self.formula(part, at)),
            Formula::ForAll(binder, inner) => at.all(self.model.members(binder.ty), |&object| {
                self.with(binder, object, |frame| frame.formula(inner, at))
            }),
            Formula::Exists(binder, inner) => at.any(self.model.members(binder.ty), |&object| {
                self.with(binder, object, |frame| frame.formula(inner, at))
            }),
            Formula::Modal(mode, who, inner) => {
                let site = || {
                    Site::new::<Formula>(
                        inner,
                        who.slots.iter().map(|&slot| self.slots[slot].into()),
                    )
                };
                let inner = |at| self.formula(inner, at);
                match mode {
                    Mode::Believes => at.believes(self.who(who), site, inner),
                    Mode::Knows => at.knows(self.who(who), inner),
                    Mode::Sees => at.sees(self.who(who), inner),
                }
            }
            Formula::SeesVariable(who, variable) => {
                at.sees_variable(self.who(who), self.variable(variable))
            }
        }
    }

    #[inline(always)]
    #[allow(clippy::inline_always, reason = "as for `formula`")]
    pub fn term<L: Logic>(self, term: &Term, at: L) -> L::Value {
        match term {
            Term::Number(number) => at.number(*number),
            Term::Variable(variable) => at.get(self.variable(variable)),
            Term::Symbol(object) => at.number(self.object(*object).0.into()),
            _ => self.arithmetic(term, at),
        }
    }

    /// Sums, differences and distances are most of the other terms, so each takes one light call.
    #[inline(never)]
    fn arithmetic<L: Logic>(self, term: &Term, at: L) -> L::Value {
        let (inner, is_absolute) = match term {
            Term::Abs(inner) => (&**inner, true),
            _ => (term, false),
        };
        let Term::Calculate(op, operands) = inner else { return self.compound_term(term, at) };
        let first = self.term(&operands[0], at);
        let value = operands[1..].iter().fold(first, |a, b| at.calculate(*op, a, self.term(b, at)));
        if is_absolute { at.abs(value) } else { value }
    }

    #[inline(never)]
    fn compound_term<L: Logic>(self, term: &Term, at: L) -> L::Value {
        match term {
            Term::Number(_) | Term::Variable(_) | Term::Symbol(_) | Term::Calculate(..) => {
                self.term(term, at)
            }
            Term::None | Term::Hole(_) => at.number(NONE),
            Term::Call(id, arguments) => {
                let arguments: Vec<_> =
                    arguments.iter().map(|argument| self.term(argument, at)).collect();
                at.call(*id as u32, &arguments, |values| self.model.call(*id, values))
            }
            Term::Abs(inner) => at.abs(self.term(inner, at)),
            Term::Sum(binder, inner) => at.sum(self.model.members(binder.ty), |&object| {
                self.with(binder, object, |frame| frame.term(inner, at))
            }),
            Term::Select(formula, values) => {
                at.select(self.formula(formula, at), values.map(|value| value.unwrap_or(NONE)))
            }
            Term::Within(stance, members, inner) => {
                let link = Link { stance: *stance, observer: self.group(members) };
                at.value_within(link, |at| self.term(inner, at))
            }
            Term::If(condition, branches) => at.choose(
                self.formula(condition, at),
                || self.term(&branches[0], at),
                || self.term(&branches[1], at),
            ),
            Term::Let(binding, inner) => {
                let Binding { binder, value } = &**binding;
                at.bind(self.term(value, at), self.model.members(binder.ty), |object| {
                    self.with(binder, SymbolId(object), |frame| frame.term(inner, at))
                })
            }
        }
    }
}
