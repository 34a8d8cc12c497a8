//! What a search node must remember of its history, so that every later belief is decided.
//!
//! A summary is the observations that a belief's predictor still needs. That is enough once it is settled when
//! the agent looked and what it saw. A belief is *causal* if its past cells are never revised.
//!
//! Every belief under `jp` is causal. Under `pjp` a later observation can rewrite an outer agent's past, and
//! with it what an inner agent is thought to have seen:
//!
//! | The outer agent's past | Example | The summary keeps |
//! |---|---|---|
//! | is causal | Public variables decide who sees the coin, or the outer agent has known them since time 0. | the observations |
//! | may change in value only | Ann knows when Bob looked, but not yet what was there. | the times, each standing for "the outer value then", which is worked out when asked |
//! | hangs on a first sight | Ann has never seen Bob. Once she does, she takes him to have been there all along. | the cases of `cases.rs` |
//!
//! Under `forward` a belief is the last value seen, unless something else gives it a value or it is dropped. So
//! it has a summary where the task has no priors, inferences, `common` or hidden motion, and agents know what
//! they can see.
//!
//! A regression needs only two observations if all that it can ever see lie exactly on a line, since every
//! further one then gives the same fit.

use super::readers::{ReaderSet, Readers};
use super::tables::Tabulator;
use super::trackers::{Summaries, Summary, Tracker};
use crate::belief::{History, Properties, ViewId, Views};
use crate::search::analysis::circuit::{Belief, Beliefs, Circuit, Ground, Op, Wire};
use crate::search::analysis::relevance::Relevance;
use crate::search::limits::{Reduction, Search};
use crate::task::{
    Link, Prediction, PredictorKind, RuleKind, Semantics, Signature, Time, TrackerId, VarId,
};

/// What is known of a gate once its inputs have been looked at.
#[derive(Clone, Copy)]
pub(super) struct Traits {
    pub causal: bool,
    /// Whether summaries decide its present value.
    summarised: bool,
}

impl Traits {
    const CONSTANT: Self = Self { causal: true, summarised: true };
    const UNSUMMARISED: Self = Self { causal: false, summarised: false };

    fn of(wire: Wire, gates: &[Self]) -> Self {
        if let Wire::Gate(id) = wire { gates[id] } else { Self::CONSTANT }
    }

    fn and(self, other: Self) -> Self {
        Self {
            causal: self.causal && other.causal,
            summarised: self.summarised && other.summarised,
        }
    }
}

/// What the choice of summaries depends on.
pub(crate) struct Premises<'a> {
    pub ground: &'a Ground,
    pub signature: &'a Signature,
    pub semantics: Semantics,
    pub past: &'a History,
    /// Whether a chain of perspectives has a value for a variable in the history of the first
    /// state alone.
    pub seen_at_start: &'a dyn Fn(&[Link], VarId) -> bool,
    pub search: &'a Search,
}

impl Summaries {
    pub fn find(premises: &Premises<'_>, relevance: &Relevance) -> Self {
        let &Premises { ground, signature, semantics, search, .. } = premises;
        let (circuit, views) = (ground.circuit(), &ground.recorded.views);
        let variables = signature.variables.len();
        let feasible = ground.fits_summaries();
        let mut this = Self {
            variables,
            trackers: Vec::new(),
            views: if feasible { views.clone() } else { Views::default() },
            places: Vec::new(),
            width: variables + 1,
            lists: 0,
            readers: Readers::default(),
            listing: ReaderSet::default(),
            goal_readers: Readers::default(),
            has_cases: false,
            ignores_common: ground.has_common(),
            unsummarised: Vec::new(),
            is_complete: false,
            tracker_of: vec![None; circuit.beliefs.len()],
        };

        let mut gates: Vec<Traits> = Vec::with_capacity(circuit.gates.len());
        for (id, (gate, &needed)) in circuit.gates.iter().zip(&relevance.gates).enumerate() {
            let inputs = gate.children().fold(Traits::CONSTANT, |all, id| all.and(gates[id]));
            let traits = match gate.op {
                Op::Cell(index)
                    if needed
                        && feasible
                        && inputs.summarised
                        && search.allows(Reduction::Summaries) =>
                {
                    let mut tracker = this.tracker(circuit, index, inputs);
                    let chosen = match semantics.properties() {
                        _ if ground.beliefs == Beliefs::Joint => this.relax(&mut tracker, premises),
                        Properties { joint: true, .. } => this.copy(&mut tracker, ground),
                        Properties { revises_past: true, .. } => {
                            this.predict(&mut tracker, premises, &gates)
                        }
                        Properties { .. } => this.remember(&mut tracker, ground),
                    };
                    chosen.then(|| this.add(tracker))
                }
                Op::Cell(_) | Op::Common(_) if needed => None,

                _ => Some(inputs),
            };
            if traits.is_none() {
                this.unsummarised.push(id);
            }
            gates.push(traits.unwrap_or(Traits::UNSUMMARISED));
        }
        this.is_complete = feasible && this.unsummarised.is_empty();
        this.find_readers(ground);
        for position in (0..this.trackers.len()).filter(|_| search.allows(Reduction::Tables)) {
            let sight = circuit.beliefs[this.trackers[position].belief].sight;
            this.trackers[position].visibility =
                Tabulator { circuit, summaries: &this }.visibility(sight);
        }
        this.share_sights(circuit);
        this.place(ground, signature);
        this
    }

    /// A tracker whose summary is still to be chosen.
    fn tracker(&self, circuit: &Circuit, index: usize, inputs: Traits) -> Tracker {
        let Belief { view, var, supposed, .. } = circuit.beliefs[index];
        let entry = self.views.entry(view);
        Tracker {
            view,
            parent: entry.parent,
            observer: entry.link.observer,
            var,
            droppable: supposed.is_some(),
            fading: false,
            follows_source: true,
            sight: 0,
            visibility: None,
            summary: Summary::List { list: self.lists, outer: None, inner: Vec::new() },
            cases: None,
            collinear: false,
            relaxed: false,
            belief: index,
            causal: inputs.causal,
        }
    }

    /// The position of the tracker whose cell `wire` is.
    pub fn behind(&self, circuit: &Circuit, wire: Wire) -> Option<TrackerId> {
        if let Op::Cell(belief) = circuit.op(wire)? { self.tracker_of[belief] } else { None }
    }

    /// Under a joint semantics, keeps the last value seen of a variable that a belief can take from
    /// nowhere else. Says whether it is such a belief.
    fn relax(
        &mut self,
        tracker: &mut Tracker,
        &Premises { signature, ground, .. }: &Premises<'_>,
    ) -> bool {
        let prediction = signature.prediction(tracker.observer, tracker.var);
        let function = signature.variables[tracker.var.index()].function;
        let circuit = ground.circuit();
        let Belief { source, sight, .. } = circuit.beliefs[tracker.belief];
        // It is there for estimates alone, which leave out what moves by itself.
        let reads = circuit.cone([source, sight], |_| false);
        tracker.relaxed = tracker.parent == ViewId::REALITY
            && !signature.needs_possibilities()
            && *prediction == Prediction::default()
            && signature.inferences.iter().all(|inference| inference.function != function)
            && circuit.variables(&reads).all(|var| ground.is_plain(var, signature));
        if tracker.relaxed {
            let (memory, cell) = self.allocate_cell(tracker);
            tracker.summary =
                Summary::Last { memory, cell, latest: None, open: false, cycles: false };
        }
        tracker.relaxed
    }

    /// Whether the value that `tracker` observes can be none after it has been something.
    fn is_fading(&self, tracker: &Tracker, ground: &Ground) -> bool {
        let circuit = ground.circuit();
        let source = circuit.beliefs[tracker.belief].source;
        match self.behind(circuit, source) {
            Some(outer) => {
                self.trackers[outer.index()].droppable || self.trackers[outer.index()].fading
            }
            None => circuit.op(source) == Some(Op::Shown) || ground.missing[tracker.var.index()],
        }
    }

    /// In a picture that drops nothing, every belief is the last value seen, even if that was none.
    fn copy(&mut self, tracker: &mut Tracker, ground: &Ground) -> bool {
        let memory = self.allocate();
        tracker.fading = self.is_fading(tracker, ground);
        tracker.summary =
            Summary::Last { memory, cell: memory, latest: None, open: false, cycles: false };
        true
    }

    /// Without hindsight every belief is causal, and has a summary.
    fn remember(&mut self, tracker: &mut Tracker, ground: &Ground) -> bool {
        let fading = self.is_fading(tracker, ground);
        tracker.droppable |= fading;
        let (memory, cell) = self.allocate_cell(tracker);
        let latest = fading.then(|| self.allocate());
        tracker.summary = Summary::Last { memory, cell, latest, open: false, cycles: false };
        true
    }

    /// With hindsight. Says whether the belief has a summary.
    fn predict(
        &mut self,
        tracker: &mut Tracker,
        premises: &Premises<'_>,
        gates: &[Traits],
    ) -> bool {
        let &Premises { ground, signature, .. } = premises;
        let (circuit, rule) = (ground.circuit(), signature.rule(tracker.var));
        let Belief { source, sight, .. } = circuit.beliefs[tracker.belief];
        let sight_traits = Traits::of(sight, gates);
        // A source that is still open must have a value at all times or at none.
        let outer = self.behind(circuit, source).filter(|&outer| {
            let outer = &self.trackers[outer.index()];
            !outer.causal
                && !outer.droppable
                && outer.cases.is_none()
                && rule.prediction_of(outer.observer).is_all_or_nothing()
        });
        if !sight_traits.causal || !(Traits::of(source, gates).causal || outer.is_some()) {
            return premises.search.allows(Reduction::Cases)
                && self.split_into_cases(tracker, premises, gates);
        }

        let is_constant = premises.is_believed_constant(tracker.var);
        let kind = if is_constant {
            PredictorKind::Static
        } else {
            rule.prediction_of(tracker.observer).kind
        };
        let one_value = matches!(kind, PredictorKind::Static | PredictorKind::Cycle);
        tracker.causal &=
            one_value && (premises.seen_at_start)(&self.views.chain(tracker.view), tracker.var);
        if tracker.causal
            || is_constant
            || (one_value && rule.predictions().all(|other| other.kind == kind))
        {
            let cycles = kind == PredictorKind::Cycle;
            let (memory, cell) = self.allocate_cell(tracker);
            tracker.summary =
                Summary::Last { memory, cell, latest: None, open: outer.is_some(), cycles };
            return true;
        }
        let is_real = circuit.op(source) == Some(Op::Var(tracker.var))
            && !ground.missing[tracker.var.index()];
        tracker.follows_source = outer.is_none() && !is_real;
        tracker.collinear = is_real
            && premises.search.allows(Reduction::Collinear)
            && rule.prediction_of(tracker.observer).is_line_fit()
            && premises.is_exact_line(tracker.var);
        tracker.summary = Summary::List { list: self.lists, outer, inner: Vec::new() };
        self.lists += 1;
        let position = TrackerId::new(self.trackers.len());
        if let Some(Summary::List { inner, .. }) =
            outer.map(|o| &mut self.trackers[o.index()].summary)
        {
            inner.push(position);
        }
        true
    }

    /// A new position of the row.
    pub(super) fn allocate(&mut self) -> usize {
        self.width += 1;
        self.width - 1
    }

    /// The positions of a tracker's memory and of its cell.
    pub(super) fn allocate_cell(&mut self, tracker: &Tracker) -> (usize, usize) {
        let memory = self.allocate();
        (memory, if tracker.droppable { self.allocate() } else { memory })
    }

    fn add(&mut self, tracker: Tracker) -> Traits {
        let traits = Traits { causal: tracker.causal, summarised: !tracker.relaxed };
        self.tracker_of[tracker.belief] = Some(TrackerId::new(self.trackers.len()));
        self.trackers.push(tracker);
        traits
    }

    fn share_sights(&mut self, circuit: &Circuit) {
        let sight = |tracker: &Tracker| circuit.beliefs[tracker.belief].sight;
        let mut sorted: Vec<_> = self.trackers.iter_mut().collect();
        sorted.sort_unstable_by_key(|tracker| sight(tracker));
        let shared = sorted.chunk_by_mut(|a, b| sight(a) == sight(b)).filter(|same| same.len() > 1);
        for (same, bit) in shared.zip(0..u64::BITS) {
            for tracker in same {
                tracker.sight = 1 << bit;
            }
        }
    }
}

impl Premises<'_> {
    /// Whether every belief about `var` is its one real value, or none.
    pub fn is_believed_constant(&self, var: VarId) -> bool {
        self.ground.constant[var.index()]
            && self.signature.rule(var).predictions().all(Prediction::keeps_a_constant)
    }

    /// Whether `var` has always been, and will be, on a line whose values need no rounding.
    fn is_exact_line(&self, var: VarId) -> bool {
        let rule = self.signature.rule(var);
        let unit = if self.signature.range(var).is_real() { 1024.0 } else { 1.0 };
        let is_short =
            |number: &f64| (number * unit).fract() == 0.0 && number.abs() < f64::from(1 << 16);
        let on_line = |time| rule.closed_form(Time(time)) == Some(self.past.get(Time(time), var));
        rule.kind == RuleKind::Line
            && rule.coefficients.iter().all(is_short)
            && !self.ground.writers[var.index()].any()
            && (0..self.past.len()).all(on_line)
    }
}
