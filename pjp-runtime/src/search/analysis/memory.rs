//! What a search node must remember of its history, so that every later belief is decided.
//!
//! A belief is *causal* if its past cells are never revised. Every belief under `jp` is. Under
//! `pjp` one is if it is remembered from time 0 on. Where only causal values decide who sees
//! what, each belief has a small summary. `docs/search.md` gives the argument.

use super::circuit::{Belief, Circuit, Op, Wire};
use super::ground::Ground;
use super::needs::Need;
use super::relevance::Relevance;
use super::summaries::{ALWAYS, Place, Summaries, Summary, Tracker};
use super::tables::Tabulator;
use crate::task::{Observability, PredictorKind, Semantics, Signature, Stance, Step, VarId};

/// Observations are not cached within a node, so their nesting is paid for exponentially.
const MAX_OBSERVATION_DEPTH: u32 = 6;
const MAX_PLACES: usize = 1 << 22;

/// What is known of a gate once its inputs have been looked at.
#[derive(Clone, Copy)]
struct Traits {
    causal: bool,
    inputs: u64,
}

impl Traits {
    const CONSTANT: Self = Self { causal: true, inputs: 0 };

    fn of(wire: Wire, gates: &[Self]) -> Self {
        if let Wire::Gate(id) = wire { gates[id] } else { Self::CONSTANT }
    }

    fn and(self, other: Self) -> Self {
        Self { causal: self.causal && other.causal, inputs: self.inputs | other.inputs }
    }
}

impl Summaries {
    /// `None` if some belief has no small summary. `seen_at_start` says whether a chain of
    /// perspectives has a value for a variable in the history of the first state alone.
    pub(super) fn find(
        ground: &Ground,
        relevance: &Relevance,
        (signature, semantics): (&Signature, Semantics),
        seen_at_start: &dyn Fn(&[Step], VarId) -> bool,
    ) -> Option<Self> {
        let (circuit, views) = (ground.circuit(), &ground.recorded.views);
        let variables = signature.variables.len();
        let too_deep = |view| views.link(view).depth > MAX_OBSERVATION_DEPTH;
        if views.len() * variables > MAX_PLACES
            || views.inner().any(|view| !views.link(view).beliefs_only && too_deep(view))
        {
            return None;
        }
        // Once the bits run out they are shared, which costs updates but misses none.
        let mut bits = (0..ALWAYS.ilog2()).cycle();
        let mut next_bit = || bits.next().map_or(ALWAYS, |bit| 1 << bit);
        let bit = |need: &Need| if need.is_tracked() { next_bit() } else { 0 };
        let mut this = Self {
            trackers: Vec::new(),
            views: views.clone(),
            places: Vec::new(),
            width: variables + 1,
            lists: 0,
            bits: relevance.variables.iter().map(bit).collect(),
            goal_inputs: 0,
            ignores_common: circuit.gates.iter().any(|gate| matches!(gate.op, Op::Common(_))),
            triggers: Vec::new(),
            tracker_of: vec![None; circuit.beliefs.len()],
        };

        let mut gates: Vec<Traits> = Vec::with_capacity(circuit.gates.len());
        for (gate, &needed) in circuit.gates.iter().zip(&relevance.gates) {
            let inputs = gate.children().fold(Traits::CONSTANT, |all, id| all.and(gates[id]));
            gates.push(match gate.op {
                Op::Var(var) | Op::Assigned(var) => {
                    Traits { causal: true, inputs: this.bits[var.index()] }
                }
                Op::Common(_) if needed => return None,
                Op::Cell(index) if needed => {
                    let mut tracker = this.tracker(circuit, index, inputs);
                    if semantics.properties().revises_past {
                        this.predict(&mut tracker, circuit, &gates, signature, seen_at_start)?;
                    } else {
                        this.remember(&mut tracker, circuit);
                    }
                    this.add(tracker, next_bit())
                }
                _ => inputs,
            });
        }
        this.goal_inputs = ground.goal.iter().fold(0, |all, &c| all | Traits::of(c, &gates).inputs);
        for position in 0..this.trackers.len() {
            let sight = &circuit.beliefs[this.trackers[position].belief].sight;
            this.trackers[position].alternatives =
                Tabulator { circuit, summaries: &this }.disjunction(sight);
        }
        this.share_sights(circuit);
        this.place(ground, signature);
        Some(this)
    }

    /// A tracker whose summary is still to be chosen.
    fn tracker(&self, circuit: &Circuit, index: usize, inputs: Traits) -> Tracker {
        let Belief { view, var, supposed, .. } = circuit.beliefs[index];
        let link = self.views.link(view);
        Tracker {
            view,
            parent: link.parent,
            observer: link.step.observer,
            var,
            droppable: supposed.is_some(),
            inputs: inputs.inputs,
            bit: 0,
            sight: 0,
            alternatives: None,
            summary: Summary::List { list: self.lists, outer: None, inner: Vec::new() },
            belief: index,
            causal: inputs.causal,
        }
    }

    /// The position of the tracker whose cell `wire` is.
    fn behind(&self, circuit: &Circuit, wire: Wire) -> Option<usize> {
        if let Op::Cell(belief) = circuit.op(wire)? { self.tracker_of[belief] } else { None }
    }

    fn remember(&mut self, tracker: &mut Tracker, circuit: &Circuit) {
        let source = circuit.beliefs[tracker.belief].source;
        let fading = match self.behind(circuit, source) {
            Some(outer) => self.trackers[outer].droppable,
            None => circuit.op(source) == Some(Op::Shown),
        };
        tracker.droppable |= fading;
        let (memory, cell) = self.allocate_cell(tracker);
        let latest = fading.then(|| self.allocate());
        tracker.summary = Summary::Last { memory, cell, latest, open: false, cycles: false };
    }

    fn predict(
        &mut self,
        tracker: &mut Tracker,
        circuit: &Circuit,
        gates: &[Traits],
        signature: &Signature,
        seen_at_start: &dyn Fn(&[Step], VarId) -> bool,
    ) -> Option<()> {
        let Belief { source, sight, .. } = circuit.beliefs[tracker.belief];
        let rule = signature.rule(tracker.var);
        let kind = rule.prediction_of(tracker.observer).kind;
        let (source_traits, sight_traits) = (Traits::of(source, gates), Traits::of(sight, gates));
        if !sight_traits.causal {
            return None;
        }
        let outer = if source_traits.causal {
            None
        } else {
            // A source that is still open must have a value at all times or at none.
            let outer = self.behind(circuit, source)?;
            let Tracker { droppable, observer, .. } = self.trackers[outer];
            Some(
                (!droppable && rule.prediction_of(observer).is_all_or_nothing())
                    .then_some(outer)?,
            )
        };

        let one_value = matches!(kind, PredictorKind::Static | PredictorKind::Cycle);
        tracker.causal &= one_value && seen_at_start(&self.views.chain(tracker.view), tracker.var);
        if tracker.causal || (one_value && rule.predictions().all(|other| other.kind == kind)) {
            let cycles = kind == PredictorKind::Cycle;
            let (memory, cell) = self.allocate_cell(tracker);
            tracker.summary =
                Summary::Last { memory, cell, latest: None, open: outer.is_some(), cycles };
            tracker.inputs |= if cycles { ALWAYS } else { 0 };
            return Some(());
        }
        // A list is extended at every sighting, so its inputs only say when to look again.
        if outer.is_some() || matches!(circuit.op(source), Some(Op::Var(_))) {
            tracker.inputs = sight_traits.inputs;
        }
        tracker.summary = Summary::List { list: self.lists, outer, inner: Vec::new() };
        self.lists += 1;
        let position = self.trackers.len();
        if let Some(Summary::List { inner, .. }) = outer.map(|o| &mut self.trackers[o].summary) {
            inner.push(position);
        }
        Some(())
    }

    /// A new position of the row.
    fn allocate(&mut self) -> usize {
        self.width += 1;
        self.width - 1
    }

    /// The positions of a tracker's memory and of its cell.
    fn allocate_cell(&mut self, tracker: &Tracker) -> (usize, usize) {
        let memory = self.allocate();
        (memory, if tracker.droppable { self.allocate() } else { memory })
    }

    fn add(&mut self, mut tracker: Tracker, bit: u64) -> Traits {
        tracker.bit = if matches!(tracker.summary, Summary::List { .. }) { ALWAYS } else { bit };
        let traits = Traits { causal: tracker.causal, inputs: tracker.bit };
        self.tracker_of[tracker.belief] = Some(self.trackers.len());
        self.triggers.push(tracker.inputs | (tracker.bit & ALWAYS));
        self.trackers.push(tracker);
        traits
    }

    fn share_sights(&mut self, circuit: &Circuit) {
        let sight = |tracker: &Tracker| circuit.beliefs[tracker.belief].sight;
        let mut sorted: Vec<_> = self.trackers.iter_mut().collect();
        sorted.sort_by_key(|tracker| sight(tracker));
        let shared = sorted.chunk_by_mut(|a, b| sight(a) == sight(b)).filter(|same| same.len() > 1);
        for (same, bit) in shared.zip(0..u64::BITS) {
            for tracker in same {
                tracker.sight = 1 << bit;
            }
        }
    }

    /// Fills the table of places.
    fn place(&mut self, ground: &Ground, signature: &Signature) {
        let variables = signature.variables.len();
        let none = Place::Row(variables as u32);
        self.places = signature.ids().map(|var| Place::Row(var.0)).collect();
        for view in self.views.inner() {
            let observation = self.views.link(view).step.stance == Stance::Observation;
            self.places.extend(signature.ids().map(
                |var| match signature.function(var).observability {
                    Observability::Public => Place::Row(var.0),
                    _ if observation => Place::Outer,
                    _ => Place::Unrecorded,
                },
            ));
        }
        for (&(view, var), &wire) in &ground.recorded.cells {
            let place = match (ground.circuit().op(wire), self.behind(ground.circuit(), wire)) {
                _ if self.places[view.index() * variables + var.index()] == Place::Outer => {
                    continue;
                }
                (_, Some(tracker)) => match self.trackers[tracker].summary {
                    Summary::Last { cell, .. } => Place::Row(cell as u32),
                    Summary::List { .. } => Place::List(tracker as u32),
                },
                (Some(Op::Cell(_)), None) => Place::Irrelevant,
                _ if wire.constant().is_some_and(f64::is_nan) => none,
                _ => Place::Row(var.0),
            };
            self.places[view.index() * variables + var.index()] = place;
        }
    }
}

/// The variables whose past values some needed belief depends on.
pub(super) fn sources(ground: &Ground, relevance: &Relevance) -> Vec<VarId> {
    let gates = &ground.circuit().gates;
    let mut remembered = vec![false; gates.len()];
    let mut sources = Vec::new();
    for (id, gate) in gates.iter().enumerate().rev() {
        if remembered[id] || (relevance.gates[id] && matches!(gate.op, Op::Cell(_) | Op::Common(_)))
        {
            gate.children().for_each(|child| remembered[child] = true);
            if let Op::Var(var) = gate.op {
                sources.push(var);
            }
        }
    }
    sources.sort_unstable();
    sources
}
