//! Every public item, and every generated name.

use std::time::Duration;

use pjp::explain::{Cell, Explainer, Explanation, GoalPart, Origin, Timeline};
use pjp::files::{self, Diagnostic, Diagnostics, GroundAction, Loaded, Query, Severity, Source};
use pjp::laws::{self, Consistency, ObservationLaw, PredictorViolation, VisibilityViolation};
use pjp::{
    Cancel, Compiled, DeclaredGoal, Domain, Error, Failure, Formula, Limit, Moment, Observation, Outcome, ParseError, Plan,
    Predictor, Problem, Reading, Rule, Run, Search, Semantics, Statistics, Status, Strategy, Table, Term, Time, Truth, Value,
};

use self::dawn::{Action, Agent, Beliefs, Object, Quay, State, Symbol, Task, Variable};

pjp::domain!("tests/releases/a8e911a/domain.pddl", "tests/releases/a8e911a/problem.pddl");

const PLAN: [Action; 3] = [Action::Look(Agent::Ann), Action::Wait, Action::Turn(Agent::Ann)];
const FOLDER: &str = "tests/releases/a8e911a";

fn is_shared<T: Clone + Send + Sync + std::fmt::Debug + 'static>(_: &T) {}

fn length<D: Domain, G: Formula<D>>(problem: &Problem<D, G>) -> usize {
    problem.solve().unwrap().len()
}

fn first_state<D: Compiled>(problem: &Problem<D, DeclaredGoal>, _: &[D::Agent], _: &[D::Variable]) -> D::State {
    problem.initial_state()
}

#[test]
fn generated_items() {
    let mut state: State = first_state(&dawn::problem(), &Agent::ALL, &[Variable::Boat, Variable::Looking(Agent::Bob)]);
    let looking: Table<Agent, bool, 2> = Table::from_fn(|agent| agent == Agent::Bob);
    assert_eq!(state, State { looking: Table::from_fn(|_| false), moored: Table::from_fn(|_| false), boat: 1.0, lamp: Symbol::Red, note: 0.0, tries: 0_i64 });
    state.looking[Agent::Bob] = true;
    assert!(state.looking == looking && looking.iter().eq([(Agent::Ann, &false), (Agent::Bob, &true)]));
    assert_eq!((Object::from(Quay::North), Symbol::from(Agent::Ann), Task::default()), (Object::North, Symbol::Ann, Task));
    assert_eq!(("(LOOK ann)".parse(), PLAN[0].to_string(), "bob".parse()), (Ok(PLAN[0]), "look ann".into(), Ok(Agent::Bob)));
    let _: ParseError = "cy".parse::<Agent>().unwrap_err();
}

#[test]
fn serialised_values() {
    let state = r#"{"looking":{"ann":false,"bob":false},"moored":{"north":false},"boat":1.0,"lamp":"red","note":0.0,"tries":0}"#;
    assert_eq!(serde_json::from_str::<State>(state).unwrap(), dawn::problem().initial_state());
    assert_eq!(serde_json::to_string(&dawn::problem().initial_state()).unwrap(), state);
    assert_eq!(serde_json::from_str::<Variable>(r#"{"looking":"ann"}"#).unwrap(), Variable::Looking(Agent::Ann));
    let text = r#"{"steps":[{"look":"ann"},"wait",{"turn":"ann"}],"shortest":true}"#;
    let plan: Plan<Action> = serde_json::from_str(text).unwrap();
    assert!(*plan == PLAN && plan.is_shortest() && serde_json::to_string(&plan).unwrap() == text);
}

#[test]
fn searches() {
    let (problem, cancel) = (dawn::problem(), Cancel::new());
    is_shared(&problem);
    for strategy in [Strategy::Optimal, Strategy::Bfs, Strategy::Fast] {
        let search = Search::new().strategy(strategy).time_limit(Duration::from_secs(600)).memory_limit(1 << 28).max_depth(9)
            .threads(2).cancel_with(&cancel).on_progress(|_: &Statistics| {});
        let outcome: Outcome<Action> = problem.search(&search).unwrap();
        let Statistics { generated, expanded, lower_bound, memory, elapsed, .. } = outcome.statistics;
        let _: (u64, u64, usize, Duration) = (generated, expanded, memory, elapsed);
        assert!(lower_bound <= 3 && matches!(&outcome.status, Status::Solved(plan) if Some(plan) == outcome.plan()));
        let plan = outcome.into_plan().unwrap();
        assert_eq!((&plan).into_iter().count(), plan.clone().into_iter().count());
        assert_eq!(plan.to_string().lines().count(), Vec::from(plan).len());
    }
    let stopped = |search: Search| problem.search(&search).unwrap().into_plan().unwrap_err();
    assert!(matches!(stopped(Search::default().max_depth(2)), Error::Stopped { limit: Limit::Depth, lower_bound: 3, .. }));
    assert!(matches!(stopped(Search::new().time_limit(Duration::ZERO)), Error::Stopped { limit: Limit::Time, .. }));
    assert!(matches!(stopped(Search::new().memory_limit(0)), Error::Stopped { limit: Limit::Memory, .. }));
    cancel.cancel();
    assert!(cancel.is_cancelled() && matches!(stopped(Search::new().cancel_with(&cancel)), Error::Stopped { limit: Limit::Cancelled, .. }));
    let never = problem.clone().with_goal(pjp::formula!(dawn, (> (tries) 3)));
    never.assert_unsolvable();
    assert_eq!((never.solve(), never.search(&Search::new()).unwrap().status), (Err(Error::Unsolvable), Status::Unsolvable));
    assert_ne!(Error::CommonLimit, Error::Inconsistent);
}

#[test]
fn problems() {
    let (problem, who, value) = (dawn::problem(), Agent::Ann, 7);
    assert!(problem.assert_shortest(3).is_shortest());
    problem.assert_valid(&PLAN);
    problem.assert_holds_after(&PLAN, pjp::formula!(dawn, (believes (all {who}) (= (boat) {value}))));
    problem.assert_holds_after(&PLAN, pjp::formula!(dawn, (@epi ("eb[{who}]") (= (lamp) {Symbol::Red}))));
    assert!(problem.clone().with_semantics(Semantics::Jp).validate(&PLAN).is_err());
    assert_eq!((Semantics::default(), Semantics::Jp.to_string()), (Semantics::Pjp, "jp".into()));
    assert_eq!(length(&problem.clone().with_history(&problem.after(&PLAN[..2]).unwrap())), 1);
    assert_eq!(length(&problem.clone().with_coefficients(Variable::Boat, &[0.0, 7.0]).unwrap()), 2);
    let Err(Error::Coefficients { variable, expected: 2, .. }) = problem.clone().with_coefficients(Variable::Boat, &[]) else { panic!() };
    assert_eq!(variable, "(boat)");
    let state = State { tries: 4, ..problem.initial_state() };
    let Err(Error::OutOfRange { variable, value, range, .. }) = problem.clone().with_initial_state(&state) else { panic!() };
    assert_eq!((&*variable, value, &*range), ("(tries)", Value::Number(4.0), "integer [0,3]"));
    let Err(Error::Invalid(failure)) = problem.validate(&[PLAN[0]; 2]) else { panic!() };
    let Failure { step: Some(2), action: Some(_), condition, truth: Truth::False, values, .. } = *failure else { panic!() };
    let Reading { perspective, variable, value, .. } = &values[0];
    assert!(condition.contains(variable) && perspective.is_empty() && *value == Value::Truth(Truth::True));
}

#[test]
fn runs() -> Result<(), Error> {
    fn believed() -> impl Term<Task, Output = Option<f64>> {
        pjp::term!(dawn, (@jp ("b[ann]") (boat)))
    }
    let mut run: Run<Task> = dawn::problem().start();
    is_shared(&run);
    run.apply(PLAN[0])?;
    run.apply(&PLAN[1])?;
    run.observe(&State { boat: 6.0, ..run.state() })?;
    let beliefs: Beliefs<'_> = run.believed_by([Agent::Ann]);
    assert_eq!((beliefs.boat(), beliefs.looking(Agent::Bob), run.value(&believed())?), (Some(6.0), Some(false), Some(6.0)));
    assert_eq!((run.time(), Time::from(3).as_f64(), Time(3).to_string()), (Time(3), 3.0, "3".into()));
    let (then, hindsight): (Moment<'_, Task>, _) = (run.as_of(0).unwrap(), run.looking_back_at(Time(0)).unwrap());
    assert_eq!((then.value(&believed())?, hindsight.believed_by([Agent::Ann]).boat(), then.state().boat), (None, Some(1.0), 1.0));
    let sure = pjp::formula!(dawn, (believes ann (> (boat) 0)));
    assert_eq!((then.truth(&sure)?, !run.truth(&sure)?, Truth::from(true).is_true()), (Truth::Unknown, Truth::False, true));
    Ok(())
}

#[test]
fn explanations() -> Result<(), Error> {
    let explainer: Explainer<Task> = dawn::problem().explainer(&PLAN)?.show(&pjp::term!(dawn, (@jp ("b[ann]") (boat))));
    let Explanation { actions, rows, goal, failure: None, .. } = explainer.explanation() else { panic!() };
    let Timeline { variable, perspective, predictor, model, cells, .. } = &rows[1];
    assert_eq!((&**variable, &**perspective, predictor, actions.len()), ("(boat)", "b[ann]", model, 4));
    let Cell { value, origin, rests_on, .. } = &cells[3];
    assert_eq!((value, *origin, rests_on), (&Value::Number(7.0), Origin::Predicted, &vec![Time(1), Time(2)]));
    let GoalPart { text, truths, true_since, .. } = &goal[0];
    assert_eq!((&**text, truths[1], *true_since), ("(not (looking ann))", Truth::False, Some(Time(3))));
    assert_eq!(explainer.as_of(1).rows[1].cells.iter().map(|cell| cell.origin).collect::<Vec<_>>(), [Origin::Remembered, Origin::Observed]);
    assert_eq!((rows[0].cells[0].origin, Origin::Dropped == Origin::None), (Origin::Real, false));
    let whole = dawn::problem().explain(&PLAN)?;
    assert!(format!("{whole:#}").contains("(boat)") && serde_json::to_value(&whole).unwrap()["rows"].is_array());
    Ok(())
}

struct Latest;

impl Predictor for Latest {
    fn predict(&self, seen: &[Observation], _: &[Option<f64>], _: Time) -> Option<f64> {
        seen.last().map(|&Observation { time: _, value }| value)
    }
}

struct Square;

impl Rule for Square {
    fn value(&self, coefficients: &[f64], time: Time) -> f64 {
        coefficients[0] * time.as_f64().powi(2)
    }
}

#[test]
fn own_code_and_laws() {
    pjp::domain! {
        #[allow(deprecated)]
        (define (domain own)
          (:rust (:rule square {Square}) (:predictor latest {Latest})
                 (:term (half ?x - number) {|x: f64| x / 2.0})
                 (:condition (small ?a - agent ?x) {|_: own_code::Agent, x: Option<f64>| x.map(|x| x < 3.0)}))
          (:functions (x))
          (:rules (square (x) [1] :predict latest))
          (:visibility (observes ?i (x) (small ?i (half (x)))))
          (:action wait :effect ()))
        /// A doc comment.
        (define (problem own-code) (:agents ann) (:goal (and (> (x) 5) (not (sees ann (x))))))
    }
    own_code::problem().assert_shortest(3);
    assert!(laws::check_visibility(&dawn::problem()).is_ok());
    assert!(laws::check_predictor(&Latest, &[], Consistency::Recursive).is_ok());
    let _ = Consistency::Reconstructive(&|_: Time, _: f64| true);
    let PredictorViolation { observations, added, time: Time(_), expected, found, .. } = laws::check_predictor(&Latest, &[], Consistency::Preserving).unwrap_err();
    assert!(observations.len() > added.len() && expected != found);
    let VisibilityViolation { law, agent: None, variable, state, missing, .. } = *laws::check_observation(&[0.0], |[_]| [Some(1.0)]).unwrap_err() else { panic!() };
    let _: (String, Vec<(String, Value)>, Vec<String>) = (variable, state, missing);
    assert!(law == ObservationLaw::Contraction && ObservationLaw::Idempotence != ObservationLaw::Monotonicity);
}

#[test]
fn tasks_read_at_run_time() -> Result<(), Box<dyn std::error::Error>> {
    let [domain, problem] = ["domain", "problem"].map(|name| format!("{FOLDER}/{name}.pddl"));
    let task = Loaded::from_files([&domain, &problem])?;
    is_shared(&task);
    assert!(task.name() == "dawn" && task.warnings().as_slice().is_empty());
    let plan: Vec<GroundAction> = task.read_plan(&Source::open(format!("{FOLDER}/dawn.plan"))?)?;
    assert!(plan[0].name() == "look" && plan[0].arguments().eq(["ann"]) && plan[0].to_string() == "look ann");
    let again = Loaded::from_sources([Source::open(&domain)?, Source::read("problem", std::fs::File::open(&problem)?)?])?;
    let run: Run<files::Task> = again.problem().after(&plan)?;
    let (query, goal): (Query, files::Goal) = (task.query("(lamp)")?, task.goal("(= (tries) 2)")?);
    assert_eq!((run.value(&query)?, run.value(&task.query("jp.none")?)?), (Value::Symbol("red".into()), Value::None));
    assert_eq!(length(&task.problem().with_goal(goal)), 2);

    let diagnostics: Diagnostics = files::check([Source::new("text", "(define")]);
    let Diagnostic { severity, message, help: _, file, line, column, .. } = &diagnostics.as_slice()[0];
    assert_eq!((*severity, &**file, *line, *column), (Severity::Error, "text", 1, 1));
    assert!(diagnostics.has_errors() && diagnostics.to_string().contains(message) && diagnostics.coloured().contains(message));
    assert_eq!(files::check([Source::open(&domain)?]).as_slice()[0].severity, Severity::Warning);
    Ok(())
}
