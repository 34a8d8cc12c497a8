//! An agent's perspective of a long history, as its last state and the pictures inside that.
//!
//! Where pictures hold all that the future needs, a search as an agent can start from those that the run has
//! already. It then does not read the history again.

use std::sync::Arc;

use super::origin::Start;
use crate::belief::chains::Chains;
use crate::belief::forward::Coverage;
use crate::belief::graph::InitialBeliefs;
use crate::belief::past::{Earlier, History, Past, Variation};
use crate::belief::planned::{planned_value, planning_world};
use crate::belief::tree::{PictureTree, TreeShape};
use crate::belief::unanswered::Unanswered;
use crate::task::{Link, Observability, PredictorKind, Range, Signature, VarId};
use crate::world::World;

/// A history of up to this many states is read again. That takes about a millisecond, and shows the search which
/// hidden variables are constant.
const SHORT_HISTORY: usize = 256;

/// The perspective of a chain of agents on a real past.
#[derive(Clone)]
pub(super) struct Inside {
    world: Arc<World>,
    past: Past,
    links: Vec<Link>,
    everything: Coverage,
}

impl Inside {
    /// The perspective of the planner of `start`, if the history is long and the pictures inside the planner's are
    /// those that its perspective would give as a history.
    pub fn new(start: &Start) -> Option<Self> {
        let Start { world, past, planner, .. } = start;
        let is_exact = past.len() > SHORT_HISTORY
            && !planner.is_world()
            && world.semantics.properties().joint
            && !world.has_possibilities
            && past.origin.is_none()
            && world.signature.nesting.is_empty()
            && world.signature.overall_nesting.is_none()
            && is_planned_as_believed(&world.signature, &past.index().variation(past));
        is_exact.then(|| Self {
            world: Arc::clone(world),
            past: past.clone(),
            links: planner.links(),
            everything: Coverage::of_everything(world),
        })
    }

    /// The world that the agents plan in, and their perspective as a past of one state.
    pub fn present(self, start: &Start) -> Result<(World, Past), Unanswered> {
        let (signature, past) = (&self.world.signature, &self.past);
        let pictures = self.real_tree(&Chains::default())?;
        let believed = &pictures.innermost().values;
        let planned =
            |var: VarId| planned_value(signature, var)(believed[var.index()], past.last());
        let state: Vec<_> = signature.ids().map(planned).collect();
        // What was believed earlier is not looked at, so any variable that is not public may have varied.
        let mut variation = past.index().variation(past);
        for var in signature.ids() {
            variation.varied[var.index()] |= !is_public(signature, var);
            variation.missing[var.index()] |= state[var.index()].is_nan();
        }
        let world = planning_world(&self.world, &start.planner.chain, &variation.missing);
        let history = History::starting(past.now(), state);
        Ok((world, Past::after(Arc::new(self), history).having_varied(variation)))
    }

    /// The real pictures along `chains` inside the perspective, at the end of the past.
    fn real_tree(&self, chains: &Chains) -> Result<PictureTree, Unanswered> {
        let shape = TreeShape { chains: &chains.inside(&self.links), coverage: &self.everything };
        self.past.tree(&self.world, shape, self.past.now())
    }

    /// Takes those pictures on by `steps`, if they are more than that behind. Says whether they were.
    pub fn follow(&self, chains: &Chains, steps: usize) -> Result<bool, Unanswered> {
        let shape = TreeShape { chains: &chains.inside(&self.links), coverage: &self.everything };
        self.past.catch_up(&self.world, shape, steps)
    }
}

impl Earlier for Inside {
    fn last_tree(&self, _: &World, shape: TreeShape<'_>) -> Result<PictureTree, Unanswered> {
        let (whole, outer) = (self.real_tree(shape.chains)?, shape.chains.inside(&self.links));
        let follow = |node, link| whole.follow(&outer, node, link).ok_or(Unanswered::Forgotten);
        let root = self.links.iter().try_fold(0, |node, &link| follow(node, link))?;
        let mut tree = PictureTree::unfolded(shape.chains, root, follow, |node, link| {
            let observer = link.map(|link| link.observer).unwrap_or_default();
            whole.nodes[node as usize].clone().narrowed(observer, &self.everything, shape.coverage)
        })?;
        for var in self.world.signature.ids() {
            let value = &mut tree.nodes[0].picture.values[var.index()];
            *value = planned_value(&self.world.signature, var)(*value, self.past.last());
        }
        tree.states = whole.states;
        Ok(tree)
    }

    fn catch_up(&self, _: &World, shape: TreeShape<'_>, steps: usize) -> Result<bool, Unanswered> {
        self.follow(shape.chains, steps)
    }

    fn last_beliefs(&self, _: &World, chains: &Chains) -> Result<InitialBeliefs, Unanswered> {
        let real = self.past.last_beliefs(&self.world, &chains.inside(&self.links))?;
        self.links.iter().try_fold(real, |outer, &link| outer.inside(link))
    }
}

fn is_public(signature: &Signature, var: VarId) -> bool {
    signature.function(var).observability == Observability::Public
}

/// Whether a planner has always taken each variable as it believed it, and takes the public ones for public.
/// A fitted predictor or an inference can give a value outside the range, with which no one plans.
fn is_planned_as_believed(signature: &Signature, real: &Variation) -> bool {
    signature.ids().all(|var| {
        if is_public(signature, var) {
            return !real.missing[var.index()] && !signature.function(var).optional;
        }
        let function = signature.variables[var.index()].function;
        let is_copied =
            signature.rule(var).predictions().all(|own| own.kind == PredictorKind::Static)
                && signature.inferences.iter().all(|own| own.function != function);
        is_copied || signature.range(var).bounds() == Range::UNBOUNDED.bounds()
    })
}
