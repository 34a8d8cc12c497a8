//! The definitions of `docs/semantics.md`, followed word for word.
//!
//! Every perspective is built whole, for every variable and time, and no two are merged. Of the
//! runtime it uses only the tables and the predictors, which `predictors.rs` checks on their own.

mod branches;
mod formulas;
mod forward;
mod motives;
mod perspectives;
mod possible;
mod step;
mod telling;
mod witness;

pub use self::branches::Observed;
pub use self::motives::{KnownReasons, Reason};
pub use self::possible::Known;

use pjp::Semantics;
use pjp_runtime::{SymbolId, VarId};
use pjp_syntax::model::{Application, Binder, Model, Object};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell {
    Value(f64),
    None,
    /// An observation does not have the variable.
    LeftOut,
}

impl Cell {
    pub fn value(self) -> Option<f64> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }

    pub fn of(value: Option<f64>) -> Self {
        value.map_or(Self::None, Self::Value)
    }
}

/// One time of a history or a perspective. It reads as its cells.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    cells: Vec<Cell>,
    /// The actions that led to it.
    pub actions: Vec<Step>,
    /// The effects in a mind that were passed into it.
    passed: Vec<telling::Message>,
}

impl FromIterator<Cell> for State {
    fn from_iter<I: IntoIterator<Item = Cell>>(cells: I) -> Self {
        Self { cells: cells.into_iter().collect(), actions: Vec::new(), passed: Vec::new() }
    }
}

impl std::ops::Deref for State {
    type Target = [Cell];

    fn deref(&self) -> &[Cell] {
        &self.cells
    }
}

impl std::ops::DerefMut for State {
    fn deref_mut(&mut self) -> &mut [Cell] {
        &mut self.cells
    }
}

pub type Sequence = Vec<State>;
/// An action schema, by its position, with its arguments.
pub type Step = (usize, Vec<SymbolId>);

#[derive(Clone, Copy)]
pub struct Literal<'a> {
    pub model: &'a Model,
    pub semantics: Semantics,
    /// Set when a `common` operator is given up on.
    pub gave_up: &'a std::cell::Cell<bool>,
    /// The targets of hearsay, which have no value yet at the last time.
    pub unassigned: &'a [VarId],
    /// How many more `believes` the limits on nesting allow.
    pub nesting: u32,
    /// Whether an agent is running processes on its picture, where nothing is known of beliefs.
    pub simulating: bool,
    /// Whether the history is one that an agent plans on, where processes and events skip a write of none.
    pub is_planning: bool,
    /// The last three agents of the chain that led here, if some prior is nested.
    pub chain: [Option<SymbolId>; 3],
    /// The values that a witness's step starts from. Epistemic operators do not read them.
    pub revised: Option<&'a State>,
    /// The agent on whose beliefs a plan is made, who needs no motive in it.
    pub planner: Option<SymbolId>,
    pub known: &'a Known,
    pub known_reasons: &'a KnownReasons,
}

impl Literal<'_> {
    pub fn start(self) -> Sequence {
        let mut state = self.model.initial.iter().map(|&value| Cell::of(value)).collect();
        self.fire_events(&mut state, step::ALL);
        vec![state]
    }

    pub fn steps(self) -> Vec<Step> {
        let actions = self.model.actions.iter().enumerate();
        let ground = |(schema, action): (usize, &pjp_syntax::model::Action)| {
            self.bindings(&[], &action.parameters).into_iter().map(move |slots| (schema, slots))
        };
        actions.flat_map(ground).collect()
    }

    pub fn name(self, (schema, arguments): &Step) -> String {
        let arguments =
            arguments.iter().map(|object| &*self.model.signature.symbols[object.index()]);
        [&*self.model.actions[*schema].name]
            .into_iter()
            .chain(arguments)
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn variable(self, application: &Application, slots: &[SymbolId]) -> VarId {
        let arguments = application.arguments.iter().map(|&argument| object(argument, slots));
        self.model.signature.variable(application.function, arguments).expect("checked types")
    }

    /// `slots` extended in every way by values for `binders`.
    fn bindings(self, slots: &[SymbolId], binders: &[Binder]) -> Vec<Vec<SymbolId>> {
        binders.iter().fold(vec![slots.to_vec()], |all, binder| {
            let members = self.model.members(binder.ty);
            all.iter()
                .flat_map(|slots| members.iter().map(move |&m| bind(slots, binder.slot, m)))
                .collect()
        })
    }
}

/// `slots` with `object` in one of them.
fn bind(slots: &[SymbolId], slot: usize, object: SymbolId) -> Vec<SymbolId> {
    let mut slots = slots.to_vec();
    slots.resize(slots.len().max(slot + 1), object);
    slots[slot] = object;
    slots
}

fn object(object: Object, slots: &[SymbolId]) -> SymbolId {
    match object {
        Object::Named(symbol) => symbol,
        Object::Bound { slot, .. } => slots[slot],
        Object::Hole { .. } => unreachable!("files have no Rust values"),
    }
}

/// Whether two sequences are the same up to float error.
pub fn alike(a: &Sequence, b: &Sequence) -> bool {
    let close = |(a, b): (&Cell, &Cell)| match (a, b) {
        (Cell::Value(a), Cell::Value(b)) => (a - b).abs() <= 1e-9 * a.abs().max(1.0),
        _ => a == b,
    };
    a.iter().zip(b).all(|(a, b)| {
        (&a.actions, &a.passed) == (&b.actions, &b.passed) && a.iter().zip(b.iter()).all(close)
    })
}
