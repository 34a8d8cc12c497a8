//! What a node keeps for the beliefs that have no summary.
//!
//! **Pictures.** Under `forward`, an agent's next picture follows from its present one, its predictors'
//! observations and the next outer state. So the key holds the present picture of each chain that the task asks
//! about. `common` asks about endlessly many chains, but they reach only finitely many pictures. The key holds
//! the graph of those, minimised and in a canonical order. `jp` has no hindsight either, and uses the same graph.
//!
//! **Possibilities.** The next graph of possibilities follows from this one and the step. It is minimised under
//! bisimulation and written in a canonical order, so histories merge when no formula can tell their beliefs
//! apart. A witnessed action that asks about beliefs makes each picture depend on deeper ones, and the graph then
//! has all chains. Evidence flows backwards, and an action can matter just because it is seen. So every action is
//! kept, and every variable that someone can perceive, unless it is independent.
//!
//! **A trail.** What is left under `pjp` keeps the past values of all that it reads, less repeated states where
//! waiting does not matter. That is always exact, but it merges little.

use foldhash::{HashMap, HashSet};

use super::summarise::Premises;
use super::trackers::Summaries;
use crate::belief::{Branch, Chains, Coverage, ViewEntry, ViewId, Views};
use crate::search::analysis::circuit::{Op, Wire};
use crate::search::analysis::relevance::Pictured;
use crate::task::{Link, PredictorKind, Signature, SymbolId, VarId};

pub(crate) enum BeliefKey {
    /// Every belief that matters has a summary.
    Summaries,
    /// The present pictures, which decide all later ones.
    Tree {
        chains: Chains,
        coverage: Box<Coverage>,
    },
    Trail(Trail),
    /// A graph of possibilities, with all that anyone can perceive.
    Graph,
}

/// The past values of all that the beliefs with no summary read.
pub(crate) struct Trail {
    pub sources: Vec<VarId>,
    /// Whether a state that repeats the one before can change one of those beliefs.
    pub keeps_repeats: bool,
    /// The beliefs with no summary, each as a chain and a variable.
    pub beliefs: Vec<(Vec<Link>, VarId)>,
}

impl BeliefKey {
    pub fn pictures(views: &Views, pictured: &Pictured, coverage: Coverage) -> Self {
        let entries = pictured.views.iter().map(|&view| (view, views.entry(view)));
        let chains = if pictured.common {
            let mut links = Vec::new();
            entries.for_each(|(_, entry)| {
                if !links.contains(&entry.link) {
                    links.push(entry.link);
                }
            });
            Chains::All(links)
        } else {
            // A view is entered after the one outside it, so its number is the higher.
            let mut nodes: HashMap<_, u32> = [(ViewId::REALITY, 0)].into_iter().collect();
            let mut entries: Vec<_> = entries.collect();
            entries.sort_by_key(|&(view, _)| view);
            let branch = |(view, entry): (ViewId, ViewEntry)| {
                nodes.insert(view, nodes.len() as u32);
                Branch { parent: nodes[&entry.parent], link: entry.link }
            };
            Chains::Tree(entries.into_iter().map(branch).collect())
        };
        Self::Tree { chains, coverage: Box::new(coverage) }
    }

    pub fn trail(
        &Premises { ground, signature, semantics, .. }: &Premises<'_>,
        summaries: &Summaries,
    ) -> Self {
        let (circuit, views) = (ground.circuit(), &ground.recorded.views);
        let cone = circuit.cone(summaries.unsummarised.iter().copied().map(Wire::Gate), |_| true);
        let is_predicted =
            |var| signature.rule(var).predictions().any(|p| p.kind != PredictorKind::Static);
        let beliefs = summaries.unsummarised.iter().filter_map(|&id| match circuit.gates[id].op {
            Op::Cell(belief) => {
                Some((views.chain(circuit.beliefs[belief].view), circuit.beliefs[belief].var))
            }
            _ => None,
        });
        Self::Trail(Trail {
            sources: circuit.variables(&cone).filter(|var| !ground.constant[var.index()]).collect(),
            keeps_repeats: semantics.properties().predicts
                && cone.iter().any(|&id| circuit.believed(id).any(is_predicted)),
            beliefs: beliefs.collect(),
        })
    }

    /// The objects that it mentions, which symmetry must leave in place.
    pub fn objects(&self, signature: &Signature, views: &Views) -> HashSet<SymbolId> {
        let variables: Vec<VarId> = match self {
            Self::Summaries | Self::Graph => return HashSet::default(),
            Self::Tree { coverage, .. } => coverage
                .private
                .iter()
                .map(|own| own.var)
                .chain(coverage.public.iter().copied())
                .collect(),
            Self::Trail(trail) => trail
                .sources
                .iter()
                .copied()
                .chain(trail.beliefs.iter().map(|belief| belief.1))
                .collect(),
        };
        let observers = views
            .links()
            .into_iter()
            .flat_map(|link| link.observer.members())
            .map(|agent| SymbolId(agent.0));
        variables.into_iter().flat_map(|var| signature.arguments(var)).chain(observers).collect()
    }
}
