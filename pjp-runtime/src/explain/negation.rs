//! Advice on a goal that is easily misread.

use crate::belief::Chains;
use crate::code::AnyFormula;

/// Points to `possible`, if a part of `goal` negates a belief.
pub(crate) fn misread_negation(goal: &dyn AnyFormula) -> Option<&'static str> {
    let mut parts = Vec::new();
    Chains::of(|lister| {
        goal.list(lister, &mut |part| {
            parts.push(part);
            true
        });
    });
    parts.dedup();
    let negates_a_belief = |part| {
        let words: String = goal.text(part).to_lowercase().split_whitespace().collect();
        words.contains("(not(believes") && !words.contains("(not(believes-whether")
    };
    parts.into_iter().any(negates_a_belief).then_some(
        "`(not (believes a x))` asks that a believes the opposite of x; for \"a does not believe x\" write `(possible a (not x))`",
    )
}
