//! Grounding by joins over the facts that can be reached if no effect deletes any.
//!
//! The atoms that an action needs to be true are joined, always the one with the fewest matching
//! facts next. Each fact that a ground action adds is then joined with those known so far.

use std::cell::RefCell;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::ControlFlow;
use std::rc::Rc;

use foldhash::fast::FixedState;
use foldhash::{HashMap, HashSet};
use pjp_runtime::{Comparison, Range, Row, Signature, SymbolId, VarId};

use super::frame::{Evaluator, Progress};
use crate::limits::BOUND;
use crate::model::{Action, Application, Binder, Formula, Model, Object, Slots, Survey, Term};

/// How many atoms of one action are joined. Leaving some out only lets more actions through.
const ATOMS: usize = 64;
/// How many indices one function may have. Further joins go through all its facts.
const INDICES: usize = 32;

/// Visits each try, and once each ground action that might apply from `state` on.
pub(super) fn ground(
    model: &Model,
    state: Row<'_>,
    visit: &mut impl FnMut(usize, Progress<'_>) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let joined = joined_functions(model);
    let rules: Vec<_> = model
        .actions
        .iter()
        .enumerate()
        .map(|(schema, action)| Rule::new(schema, action, &joined))
        .collect();
    let mut triggers = vec![Vec::new(); joined.len()];
    for rule in &rules {
        for (position, atom) in rule.atoms.iter().enumerate() {
            triggers[atom.function.index()].push((rule, position));
        }
    }
    let mut facts = Facts::new(model);
    let is_fact = |var: &VarId| {
        state.0[var.index()] == 1.0
            && joined[model.signature.variables[var.index()].function.index()]
    };
    model.signature.ids().filter(is_fact).for_each(|var| facts.add(model, var));

    let mut found =
        Found { queued: facts.known.clone(), queue: Vec::new(), actions: HashSet::default() };
    let mut join =
        |rule: &Rule<'_>, first: Option<(usize, VarId)>, facts: &Facts, found: &mut Found| {
            let mut join = Join { model, state, joined: &joined, rule, facts, found, visit };
            let start = Partial { slots: [0; BOUND], bound: 0, matched: 0 };
            match first {
                Some((atom, fact)) => join.try_fact(&start, atom, fact),
                None if join.passes(&start, None) => join.extend(&start),
                None => ControlFlow::Continue(()),
            }
        };
    rules.iter().try_for_each(|rule| join(rule, None, &facts, &mut found))?;
    while let Some(fact) = found.queue.pop() {
        facts.add(model, fact);
        for &(rule, atom) in &triggers[model.signature.variables[fact.index()].function.index()] {
            join(rule, Some((atom, fact)), &facts, &mut found)?;
        }
    }
    ControlFlow::Continue(())
}

/// For each function, whether it is a predicate that nothing but actions makes true.
fn joined_functions(model: &Model) -> Vec<bool> {
    let mut joined: Vec<_> =
        model.signature.functions.iter().map(|function| function.range == Range::Boolean).collect();
    for effect in model.happenings.iter().flat_map(|happening| &happening.effects) {
        joined[effect.target.function.index()] = false;
    }
    joined
}

/// The precondition of an action, as far as grounding looks at it.
struct Rule<'a> {
    schema: usize,
    action: &'a Action,
    /// What must be true.
    atoms: Vec<&'a Application>,
    /// The other parts that never change.
    guards: Vec<Guard<'a>>,
}

/// A condition that can fail before all that it reads is chosen.
struct Guard<'a> {
    formula: &'a Formula,
    /// A bit for each parameter that it reads.
    reads: u64,
    /// The operands, if it is an `and` or an `or`.
    parts: Vec<Guard<'a>>,
}

impl<'a> Guard<'a> {
    fn new(formula: &'a Formula, parameters: u64) -> Self {
        let parts = match formula {
            Formula::And(parts) | Formula::Or(parts) => {
                parts.iter().map(|part| Self::new(part, parameters)).collect()
            }
            _ => Vec::new(),
        };
        Self { formula, reads: Survey::of(formula).slots & parameters, parts }
    }

    fn may_hold(&self, frame: Evaluator<'_>, bound: u64, state: Row<'_>) -> bool {
        let may_hold = |part: &Self| part.may_hold(frame, bound, state);
        match self.formula {
            Formula::And(_) => self.parts.iter().all(may_hold),
            Formula::Or(_) => self.parts.iter().any(may_hold),
            other => self.reads & !bound != 0 || frame.formula(other, state).is_true(),
        }
    }
}

impl<'a> Rule<'a> {
    fn new(schema: usize, action: &'a Action, joined: &[bool]) -> Self {
        let mut rule = Self { schema, action, atoms: Vec::new(), guards: Vec::new() };
        let guards: HashSet<_> = action.guards.iter().flatten().copied().collect();
        for (position, part) in
            action.precondition.parts.iter().enumerate().filter(|(_, part)| part.binders.is_empty())
        {
            if let Formula::Compare { op: Comparison::Equal, operands, .. } = &part.formula
                && let [Term::Variable(atom), Term::Number(1.0)] = &**operands
                && joined[atom.function.index()]
                && rule.atoms.len() < ATOMS
            {
                rule.atoms.push(atom);
            } else if guards.contains(&position) {
                rule.guards.push(Guard::new(&part.formula, action.parameter_bits()));
            }
        }
        rule
    }
}

/// The facts that joins see.
struct Facts {
    known: Vec<bool>,
    /// For each function, its facts, and an index for each set of arguments that was asked by.
    tables: Vec<(Vec<VarId>, RefCell<Vec<Index>>)>,
}

/// The facts of one function, by a hash of some of their arguments.
#[derive(Default)]
struct Index {
    /// A bit for each of those arguments.
    positions: u64,
    lists: HashMap<u64, Rc<Vec<VarId>>>,
    /// How many facts are in it.
    len: usize,
}

impl Index {
    fn key(&self, arguments: impl Iterator<Item = Option<SymbolId>>) -> u64 {
        let mut hasher = FixedState::default().build_hasher();
        let chosen =
            arguments.enumerate().filter(|(position, _)| self.positions >> position & 1 == 1);
        chosen.for_each(|(_, object)| object.hash(&mut hasher));
        hasher.finish()
    }
}

impl Facts {
    fn new(model: &Model) -> Self {
        let Signature { variables, functions, .. } = &model.signature;
        Self {
            known: vec![false; variables.len()],
            tables: functions.iter().map(|_| Default::default()).collect(),
        }
    }

    fn add(&mut self, model: &Model, fact: VarId) {
        self.known[fact.index()] = true;
        self.tables[model.signature.variables[fact.index()].function.index()].0.push(fact);
    }

    /// A short list that has every fact which matches `atom`, unless there is none.
    fn candidates(
        &self,
        model: &Model,
        atom: &Application,
        partial: &Partial,
    ) -> Option<Rc<Vec<VarId>>> {
        let (facts, indices) = &self.tables[atom.function.index()];
        let (mut indices, objects) =
            (indices.borrow_mut(), atom.arguments.iter().map(|&argument| partial.object(argument)));
        let chosen =
            objects.clone().rfold(0, |bits, object| bits << 1 | u64::from(object.is_some()));
        let is_available =
            indices.len() < INDICES || indices.iter().any(|index| index.positions == chosen);
        let positions = if is_available { chosen } else { 0 };
        let index = match indices.iter().position(|index| index.positions == positions) {
            Some(found) => &mut indices[found],
            None => indices.push_mut(Index { positions, ..Index::default() }),
        };
        for &fact in &facts[std::mem::replace(&mut index.len, facts.len())..] {
            let key = index.key(model.signature.arguments(fact).into_iter().map(Some));
            Rc::make_mut(index.lists.entry(key).or_default()).push(fact);
        }
        index.lists.get(&index.key(objects)).cloned()
    }
}

/// The ground actions so far, and the facts that they add.
struct Found {
    /// The schema and the arguments of each that can be found twice.
    actions: HashSet<(usize, Box<[u16]>)>,
    queued: Vec<bool>,
    queue: Vec<VarId>,
}

/// A choice of some arguments.
#[derive(Clone, Copy)]
struct Partial {
    slots: Slots,
    /// A bit for each parameter that is chosen, and one for each atom that is matched.
    bound: u64,
    matched: u64,
}

impl Partial {
    fn object(&self, argument: Object) -> Option<SymbolId> {
        match argument {
            Object::Bound { slot, .. } => {
                (self.bound >> slot & 1 == 1).then(|| SymbolId(self.slots[slot].into()))
            }
            other => other.named(),
        }
    }

    fn bind(&mut self, slot: usize, object: SymbolId) {
        self.slots[slot] = object.0 as u16;
        self.bound |= 1 << slot;
    }
}

struct Join<'a, V> {
    model: &'a Model,
    state: Row<'a>,
    joined: &'a [bool],
    rule: &'a Rule<'a>,
    facts: &'a Facts,
    found: &'a mut Found,
    visit: &'a mut V,
}

impl<V: FnMut(usize, Progress<'_>) -> ControlFlow<()>> Join<'_, V> {
    /// Completes `partial` in every way.
    fn extend(&mut self, partial: &Partial) -> ControlFlow<()> {
        let Self { model, rule, facts, .. } = *self;
        let (mut partial, mut next) = (*partial, None::<(usize, Rc<Vec<VarId>>)>);
        for (position, atom) in rule.atoms.iter().enumerate() {
            if partial.matched >> position & 1 == 1 {
                continue;
            }
            (self.visit)(rule.schema, Progress::Tried)?;
            if atom.arguments.iter().any(|&argument| partial.object(argument).is_none()) {
                let Some(candidates) = facts.candidates(model, atom, &partial) else {
                    return ControlFlow::Continue(());
                };
                next = next
                    .filter(|best| best.1.len() <= candidates.len())
                    .or(Some((position, candidates)));
            } else if facts.known[Evaluator { model, slots: &partial.slots }.variable(atom).index()]
            {
                partial.matched |= 1 << position;
            } else {
                return ControlFlow::Continue(());
            }
        }
        // A guard that reads what is chosen already may rule out more than an atom does.
        let linked = rule
            .guards
            .iter()
            .filter(|guard| !guard.parts.is_empty() && guard.reads & partial.bound != 0)
            .fold(0, |all, guard| all | guard.reads);
        let size = |parameter: &Binder| model.members(parameter.ty).len();
        let mut unbound = rule
            .action
            .parameters
            .iter()
            .filter(|parameter| partial.bound >> parameter.slot & 1 == 0);
        let guarded = unbound
            .clone()
            .filter(|parameter| linked >> parameter.slot & 1 == 1)
            .min_by_key(|parameter| size(parameter));
        if let Some((atom, candidates)) = next.filter(|(_, candidates)| {
            guarded.is_none_or(|parameter| candidates.len() <= size(parameter))
        }) {
            return candidates.iter().try_for_each(|&fact| self.try_fact(&partial, atom, fact));
        }
        let Some(free) = guarded.or_else(|| unbound.next()) else {
            return self.complete(&partial.slots);
        };
        model.members(free.ty).iter().try_for_each(|&object| {
            (self.visit)(rule.schema, Progress::Tried)?;
            let mut longer = partial;
            longer.bind(free.slot, object);
            if self.passes(&longer, Some(&partial)) {
                self.extend(&longer)
            } else {
                ControlFlow::Continue(())
            }
        })
    }

    /// Completes `partial` in every way that matches the atom with `fact`.
    fn try_fact(&mut self, partial: &Partial, atom: usize, fact: VarId) -> ControlFlow<()> {
        (self.visit)(self.rule.schema, Progress::Tried)?;
        let mut longer = Partial { matched: partial.matched | 1 << atom, ..*partial };
        for (&argument, object) in
            self.rule.atoms[atom].arguments.iter().zip(self.model.signature.arguments(fact))
        {
            match (longer.object(argument), argument) {
                (Some(chosen), _) if chosen == object => {}
                (None, Object::Bound { slot, ty })
                    if self.model.members(ty).binary_search(&object).is_ok() =>
                {
                    longer.bind(slot, object);
                }
                _ => return ControlFlow::Continue(()),
            }
        }
        if self.passes(&longer, Some(partial).filter(|partial| partial.bound != 0)) {
            self.extend(&longer)
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Whether the guards may hold that read what was not chosen `before`.
    fn passes(&self, partial: &Partial, before: Option<&Partial>) -> bool {
        let frame = Evaluator { model: self.model, slots: &partial.slots };
        let mut due = self.rule.guards.iter().filter(|guard| {
            before.is_none_or(|before| guard.reads & partial.bound & !before.bound != 0)
        });
        due.all(|guard| guard.may_hold(frame, partial.bound, self.state))
    }

    fn complete(&mut self, slots: &Slots) -> ControlFlow<()> {
        // An action with no atom is joined only once.
        let (Rule { schema, action, atoms, .. }, actions) = (self.rule, &mut self.found.actions);
        if !atoms.is_empty() && !actions.insert((*schema, slots[..action.parameters.len()].into()))
        {
            return ControlFlow::Continue(());
        }
        let Found { queued, queue, .. } = self.found;
        for effect in &self.rule.action.effects {
            if self.joined[effect.target.function.index()] && effect.value != Term::Number(0.0) {
                Evaluator { model: self.model, slots }.each(&effect.binders, &mut |frame| {
                    let fact = frame.variable(&effect.target);
                    if !std::mem::replace(&mut queued[fact.index()], true) {
                        queue.push(fact);
                    }
                    true
                });
            }
        }
        (self.visit)(self.rule.schema, Progress::Found(slots))
    }
}
