//! Generated code in the places and under the lints that users have.
#![deny(clippy::pedantic, missing_docs, unused, unreachable_pub)]

use crate::g1::{self, Action, Agent, Secret};

/// Names that mean something to Rust, or to the generated module.
pub(crate) mod awkward {
    pjp::domain! {
        (define (domain awkward)
          (:requirements :typing)
          (:types truck plane - vehicle option result state l fuel-level empty)
          (:constants self - option)
          (:predicates (type ?v - (either truck option)) (a-b) (a_b) (größe ?x) (vacant ?e - empty))
          (:functions (fn ?v - vehicle ?f - fuel-level) (2nd) - number (home) - state)
          /// Doc comments may stand anywhere.
          (:action move :parameters (?as - vehicle ?in - fuel-level)
            :precondition (and (>= (fn ?as ?in) -1_000) (not (a-b)))
            :effect (and (increase (fn ?as ?in) 1.5) (größe ?as)))
          (:action return :parameters (?t - truck) :effect (and (type ?t) (a-b) (assign (home) crate)))
          (:action Self :effect (a_b)))
        (define (problem loop)
          (:objects t-1 - truck none - plane t-2 - truck ok - result super crate - state x - l full - fuel-level)
          (:init (= (fn t-1 full) 0) (= (fn t-2 full) 0) (= (fn none full) 0) (= (2nd) 2) (= (home) super))
          (:goal (and (type t-2) (größe none) (= (home) crate))))
    }
}

#[test]
fn any_name_works() {
    use awkward::r#loop::{Action, FuelLevel, Symbol, Truck, Vehicle, problem};

    let plan = problem().assert_shortest(2);
    assert_eq!(*plan, [Action::Move(Vehicle::None, FuelLevel::Full), Action::Return(Truck::T2)]);
    let state = problem().after(&plan).expect("it applies").state();
    assert_eq!((state.a_b, state.a_b_2, state._2nd, state.home), (true, false, 2.0, Symbol::Crate));
    assert!(state.r#fn[Vehicle::None][FuelLevel::Full] > 1.0);
    assert_eq!(Vehicle::from(Truck::T2), Vehicle::T2);
    assert_eq!(
        (Action::Self_.to_string(), awkward::r#loop::StateType::ALL.len()),
        ("self".into(), 2)
    );
}

#[test]
fn it_works_inside_a_function_and_behind_a_macro() {
    macro_rules! counter {
        ($name:ident, $target:literal) => {
            pjp::domain! {
                (define (domain count-up) (:functions (the-count)) (:action add-one :effect (increase (the-count) 1)))
                (define (problem $name) (:init (= (the-count) -1)) (:goal (= (the-count) $target)))
            }
        };
    }
    counter!(near, 1);
    counter!(far, 4);
    near::problem().assert_shortest(2);
    far::problem().with_goal(pjp::formula!(far, (> (the-count) 6))).assert_shortest(8);
}

#[test]
fn actions_display_and_parse() {
    let share = Action::Share(Agent::A, Secret::Sa);
    assert_eq!(
        (share.to_string(), format!("{:>6}", Action::Stop)),
        ("share a sa".into(), "  stop".into())
    );
    assert_eq!(["share a sa", " (SHARE  A Sa) "].map(str::parse), [Ok(share), Ok(share)]);
    let error = |text: &str| text.parse::<Action>().expect_err("malformed").to_string();
    assert_eq!(error("share a"), "`share` takes 2 argument(s), not 1");
    assert_eq!(error("share sa a"), "`sa` is not of type `agent`; expected one of: a, b, c");
    assert_eq!(error(""), "`` is not an action; expected one of: move, share, lie, pass_on, stop");
    assert_eq!(
        g1::problem().assert_shortest(4).to_string(),
        "(share a sa)\n(stop)\n(share a sa)\n(stop)\n"
    );
}

#[test]
fn states_and_plans_go_through_serde() -> serde_json::Result<()> {
    let (state, plan) = (g1::problem().initial_state(), g1::problem().assert_shortest(4));
    let mut json = serde_json::to_value(&state)?;
    assert_eq!(json["owns"]["b"], serde_json::json!({ "sa": 0, "sb": 1, "sc": 0 }));
    assert_eq!(serde_json::from_value::<g1::State>(json.clone())?, state);
    json["room"] = serde_json::json!({ "a": 1 });
    assert_eq!(
        serde_json::from_value::<g1::State>(json).expect_err("b is missing").to_string(),
        "no value for `b`"
    );

    assert_eq!(serde_json::to_string(&plan[..2])?, r#"[{"share":["a","sa"]},"stop"]"#);
    assert_eq!(serde_json::from_str::<pjp::Plan<Action>>(&serde_json::to_string(&plan)?)?, plan);
    Ok(())
}
