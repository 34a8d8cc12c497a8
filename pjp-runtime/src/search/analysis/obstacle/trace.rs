//! Following what is out of reach back to a fact that nothing brings about.

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};

use super::operators::{GroundOperator, Part};
use super::reach::Reach;
use crate::search::analysis::circuit::{Belief, GroundEffect, Op, Passing, Wire};
use crate::task::{Operation, VarId};

/// Something that is out of reach.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Fact {
    /// That a comparison, or another formula with no connective at its top, has such a truth value.
    Holds(Wire, Passing),
    /// That a variable has a value.
    HasValue(VarId),
}

/// A way to a fact, and what is missing for it.
#[derive(Clone, Copy)]
pub(super) enum Way<'a> {
    /// An operator that writes this variable, with the part of its precondition that is out of
    /// reach. With no part, an effect's condition or value is.
    Writing(&'a GroundOperator, VarId, Option<usize>),
    /// The sight that a belief needs.
    Seeing(&'a Belief),
}

/// A shortest chain of facts, each of which is missing for a way to the one before it.
pub(super) struct Trace<'a> {
    pub links: Vec<(Fact, Way<'a>)>,
    pub last: Fact,
    /// Whether there are ways to the last fact, all of which lead back to other facts out of reach.
    pub is_circular: bool,
}

/// The first part of the goal that is out of reach, by its number.
pub(super) fn first_part_out_of_reach<'a>(reach: &'a Reach<'a>) -> Option<(usize, Trace<'a>)> {
    let &(part, wire) = failing(reach, &reach.operators.goal).next()?;
    let mut writers: HashMap<VarId, Vec<_>> = HashMap::default();
    for operator in &reach.operators.all {
        for effect in &operator.effects {
            writers.entry(effect.target.var).or_default().push((operator, effect));
        }
    }
    Some((part, Tracer { reach, writers }.trace(wire)?))
}

fn failing<'p>(reach: &Reach<'_>, parts: &'p [Part]) -> impl Iterator<Item = &'p Part> {
    parts.iter().filter(|&&(_, wire)| !reach.passes(wire, Passing::TRUE))
}

struct Tracer<'a> {
    reach: &'a Reach<'a>,
    writers: HashMap<VarId, Vec<(&'a GroundOperator, &'a GroundEffect)>>,
}

impl<'a> Tracer<'a> {
    /// Searches breadth first from `wire` for a fact to which there is no way.
    fn trace(&self, wire: Wire) -> Option<Trace<'a>> {
        let mut open: VecDeque<_> = self.facts(wire).into();
        let mut before: HashMap<_, _> = open.iter().map(|&fact| (fact, None)).collect();
        let (mut last, mut is_circular) = (*open.front()?, true);
        while is_circular && let Some(fact) = open.pop_front() {
            let ways = self.ways(fact);
            (last, is_circular) = (fact, !ways.is_empty());
            for (way, needed) in ways {
                before.entry(needed).or_insert_with(|| {
                    open.push_back(needed);
                    Some((fact, way))
                });
            }
        }
        let mut links: Vec<_> =
            std::iter::successors(before[&last], |(fact, _)| before[fact]).collect();
        links.reverse();
        Some(Trace { links, last, is_circular })
    }

    /// The facts for want of which `wire` is never true.
    fn facts(&self, wire: Wire) -> Vec<Fact> {
        let circuit = self.reach.circuit();
        let (mut open, mut met, mut facts) =
            (vec![(wire, Passing::TRUE)], HashSet::default(), Vec::new());
        while let Some((wire, passing)) = open.pop() {
            if self.reach.passes(wire, passing) || !met.insert((wire, passing)) {
                continue;
            }
            let inputs = circuit.inputs(wire).iter().rev();
            match circuit.op(wire) {
                Some(Op::Map(table)) => {
                    open.extend(inputs.map(|&own| (own, passing.before(table))));
                }
                Some(op @ (Op::Min | Op::Max)) if passing.needs_all(op).is_some() => {
                    open.extend(inputs.map(|&own| (own, passing)));
                }
                _ => facts.push(Fact::Holds(wire, passing)),
            }
        }
        facts
    }

    /// The ways to `fact`, each with a fact that it lacks. Failing all others, it is the
    /// action that lacks least of those that the search could not try.
    fn ways(&self, fact: Fact) -> Vec<(Way<'a>, Fact)> {
        let (reach, circuit) = (self.reach, self.reach.circuit());
        let read: Vec<_> = match fact {
            Fact::HasValue(var) => vec![var],
            Fact::Holds(wire, _) => {
                let gates = circuit.cone([wire], |_| false);
                let beliefs = gates.iter().filter_map(|&id| match circuit.gates[id].op {
                    Op::Cell(belief) => Some(&circuit.beliefs[belief]),
                    _ => None,
                });
                let is_unseen = |own: &&Belief| {
                    reach.needs_sight(own) && !reach.passes(own.sight, Passing::TRUE)
                };
                if let Some(belief) = beliefs.clone().find(is_unseen) {
                    return self
                        .facts(belief.sight)
                        .into_iter()
                        .map(|fact| (Way::Seeing(belief), fact))
                        .collect();
                }
                circuit.variables(&gates).chain(beliefs.map(|belief| belief.var)).collect()
            }
        };
        let writers = read.iter().filter_map(|var| self.writers.get(var)).flatten();
        let ways_of = |is_listed| {
            let useful = writers.clone().filter(move |(operator, effect)| {
                operator.is_listed == is_listed && self.may_serve(effect, fact)
            });
            useful
                .map(|&(operator, effect)| self.ways_by(operator, effect))
                .filter(|ways| !ways.is_empty())
        };
        let listed: Vec<_> = ways_of(true).flatten().collect();
        if listed.is_empty() {
            ways_of(false).min_by_key(Vec::len).unwrap_or_default()
        } else {
            listed
        }
    }

    /// Whether `effect` may bring `fact` about. One that stores a constant may be seen not to.
    fn may_serve(&self, effect: &GroundEffect, fact: Fact) -> bool {
        let Fact::Holds(wire, passing) = fact else {
            return effect.target.operation == Operation::Assign;
        };
        let stored =
            effect.value.constant().filter(|_| effect.target.operation == Operation::Assign);
        let test = self.reach.circuit().test_in_view(wire);
        stored.zip(test).is_none_or(|(value, (_, test))| passing.admits(test.on(value)))
    }

    fn ways_by(&self, operator: &'a GroundOperator, effect: &GroundEffect) -> Vec<(Way<'a>, Fact)> {
        let way = |part| Way::Writing(operator, effect.target.var, part);
        let mut ways = Vec::new();
        for &(part, wire) in failing(self.reach, &operator.precondition) {
            ways.extend(self.facts(wire).into_iter().map(|fact| (way(Some(part)), fact)));
        }
        let lacked = self.reach.lacks(operator).into_iter().map(Fact::HasValue);
        ways.extend(
            self.facts(effect.when).into_iter().chain(lacked).map(|fact| (way(None), fact)),
        );
        // What the parameters alone rule out is no way.
        let is_absurd =
            |(_, fact): &(Way<'_>, Fact)| matches!(fact, Fact::Holds(Wire::Truth(_), _));
        if ways.iter().any(is_absurd) { Vec::new() } else { ways }
    }
}
