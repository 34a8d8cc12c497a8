//! Objects that can trade places in a graph of possibilities.
//!
//! Agents run the task's code in their own pictures. So here all of that code must map onto itself, and not
//! only what the real world can need of it.
//!
//! That is each action with its witnesses and its effects in minds, each visibility, inference and `:where`, and the constants. There is no
//! symmetry with several starts, nor with `common`, pooled groups, limits on nesting or an agent's own predictor.

use foldhash::{HashMap, HashSet};
use smallvec::{SmallVec, smallvec};

use super::exchange::{self, Exchange};
use crate::belief::Chains;
use crate::search::analysis::{
    Analysis, Beliefs, GroundEffect, Op, Operator, Recorded, Recorder, Task, Variability,
    Visibility, Wire,
};
use crate::search::limits::{Limits, TUNING, Work};
use crate::task::{AgentId, Group, Happening, Logic, MindEffect, Stance, SymbolId, Truth, VarId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Topic {
    Goal,
    /// That the graph has a chain.
    Chain,
    Where,
    Sight,
    Inference {
        clause: usize,
    },
    Witness {
        schema: u32,
    },
    Precondition {
        schema: u32,
        part: usize,
    },
    Effects {
        schema: u32,
    },
    /// The effect in a mind that is the action's write number `turn` of a variable, for some hearers.
    Telling {
        schema: u32,
        turn: usize,
    },
    /// The processes as the world runs them, and as an agent does on its picture.
    Processes {
        is_simulated: bool,
    },
    Events,
}

type Objects = SmallVec<[SymbolId; 4]>;

/// One thing that the code says about some objects and perhaps a variable.
#[derive(PartialEq, Eq, Hash)]
struct Statement {
    topic: Topic,
    objects: Objects,
    var: Option<VarId>,
    wires: Vec<Wire>,
}

/// Records all that a task's code says.
struct Lister<'a> {
    task: &'a Task<'a>,
    recorder: Recorder<'a>,
    statements: HashSet<Statement>,
}

impl Lister<'_> {
    fn add(&mut self, topic: Topic, objects: Objects, var: Option<VarId>, wires: Vec<Wire>) {
        self.statements.insert(Statement { topic, objects, var, wires });
    }

    /// For each variable, what these `effects` do to it in turn. Each comes with its trigger: the
    /// precondition of its process or event. An event fires once, so that cannot be joined with a `when`.
    fn effects(&mut self, topic: Topic, objects: &Objects, mut effects: Vec<(Wire, GroundEffect)>) {
        effects.sort_by_key(|(_, effect)| effect.target.var);
        for same in effects.chunk_by(|a, b| a.1.target.var == b.1.target.var) {
            let wires = |&(trigger, GroundEffect { target, when, value })| {
                [
                    Wire::number((target.operation as u8).into()),
                    Wire::Truth(target.hearsay.into()),
                    trigger,
                    when,
                    value,
                ]
            };
            self.add(
                topic,
                objects.clone(),
                Some(same[0].1.target.var),
                same.iter().flat_map(wires).collect(),
            );
        }
    }

    fn action(&mut self, action: usize) {
        let (task, mut parts) = (self.task, Vec::new());
        let words = task.words(action);
        let (schema, arguments): (_, Objects) =
            (words[0], words[1..].iter().copied().map(SymbolId).collect());
        task.precondition(Operator::Action(action), self.recorder.reality(), &mut |part, wire| {
            parts.push((part, wire));
            true
        });
        for same in parts.chunk_by(|a, b| a.0 == b.0) {
            let all = self.recorder.reality().all(same, |own| own.1);
            self.add(
                Topic::Precondition { schema, part: same[0].0 },
                arguments.clone(),
                None,
                vec![all],
            );
        }
        for agent in (0..self.task.signature.agents).map(AgentId::new) {
            let objects = arguments.iter().copied().chain([SymbolId(agent.0)]).collect();
            self.add(
                Topic::Witness { schema },
                objects,
                None,
                vec![task.witnesses(agent, action, self.recorder.reality())],
            );
        }
        let effects = task.effects(Operator::Action(action), self.recorder.reality());
        self.effects(
            Topic::Effects { schema },
            &arguments,
            effects.into_iter().map(|effect| (Wire::TRUE, effect)).collect(),
        );
        self.mind_effects(action, schema, &arguments);
    }

    /// What the action writes in minds. The order of two writes matters only if they have one variable and the
    /// same hearers.
    fn mind_effects(&mut self, action: usize, schema: u32, arguments: &Objects) {
        let (at, mut turns, mut found) = (self.recorder.reality(), HashMap::default(), Vec::new());
        self.task.goal.mind_effects(self.task.actions.get(action), &mut |effect| {
            let MindEffect { hearers, var, operation, forgets, when, value } = effect;
            let mut wires: Vec<_> = (0..=hearers.len()).map(|level| when(level, at)).collect();
            if wires.contains(&Wire::Truth(Truth::False)) {
                return;
            }
            wires.extend([
                value(at),
                Wire::number((operation as u8).into()),
                Wire::Truth(forgets.into()),
            ]);
            for chain in chains_of_members(hearers) {
                let turn = *turns
                    .entry((var, chain.clone()))
                    .and_modify(|turn| *turn += 1)
                    .or_insert(0_usize);
                let objects = arguments.iter().copied().chain(chain).collect();
                found.push(Statement {
                    topic: Topic::Telling { schema, turn },
                    objects,
                    var: Some(var),
                    wires: wires.clone(),
                });
            }
        });
        self.statements.extend(found);
    }

    fn happenings(&mut self, topic: Topic, happenings: &[Happening]) {
        let (task, mut all) = (self.task, Vec::new());
        let at = if topic == (Topic::Processes { is_simulated: true }) {
            self.recorder.simulation()
        } else {
            self.recorder.reality()
        };
        for &happening in happenings {
            let trigger = task.triggers(happening, at);
            let effects = task.effects(Operator::Happening(happening), at);
            all.extend(effects.into_iter().map(|effect| (trigger, effect)));
        }
        self.effects(topic, &Objects::new(), all);
    }

    /// The observers of the `chains` must be single agents.
    fn chains(&mut self, chains: &Chains) {
        for chain in chains.list() {
            let observers = chain
                .iter()
                .flat_map(|link| link.observer.members())
                .map(|agent| SymbolId(agent.0))
                .collect();
            self.add(
                Topic::Chain,
                observers,
                None,
                chain
                    .iter()
                    .map(|link| Wire::Truth((link.stance == Stance::Belief).into()))
                    .collect(),
            );
        }
    }

    fn perception(&mut self, var: VarId) {
        let task @ Task { signature, .. } = self.task;
        for agent in (0..signature.agents).map(AgentId::new) {
            let objects: Objects = smallvec![SymbolId(agent.0)];
            self.add(
                Topic::Sight,
                objects.clone(),
                Some(var),
                vec![task.observes(Group::of(agent), var, self.recorder.reality())],
            );
            for (clause, _) in signature
                .inferences
                .iter()
                .enumerate()
                .filter(|(_, own)| own.function == signature.variables[var.index()].function)
            {
                self.add(
                    Topic::Inference { clause },
                    objects.clone(),
                    Some(var),
                    vec![task.infers(clause, agent, var, self.recorder.reality())],
                );
            }
        }
    }

    /// The goal if `id` is `None`, and else that constraint.
    fn condition(&mut self, id: Option<usize>) {
        let (at, mut all) = (self.recorder.reality(), Wire::TRUE);
        let holds = &mut |_, wire| {
            all = at.min(all, wire);
            true
        };
        match id {
            Some(id) => self.task.constraint(id, at, holds),
            None => self.task.record_goal(at, holds),
        }
        self.add(
            if id.is_some() { Topic::Where } else { Topic::Goal },
            Objects::new(),
            None,
            vec![all],
        );
    }
}

/// Each way to choose one member of each of the `groups`.
fn chains_of_members(groups: &[Group]) -> Vec<Objects> {
    groups.iter().fold(vec![Objects::new()], |chains, group| {
        let longer = |chain: Objects| {
            group
                .members()
                .map(move |last| chain.iter().copied().chain([SymbolId(last.0)]).collect())
        };
        chains.into_iter().flat_map(longer).collect()
    })
}

/// A task's code as statements.
struct StatedTask<'a> {
    task: &'a Task<'a>,
    analysis: &'a Analysis,
    recorded: Recorded,
    statements: HashSet<Statement>,
}

impl StatedTask<'_> {
    /// Succeeds if trading the places of this `pair` changes nothing.
    fn is_kept(&self, pair: [SymbolId; 2]) -> Option<()> {
        let (signature, Recorded { circuit, views, cells, .. }) =
            (self.task.signature, &self.recorded);
        let (exchange, Analysis { ground, independent, .. }) =
            (Exchange { signature, pair }, self.analysis);
        let traits = |var: VarId| {
            let [is_uncertain, is_independent] =
                [&signature.uncertain, independent].map(|list| list.binary_search(&var).is_ok());
            // A search takes what its keys leave out to be as it is at the start.
            let need = &self.analysis.needs()[var.index()];
            let kept = (!need.is_stored() && !is_independent)
                .then(|| self.task.past.last()[var.index()].to_bits());
            (
                signature.rule(var),
                need,
                kept,
                [
                    ground.missing[var.index()],
                    ground.constant[var.index()],
                    is_uncertain,
                    is_independent,
                ],
            )
        };
        for var in signature.ids().filter(|&var| !self.analysis.is_shared(var, signature)) {
            if traits(var) != traits(exchange.var(var)?) {
                return None;
            }
        }
        let images = exchange.gates(circuit, &|op| match op {
            Op::Cell(belief) => {
                let belief = circuit.beliefs[belief];
                circuit
                    .op(*cells
                        .get(&(exchange.view(belief.view, views)?, exchange.var(belief.var)?))?)
            }
            Op::Agreed(view) => exchange.view(view, views).map(Op::Agreed),
            // The circuit does not show what a `common` operator asks.
            Op::Common(_) => None,
            op => Some(op),
        });
        self.statements.iter().try_for_each(|Statement { topic, objects, var, wires }| {
            let objects = objects.iter().map(|&object| exchange.object(object)).collect();
            let var = if let Some(var) = var { Some(exchange.var(*var)?) } else { None };
            self.statements
                .contains(&Statement { topic: *topic, objects, var, wires: images.of_all(wires)? })
                .then_some(())
        })
    }
}

/// The sets of interchangeable objects.
pub(super) fn interchangeable_objects<'a>(
    task: &'a Task<'a>,
    analysis: &'a Analysis,
    limits: &'a Limits<'_>,
) -> Work<'a, Vec<Vec<SymbolId>>> {
    Box::pin(async move {
        let (signature, ground) = (task.signature, &analysis.ground);
        let chains = &task
            .roots
            .map(|roots| roots.snapshot.graph.automaton.chains.clone())
            .unwrap_or_default();
        // Each of these tells agents apart in a way that the statements do not show.
        let is_pooled = chains.links().any(|link| link.observer.single().is_none());
        if is_pooled
            || ground.has_common()
            || !signature.nesting.is_empty()
            || signature.rules.iter().any(|rule| !rule.exceptions.is_empty())
        {
            return Vec::new();
        }
        let variability = |var: VarId| {
            if analysis.is_shared(var, signature) {
                Variability::Constant(task.past.last()[var.index()])
            } else {
                Variability::Changing
            }
        };
        let variabilities: Vec<_> = signature.ids().map(variability).collect();
        let mut lister = Lister {
            task,
            recorder: task.recorder(&variabilities, &ground.missing).with_beliefs(Beliefs::Joint),
            statements: HashSet::default(),
        };
        for (position, action) in ground.actions.iter().enumerate() {
            if limits.pause_at(position, 0).await.is_err() {
                return Vec::new();
            }
            lister.action(action.index);
        }
        lister.chains(chains);
        task.private_variables().for_each(|var| lister.perception(var));
        for is_simulated in [false, true] {
            lister.happenings(Topic::Processes { is_simulated }, &task.happenings.processes);
        }
        lister.happenings(Topic::Events, &task.happenings.events);
        let wheres = (0..signature.constraints.len())
            .filter(|&id| signature.constraints[id].chain.is_empty());
        wheres.map(Some).chain([None]).for_each(|id| lister.condition(id));
        let code = StatedTask {
            task,
            analysis,
            recorded: lister.recorder.finish(),
            statements: lister.statements,
        };
        let named: HashSet<_> = code
            .statements
            .iter()
            .flat_map(|own| {
                own.objects
                    .iter()
                    .copied()
                    .chain(own.var.into_iter().flat_map(|var| signature.arguments(var)))
            })
            .collect();
        let fixed = analysis.weighted_objects(signature);
        let objects = (0..signature.symbols.len())
            .map(SymbolId::new)
            .filter(|object| named.contains(object) && !fixed.contains(object))
            .collect();
        let has_same_types = |[a, b]: [SymbolId; 2]| {
            signature.types.iter().all(|members| members.contains(&a) == members.contains(&b))
        };
        let tests =
            TUNING.symmetry_work / (code.recorded.circuit.gates.len() + 8 * code.statements.len());
        exchange::classes(
            objects,
            &has_same_types,
            &|pair| code.is_kept(pair).is_some(),
            tests,
            limits,
        )
        .await
    })
}
