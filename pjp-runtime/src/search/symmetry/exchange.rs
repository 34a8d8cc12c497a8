//! What becomes of variables, perspectives and gates when two objects trade places.

use std::cmp::Reverse;

use crate::belief::{ViewId, Views};
use crate::search::analysis::{Circuit, Inputs, Op, Wire};
use crate::search::limits::Limits;
use crate::task::{AgentId, Group, Link, Signature, SymbolId, VarId};

/// Each method gives an image, or `None` if the task has none.
#[derive(Clone, Copy)]
pub(crate) struct Exchange<'a> {
    pub signature: &'a Signature,
    pub pair: [SymbolId; 2],
}

impl Exchange<'_> {
    pub fn object(self, object: SymbolId) -> SymbolId {
        match self.pair {
            [a, b] if object == a => b,
            [a, b] if object == b => a,
            _ => object,
        }
    }

    pub fn var(self, var: VarId) -> Option<VarId> {
        self.signature.renamed(var, |object| self.object(object))
    }

    pub(super) fn view(self, view: ViewId, views: &Views) -> Option<ViewId> {
        let agent = |agent: AgentId| {
            Some(AgentId(self.object(SymbolId(agent.0)).0))
                .filter(|image| image.index() < self.signature.agents)
        };
        views.chain(view).into_iter().try_fold(ViewId::REALITY, |view, link| {
            views.find(
                view,
                Link {
                    observer: link.observer.members().map(agent).collect::<Option<Group>>()?,
                    ..link
                },
            )
        })
    }

    /// The images of all gates. `other` gives that of each operation that is not about a real variable.
    pub(super) fn gates(self, circuit: &Circuit, other: &dyn Fn(Op) -> Option<Op>) -> Images {
        Images(circuit.fold(|gate, images| {
            let op = match gate.op {
                Op::Var(var) => Op::Var(self.var(var)?),
                Op::Assigned(var) => Op::Assigned(self.var(var)?),
                op => other(op)?,
            };
            let mut inputs: Inputs =
                gate.inputs.iter().map(|&input| image(input, images)).collect::<Option<_>>()?;
            if op.is_commutative() {
                inputs.sort_unstable();
            }
            circuit.find(op, &inputs)
        }))
    }
}

/// The image of each gate of a circuit.
pub(super) struct Images(Vec<Option<Wire>>);

impl Images {
    pub fn of(&self, wire: Wire) -> Option<Wire> {
        image(wire, &self.0)
    }

    pub fn of_all(&self, wires: &[Wire]) -> Option<Vec<Wire>> {
        wires.iter().map(|&wire| self.of(wire)).collect()
    }
}

fn image(wire: Wire, images: &[Option<Wire>]) -> Option<Wire> {
    if let Wire::Gate(id) = wire { images[id] } else { Some(wire) }
}

/// A test of whether two objects are interchangeable.
pub(super) type PairTest<'a> = &'a (dyn Fn([SymbolId; 2]) -> bool + Sync);

/// The sets of several interchangeable `objects`, the largest first.
///
/// Pairs that pass the `quick` test get the `full` one, of which there are only so many `tests`.
pub(super) async fn classes(
    objects: Vec<SymbolId>,
    quick: PairTest<'_>,
    full: PairTest<'_>,
    mut tests: usize,
    limits: &Limits<'_>,
) -> Vec<Vec<SymbolId>> {
    let mut classes: Vec<Vec<SymbolId>> = Vec::new();
    'objects: for object in objects {
        for class in classes.iter_mut().filter(|class| quick([class[0], object])) {
            if tests == 0 || limits.pause(0).await.is_err() {
                break 'objects;
            }
            tests -= 1;
            if full([class[0], object]) {
                class.push(object);
                continue 'objects;
            }
        }
        classes.push(vec![object]);
    }
    classes.retain(|class| class.len() > 1);
    classes.sort_by_key(|class| Reverse(class.len()));
    classes
}
