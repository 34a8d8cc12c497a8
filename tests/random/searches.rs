//! Every search agrees with plain breadth-first search, and the literal evaluator accepts its plans.

use std::collections::BTreeMap;

use pjp::files::{Goal, GroundAction, Task};
use pjp::{Error, Limit, Outcome, Problem, Search, Status, Strategy};
use pjp_runtime::{KeyContents, Range};

use crate::generate::{self, PREDICTORS};
use crate::literal::{Literal, Sequence};
use crate::sample::{GIVEN_UP, Sample};

/// How many tasks had each feature.
type Coverage = BTreeMap<&'static str, usize>;

/// A formula that says what `query` is on `history`.
pub fn statement(sample: &Sample, query: &str, history: &Sequence) -> String {
    let (literal, term) = (sample.literal(), sample.term(query));
    let signature = &literal.model.signature;
    let function = signature.functions.iter().find(|f| query.ends_with(&format!("({}))", f.name)));
    match (literal.value(&term, &[], history), function.map(|function| &function.range)) {
        (Some(1.0), _) if !query.starts_with("(@jp") => query.to_owned(),
        (Some(0.0), _) if !query.starts_with("(@jp") => format!("(not {query})"),
        _ if !query.starts_with("(@jp") => format!("(unknown {query})"),
        (None, _) => format!("(= {query} jp.none)"),
        (Some(value), Some(Range::Boolean)) => format!("(= {query} epi.{})", value == 1.0),
        (Some(value), Some(Range::Symbols(_))) => {
            format!("(= {query} '{}')", signature.symbols[value as usize])
        }
        (Some(value), _) => format!("(= {query} {value:e})"),
    }
}

/// A goal that is mostly true after a random walk, and mostly not before it.
pub fn goal(sample: &mut Sample, past: &Sequence, depth: usize) -> String {
    let length = sample.random.usize(depth - 2..=depth + 1);
    let ends = [(); 2].map(|()| sample.walk(past.clone(), length).1);
    let mut parts = Vec::new();
    let wanted = sample.random.usize(1..5);
    for _ in 0..24 {
        let query = sample.query();
        // A conjunct from another walk may make the goal impossible.
        let end = &ends[usize::from(sample.random.u8(..6) == 0)];
        if parts.len() == wanted {
            continue;
        }
        let conjunct = statement(sample, &query, end);
        let new = conjunct != statement(sample, &query, past);
        if new || (!parts.is_empty() && sample.random.u8(..6) == 0) {
            parts.push(conjunct);
        }
    }
    format!("(and {})", parts.join(" "))
}

pub fn accepts(sample: &Sample, past: &Sequence, plan: &[GroundAction], goal: &str) -> bool {
    end_of(sample, (sample.literal(), past), plan, goal).is_some() | sample.has_given_up()
}

/// The history after `plan`, if that applies and reaches `goal`.
pub fn end_of(
    sample: &Sample,
    (literal, past): (Literal<'_>, &Sequence),
    plan: &[GroundAction],
    goal: &str,
) -> Option<Sequence> {
    let steps = literal.steps();
    let end = plan.iter().try_fold(past.clone(), |history, action| {
        literal.apply(&history, steps.iter().find(|step| literal.name(step) == action.to_string())?)
    });
    end.filter(|end| literal.value(&sample.term(goal), &[], end) == Some(1.0))
}

/// A task with a history and a goal.
struct Case {
    seed: u64,
    sample: Sample,
    past: Sequence,
    goal: String,
    /// How deep plain search can go.
    depth: usize,
    is_filtered: bool,
    problem: Problem<Task, Goal>,
    /// All that is needed to see the case again.
    context: String,
}

type Ending = Status<GroundAction>;

fn length(status: &Ending) -> Option<usize> {
    if let Status::Solved(plan) = status { Some(plan.len()) } else { None }
}

impl Case {
    /// `None` if the literal evaluator gives up.
    fn draw(generator: generate::Generator, seed: u64) -> Result<Option<Self>, Error> {
        let mut sample = generator(seed, false);
        let prefix = if sample.random.u8(..4) == 0 { 3 } else { 0 };
        let (steps, past) = sample.walk(sample.literal().start(), prefix);
        let run = sample.after(&steps)?;
        let slow =
            sample.text.contains("[,,] :predict sin") || sample.text.contains(":predict auto");
        let depth = if slow || sample.literal().steps().len() > 10 { 4 } else { 5 }
            - usize::from(sample.text.contains(":momentary"));
        let goal = sample.goal.map_or_else(|| goal(&mut sample, &past, depth), str::to_owned);
        if sample.has_given_up() {
            return Ok(None);
        }
        let is_filtered = seed % 7 == 3;
        let problem = sample
            .problem()
            .with_history(&run)
            .with_goal(sample.loaded.goal(&goal).expect("a well-formed goal"))
            .with_actions(move |action| !is_filtered || action.arguments().all(|own| own != "b"));
        let context = format!(
            "seed {seed}, {}, after {steps:?}, goal {goal}\n{}",
            sample.semantics, sample.text
        );
        Ok(Some(Self { seed, sample, past, goal, depth, is_filtered, problem, context }))
    }

    /// A search on one thread, as deep as plain search can go.
    fn search(&self, search: Search) -> Result<Outcome<GroundAction>, Error> {
        self.problem.search(&search.threads(1).max_depth(self.depth))
    }
}

/// Checks four cases for each seed, and says how many seeds there were. A check fails only if beliefs are too many.
fn check_cases(seeds: u64, mut check: impl FnMut(&mut Case) -> Result<(), Error>) -> usize {
    let (seeds, mut too_large) = (crate::seeds(seeds), 0);
    for seed in seeds.clone() {
        let special =
            if seed.is_multiple_of(2) { crate::rumours::task } else { crate::facts::task };
        for generator in [generate::task, generate::unsure_task, generate::telling_task, special] {
            match Case::draw(generator, seed)
                .and_then(|case| case.map_or(Ok(()), |mut case| check(&mut case)))
            {
                Ok(()) => {}
                Err(error) if crate::is_too_large(&error) => too_large += 1,
                Err(error) => panic!("seed {seed}: {error}\n{}", generator(seed, false).text),
            }
        }
    }
    crate::report_given_up(too_large + GIVEN_UP.take(), 4 * seeds.clone().count());
    seeds.count()
}

#[test]
fn searches_agree_with_plain_search_and_the_definitions() {
    let mut coverage = Coverage::new();
    let count = check_cases(300, |case| {
        let bfs = case.search(Search::new().strategy(Strategy::Bfs))?;
        let (optimal, eager) = (case.search(Search::new())?, case.search(Search::new().eager())?);
        let any = case.search(Search::new().eager().strategy(Strategy::Fast))?;
        let (Case { sample, past, goal, context, .. }, shortest) = (&*case, length(&bfs.status));
        for (outcome, is_exact) in [(&bfs, true), (&optimal, true), (&eager, true), (&any, false)] {
            let Status::Solved(plan) = &outcome.status else {
                let status = &outcome.status;
                assert!(
                    matches!(status, Status::Unsolvable | Status::Stopped(Limit::Depth)),
                    "{status:?}: {context}"
                );
                assert_eq!(shortest, None, "{status:?}: {context}");
                continue;
            };
            assert!(accepts(sample, past, plan, goal), "{plan:?} is invalid: {context}");
            assert!(plan.len() <= case.depth && (plan.is_shortest() || !is_exact), "{context}");
            assert!(
                !plan.is_shortest() || Some(plan.len()) == shortest,
                "{plan:?} against {shortest:?}: {context}"
            );
        }
        note_features(
            sample,
            goal,
            if eager.status == Status::Unsolvable { &eager.status } else { &optimal.status },
            &mut coverage,
        );
        note_keys(&[optimal, eager, any].map(|outcome| outcome.statistics.keys), &mut coverage);
        Ok(())
    });
    println!("the tasks had {coverage:#?}");
    assert!(count < 300 || coverage.values().all(|&count| count > 0), "{coverage:#?}");
}

#[test]
fn threads_do_not_change_the_plan() {
    check_cases(200, |case| {
        let threaded =
            case.problem.search(&Search::new().eager().threads(3).max_depth(case.depth))?;
        assert_eq!(case.search(Search::new().eager())?.status, threaded.status, "{}", case.context);
        Ok(())
    });
}

#[test]
fn symmetry_and_estimates_change_no_length_past_the_reach_of_plain_search() {
    check_cases(200, |case| {
        let deeper = |search: Search| {
            case.problem
                .search(&search.max_depth(case.depth + 3).memory_limit(1 << 20))
                .map(|outcome| outcome.status)
        };
        let statuses = [deeper(Search::new())?, deeper(Search::new().eager())?];
        let answered = !statuses.contains(&Status::Stopped(Limit::Memory));
        assert!(
            !answered || length(&statuses[0]) == length(&statuses[1]),
            "{statuses:?}: {}",
            case.context
        );
        Ok(())
    });
}

#[test]
fn a_proof_that_there_is_no_plan_holds_at_any_depth() {
    check_cases(200, |case| {
        let outcomes = [case.search(Search::new())?, case.search(Search::new().eager())?];
        if outcomes.iter().all(|outcome| outcome.status != Status::Unsolvable) {
            return Ok(());
        }
        let Case { sample, past, goal, context, .. } = case;
        let deeper = case.problem.search(&Search::new().max_depth(12).memory_limit(4 << 20))?;
        assert_eq!(deeper.plan(), None, "{context}");
        for _ in 0..if case.is_filtered { 0 } else { 10 } {
            let end = sample.walk(past.clone(), case.depth + 3).1;
            let reached = sample.literal().value(&sample.term(goal), &[], &end) == Some(1.0);
            assert!(!reached || sample.has_given_up(), "a walk reaches the goal: {context}");
        }
        Ok(())
    });
}

#[test]
fn a_search_in_slices_ends_as_an_unbroken_one_and_its_plans_only_get_better() {
    check_cases(60, |&mut Case { seed, depth, ref problem, ref context, .. }| {
        let strategy =
            [Strategy::Optimal, Strategy::Fast, Strategy::Fast, Strategy::Bfs][seed as usize % 4];
        let search = Search::new().strategy(strategy).max_depth(depth).seed(seed);
        let search = if seed.is_multiple_of(3) { search.eager() } else { search };
        let (mut paused, mut lengths) = (problem.begin_search(&search), Vec::new());
        while paused.run_nodes(seed % 11)?.is_none() {
            if let Some(plan) =
                paused.best_plan().filter(|plan| lengths.last() != Some(&plan.len()))
            {
                assert_eq!(problem.validate(&plan), Ok(()), "{context}");
                lengths.push(plan.len());
            }
        }
        let whole = problem.search(&search)?;
        lengths.extend(whole.plan().map(|plan| plan.len()));
        assert!(lengths.is_sorted_by(|a, b| a >= b), "{lengths:?}: {context}");
        assert_eq!(
            paused.run_nodes(0)?.map(|outcome| &outcome.status),
            Some(&whole.status),
            "{context}"
        );
        Ok(())
    });
}

#[test]
fn the_first_plan_of_fast_is_found_whenever_there_is_one() {
    check_cases(60, |case| {
        let first = case.search(Search::new().strategy(Strategy::Fast).seed(case.seed).first())?;
        assert_eq!(
            first.plan().is_some(),
            case.search(Search::new())?.plan().is_some(),
            "{}",
            case.context
        );
        Ok(())
    });
}

/// Counts what the keys of any search of one task held.
fn note_keys(used: &[KeyContents], coverage: &mut Coverage) {
    let mut note = |name, is_used: fn(&KeyContents) -> bool| {
        *coverage.entry(name).or_default() += usize::from(used.iter().any(is_used));
    };
    note("keys: pictures", |used| used.pictures);
    note("keys: pictures of all chains", |used| used.all_chains);
    note("keys: a graph of possibilities", |used| used.possibilities);
    note("keys: a trail", |used| used.trail);
    note("keys: summaries beside pictures or a trail", |used| used.mixed);
    note("keys: inexact merging", |used| used.inexact);
}

/// Counts what a task and its result exercise.
fn note_features(sample: &Sample, goal: &str, status: &Ending, coverage: &mut Coverage) {
    let waits =
        matches!(status, Status::Solved(plan) if plan.iter().any(|action| action.name() == "wait"));
    let predicts = sample.semantics != pjp::Semantics::Jp;
    let constructs = [
        ":process",
        ":event",
        "(infers",
        "(believes (all a b) (= (bird)",
        ":agent_spec",
        "(assign (room (picked))",
        "(increase (prize)",
        "scale-up",
        "(:event find",
        "(:process greet",
        "(assign (room (winner)) 1)",
        "(:semantics forward)",
        "(witnesses",
        "(:uncertain",
        ":where",
        "(:process stray",
        "(believes b (believes a",
        "(believes a (!= (cat) 0)))",
        "(cat) jp.none (bell)",
        "(shout ?g)",
        "(:action put",
    ];
    let features = [
        ("a plan of 3 steps or more", matches!(status, Status::Solved(plan) if plan.len() >= 3)),
        ("a proof that no plan exists", *status == Status::Unsolvable),
        ("a plan that waits", waits),
        (
            "hearsay",
            sample.text.contains("(assign (gauge) (@jp")
                || sample.text.contains("(assign (note) (@jp"),
        ),
        (
            "a hidden variable that governs visibility",
            sample.text.contains("(observes ?i (room ?a)"),
        ),
        (
            "a predicted variable that governs visibility",
            predicts && sample.text.contains("(> (gauge) (room ?i))"),
        ),
        ("nesting of depth 3", goal.split('"').any(|query| query.matches("b[").count() >= 3)),
        ("a pooled group", goal.contains("pooled") || goal.contains("db[")),
        ("a common group", goal.contains("common")),
        ("an agent's own predictor", predicts && sample.text.contains("(:for")),
        ("mod_1st", predicts && sample.text.contains("mod_1st")),
    ];
    let predictors = PREDICTORS
        .iter()
        .map(|&predictor| (predictor, predicts && sample.text.contains(predictor)));
    for (feature, present) in features
        .into_iter()
        .chain(predictors)
        .chain(constructs.map(|text| (text, sample.text.contains(text))))
    {
        *coverage.entry(feature).or_default() += usize::from(present);
    }
}
