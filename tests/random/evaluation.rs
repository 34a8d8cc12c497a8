//! Runs agree with the literal evaluator on what applies and on every query, at every time.

use std::collections::BTreeSet;

use pjp::files::Task;
use pjp::{Error, Moment, Semantics, Value};

use crate::generate;
use crate::literal::Sequence;
use crate::sample::Sample;

/// A value as the literal evaluator gives it.
fn number(sample: &Sample, value: Value) -> Option<f64> {
    let symbols = &sample.literal().model.signature.symbols;
    match value {
        Value::Number(number) => Some(number),
        Value::Truth(truth) => Some(f64::from(truth as u8) / 2.0),
        Value::Symbol(name) => {
            symbols.iter().position(|symbol| *symbol == name).map(|id| id as f64)
        }
        _ => None,
    }
}

/// Compares a `query`, and says whether both sides could answer it.
pub fn agree(
    sample: &Sample,
    query: &str,
    moment: Moment<'_, Task>,
    history: &Sequence,
    seed: u64,
) -> bool {
    let expected = sample.literal().value(&sample.term(query), &[], history);
    let found = moment.value(&sample.loaded.query(query).expect("a well-formed query"));
    if sample.has_given_up() || matches!(found, Err(Error::TooManyPossibilities { .. })) {
        return false;
    }
    let found = number(sample, found.expect("a closure that the literal evaluator finds"));
    let close = expected
        .zip(found)
        .map_or(expected == found, |(a, b)| (a - b).abs() <= 1e-9 * a.abs().max(1.0));
    assert!(
        close,
        "seed {seed}: {query} is {found:?}, not {expected:?}, on {history:?} in\n{}",
        sample.text
    );
    true
}

#[test]
fn runs_follow_the_definitions() {
    follow(generate::task, 12);
}

#[test]
fn witnesses_and_possibilities_follow_the_definitions() {
    follow(generate::unsure_task, 8);
}

#[test]
fn effects_in_a_mind_follow_the_definitions() {
    follow(generate::telling_task, 8);
}

fn follow(generator: generate::Generator, tries: usize) {
    let (mut compared, mut refused, mut given_up) = (0, 0, 0);
    for seed in crate::seeds(250) {
        let mut sample = generator(seed, false);
        let (mut run, mut history) = (sample.problem().start(), sample.literal().start());
        for _ in 0..tries {
            let step = &sample.tick();
            match (
                run.apply_together(&sample.actions(step)),
                sample.literal().apply_together(&history, step),
            ) {
                (found, _)
                    if sample.has_given_up() || found.as_ref().is_err_and(crate::is_too_large) =>
                {
                    given_up += 1;
                    break;
                }
                (Ok(()), Some(next)) => history = next,
                (Err(Error::Invalid(_)), None) => refused += 1,
                (found, _) => panic!(
                    "seed {seed}: {step:?} gave {found:?} on {history:?} in\n{}",
                    sample.text
                ),
            }
            let past = sample.random.usize(..history.len());
            for time in [history.len() - 1, history.len() - 1, past] {
                let moment = run.as_of(time).expect("a time of the run");
                let query = sample.query();
                if agree(&sample, &query, moment, &history[..=time].to_vec(), seed) {
                    compared += 1;
                } else {
                    given_up += 1;
                }
            }
        }
    }
    crate::report_given_up(given_up, compared + given_up);
    println!("{compared} queries compared, {refused} steps refused");
    assert!(compared > 2 * refused && refused > 0, "{compared} compared, {refused} refused");
}

#[test]
fn hindsight_and_explanations_show_the_literal_perspectives() {
    use pjp_runtime::{Range, Stance, SymbolId};

    let (seeds, mut given_up) = (crate::seeds(200), 0);
    for seed in seeds.clone() {
        let generators =
            [generate::task, generate::unsure_task, generate::task, generate::telling_task];
        let mut sample = generators[seed as usize % 4](seed, false);
        let (steps, history) = sample.walk(sample.literal().start(), [8, 4][seed as usize % 2]);
        let plan: Vec<_> = steps.iter().map(|step| sample.action(step)).collect();
        let (problem, literal) = (sample.problem(), sample.literal());
        let reached = |history: &Sequence| -> Vec<Sequence> {
            let (in_a, of_a) = literal.within(Stance::Belief, &[SymbolId(0)], history);
            of_a.iter().flat_map(|one| in_a.within(Stance::Belief, &[SymbolId(1)], one).1).collect()
        };
        // Only `pjp` revises the past.
        let known = |time: usize| {
            if sample.semantics == Semantics::Pjp {
                history.clone()
            } else {
                history[..=time].to_vec()
            }
        };
        let of_b_in_a: Vec<_> = (0..history.len()).map(|time| reached(&known(time))).collect();
        let chain = ["a", "b"].map(|name| sample.loaded.agent(name).expect("an agent"));
        let Some(run) = problem
            .after(&plan)
            .ok()
            .filter(|run| run.try_believed_by(chain).is_ok() && !sample.has_given_up())
        else {
            given_up += 1;
            continue;
        };

        let signature = &literal.model.signature;
        for var in signature.ids() {
            let [own, query] =
                [signature.name(var), format!(r#"(@jp ("b[a] b[b]") {})"#, signature.name(var))]
                    .map(|text| sample.loaded.query(&text).expect("a well-formed query"));
            let explanation =
                problem.explainer(&plan).expect("no group").show(&query).explanation();
            for (time, all) in of_b_in_a.iter().enumerate() {
                let values = all.iter().map(|one| {
                    one[time][var.index()]
                        .value()
                        .map_or(Value::None, |value| signature.value(var, value))
                });
                let (moment, cell) = (
                    run.looking_back_at(time).expect("a time of the run"),
                    &explanation.rows[1].cells[time],
                );
                let shown = if cell.possible.is_empty() {
                    vec![cell.value.clone()]
                } else {
                    cell.possible.clone()
                };
                let listed = moment
                    .possibilities(chain)
                    .expect("within the limit")
                    .into_iter()
                    .map(|one| one.get(&signature.name(var)).expect("a variable"));
                let texts = |values: Vec<Value>| {
                    values.iter().map(ToString::to_string).collect::<BTreeSet<_>>()
                };
                let found = [
                    shown,
                    moment.possible_values(chain, &own).expect("within the limit"),
                    listed.collect(),
                ]
                .map(texts);
                let mut expected = texts(values.collect());
                assert!(
                    expected.len() == 1 || moment.value(&query) == Ok(Value::None),
                    "seed {seed}\n{}",
                    sample.text
                );
                assert_eq!(found[0], expected, "seed {seed}, {var:?} at {time}\n{}", sample.text);
                assert_eq!(found[2], expected, "seed {seed}\n{}", sample.text);
                // A predicate is asked as a formula, which is unknown where it has no value.
                if *signature.range(var) == Range::Boolean && expected.remove("none") {
                    expected.insert("unknown".into());
                }
                assert_eq!(found[1], expected, "seed {seed}\n{}", sample.text);
            }
        }
    }
    crate::report_given_up(given_up, seeds.count());
}
