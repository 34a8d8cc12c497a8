//! Runs agree with the literal evaluator on what applies and on every query, at every time.

use pjp::files::Task;
use pjp::{Error, Moment, Value};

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

/// Compares one random query, and says whether both sides could answer it.
fn agree(sample: &mut Sample, moment: Moment<'_, Task>, history: &Sequence, seed: u64) -> bool {
    let query = sample.query();
    let expected = sample.literal().value(&sample.term(&query), &[], history);
    if sample.gave_up.take() {
        return false;
    }
    let found = moment.value(&sample.loaded.query(&query).expect("a well-formed query"));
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
    let (mut compared, mut refused) = (0, 0);
    for seed in crate::seeds(250) {
        let mut sample = generate::task(seed, false);
        let (mut run, mut history) = (sample.problem().start(), sample.literal().start());
        let steps = sample.literal().steps();
        for _ in 0..12 {
            let step = &steps[sample.random.usize(..steps.len())];
            match (run.apply(sample.action(step)), sample.literal().apply(&history, step)) {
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
                compared +=
                    usize::from(agree(&mut sample, moment, &history[..=time].to_vec(), seed));
            }
        }
    }
    assert!(compared > 10 * refused / 3 && refused > 0, "{compared} compared, {refused} refused");
}

#[test]
fn hindsight_and_explanations_show_the_literal_perspectives() {
    use pjp_runtime::{Stance, SymbolId};

    for seed in crate::seeds(150) {
        let mut sample = generate::task(seed, false);
        let (steps, history) = sample.walk(sample.literal().start(), 8);
        let plan: Vec<_> = steps.iter().map(|step| sample.action(step)).collect();
        let (problem, literal) = (sample.problem(), sample.literal());
        let run = problem.after(&plan).expect("the walk applies");
        let (in_a, of_a) = literal.within(Stance::Belief, &[SymbolId(0)], &history);
        let of_b_in_a = in_a.within(Stance::Belief, &[SymbolId(1)], &of_a).1;
        for var in literal.model.signature.ids() {
            let query = format!(r#"(@jp ("b[a] b[b]") {})"#, literal.model.signature.name(var));
            let query = sample.loaded.query(&query).expect("a well-formed query");
            let explanation =
                problem.explainer(&plan).expect("no group").show(&query).explanation();
            for (time, state) in of_b_in_a.iter().enumerate() {
                let expected = state[var.index()]
                    .value()
                    .map_or(Value::None, |v| literal.model.signature.value(var, v));
                let looked_back =
                    run.looking_back_at(time).expect("a time of the run").value(&query);
                let shown =
                    [looked_back.expect("no group"), explanation.rows[1].cells[time].value.clone()];
                assert_eq!(
                    shown.map(|v| v.to_string()),
                    [(); 2].map(|()| expected.to_string()),
                    "seed {seed}\n{}",
                    sample.text
                );
            }
        }
    }
}
