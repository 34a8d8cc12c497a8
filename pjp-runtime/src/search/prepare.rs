//! What comes before the analysis: catching up with the history, and listing the actions.

use super::limits::{Filters, Halt, Limits, Monitor, TUNING};
use crate::belief::{Chains, Outset, Setting};
use crate::task::{Domain, Formula};

/// The setting of the search, and its ground actions in the order that breaks ties. Their bytes become the
/// overhead of `monitor`.
pub(super) async fn prepare<D: Domain>(
    outset: &Outset<D>,
    filters: &Filters,
    goal: &impl Formula<D>,
    monitor: &mut Monitor<'_>,
) -> Result<(Setting<D>, Vec<D::Action>), Halt> {
    let limits = &{ monitor.limits };
    let setting = catch_up(outset, &Chains::default(), limits).await?;
    let mut actions = setting.actions(|action| filters.accept(action))?;
    monitor.overhead = size_of_val(&*actions);
    monitor.admit(0)?;
    if let Some(seed) = limits.search.seed {
        // `shuffle` would depend on the width of `usize`.
        let mut random = fastrand::Rng::with_seed(seed);
        actions.sort_by_cached_key(|_| random.u64(..));
    }
    let chains = outset.chains(&actions, goal);
    let setting =
        if chains.is_empty() { setting } else { catch_up(outset, &chains, limits).await? };
    // The run keeps the possibilities from which the roots were copied, and the search copies them once more.
    let roots = setting.roots.as_ref().map_or(0, |roots| roots.snapshot.bytes());
    monitor.overhead += 2 * roots;
    monitor.admit_beside(0, roots)?;
    Ok((setting, actions))
}

/// The setting that `chains` need. The work on a long history is kept, even if a limit ends it.
async fn catch_up<D: Domain>(
    outset: &Outset<D>,
    chains: &Chains,
    limits: &Limits<'_>,
) -> Result<Setting<D>, Halt> {
    while outset.catch_up(chains, TUNING.states_per_pause)? {
        limits.pause(0).await?;
    }
    Ok(outset.setting(chains)?)
}
