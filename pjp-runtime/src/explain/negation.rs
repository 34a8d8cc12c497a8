//! Advice on a goal that is easily misread.

use crate::belief::Chains;
use crate::task::{Domain, Formula};

/// Points to `possible`, if a part of `goal` negates a belief.
pub(crate) fn misread_negation<D: Domain>(domain: &D, goal: &impl Formula<D>) -> Option<String> {
    let mut parts = Vec::new();
    Chains::of(|lister| {
        goal.parts(domain, lister, |part, ()| {
            parts.extend((parts.last() != Some(&part)).then_some(part));
            true
        });
    });
    let words =
        |part| goal.text(domain, part).to_lowercase().split_whitespace().collect::<String>();
    parts.into_iter().any(|part| words(part).contains("(not(believes") && !words(part).contains("(not(believes-whether")).then(|| {
        "`(not (believes a x))` asks that a believes the opposite of x; for \"a does not believe x\" write `(possible a (not x))`".to_owned()
    })
}
