//! The items and generated names that it added.

#![forbid(non_local_definitions)]

use pjp::explain::{Happened, Origin};
use pjp::files::{Agent, Beliefs, Loaded, Loader, Source, State, Variable};
use pjp::{BestPlans, Error, Goal, Observation, Plan, Run, SavedRun, Search, Semantics, Time, Value};

use self::roll::{Action, Agent::{Ann, Bob}, Task};

pjp::domain!("tests/releases/1877582/task.pddl");

#[test]
fn compiled() -> Result<(), Box<dyn std::error::Error>> {
    let problem = roll::problem().with_semantics(Semantics::Forward);
    let plan = problem.assert_cheapest(1.5);
    assert!(plan.is_cheapest() && problem.search(&Search::new().ignore_metric())?.statistics.cost_bound == 0.0);
    let BestPlans { plans, cut_short, outcome, .. } = problem.best_plans(&Search::new(), 9)?;
    assert_eq!((plans.len(), cut_short, outcome.advice), (2, None, None));
    assert_eq!((Action::ALL.len(), problem.actions().len(), problem.start().applicable()?.len()), (4, 4, 4));
    assert_eq!(problem.initial_state().claim, None::<f64>);

    let run = problem.after(&[Action::Turn(Ann)])?;
    let both = [Ann, Bob];
    let goal: Goal<Task> = pjp::goal!(roll, (believes (all {&both}) (> (ball) 0)));
    let goal = Goal::all([Goal::any([goal.clone(), !goal.clone()]), goal.or(pjp::DeclaredGoal::default()).and(pjp::formula!(roll, (rung)))]);
    assert_eq!(problem.clone().with_history(&run).as_agent(Ann).with_goal(goal).solve()?.len(), 1);

    let text = serde_json::to_string(&run)?;
    assert_eq!(serde_json::from_str::<Run<Task>>(&text)?.state(), problem.restore(&serde_json::from_str::<SavedRun>(&text)?)?.state());
    let explanation = problem.explainer(&plan)?.try_show(&pjp::term!(roll, (@jp ("b[bob]") (ball))))?.explanation();
    let Happened { processes, events, .. } = &explanation.happenings[2];
    assert_eq!((processes.len(), events.len()), (1, 1));
    assert!(matches!(explanation.rows[1].cells[0].origin, Origin::Expected) && explanation.rows[1].cells[0].because.is_none());
    assert!(matches!(problem.with_semantics(Semantics::Jp).solve(), Err(Error::NeedsForward { semantics: Semantics::Jp, .. })));
    Ok(())
}

#[test]
fn a_task_in_a_function() {
    pjp::domain! { (define (domain lamp) (:predicates (on)) (:action up :effect (on))) (define (problem lit) (:goal (on))) }
    lit::problem().assert_shortest(1);
}

#[test]
fn saved_plans() {
    let text: Plan<Action> = serde_json::from_str(r#"{"steps":["tell"],"shortest":false,"metric":{"cost":0.5,"cheapest":true}}"#).unwrap();
    assert_eq!((text.cost(), text.is_cheapest()), (0.5, true));
    let (binary, next): (Plan<Action>, u8) = postcard::from_bytes(&[2, 0, 1, 2, 0, 7]).unwrap();
    assert_eq!((&*binary, binary.is_shortest(), next), (&[Action::Turn(Bob), Action::Stop][..], false, 7));
}

#[test]
fn loaded() -> Result<(), Box<dyn std::error::Error>> {
    let loader = Loader::open(["tests/releases/1877582/task.pddl"])?
        .semantics(Semantics::Forward).agent("cy", "agent").object("pin", "object").value("(ball)", 1)
        .term("(twice ?x - number)", |values| Some(2.0 * values[0].as_number()?))
        .condition("(named ?x - symbol)", |values| Some(values[0].as_symbol().is_some()))
        .rule("still", |_: &[f64], _: Time| 0.0)
        .predictor("blind", |_: &[Observation], _: &[Option<f64>], _: Time| None);
    assert!(!loader.clone().check().has_errors() && Loader::new([Source::new("empty", "")]).load().is_err());
    let task: Loaded = loader.load()?;
    let (cy, _): (Agent, Variable) = (task.agent("cy")?, task.variable("ball")?);
    let mut run = task.problem().carry_over(&roll::problem().start())?;
    let mut state: State = run.state();
    state.set("looking cy", true)?;
    run.observe(&state)?;
    run.apply(task.action("tell")?)?;
    let beliefs: Beliefs<'_> = run.believed_by([cy]);
    assert_eq!((beliefs.get("ball")?, run.value(&task.query("(twice (ball))")?)?), (Value::from(1), Value::from(2.0)));
    assert!(run.state().get("looking cy")?.is_true() && matches!(task.agent("dee"), Err(Error::Name { .. })));
    assert_eq!((Semantics::named("forward"), Semantics::ALL[2].name()), (Some(Semantics::Forward), "forward"));
    Ok(())
}
