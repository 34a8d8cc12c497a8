//! The items and generated names that it added, and the runs that it saved.

use std::time::Duration;

use pjp::explain::RuledOut;
use pjp::files::{Loaded, Source};
use pjp::slices::PausedSearch;
use pjp::tracking::{Changes, Keep};
use pjp::{Error, Limit, Run, SavedRun, Search, Strategy, Time, Value};

use self::game::{Action, Agent::{Ann, Bob}, Cup::{Left, Middle}, Task, Variable};

pjp::domain!("tests/releases/a177074/task.pddl");

type Outcome = Result<(), Box<dyn std::error::Error>>;

const TASK: &str = "tests/releases/a177074/task.pddl";

#[test]
fn searching() -> Outcome {
    let problem = game::problem();
    assert_eq!((problem.clone().as_agent(Ann).solve()?.len(), problem.clone().as_hopeful_agent(Ann).solve()?.len()), (3, 1));
    assert_eq!(problem.clone().with_prior([Ann], Variable::Pea, "left")?.as_agent(Ann).solve()?[..], [Action::Pick(Ann, Left)]);
    problem.clone().with_actions(|action| matches!(action, Action::Lift(..))).assert_unsolvable();
    assert!(matches!(problem.clone().with_possibility_limit(2).as_agent(Ann).solve(), Err(Error::TooManyPossibilities { .. })));

    let mut paused: PausedSearch<Action> = problem.begin_search(&Search::new().strategy(Strategy::Fast).first().seed(7));
    while paused.run_nodes(1)?.is_none() && paused.run_for(Duration::from_millis(1))?.is_none() {}
    assert_eq!((paused.best_plan().map(|plan| plan.len()), paused.statistics().generated > 0), (Some(1), true));
    let _: (Limit, fn(RuledOut)) = (Limit::Effort, drop);
    Ok(())
}

#[test]
fn tracking() -> Outcome {
    let (mut run, pea) = (game::problem().start(), pjp::term!(game, (pea)));
    assert_eq!((run.possibilities([Ann])?.len(), run.possible_values([Ann, Bob], &pea)?.len()), (3, 2));
    run.forget(Keep::depth(1).and(pjp::formula!(game, (believes ann (believes bob (won ann))))).window(2))?;
    run.sense(5, |_| {})?;
    run.sense_action(1, Action::Lift(Bob, Middle), |_| {})?;
    assert_eq!((run.time(), run.cost(), run.as_of(4).is_some()), (Time(6), 6.0, true));
    assert_eq!(run.try_believed_by([Bob])?.pea(), Some(game::Symbol::Right));
    assert!(matches!(run.try_believed_by([Bob, Ann]), Err(Error::Forgotten)));
    game::problem().start().forget(Keep::all_chains())?;
    Ok(())
}

#[test]
fn loaded() -> Outcome {
    let task = Loaded::from_files([TASK])?;
    assert_eq!((task.agents().count(), task.objects().count() > 0, task.variables().count()), (2, true, 9));
    let (plans, warnings) = task.read_plans(&Source::new("plan", "lift ann left"))?;
    assert_eq!((plans.len(), warnings.as_slice().len()), (1, 0));
    let problem = task.problem().with_goal(task.declared_goal()).with_actions(task.actions_beginning(&["pick ann"])?);
    assert_eq!(problem.actions().len(), 3);
    Ok(())
}

/// Each was saved after `lift bob middle`, `lift ann left` and `pick ann left`.
#[test]
fn saved_runs() -> Outcome {
    let saves: [SavedRun; 3] = [
        serde_json::from_str(include_str!("whole.json"))?,
        serde_json::from_str(include_str!("forgetful.json"))?,
        postcard::from_bytes(include_bytes!("forgetful.postcard"))?,
    ];
    let task = Loaded::from_files([TASK])?;
    for saved in saves {
        let run: Run<Task> = game::problem().restore(&saved)?;
        assert_eq!((run.time(), run.believed_by([Bob]).pea(), run.possibilities([Ann])?.len()), (Time(3), Some(game::Symbol::Right), 2));
        assert_eq!(run.possibilities([Ann, Bob])?.len(), 2);
        let (run, Changes { dropped, defaulted, dropped_actions, .. }) = task.problem().carry_over_saved(&saved)?;
        assert!(dropped.is_empty() && defaulted.is_empty() && dropped_actions.is_empty());
        assert_eq!(run.believed_by([task.agent("bob")?]).get("pea")?, Value::from("right"));
    }
    Ok(())
}
