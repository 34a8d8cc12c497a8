//! What comes before the analysis: catching up with the history, and listing the actions.

use super::limits::{Filters, Halt, Limits, TUNING};
use crate::belief::{Chains, Outset, Setting};
use crate::task::{Domain, Formula};

/// The setting of the search, and its ground actions in the order that breaks ties.
pub(super) async fn prepare<D: Domain>(
    outset: &Outset<D>,
    filters: &Filters,
    goal: &impl Formula<D>,
    limits: &Limits<'_>,
) -> Result<(Setting<D>, Vec<D::Action>), Halt> {
    let setting = catch_up(outset, &Chains::default(), limits).await?;
    let mut listed = Ok(());
    let mut actions = setting.actions(|| {
        listed = limits.check(0);
        listed.is_ok()
    });
    listed?;
    filters.apply(&mut actions);
    if let Some(seed) = limits.search.seed {
        // `shuffle` would depend on the width of `usize`.
        let mut random = fastrand::Rng::with_seed(seed);
        actions.sort_by_cached_key(|_| random.u64(..));
    }
    let chains = outset.chains(&actions, goal);
    Ok((
        if chains.is_empty() { setting } else { catch_up(outset, &chains, limits).await? },
        actions,
    ))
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
