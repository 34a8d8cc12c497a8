//! A checked model as a [`Domain`]: the run-time back end.
//!
//! It lives beside the checker because the checker's warnings run the task too.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::ControlFlow;
use std::sync::Arc;

use pjp_runtime::number::NONE;
use pjp_runtime::support::instantiate;
use pjp_runtime::{
    AgentId, Domain, Effects, Group, Logic, Problem, Row, Step, SymbolId, Target, TypeId, VarId,
};

use crate::limits::BOUND;
use crate::model::{
    Action, Application, Binder, Condition, Effect, Formula, Gathering, Mode, Model, Object, Term,
    Visibility, Who,
};

/// The object in each slot.
type Slots = [u16; BOUND];

/// A task that was read at run time.
#[derive(Clone)]
pub struct Task(Arc<Model>);

/// A ground action of a task that was read at run time. Using it with another task panics.
#[derive(Clone)]
pub struct GroundAction {
    model: Arc<Model>,
    schema: usize,
    slots: Slots,
}

impl Task {
    #[doc(hidden)]
    #[must_use]
    pub fn new(model: Arc<Model>) -> Self {
        Self(model)
    }

    #[doc(hidden)]
    #[must_use]
    pub fn model(&self) -> &Model {
        &self.0
    }

    /// Guards against an action or a query of another task, whose indices would mean other things.
    #[doc(hidden)]
    #[inline]
    pub fn expect_same(&self, other: &Model) {
        let same = std::ptr::eq(self.model(), other) || self.model() == other;
        assert!(same, "this was read for the task `{}`, not for `{}`", other.name, self.0.name);
    }

    /// The problem as it was declared.
    #[doc(hidden)]
    pub fn problem(&self) -> Problem<Self> {
        let initial = self.0.initial.iter().map(|value| value.unwrap_or(NONE));
        Problem::new(self.clone(), self.0.signature.clone(), initial.collect())
    }

    pub(crate) fn action(&self, schema: usize, arguments: &[SymbolId]) -> GroundAction {
        let slots = std::array::from_fn(|slot| arguments.get(slot).map_or(0, |a| a.0 as u16));
        GroundAction { model: Arc::clone(&self.0), schema, slots }
    }

    fn frame<'a>(&'a self, slots: &'a Slots) -> Frame<'a> {
        Frame { model: &self.0, slots }
    }

    /// Evaluates a condition with no free variables.
    #[doc(hidden)]
    pub fn condition<L: Logic>(
        &self,
        condition: &Condition,
        at: L,
        holds: impl FnMut(usize, L::Truth) -> bool,
    ) -> bool {
        self.frame(&[0; BOUND]).condition(condition, at, holds)
    }

    /// Evaluates a term with no free variables.
    #[doc(hidden)]
    pub fn term<L: Logic>(&self, term: &Term, at: L) -> L::Value {
        self.frame(&[0; BOUND]).term(term, at)
    }

    /// Visits each partial choice of arguments that is tried, with the complete ones that pass the
    /// guards as `Some`.
    pub(crate) fn ground(
        &self,
        action: &Action,
        state: Row<'_>,
        visit: &mut impl FnMut(Option<&Slots>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.frame(&[0; BOUND]).ground(action, 0, state, visit)
    }
}

impl Domain for Task {
    type Action = GroundAction;

    fn actions(&self, state: Row<'_>, mut each: impl FnMut(GroundAction)) {
        for (schema, action) in self.0.actions.iter().enumerate() {
            let _ = self.ground(action, state, &mut |slots| {
                if let Some(&slots) = slots {
                    each(GroundAction { model: Arc::clone(&self.0), schema, slots });
                }
                ControlFlow::Continue(())
            });
        }
    }

    #[inline]
    fn precondition<L: Logic>(
        &self,
        action: &GroundAction,
        at: L,
        holds: impl FnMut(usize, L::Truth) -> bool,
    ) -> bool {
        self.expect_same(&action.model);
        self.frame(&action.slots).condition(&self.0.actions[action.schema].precondition, at, holds)
    }

    #[inline]
    fn effects<E: Effects>(&self, action: &GroundAction, effects: &mut E) {
        for effect in &self.0.actions[action.schema].effects {
            self.frame(&action.slots).each(&effect.binders, &mut |frame| {
                frame.effect(effect, effects);
                true
            });
        }
    }

    fn observes<L: Logic>(&self, agent: AgentId, var: VarId, at: L) -> L::Truth {
        let signature = &self.0.signature;
        let clauses = match &self.0.visibility[signature.variables[var.index()].function.index()] {
            Visibility::Clauses(clauses) => clauses,
            other => return at.truth(matches!(other, Visibility::Public).into()),
        };
        let mut slots = [0; BOUND];
        slots[0] = agent.0 as u16;
        for (slot, argument) in slots[1..].iter_mut().zip(signature.arguments(var)) {
            *slot = argument.0 as u16;
        }
        let frame = self.frame(&slots);
        let applies = |(a, b): &(Object, Object)| frame.object(*a) == frame.object(*b);
        let clauses = clauses.iter().filter(|clause| clause.requires.iter().all(applies));
        at.any(clauses, |clause| frame.formula(&clause.condition, at))
    }

    #[inline]
    fn goal<L: Logic>(&self, at: L, holds: impl FnMut(usize, L::Truth) -> bool) -> bool {
        self.condition(&self.0.goal, at, holds)
    }

    fn precondition_text(&self, action: &GroundAction, part: usize) -> String {
        let schema = &self.0.actions[action.schema];
        let names = schema.parameters.iter().map(|parameter| &*parameter.name);
        let parameters: Vec<_> = names.zip(action.arguments()).collect();
        instantiate(schema.precondition.text(part), &parameters)
    }

    fn goal_text(&self, part: usize) -> String {
        self.0.goal.text(part).to_owned()
    }
}

/// A model with values for its `?variables`.
#[derive(Clone, Copy)]
struct Frame<'a> {
    model: &'a Model,
    slots: &'a Slots,
}

impl Frame<'_> {
    #[inline]
    fn object(self, object: Object) -> SymbolId {
        match object {
            Object::Named(symbol) => symbol,
            Object::Bound { slot, .. } => SymbolId(self.slots[slot].into()),
            Object::Hole { .. } => unreachable!("only the macros allow Rust values"),
        }
    }

    /// The position of `object` in a type that has it, and the size of that type.
    #[inline]
    fn position(self, object: SymbolId, ty: TypeId) -> (usize, usize) {
        let members = self.model.members(ty);
        // Objects of one type are mostly declared together.
        let guess = object.index() - members[0].index();
        let found = members.get(guess) == Some(&object);
        (if found { guess } else { members.partition_point(|&m| m < object) }, members.len())
    }

    #[inline]
    fn variable(self, application: &Application) -> VarId {
        let function = &self.model.signature.functions[application.function.index()];
        let mut offset = 0;
        for (&argument, &ty) in application.arguments.iter().zip(&function.parameters) {
            let (position, size) = self.position(self.object(argument), ty);
            offset = offset * size + position;
        }
        VarId::new(function.first.index() + offset)
    }

    /// Calls `then` with `binder` bound to `object`.
    #[inline]
    fn with<T>(self, binder: &Binder, object: SymbolId, then: impl FnOnce(Frame<'_>) -> T) -> T {
        let mut slots = *self.slots;
        slots[binder.slot] = object.0 as u16;
        then(Frame { slots: &slots, ..self })
    }

    /// Calls `visit` for each combination of values of `binders`, while it returns true.
    #[inline]
    fn each(self, binders: &[Binder], visit: &mut impl FnMut(Frame<'_>) -> bool) -> bool {
        match binders.split_first() {
            None => visit(self),
            Some((first, rest)) => self.each_of(first, rest, visit),
        }
    }

    fn each_of(
        self,
        first: &Binder,
        rest: &[Binder],
        visit: &mut impl FnMut(Frame<'_>) -> bool,
    ) -> bool {
        let mut objects = self.model.members(first.ty).iter();
        objects.all(|&object| self.with(first, object, |frame| frame.each(rest, visit)))
    }

    fn ground(
        self,
        action: &Action,
        bound: usize,
        state: Row<'_>,
        visit: &mut impl FnMut(Option<&Slots>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let passes = action.guards[bound]
            .iter()
            .all(|&guard| self.formula(&action.precondition.parts[guard].formula, state).is_true());
        let next = action.parameters.get(bound);
        visit((passes && next.is_none()).then_some(self.slots))?;
        for binder in next.filter(|_| passes).iter() {
            for &object in self.model.members(binder.ty) {
                self.with(binder, object, |frame| frame.ground(action, bound + 1, state, visit))?;
            }
        }
        ControlFlow::Continue(())
    }

    #[inline]
    fn condition<L: Logic>(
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
    fn effect(self, effect: &Effect, effects: &mut impl Effects) {
        let &Effect { operation, hearsay, .. } = effect;
        effects.effect(
            Target { var: self.variable(&effect.target), operation, hearsay },
            |at| match effect.when {
                Formula::Constant(truth) => at.truth(truth),
                _ => self.formula(&effect.when, at),
            },
            |at| self.term(&effect.value, at),
        );
    }

    #[inline]
    fn group(self, members: &[Object]) -> Group {
        members.iter().map(|&member| AgentId(self.object(member).0)).collect()
    }

    #[inline]
    fn who(self, who: &Who) -> pjp_runtime::Who<'_> {
        let group = self.group(&who.members);
        match who.gathering {
            Gathering::Pooled => pjp_runtime::Who::One(group),
            Gathering::All => pjp_runtime::Who::All(group),
            Gathering::Common => pjp_runtime::Who::Common(group, &who.functions),
        }
    }

    /// Comparisons are most of all formulas, so they are evaluated without a call.
    #[inline]
    fn formula<L: Logic>(self, formula: &Formula, at: L) -> L::Truth {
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

    fn compound_formula<L: Logic>(self, formula: &Formula, at: L) -> L::Truth {
        match formula {
            Formula::Constant(truth) => at.truth(*truth),
            Formula::Compare { .. } => self.formula(formula, at),
            Formula::Not(inner) => at.not(self.formula(inner, at)),
            Formula::Unknown(inner) => at.unknown(self.formula(inner, at)),
            Formula::And(parts) => at.all(parts, |part| self.formula(part, at)),
            Formula::Or(parts) => at.any(parts, |part| self.formula(part, at)),
            Formula::ForAll(binder, inner) => at.all(self.model.members(binder.ty), |&object| {
                self.with(binder, object, |frame| frame.formula(inner, at))
            }),
            Formula::Exists(binder, inner) => at.any(self.model.members(binder.ty), |&object| {
                self.with(binder, object, |frame| frame.formula(inner, at))
            }),
            Formula::Modal(mode, who, inner) => {
                let inner = |at| self.formula(inner, at);
                match mode {
                    Mode::Believes => at.believes(self.who(who), inner),
                    Mode::Knows => at.knows(self.who(who), inner),
                    Mode::Sees => at.sees(self.who(who), inner),
                }
            }
            Formula::SeesVariable(who, variable) => {
                at.sees_variable(self.who(who), self.variable(variable))
            }
        }
    }

    #[inline]
    fn term<L: Logic>(self, term: &Term, at: L) -> L::Value {
        match term {
            Term::Number(number) => at.number(*number),
            Term::Variable(variable) => at.get(self.variable(variable)),
            _ => self.compound_term(term, at),
        }
    }

    fn compound_term<L: Logic>(self, term: &Term, at: L) -> L::Value {
        match term {
            Term::Number(_) | Term::Variable(_) => self.term(term, at),
            // Only compiled tasks have Rust code to run.
            Term::None | Term::Hole(_) | Term::Call(..) => at.number(NONE),
            Term::Symbol(object) => at.number(self.object(*object).0.into()),
            Term::Calculate(op, operands) => {
                let first = self.term(&operands[0], at);
                operands[1..].iter().fold(first, |a, b| at.calculate(*op, a, self.term(b, at)))
            }
            Term::Abs(inner) => at.abs(self.term(inner, at)),
            Term::Sum(binder, inner) => at.sum(self.model.members(binder.ty), |&object| {
                self.with(binder, object, |frame| frame.term(inner, at))
            }),
            Term::Select(formula, values) => {
                at.select(self.formula(formula, at), values.map(|value| value.unwrap_or(NONE)))
            }
            Term::Within(stance, members, inner) => {
                self.term(inner, at.enter(Step { stance: *stance, observer: self.group(members) }))
            }
        }
    }
}

impl GroundAction {
    /// The name of the action's schema, such as `share`.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.model.actions[self.schema].name
    }

    /// The names of its arguments.
    pub fn arguments(&self) -> impl Iterator<Item = &str> {
        let bound = &self.slots[..self.model.actions[self.schema].parameters.len()];
        bound.iter().map(|&object| &*self.model.signature.symbols[usize::from(object)])
    }
}

impl PartialEq for GroundAction {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name() && self.arguments().eq(other.arguments())
    }
}

impl Eq for GroundAction {}

impl Hash for GroundAction {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name().hash(state);
        self.arguments().for_each(|argument| argument.hash(state));
    }
}

impl fmt::Display for GroundAction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        self.arguments().try_for_each(|argument| write!(f, " {argument}"))
    }
}

impl fmt::Debug for GroundAction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({self})")
    }
}

impl fmt::Debug for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Task").field(&self.0.name).finish()
    }
}
