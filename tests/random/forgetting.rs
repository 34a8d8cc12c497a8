//! A run that forgets, is saved and is fed by sensors, against one that keeps its whole history and
//! against the literal evaluator.

use pjp::files::Task;
use pjp::tracking::Keep;
use pjp::{Error, Run, SavedRun, Search, Semantics};

use crate::enumeration::{for_seeds, rounded};
use crate::evaluation::agree;
use crate::generate;
use crate::sample::Sample;
use crate::searches::goal;

pub fn reloaded(sample: &Sample, run: &Run<Task>) -> Result<Run<Task>, Error> {
    let saved: SavedRun = serde_json::from_str(&serde_json::to_string(run).expect("a usable run"))
        .expect("a saved run");
    sample.problem().restore(&saved)
}

#[test]
fn a_run_that_forgets_has_the_same_beliefs_and_plans() {
    for_seeds(120, |seed| {
        let mut sample =
            [generate::unsure_task, generate::telling_task, generate::telling_task, generate::task]
                [seed as usize % 4](seed, false);
        let mut whole = sample.problem().start();
        if sample.semantics != Semantics::Forward {
            assert!(matches!(whole.forget(Keep::depth(1)), Err(Error::CannotForget { .. })));
            return Ok(false);
        }
        let (mut steps, mut history) = (Vec::new(), sample.literal().start());
        while steps.len() < 5
            && let Some((step, next)) = sample.applying_tick(&history)
        {
            steps.push(step);
            history = next;
        }
        let (text, queries): (_, Vec<_>) =
            (goal(&mut sample, &history, 3), (0..6).map(|_| sample.query()).collect());
        let formula = |text: &str| sample.loaded.goal(text).expect("a well-formed formula");
        let asked = queries.iter().map(|query| {
            if query.starts_with("(@jp") { format!("(= {query} jp.none)") } else { query.clone() }
        });
        let kept = asked
            .chain([text.clone(), format!("(believes a {text})")])
            .fold(Keep::depth(1), |keep, text| keep.and(formula(&text)));

        if sample.has_given_up() {
            return Ok(false);
        }
        let context = format!("seed {seed}, after {steps:?}, goal {text}\n{}", sample.text);

        let mut short = whole.clone();
        for step in &steps {
            if sample.random.bool() {
                short.forget(kept.clone().window(sample.random.usize(..2)))?;
            }
            if sample.random.bool() {
                short = reloaded(&sample, &short)?;
            }
            whole.apply_together(step)?;
            short.sense_together(1, step, |_| {})?;
            assert_eq!(short.state(), whole.state(), "{context}");
            for text in &queries {
                let query = sample.loaded.query(text).expect("a well-formed query");
                assert_eq!(
                    short.value(&query)?.to_string(),
                    whole.value(&query)?.to_string(),
                    "{text}: {context}"
                );
                let time = short.time().0;
                agree(
                    &sample,
                    text,
                    short.as_of(time).expect("the present"),
                    &history[..=time].to_vec(),
                    seed,
                );
            }
        }
        short.forget(kept)?;
        let short = reloaded(&sample, &short)?;
        assert!(steps.is_empty() || short.as_of(0).is_none(), "{context}");
        assert_eq!(short.applicable()?, whole.applicable()?, "{context}");

        let mut has_plan = false;
        for as_agent in [false, true] {
            let [first, second] = [&short, &whole].map(|run| {
                let problem = sample.problem().with_history(run).with_goal(formula(&text));
                let problem =
                    if as_agent { problem.as_agent(sample.loaded.agent("a")?) } else { problem };
                let outcome = problem.search(&Search::new().max_depth(3))?;
                outcome
                    .plan()
                    .map(|plan| problem.validate(plan).map(|()| (rounded(plan.cost()), plan.len())))
                    .transpose()
            });
            // An agent's actions ask one level deeper than the world's, which need not have been kept.
            if !(as_agent && first == Err(Error::Forgotten)) {
                let (first, second) = (first?, second?);
                assert_eq!(first, second, "{context}");
                has_plan |= first.is_some();
            }
        }
        Ok(has_plan)
    });
}

/// Long enough for a window to move twice.
const LONG_RUN: usize = 540;

#[test]
fn a_rolling_window_has_the_beliefs_of_the_whole_history() {
    for_seeds(20, |seed| {
        let mut sample =
            [generate::unsure_task, generate::telling_task][seed as usize % 2](seed, false);
        let (mut whole, query) = (sample.problem().start(), sample.belief());
        let (mut short, asked) =
            (whole.clone(), sample.loaded.goal(&format!("(= {query} jp.none)")));
        let keep = Keep::depth(1)
            .and(asked.expect("a well-formed formula"))
            .window(sample.random.usize(..4));
        // One fit of these predictors takes the square of the run's length.
        let is_slow = ["sin", "auto", "dom_1st_poly"].iter().any(|name| {
            sample.text.contains(&format!(":predict {name}"))
                || sample.text.contains(&format!("({name} "))
        });
        if sample.semantics != Semantics::Forward || is_slow {
            return Ok(false);
        }
        short.forget(keep)?;
        let query = sample.loaded.query(&query).expect("a well-formed query");
        for _ in 0..4 * LONG_RUN {
            let tick = sample.tick();
            let step = sample.actions(&tick);
            match whole.apply_together(&step) {
                Err(Error::Invalid(_)) => {
                    assert!(short.apply_together(&step).is_err(), "seed {seed}");
                }
                applied => applied.and_then(|()| short.apply_together(&step))?,
            }
            match sample.random.u16(..300) {
                0 => short = reloaded(&sample, &short)?,
                1..20 => assert_eq!(
                    short.value(&query)?.to_string(),
                    whole.value(&query)?.to_string(),
                    "seed {seed}"
                ),
                _ => {}
            }
            if whole.time().0 == LONG_RUN {
                return Ok(short.as_of(0).is_none());
            }
        }
        Ok(false)
    });
}
