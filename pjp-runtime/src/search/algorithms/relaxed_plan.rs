//! A plan for the task in which nothing that is true ever becomes false, as FF finds one
//! (Hoffmann and Nebel 2001).
//!
//! Its length guides `fast`, and proves nothing. What is not a test of a variable that only
//! actions change, such as a belief, is taken to hold.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;
use foldhash::HashMap;

use crate::search::analysis::{Analysis, GroundEffect, Op, Test, Wire};
use crate::search::space::Layout;
use crate::task::{Operation, Signature, Truth, VarId};

/// The node that always holds.
const GIVEN: usize = 0;

/// A condition, or a move, which holds once `needs` of its inputs do.
#[derive(Default)]
struct Node {
    inputs: Vec<usize>,
    outputs: Vec<usize>,
    needs: usize,
    /// Set if it is a move.
    step: Option<usize>,
}

/// What one evaluation knows of a node.
#[derive(Clone, Copy)]
struct Mark {
    missing: usize,
    cost: u32,
    /// The input that completed it, unless it held from the start.
    last: Option<usize>,
    in_plan: bool,
}

pub(super) struct Relaxation {
    nodes: Vec<Node>,
    /// The node of each test, with the place of its variable in a key and the bytes that pass.
    tests: Vec<(usize, usize, FixedBitSet)>,
    goal: usize,
    marks: Vec<Mark>,
    /// The moves of the last relaxed plan.
    pub preferred: FixedBitSet,
}

impl Relaxation {
    /// `None` if it says nothing of the goal.
    pub fn new(analysis: &Analysis, signature: &Signature, layout: &Layout) -> Option<Self> {
        let mut builder = Builder {
            analysis,
            signature,
            layout,
            nodes: vec![Node::default()],
            known: HashMap::default(),
            tests: Vec::new(),
            readers: HashMap::default(),
        };
        let goal = builder.conjunction(&analysis.ground.goal);
        (!builder.tests.is_empty()).then_some(())?;
        let mut effects = Vec::new();
        for (step, action) in analysis.relevance.actions.iter().enumerate() {
            let node = builder.conjunction(&action.precondition);
            builder.nodes[node].step = Some(step);
            for effect in &action.effects {
                let when = builder.condition(effect.when, true);
                effects.push((
                    if when == GIVEN { node } else { builder.add(vec![node, when], 2) },
                    effect,
                ));
            }
        }
        for (node, effect) in effects {
            builder.achieve(node, effect);
        }
        let Builder { nodes, tests, .. } = builder;
        Some(Self {
            nodes,
            tests,
            goal,
            marks: Vec::new(),
            preferred: FixedBitSet::with_capacity(analysis.moves.len()),
        })
    }

    pub fn size(&self) -> usize {
        self.nodes.iter().map(|node| 1 + node.inputs.len()).sum()
    }

    /// The number of moves in a relaxed plan from the node with this key, if there is one.
    pub fn length(&mut self, key: &[u8]) -> Option<u32> {
        let Self { nodes, tests, marks, preferred, goal } = self;
        marks.clear();
        marks.extend(nodes.iter().map(|node| Mark {
            missing: node.needs,
            cost: u32::from(node.step.is_some()),
            last: None,
            in_plan: false,
        }));
        for (node, ..) in
            tests.iter().filter(|(_, place, passing)| passing[usize::from(key[*place])])
        {
            marks[*node].missing = 0;
        }
        let ready = marks.iter().enumerate().filter(|(_, mark)| mark.missing == 0);
        let mut open: BinaryHeap<_> =
            ready.map(|(node, mark)| Reverse((mark.cost, node))).collect();
        while marks[*goal].missing > 0 {
            let Reverse((cost, node)) = open.pop()?;
            for &output in &nodes[node].outputs {
                let mark = &mut marks[output];
                let Some(missing) = mark.missing.checked_sub(1) else { continue };
                *mark = Mark {
                    missing,
                    cost: mark.cost.saturating_add(cost),
                    last: Some(node),
                    ..*mark
                };
                open.extend((missing == 0).then_some(Reverse((mark.cost, output))));
            }
        }

        preferred.clear();
        let mut needed = vec![*goal];
        while let Some(node) = needed.pop() {
            if !std::mem::replace(&mut marks[node].in_plan, true) {
                preferred.extend(nodes[node].step);
                if nodes[node].needs > 1 {
                    needed.extend(&nodes[node].inputs);
                } else {
                    needed.extend(marks[node].last);
                }
            }
        }
        Some(preferred.count_ones(..) as u32)
    }
}

struct Builder<'a> {
    analysis: &'a Analysis,
    signature: &'a Signature,
    layout: &'a Layout,
    nodes: Vec<Node>,
    known: HashMap<(Wire, bool), usize>,
    tests: Vec<(usize, usize, FixedBitSet)>,
    /// For each variable, the nodes that test it, each with the truth value that it wants.
    readers: HashMap<VarId, Vec<(usize, Test, Truth)>>,
}

impl Builder<'_> {
    fn add(&mut self, inputs: Vec<usize>, needs: usize) -> usize {
        let node = self.nodes.len();
        for &input in &inputs {
            self.nodes[input].outputs.push(node);
        }
        self.nodes.push(Node { inputs, needs, ..Node::default() });
        node
    }

    fn conjunction(&mut self, wires: &[Wire]) -> usize {
        let inputs = wires.iter().map(|&wire| self.condition(wire, true)).collect();
        self.add(inputs, wires.len())
    }

    /// The node that says that `wire` is true, or else that it is false.
    fn condition(&mut self, wire: Wire, wanted: bool) -> usize {
        if let Some(&node) = self.known.get(&(wire, wanted)) {
            return node;
        }
        let circuit = self.analysis.ground.circuit();
        let node = match (circuit.op(wire), circuit.inputs(wire)) {
            (Some(op @ (Op::Min | Op::Max)), parts) => {
                let inputs = parts.iter().map(|&part| self.condition(part, wanted)).collect();
                self.add(inputs, if (op == Op::Min) == wanted { parts.len() } else { 1 })
            }
            (Some(Op::Map([Truth::True, _, Truth::False])), &[inner]) => {
                self.condition(inner, !wanted)
            }
            _ => {
                circuit.test(wire).and_then(|test| self.test(test, wanted.into())).unwrap_or(GIVEN)
            }
        };
        self.known.insert((wire, wanted), node);
        node
    }

    fn test(&mut self, test: Test, wanted: Truth) -> Option<usize> {
        self.analysis.ground.is_plain(test.var, self.signature).then_some(())?;
        let (mut place, mut passing) = (0, FixedBitSet::with_capacity(256));
        for value in self.signature.range(test.var).values(254)? {
            let byte;
            (place, byte) = self.layout.byte(test.var.index(), value)?;
            passing.set(byte.into(), test.on(value) == wanted);
        }
        let node = self.add(Vec::new(), 1);
        self.tests.push((node, place, passing));
        self.readers.entry(test.var).or_default().push((node, test, wanted));
        Some(node)
    }

    /// Makes `node` an input of each test that `effect` might pass.
    fn achieve(&mut self, node: usize, effect: &GroundEffect) {
        let constant =
            effect.value.constant().filter(|_| effect.target.operation == Operation::Assign);
        for &(reader, test, wanted) in self.readers.get(&effect.target.var).into_iter().flatten() {
            if constant.is_none_or(|value| test.on(value) == wanted) {
                self.nodes[node].outputs.push(reader);
                self.nodes[reader].inputs.push(node);
            }
        }
    }
}
