//! What comes before the analysis: catching up with the history, and listing the actions.

use super::limits::{Filters, Halt, Limits, Monitor, TUNING};
use crate::belief::{Chains, Start, StartSituation};
use crate::code::{Actions, AnyFormula};

/// The situation of the search, and its ground actions in the order that breaks ties. Their bytes become the
/// overhead of `monitor`.
pub(super) async fn prepare(
    start: &Start,
    filters: &Filters,
    goal: &dyn AnyFormula,
    monitor: &mut Monitor<'_>,
) -> Result<(StartSituation, Actions), Halt> {
    let limits = &{ monitor.limits };
    catch_up(start, &Chains::default(), limits).await?;
    let situation = start.search_situation()?;
    let mut actions = situation.actions(&|action| filters.accept(action))?;
    monitor.overhead = actions.bytes();
    monitor.admit(0)?;
    if let Some(seed) = limits.search.seed {
        // `shuffle` would depend on the width of `usize`.
        let mut random = fastrand::Rng::with_seed(seed);
        let mut order: Vec<_> = (0..actions.len()).collect();
        order.sort_by_cached_key(|_| random.u64(..));
        actions = actions.select(order);
    }
    let chains = start.plan_chains(&actions, goal)?;
    let situation = if chains.is_empty() {
        situation
    } else {
        catch_up(start, &chains, limits).await?;
        start.plan_situation(&chains)?
    };
    // The run keeps the possibilities from which the roots were copied, and the search copies them once more.
    let roots = situation.roots.as_ref().map_or(0, |roots| roots.snapshot.bytes());
    monitor.overhead += 2 * roots;
    monitor.admit_beside(0, roots)?;
    Ok((situation, actions))
}

/// Follows the history for the situation that `chains` need. The work is kept, even if a limit ends it.
async fn catch_up(start: &Start, chains: &Chains, limits: &Limits<'_>) -> Result<(), Halt> {
    while start.catch_up(chains, TUNING.states_per_pause)? {
        limits.pause(0).await?;
    }
    Ok(())
}
