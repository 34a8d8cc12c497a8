//! Seeded properties over the example tasks and mutations of them.

use std::ops::Range;
use std::path::Path;
use std::sync::LazyLock;

use fastrand::Rng;
use pjp::Search;
use pjp::files::{Loaded, Source};
use pjp_syntax::{Diagnostics, Host, Limits, Node};

const MUTANTS: u64 = 3_000;
static MUTATED: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let tasks: Vec<_> = tasks().iter().map(|text| (text.clone(), spans(text))).collect();
    (0..MUTANTS).map(|seed| mutant(&tasks, seed)).collect()
});
const INSERTS: &[&str] = &[
    "(", ")", "[", "]", ",", "'", "\"", "-", "?", ";", "\n", "()", "[,]", "0", "-1", "1e308",
    "0.5", "jp.none", "epi.true", "(and)", "(either)", "object", "agent", ":predict", "(:for a)",
    "(poly 3)", "auto", "é", "\u{202e}", "\0", "{",
];

fn tasks() -> Vec<String> {
    let read = |path: &&str| std::fs::read_to_string(Path::new(path)).expect("an example");
    let files: [&[&str]; 5] = [
        &["examples/grapevine/domain.pddl", "examples/grapevine/g5.pddl"],
        &["examples/marble/domain.pddl", "examples/marble/surprise.pddl"],
        &["tests/cases/groups/domain.pddl", "tests/cases/groups/n4.pddl"],
        &["tests/cases/mixed/ward01.pddl"],
        &["tests/cases/mixed/ward04.pddl"],
    ];
    files
        .iter()
        .map(|paths| paths.iter().map(read).collect())
        .chain([crate::COIN.to_owned()])
        .collect()
}

/// Where each word and list of `text` stands.
fn spans(text: &str) -> Vec<Range<usize>> {
    let (forms, mut spans) = (parse(text), Vec::new());
    let mut stack: Vec<&Node> = forms.iter().collect();
    while let Some(node) = stack.pop() {
        spans.push(node.span.start..node.span.end);
        stack.extend(node.list().unwrap_or_default());
        stack.extend(node.brackets().unwrap_or_default().iter().flatten());
    }
    spans
}

/// One of the `tasks`, which come with their spans, with a few of its words, lists or bytes changed.
fn mutant(tasks: &[(String, Vec<Range<usize>>)], seed: u64) -> Vec<u8> {
    let mut random = Rng::with_seed(seed);
    let (mut text, mut spans) = tasks[random.usize(..tasks.len())].clone();
    for change in 0..random.usize(1..4) {
        if change > 0 {
            spans = self::spans(&text);
        }
        let (Some(place), Some(other)) = (random.choice(&spans), random.choice(&spans)) else {
            break;
        };
        let new = match random.u8(..5) {
            0 => String::new(),
            1 => INSERTS[random.usize(..INSERTS.len())].to_owned(),
            2 => format!("{0} {0}", &text[place.clone()]),
            _ => text[other.clone()].to_owned(),
        };
        text.replace_range(place.clone(), &new);
    }
    let mut bytes = text.into_bytes();
    match random.u8(..8) {
        0 => bytes.truncate(random.usize(..=bytes.len())),
        1 => bytes.insert(random.usize(..=bytes.len()), random.u8(..)),
        _ => {}
    }
    bytes
}

fn parse(text: &str) -> Vec<Node> {
    pjp_syntax::parse_text(
        &pjp_syntax::Source::new("", text),
        0,
        Limits::FILES.nesting,
        &mut Diagnostics::default(),
    )
}

#[test]
fn mutated_files_never_panic() {
    let mut accepted = 0;
    for (seed, mutant) in MUTATED.iter().enumerate() {
        let source = Source::read("mutant", &**mutant).expect("it can be read");
        match Loaded::from_sources([source.clone()]) {
            Err(diagnostics) => assert!(
                diagnostics.has_errors() && diagnostics.to_string().contains("error"),
                "seed {seed}"
            ),
            Ok(task) => {
                accepted += 1;
                let outcome = task.problem().search(&Search::new().max_depth(3));
                let plan =
                    outcome.unwrap_or_else(|error| panic!("seed {seed}: {error}")).into_plan();
                assert!(
                    task.problem()
                        .explain(&plan.map(Vec::from).unwrap_or_default())
                        .is_ok_and(|e| !e.to_string().is_empty())
                );
            }
        }
    }
    assert!(accepted > MUTANTS / 50, "only {accepted} mutants were tasks");
}

#[test]
fn a_printed_task_reads_back_the_same() {
    let (tasks, mut compared) = (tasks(), 0);
    let model = |forms: &[Node]| {
        pjp_syntax::check(forms, Host::Replay, &mut Diagnostics::default()).pop()?.task
    };
    let mutants = MUTATED.iter().filter_map(|mutant| String::from_utf8(mutant.clone()).ok());
    for text in tasks.iter().cloned().chain(mutants) {
        // A word on a line of its own would be taken for prose.
        let forms: Vec<_> = parse(&text).into_iter().filter(|form| form.list().is_some()).collect();
        let again = parse(&forms.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"));
        assert_eq!(forms, again, "{text}");
        if let Some(task) = model(&forms) {
            assert_eq!(
                Some(task.model()),
                model(&again).as_ref().map(pjp_syntax::Task::model),
                "{text}"
            );
            compared += 1;
        }
    }
    assert!(compared > MUTANTS / 50, "only {compared} mutants were tasks");
}
