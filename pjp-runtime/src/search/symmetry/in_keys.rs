//! Objects that can trade places without changing what is left of the task.
//!
//! Two objects are interchangeable if swapping them in every variable and perspective maps the
//! goal, the beliefs and the set of actions onto themselves. The initial state need not be
//! symmetric, and the actions need not keep their names.
//!
//! The same must hold of the rules, processes and events. An event fires once, so its precondition must map to a
//! precondition, and not to a `when`. The members of a `count` may come in any order. An object that a picture or
//! a trail mentions stays in place.

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

use super::exchange::{self, Exchange, Images};
use crate::belief::ViewId;
use crate::search::analysis::{
    Ground, GroundEffect, Op, Relevance, Summaries, Summary, Tracker, Wire, sort_effects, sorted,
};
use crate::search::limits::{Limits, TUNING};
use crate::task::{FunctionId, Signature, SymbolId, Target, TrackerId, VarId};

/// The part of a search node that belongs to one object.
#[derive(Clone, Default)]
pub(crate) struct Block {
    pub variables: Vec<VarId>,
    pub trackers: Vec<TrackerId>,
}

/// Interchangeable objects. Corresponding entries of their blocks have the same position.
pub(crate) type Orbit = Vec<Block>;

/// Interchangeable objects whose blocks overlap, as where a variable has two of them as arguments.
pub(crate) struct Relation {
    pub class: Vec<SymbolId>,
    /// Each entry that mentions some of them.
    pub mentions: Vec<Occurrence>,
    /// For each object, the entries that trade places when it does so with the first.
    pub exchanges: Vec<Vec<[KeyEntry; 2]>>,
}

pub(crate) struct Occurrence {
    pub entry: KeyEntry,
    pub function: FunctionId,
    /// The arguments of its variable, and then its observers.
    pub objects: SmallVec<[SymbolId; 4]>,
}

pub(crate) struct Symmetry<'a> {
    ground: &'a Ground,
    relevance: &'a Relevance,
    summaries: &'a Summaries,
    signature: &'a Signature,
    actions: HashSet<(&'a [Wire], &'a [GroundEffect])>,
    trackers: HashMap<(ViewId, VarId), TrackerId>,
    /// The trackers that the goal reads, in ascending order.
    asked: Vec<TrackerId>,
}

impl<'a> Symmetry<'a> {
    pub fn new(
        ground: &'a Ground,
        relevance: &'a Relevance,
        summaries: &'a Summaries,
        signature: &'a Signature,
    ) -> Self {
        let actions = relevance.actions.iter().map(|a| (&*a.precondition, &*a.effects)).collect();
        let trackers =
            summaries.trackers.iter().zip(summaries.ids()).map(|(t, i)| ((t.view, t.var), i));
        let circuit = ground.circuit();
        let read = circuit.cone(ground.goal.iter().copied(), |_| false);
        let asked =
            read.into_iter().filter_map(|id| summaries.behind(circuit, Wire::Gate(id))).collect();
        Self {
            ground,
            relevance,
            summaries,
            signature,
            actions,
            asked,
            trackers: trackers.collect(),
        }
    }

    /// Orbits whose blocks do not overlap, so that sorting each gives a canonical node, and the other
    /// sets of interchangeable objects. The `fixed` objects are in none.
    pub async fn find(
        &self,
        fixed: &HashSet<SymbolId>,
        limits: &Limits<'_>,
    ) -> (Vec<Orbit>, Vec<Relation>) {
        let mut blocks = self.blocks();
        for object in fixed {
            blocks[object.index()] = Block::default();
        }
        let shapes = self.shapes(&blocks);
        let cost = self.ground.circuit().gates.len() + self.signature.variables.len();
        let actions: usize =
            self.relevance.actions.iter().map(|action| 8 + action.effects.len()).sum();
        let objects = (0..blocks.len())
            .map(SymbolId::new)
            .filter(|object| blocks[object.index()].entries().next().is_some())
            .collect();
        let quick = |pair @ [a, b]: [SymbolId; 2]| {
            shapes[a.index()] == shapes[b.index()] && self.swap(pair).keeps_the_goal().is_some()
        };
        let full = |pair| self.swap(pair).holds().is_some();
        let classes = exchange::classes(
            objects,
            &quick,
            &full,
            TUNING.symmetry_work / (cost + actions + 1),
            limits,
        )
        .await;
        let mut claimed = HashSet::default();
        let (mut orbits, mut relations) = (Vec::new(), Vec::new());
        for class in classes {
            let entries: Vec<_> = class.iter().flat_map(|o| blocks[o.index()].entries()).collect();
            let distinct: HashSet<_> = entries.iter().copied().collect();
            if distinct.len() == entries.len() && distinct.is_disjoint(&claimed) {
                claimed.extend(distinct);
                let image =
                    |&object| self.swap([class[0], object]).block(&blocks[class[0].index()]);
                orbits.extend(class.iter().map(image).collect::<Option<Orbit>>());
            } else {
                relations.extend(self.relation(&class, &blocks));
            }
        }
        (orbits, relations)
    }

    fn swap(&self, pair: [SymbolId; 2]) -> Swap<'_> {
        Swap { within: self, exchange: Exchange { signature: self.signature, pair } }
    }

    fn relation(&self, class: &[SymbolId], blocks: &[Block]) -> Option<Relation> {
        let entries = |objects: &[SymbolId]| {
            objects
                .iter()
                .flat_map(|object| blocks[object.index()].entries())
                .collect::<BTreeSet<_>>()
        };
        let mention = |entry| {
            let (var, objects) = self.objects(entry);
            Occurrence { entry, function: self.signature.variables[var.index()].function, objects }
        };
        let exchange = |&object: &SymbolId| {
            let (swap, mut pairs) = (self.swap([class[0], object]), Vec::new());
            for entry in entries(&[class[0], object]) {
                let image = swap.entry(entry)?;
                if entry < image {
                    pairs.push([entry, image]);
                }
            }
            Some(pairs)
        };
        Some(Relation {
            class: class.to_vec(),
            mentions: entries(class).into_iter().map(mention).collect(),
            exchanges: class.iter().map(exchange).collect::<Option<_>>()?,
        })
    }

    /// The variable of `entry`, and the objects that it mentions: its arguments and then its observers.
    fn objects(&self, entry: KeyEntry) -> (VarId, SmallVec<[SymbolId; 4]>) {
        let (var, view) = match entry {
            KeyEntry::Variable(var) => (var, ViewId::REALITY),
            KeyEntry::Tracker(position) => (
                self.summaries.trackers[position.index()].var,
                self.summaries.trackers[position.index()].view,
            ),
        };
        let mut objects = self.signature.arguments(var);
        for step in self.summaries.views.chain(view) {
            objects.extend(step.observer.members().map(|agent| SymbolId(agent.0)));
        }
        (var, objects)
    }

    /// For each block, a number that is the same for interchangeable objects and mostly not for others.
    fn shapes(&self, blocks: &[Block]) -> Vec<u64> {
        let (circuit, hasher) = (self.ground.circuit(), FixedState::default());
        let function = |var: VarId| self.signature.variables[var.index()].function;
        let gates = circuit.fold(|gate, shapes: &[u64]| {
            let inputs = gate
                .inputs
                .iter()
                .map(|input| input.gate().map_or_else(|| hasher.hash_one(input), |id| shapes[id]));
            hasher.hash_one((std::mem::discriminant(&gate.op), inputs.fold(0, u64::wrapping_add)))
        });
        let shape = |entry| match entry {
            KeyEntry::Variable(var) => hasher.hash_one(function(var)),
            KeyEntry::Tracker(position) => {
                gates[circuit.beliefs[self.summaries.trackers[position.index()].belief].gate]
            }
        };
        blocks.iter().map(|block| block.entries().map(shape).fold(0, u64::wrapping_add)).collect()
    }

    /// For each symbol, all in a node that mentions it.
    fn blocks(&self) -> Vec<Block> {
        let mut blocks = vec![Block::default(); self.signature.symbols.len()];
        let distinct = |entry| {
            let (_, mut objects) = self.objects(entry);
            objects.sort_unstable();
            objects.dedup();
            objects
        };
        for var in self.signature.ids().filter(|v| self.relevance.variables[v.index()].is_stored())
        {
            for object in distinct(KeyEntry::Variable(var)) {
                blocks[object.index()].variables.push(var);
            }
        }
        for position in self.summaries.ids() {
            distinct(KeyEntry::Tracker(position))
                .into_iter()
                .for_each(|o| blocks[o.index()].trackers.push(position));
        }
        blocks
    }
}

impl Block {
    fn entries(&self) -> impl Iterator<Item = KeyEntry> {
        let variables = self.variables.iter().copied().map(KeyEntry::Variable);
        variables.chain(self.trackers.iter().copied().map(KeyEntry::Tracker))
    }
}

/// A part of a block.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum KeyEntry {
    Variable(VarId),
    Tracker(TrackerId),
}

/// The exchange of two objects. Each method gives an image, or `None` if the task has none.
struct Swap<'a> {
    within: &'a Symmetry<'a>,
    exchange: Exchange<'a>,
}

impl Swap<'_> {
    /// A quick test that many exchanges fail: the goal asks about the image of each belief that it asks about.
    fn keeps_the_goal(&self) -> Option<()> {
        let asked = &self.within.asked;
        asked
            .iter()
            .try_for_each(|&tracker| asked.binary_search(&self.tracker(tracker)?).ok().map(drop))
    }

    /// Succeeds if the exchange is a symmetry.
    fn holds(&self) -> Option<()> {
        let Symmetry { ground, relevance, summaries, signature, actions, .. } = self.within;
        let mut variables = vec![None; signature.variables.len()];
        for var in signature.ids().filter(|var| relevance.variables[var.index()].is_tracked()) {
            let image = *variables[var.index()].insert(self.exchange.var(var)?);
            let (rule, other) = (signature.rule(var), signature.rule(image));
            let alike = relevance.variables[var.index()] == relevance.variables[image.index()]
                && ground.missing[var.index()] == ground.missing[image.index()]
                && (rule.kind, &rule.coefficients) == (other.kind, &other.coefficients);
            if !alike {
                return None;
            }
        }

        let images = self.exchange.gates(ground.circuit(), &|op| match op {
            // A belief with no tracker is either irrelevant, or about fixed objects only.
            Op::Cell(belief) if let Some(tracker) = summaries.tracker_of[belief] => {
                Some(Op::Cell(summaries.trackers[self.tracker(tracker)?.index()].belief))
            }
            op => Some(op),
        });
        let has_image =
            |t: &Tracker| images.of(Wire::Gate(ground.circuit().beliefs[t.belief].gate)).is_some();
        if !summaries.trackers.iter().all(has_image) {
            return None;
        }
        let wires = |wires: &[Wire]| images.of_all(wires).map(sorted);
        if wires(&ground.goal)? != ground.goal {
            return None;
        }
        for action in &relevance.actions {
            let effect = |own| effect(own, &variables, &images);
            let mut effects: Vec<_> = action.effects.iter().map(effect).collect::<Option<_>>()?;
            sort_effects(&mut effects);
            if !actions.contains(&(&*wires(&action.precondition)?, &*effects)) {
                return None;
            }
        }
        for happenings in [&relevance.processes, &relevance.events] {
            // The effects on one variable are stored in order, so they must map in order.
            let (mut own, mut mapped) = (Vec::new(), Vec::new());
            for happening in happenings {
                let precondition = wires(&happening.precondition)?;
                for effect in &happening.effects {
                    own.push((*effect, happening.precondition.clone()));
                    mapped.push((self::effect(effect, &variables, &images)?, precondition.clone()));
                }
            }
            own.sort_by_key(|(effect, _)| effect.target.var);
            mapped.sort_by_key(|(effect, _)| effect.target.var);
            if own != mapped {
                return None;
            }
        }
        Some(())
    }

    fn tracker(&self, position: TrackerId) -> Option<TrackerId> {
        let Symmetry { summaries, signature, trackers, .. } = self.within;
        let tracker = &summaries.trackers[position.index()];
        let view = self.exchange.view(tracker.view, &summaries.views)?;
        let image = *trackers.get(&(view, self.exchange.var(tracker.var)?))?;
        let behaviour = |t: &Tracker| {
            let shape = match t.summary {
                Summary::Last { latest, open, cycles, .. } => {
                    Some((latest.is_some(), open, cycles))
                }
                Summary::List { .. } => None,
            };
            let open = matches!(t.summary, Summary::List { outer: Some(_), .. });
            (
                shape,
                open,
                [t.droppable, t.collinear, t.relaxed],
                signature.prediction(t.observer, t.var),
            )
        };
        let other = &summaries.trackers[image.index()];
        let has_cases = tracker.cases.is_some() || other.cases.is_some();
        (behaviour(tracker) == behaviour(other) && (image == position || !has_cases))
            .then_some(image)
    }

    fn entry(&self, entry: KeyEntry) -> Option<KeyEntry> {
        match entry {
            KeyEntry::Variable(var) => self.exchange.var(var).map(KeyEntry::Variable),
            KeyEntry::Tracker(position) => self.tracker(position).map(KeyEntry::Tracker),
        }
    }

    fn block(&self, block: &Block) -> Option<Block> {
        Some(Block {
            variables: block
                .variables
                .iter()
                .map(|&var| self.exchange.var(var))
                .collect::<Option<_>>()?,
            trackers: block.trackers.iter().map(|&t| self.tracker(t)).collect::<Option<_>>()?,
        })
    }
}

fn effect(
    effect: &GroundEffect,
    variables: &[Option<VarId>],
    images: &Images,
) -> Option<GroundEffect> {
    Some(GroundEffect {
        target: Target { var: variables[effect.target.var.index()]?, ..effect.target },
        when: images.of(effect.when)?,
        value: images.of(effect.value)?,
    })
}
