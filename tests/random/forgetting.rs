//! A run that forgets, is saved and is fed by sensors, against one that keeps its whole history and
//! against the literal evaluator.

use pjp::files::Task;
use pjp::tracking::Keep;
use pjp::{Error, Run, SavedRun, Search, Semantics, Strategy};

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
        if sample.semantics != Semantics::Forward || is_slow(&sample) {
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

/// Long enough for a search as an agent to start from the present alone.
const LONG_PAST: usize = 300;

/// `validate` reads the agent's whole perspective.
#[test]
fn a_search_as_an_agent_after_a_long_run_agrees_with_its_whole_perspective() {
    for_seeds(40, |seed| {
        let mut sample = generate::forward(generate::task, seed, seed % 3 == 0);
        let (mut run, asked) = (sample.problem().start(), sample.belief());
        let asked = sample.loaded.query(&asked).expect("a well-formed query");
        if is_slow(&sample) {
            return Ok(false);
        }
        for _ in 0..4 * LONG_PAST {
            let tick = sample.tick();
            match run.apply_together(&sample.actions(&tick)) {
                Err(Error::Invalid(_)) => {}
                applied => applied?,
            }
            if seed % 2 == 0 {
                run.value(&asked)?;
            }
            if run.time().0 == LONG_PAST {
                break;
            }
        }
        let (agent, mut has_plan) = (sample.loaded.agent("a")?, false);
        for _ in 0..8 {
            let text = sample.formula(2);
            let goal = sample.loaded.goal(&text).expect("a well-formed formula");
            let problem = sample.problem().with_history(&run).with_goal(goal).as_agent(agent);
            let (context, actions) =
                (format!("seed {seed}, goal {text}\n{}", sample.text), problem.actions());
            let plans = actions.iter().map(|action| vec![action.clone()]).chain([Vec::new()]);
            let valid = plans.filter(|plan| problem.validate(plan).is_ok());
            let shortest = valid.map(|plan| plan.len()).min();
            let search = Search::new().threads(1);
            let short = problem.search(&search.clone().strategy(Strategy::Bfs).max_depth(1))?;
            assert_eq!(short.plan().map(|plan| plan.len()), shortest, "{context}");
            let [literal, reduced] = [Strategy::Bfs, Strategy::Optimal]
                .map(|strategy| problem.search(&search.clone().strategy(strategy).max_depth(3)));
            let (literal, reduced) = (literal?, reduced?);
            assert_eq!(literal.plan().is_some(), reduced.plan().is_some(), "{context}");
            for plan in literal.plan().into_iter().chain(reduced.plan()) {
                problem.validate(plan)?;
                has_plan |= !plan.is_empty();
            }
        }
        Ok(has_plan && run.time().0 == LONG_PAST)
    });
}

/// Whether the task has a predictor whose fit takes the square of the run's length.
fn is_slow(sample: &Sample) -> bool {
    ["sin", "auto", "dom_1st_poly"].iter().any(|name| {
        sample.text.contains(&format!(":predict {name}"))
            || sample.text.contains(&format!("({name} "))
    })
}
