//! What a game or a robot does with a task: plan as an agent, list choices, and load it at run time.

use pjp::files::{Loaded, Loader, Source};
use pjp::{Error, Observation, Search, Semantics, Time, Value};

use self::gem::{Action, Agent::Guard, Room};

pjp::domain! {
    (define (domain d) (:types agent room) (:constants hall vault yard - room)
      (:functions (at ?a - agent) (gem) - room)
      (:visibility (public at) (observes ?i (gem) (= (at ?i) (gem))))
      (:action walk :parameters (?a - agent ?r - room) :precondition (!= (at ?a) ?r) :effect (assign (at ?a) ?r))
      (:action steal :precondition (= (gem) vault) :effect (assign (gem) yard)))
    (define (problem gem) (:agents guard) (:init (= (at guard) vault) (= (gem) vault))
      (:goal (believes guard (= (at guard) (gem)))))
}

#[test]
fn an_agent_plans_from_what_it_believes() -> Result<(), Error> {
    let run = gem::problem().after(&[Action::Walk(Guard, Room::Hall), Action::Steal])?;
    let problem = gem::problem().with_history(&run);
    assert_eq!(*problem.solve()?, [Action::Walk(Guard, Room::Yard)]);
    let own = problem.clone().as_agent(Guard).solve()?;
    assert_eq!(*own, [Action::Walk(Guard, Room::Vault)]);
    assert!(matches!(problem.validate(&own), Err(Error::Invalid(_))));
    Ok(())
}

#[test]
fn choices_are_listed() -> Result<(), Error> {
    assert_eq!(gem::problem().actions(), Action::ALL);
    let walks = [Room::Hall, Room::Yard].map(|room| Action::Walk(Guard, room));
    assert_eq!(gem::problem().start().applicable()?, [walks[0], walks[1], Action::Steal]);
    let away =
        gem::problem().with_goal(pjp::formula!(gem, (and (= (gem) yard) (!= (at guard) vault))));
    assert_eq!(
        [3, 9].map(|count| away.best_plans(&Search::new(), count).map(|best| best.plans.len())),
        [Ok(3), Ok(4)]
    );
    Ok(())
}

#[test]
fn debug_shows_names_and_values() -> Result<(), Error> {
    let run = gem::problem().after(&[Action::Walk(Guard, Room::Hall), Action::Steal])?;
    assert!(format!("{run:?}").contains("(at guard): hall, (gem): yard"), "{run:?}");
    assert_eq!(
        format!("{:?}", run.believed_by([Guard])),
        r#"Beliefs { of: "b[guard]", time: 2, values: {(at guard): hall, (gem): vault} }"#
    );
    Ok(())
}

#[test]
fn settings_hold_in_any_order() -> Result<(), Error> {
    pjp::domain! {
        (define (domain d) (:functions (x)) (:rules (1st_poly (x) [1,0])) (:visibility (public x)) (:action wait :effect ()))
        (define (problem line) (:agents r) (:goal (= (x) 0)))
    }
    let run = line::problem().after(&[line::Action::Wait; 6])?;
    let bounced = |problem: pjp::Problem<line::Task>| {
        problem.with_coefficients(line::Variable::X, &[-1.0, 8.0])
    };
    bounced(line::problem())?.with_history(&run).assert_shortest(2);
    bounced(line::problem().with_history(&run))?.assert_shortest(2);
    assert!(
        format!("{:?}", line::problem().with_semantics(Semantics::Jp).with_history(&run))
            .contains("Jp")
    );
    Ok(())
}

pub fn party(players: &[&str]) -> Loaded {
    let text = "(define (domain d) (:predicates (ready ?a - agent)) (:visibility (public ready))
                  (:action prepare :parameters (?a - agent) :effect (ready ?a)))
                (define (problem party) (:goal (forall (?a - agent) (ready ?a))))";
    let loader = players.iter().fold(Loader::new([Source::new("party", text)]), |loader, name| {
        loader.agent(name, "agent")
    });
    loader.load().expect("a well-formed task")
}

#[test]
fn another_task_refuses_or_carries_over() -> Result<(), Box<dyn std::error::Error>> {
    let (two, three) = (party(&["a", "b"]), party(&["c", "a", "b"]));
    let run = two.problem().after(&two.problem().solve()?)?;
    let (problem, mut start) = (three.problem(), three.problem().start());
    let refusals = [
        problem.clone().with_history(&run).solve().err(),
        problem.clone().with_history(&run).validate(&[]).err(),
        problem.clone().with_goal(two.goal("(ready a)")?).solve().err(),
        problem
            .clone()
            .with_goal(pjp::Goal::new(three.goal("(ready a)")?).and(two.goal("(ready b)")?))
            .solve()
            .err(),
        problem.clone().as_agent(two.agent("a")?).solve().err(),
        problem.clone().with_initial_state(&run.state()).err(),
        problem.clone().with_coefficients(two.variable("ready a")?, &[]).err(),
        start.apply(two.action("prepare a")?).err(),
        start.observe(&run.state()).err(),
        start.value(&two.query("(ready a)")?).err(),
        start.believed_by([two.agent("a")?]).get("ready a").err(),
    ];
    assert!(
        refusals.iter().all(|refusal| matches!(refusal, Some(Error::OtherTask { .. }))),
        "{refusals:#?}"
    );

    let carried = problem.carry_over(&run)?;
    assert_eq!(problem.with_history(&carried).solve()?.to_string(), "(prepare c)\n");
    assert_eq!(
        party(&["b"]).problem().carry_over(&carried)?.state().get("(ready b)")?,
        Value::from(true)
    );
    Ok(())
}

#[test]
fn a_loaded_task_takes_states_and_rust_code() -> Result<(), Box<dyn std::error::Error>> {
    let text = "(define (domain d) (:types post) (:functions (x) (place ?p - post))
                  (:rules (cube (x) [1] :predict double))
                  (:visibility (public place) (observes ?i (x) (exists (?p - post) (near (half (x)) (place ?p)))))
                  (:action wait :effect ()))
                (define (problem p) (:agents ann) (:objects far - post) (:init (= (place far) 1)) (:goal (> (x) 20)))";
    let loader = Loader::new([Source::new("task", text)])
        .object("gate", "post")
        .value("place gate", 9)
        .value("(place gate)", 4)
        .value("(place far)", 900)
        .rule("cube", |numbers: &[f64], time: Time| numbers[0] * time.as_f64().powi(3))
        .predictor("double", |seen: &[Observation], _: &[Option<f64>], _| {
            Some(2.0 * seen.last()?.value)
        })
        .term("(half ?x)", |values| Some(values[0].as_number()? / 2.0))
        .condition("(near ?x ?y)", |values| {
            Some((values[0].as_number()? - values[1].as_number()?).abs() < 1.0)
        });
    let task = loader.clone().load()?;
    let mut run = task.problem().after(&task.problem().assert_shortest(3))?;
    assert_eq!(run.believed_by([task.agent("ANN")?]).get("x")?, Value::Number(16.0));

    let mut state = run.state();
    state.set("x", 7.5)?;
    run.observe(&state)?;
    assert_eq!(run.believed_by([task.agent("ann")?]).get("(x)")?, Value::Number(7.5));
    task.problem().with_coefficients(task.variable("x")?, &[30.0])?.assert_shortest(1);

    let error = |result: Result<(), Error>| result.expect_err("a mistake").to_string();
    assert_eq!(
        error(state.set("place ann", 1)),
        "`place ann` is not a variable of the task `p`: `ann` is no object of type `post`"
    );
    assert!(matches!(state.set("x", "gate"), Err(Error::OutOfRange { .. })));
    for (wrong, message) in [
        (loader.clone().object("a) (b", "post"), "closes nothing"),
        (loader.clone().object("tree", "plant"), "unknown type `plant`"),
        (loader.value("x", f64::NAN), "(x) cannot be"),
    ] {
        let report = wrong.load().expect_err("a mistake").to_string();
        assert!(report.contains(message) || report.contains("expected one name"), "{report}");
    }
    Ok(())
}
