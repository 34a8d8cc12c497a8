//! Reading files: the dialects, the encodings, the messages and the limits.

mod advice;
mod diagnostics;
mod dialect;
mod editors;
mod limits;
mod mutation;
mod numbers;
mod other_tools;
mod pddl;
mod plans;
mod remembered_steps;
mod stories;
mod unsure_stories;
mod wants;

use pjp::files::{Loaded, Source};

/// A small task with beliefs, which tests change by replacing a part of it.
const COIN: &str = "\
; A coin in a box.
(define (domain coin)
  (:types agent)
  (:functions (peeking ?a - agent) (coin) (clock))
  (:visibility
    (public peeking clock)
    (observes ?i (coin) (= (peeking ?i) 1)))
  (:action peek
    :parameters (?a - agent)
    :precondition (and (= (peeking ?a) 0)
                       (< (clock) 9))
    :effect (assign (peeking ?a) 1))
  (:action leave
    :parameters (?a - agent)
    :effect (assign (peeking ?a) 0))
  (:action flip
    :effect (increase (coin) 1)))

(define (problem trick)
  (:domain coin)
  (:agents ann bob - agent)
  (:init
    (assign (peeking ann) 0)
    (assign (peeking bob) 0)
    (assign (coin) 'heads'))
  (:ranges (peeking integer [0,1]) (coin enumerate ['heads','tails']))
  (:rules (1st_poly (clock) [1,0]))
  (:goal (and
    (= (coin) 'tails')
    (= (@epi (\"+b[ann]\") (= (coin) 'heads')) epi.true))))
";
const COIN_PLAN: &str = "(peek ann)\n(leave ann)\n(flip)\n";

/// `text` with the first of each `old` replaced by its `new`.
fn edited(text: &str, edits: &[(&str, &str)]) -> String {
    edits.iter().fold(text.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "`{old}` is not in the text");
        text.replacen(old, new, 1)
    })
}

fn load(text: &str) -> Loaded {
    Loaded::from_sources([Source::new("task.pddl", text)]).expect("a well-formed task")
}

/// A shortest plan as a plan file, or why there is none.
fn solve(text: &str) -> String {
    load(text).problem().solve().map_or_else(|error| error.to_string(), |plan| plan.to_string())
}

/// The value of `query` after `plan`.
fn eval(text: &str, plan: &str, query: &str) -> String {
    let task = load(text);
    let run =
        task.problem().after(&task.read_plan(&Source::new("plan", plan)).expect("known actions"));
    let value = run.and_then(|run| run.value(&task.query(query).expect("a well-formed query")));
    value.map_or_else(|error| error.to_string(), |value| value.to_string())
}

/// The diagnostics of `text`, in short.
fn messages(text: &str) -> String {
    let diagnostics = pjp::files::check([Source::new("task.pddl", text)]);
    let line = |d: &pjp::files::Diagnostic| {
        let help = d.help.as_ref().map(|help| format!("\n    {help}")).unwrap_or_default();
        format!("{}:{} {:?}: {}{help}\n", d.line, d.column, d.severity, d.message)
    };
    diagnostics.as_slice().iter().map(line).collect()
}

/// For each edit of `text`, the edit and its diagnostics.
fn catalogue(text: &str, edits: &[(&str, &str)]) -> String {
    let entry = |edit: &(&str, &str)| {
        format!("# {:?} -> {:?}\n{}", edit.0, edit.1, messages(&edited(text, &[*edit])))
    };
    edits.iter().map(entry).collect::<Vec<_>>().join("\n")
}
