//! Why a search is slow, and what would help.

use super::analysis::{Analysis, BeliefKey};
use super::limits::Strategy;
use crate::task::{Link, Semantics, Signature};

/// Names a belief or a predictor that keeps histories from merging, if there is one.
pub(super) fn advice(
    signature: &Signature,
    semantics: Semantics,
    analysis: &Analysis,
    strategy: Strategy,
) -> Option<String> {
    let fast = if strategy == Strategy::Fast {
        ""
    } else {
        "; the `fast` search finds a plan without proving it best"
    };
    let name = |chain: &[Link], var| format!("{} {}", signature.query(chain), signature.name(var));
    if let BeliefKey::Trail(trail) = &analysis.belief_key {
        let belief =
            trail.beliefs.first().map_or("a `common` belief".to_owned(), |(chain, var)| {
                format!("the belief {}", name(chain, *var))
            });
        return Some(format!(
            "{belief} has no small summary under `{semantics}`, so few histories merge; under `forward` every belief has one{fast}"
        ));
    }
    let lists = analysis
        .summaries
        .trackers
        .iter()
        .filter(|tracker| tracker.lists().next().is_some() && !tracker.collinear);
    let mut predicted: Vec<_> = lists
        .map(|tracker| (tracker.var, signature.prediction(tracker.observer, tracker.var)))
        .collect();
    if let BeliefKey::Tree { coverage, .. } = &analysis.belief_key {
        predicted.extend(
            coverage
                .predicted
                .iter()
                .flat_map(|own| signature.rule(own.var).predictions().map(|p| (own.var, p))),
        );
    }
    let (var, prediction) =
        predicted.into_iter().find(|(_, prediction)| !prediction.has_fixed_memory())?;
    Some(format!(
        "the predictor `{}` keeps every observation of {}, so few histories merge; `1st_poly` and `2nd_poly` keep only two or three{fast}",
        prediction.kind.name(),
        signature.name(var)
    ))
}
