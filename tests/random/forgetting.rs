//! A run that forgets, is saved and is fed by sensors, against one that keeps its whole history.

use pjp::files::Task;
use pjp::tracking::Keep;
use pjp::{Error, Run, SavedRun, Search, Semantics};

use crate::enumeration::{for_seeds, rounded};
use crate::generate;
use crate::sample::Sample;
use crate::searches::goal;

fn reloaded(sample: &Sample, run: &Run<Task>) -> Result<Run<Task>, Error> {
    let saved: SavedRun = serde_json::from_str(&serde_json::to_string(run).expect("a usable run"))
        .expect("a saved run");
    sample.problem().restore(&saved)
}

#[test]
fn a_run_that_forgets_has_the_same_beliefs_and_plans() {
    for_seeds(120, |seed| {
        let mut sample = [generate::unsure_task, generate::unsure_task, generate::task]
            [seed as usize % 3](seed, false);
        let mut whole = sample.problem().start();
        if sample.semantics != Semantics::Forward {
            assert!(matches!(whole.forget(Keep::depth(1)), Err(Error::CannotForget { .. })));
            return Ok(false);
        }
        let (steps, history) = sample.walk(sample.literal().start(), 5);
        let (text, queries): (_, Vec<_>) =
            (goal(&mut sample, &history, 3), (0..6).map(|_| sample.query()).collect());
        let formula = |text: &str| sample.loaded.goal(text).expect("a well-formed formula");
        let asked = queries.iter().map(|query| {
            if query.starts_with("(@jp") { format!("(= {query} jp.none)") } else { query.clone() }
        });
        let kept = asked
            .chain([text.clone(), format!("(believes a {text})")])
            .fold(Keep::depth(1), |keep, text| keep.and(formula(&text)));
        let context = format!("seed {seed}, after {steps:?}, goal {text}\n{}", sample.text);

        let mut short = whole.clone();
        for step in &steps {
            if sample.random.bool() {
                short.forget(kept.clone().window(sample.random.usize(..2)))?;
            }
            if sample.random.bool() {
                short = reloaded(&sample, &short)?;
            }
            whole.apply(sample.action(step))?;
            short.sense_action(1, sample.action(step), |_| {})?;
            assert_eq!(short.state(), whole.state(), "{context}");
            for text in &queries {
                let query = sample.loaded.query(text).expect("a well-formed query");
                assert_eq!(
                    short.value(&query)?.to_string(),
                    whole.value(&query)?.to_string(),
                    "{text}: {context}"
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
