//! Making a failing trial small: parts of it are left out for as long as it still fails.

use std::ops::Range;

use pjp_syntax::Node;

use crate::sample::parse;
use crate::trial::{Planner, Trial};

/// The place of each list among `nodes` and inside them, outer ones first.
fn lists(nodes: &[Node], places: &mut Vec<Range<usize>>) {
    let inner = || nodes.iter().filter_map(|node| Some((node.span, node.list()?)));
    places.extend(inner().map(|(span, _)| span.start..span.end));
    inner().for_each(|(_, items)| lists(items, places));
}

/// The trials that have one option or one list less.
fn smaller(trial: &Trial) -> Vec<Trial> {
    let mut smaller = Vec::new();
    if trial.planner != Planner::World {
        smaller.push(Trial { planner: Planner::World, ..trial.clone() });
    }
    if trial.excluded.is_some() {
        smaller.push(Trial { excluded: None, ..trial.clone() });
    }
    for position in 0..trial.after.len() {
        smaller.push_mut(trial.clone()).after.remove(position);
    }
    let mut places = Vec::new();
    lists(&parse(&trial.text), &mut places);
    for place in places {
        smaller.push_mut(trial.clone()).text.replace_range(place, "");
    }
    smaller
}

/// A part of `trial` that `fails` too, and from which no one thing can be left out.
pub fn shrink(mut trial: Trial, fails: impl Fn(&Trial) -> bool) -> Trial {
    // What could not go a moment ago mostly still cannot, so each round starts where the last one ended.
    let mut first = 0;
    loop {
        let mut candidates = smaller(&trial);
        let count = candidates.len();
        let Some(position) =
            (first..count).chain(0..first.min(count)).find(|&own| fails(&candidates[own]))
        else {
            let words: Vec<_> = trial.text.split_whitespace().collect();
            return Trial {
                text: words.join(" ").replace(" )", ")").replace(" (:", "\n  (:"),
                ..trial
            };
        };
        (trial, first) = (candidates.swap_remove(position), position);
    }
}

#[test]
fn what_a_failure_does_not_need_is_left_out() {
    let trial = Trial {
        text: "(task (:one (needed) (spare)) (:two (spare)))".into(),
        planner: Planner::Agent,
        after: vec!["spare".into(), "needed".into()],
        excluded: Some("spare".into()),
    };
    let small =
        shrink(trial, |own| own.text.contains("needed") && own.after.contains(&"needed".into()));
    assert_eq!(
        small.to_string(),
        "; planner: World, after: [\"needed\"], excluded: None\n(task\n  (:one (needed)))"
    );
}
