//! What a program and a reader are told of possibilities and witnessed actions.

use pjp::Error;
use pjp::explain::Origin;
use pjp::files::{Loaded, Source};
use pjp_runtime::Reduction;

type Result = std::result::Result<(), Box<dyn std::error::Error>>;

const CUPS: &str = "(define (domain d) (:semantics forward) (:types agent cup) (:predicates (up ?c - cup) (lit))
    (:functions (pea) - cup) (:uncertain pea)
    (:visibility (public up) (hidden lit) (observes ?i (pea) (up (pea))) (witnesses ann (switch) (and)))
    (:action lift :parameters (?c - cup) :effect (up ?c)) (:action switch :effect (lit)))
  (define (problem p) (:agents ann bob - agent) (:objects a b c - cup) (:init (= (pea) c))
    (:goal (and (believes ann (= (pea) c)) (believes ann (lit)))))";

fn load(text: &str) -> std::result::Result<Loaded, pjp::files::Diagnostics> {
    Loaded::from_sources([Source::new("task", text)])
}

#[test]
fn an_explanation_says_what_was_ruled_out_and_what_was_witnessed() -> Result {
    let task = load(CUPS)?;
    let plan = task.read_plan(&Source::new("plan", "lift a, lift b, switch"))?;
    let explanation = task.problem().explain(&plan)?;
    let cells = |variable: &str| {
        let row = explanation
            .rows
            .iter()
            .find(|row| row.variable == variable && row.perspective == "b[ann]");
        row.map(|row| &row.cells).ok_or("no such row")
    };
    let pea = cells("(pea)")?;
    assert_eq!(
        (pea[1].origin, &*pea[1].possible),
        (Origin::Uncertain, &["b".into(), "c".into()][..])
    );
    assert_eq!((pea[2].origin, &*pea[2].ruled_out[0].values), (Origin::Deduced, &["b".into()][..]));
    let lit = &cells("(lit)")?[3];
    assert!(
        lit.origin == Origin::Witnessed
            && lit.because.as_ref().is_some_and(|by| by.contains("switch"))
    );
    insta::assert_snapshot!(explanation);
    Ok(())
}

#[test]
fn a_sure_plan_covers_every_possibility_and_a_hopeful_one_the_nearest() -> Result {
    let task = load(CUPS)?;
    let (ann, problem) = (task.agent("ann")?, task.problem().with_goal(task.goal("(up (pea))")?));
    problem.clone().as_agent(ann).assert_shortest(3);
    problem.as_hopeful_agent(ann).assert_shortest(1);
    let values = task.problem().start().possible_values([ann], &task.query("(pea)")?)?;
    assert_eq!(values, ["a".into(), "b".into(), "c".into()]);
    Ok(())
}

#[test]
fn too_many_possibilities_are_an_error_that_names_the_variables() -> Result {
    let task = load(CUPS)?;
    let error = task.problem().with_possibility_limit(2).solve().err().ok_or("no error")?;
    assert!(
        matches!(error, Error::TooManyPossibilities { .. }) && error.to_string().contains("pea"),
        "{error}"
    );
    let huge = "(define (domain d) (:semantics forward) (:predicates (on ?n - (integer [1,60]))) (:uncertain on)
                  (:visibility (hidden on)) (:action set :effect (on 1)))
                (define (problem p) (:agents ann) (:goal (believes ann (on 1))))";
    assert!(matches!(load(huge)?.problem().solve(), Err(Error::TooManyPossibilities { .. })));
    Ok(())
}

#[test]
fn mistakes_are_named() {
    let said = |old: &str, new: &str| {
        pjp::files::check([Source::new("task", &CUPS.replace(old, new))]).to_string()
    };
    assert_eq!(said("", ""), "");
    insta::assert_snapshot!(
        [
            said("(:semantics forward)", ""),
            said("(:uncertain pea)", "(:uncertain pea :where (believes ann (lit)))"),
            said("(pea) - cup) (:uncertain pea)", "(pea) - cup (mass) - number) (:uncertain mass)"),
            said("(witnesses ann (switch)", "(witnesses ann (swich)"),
            said("(believes ann (lit))", "(believes ann (possible bob (lit)))"),
        ]
        .concat()
    );
}

#[test]
fn a_failed_search_points_from_a_negated_belief_to_possible() -> Result {
    let task = load(CUPS)?;
    let goal = task.goal("(not (believes bob (lit)))")?;
    let advice = task.problem().with_goal(goal).search(&pjp::Search::new())?.advice;
    assert!(advice.is_some_and(|advice| advice.contains("possible")));
    Ok(())
}

pjp::domain! {
    (define (domain boxes)
        (:semantics forward)
        (:types agent box)
        (:predicates (full ?b - box) (looking ?a - agent ?b - box))
        (:uncertain full)
        (:momentary looking)
        (:visibility
            (observes ?i (looking ?i ?b) (and))
            (observes ?i (full ?b) (looking ?i ?b))
            (witnesses ?i (look ?a ?b) (and)))
        (:action look :parameters (?a - agent ?b - box) :effect (looking ?a ?b)))
    (define (problem shelf)
        (:agents ann bob cy - agent)
        (:objects red green blue grey - box)
        (:init (full red) (full blue))
        (:goal (forall (?a - agent) (believes ?a (full red)))))
}

#[test]
fn a_search_leaves_out_the_other_boxes_and_does_not_ask_who_looks_first() -> Result {
    let outcome = shelf::problem().search(&pjp::Search::new().eager())?;
    let pjp::Statistics { reductions, generated, .. } = outcome.statistics;
    assert!(
        reductions.contains(Reduction::Independence)
            && reductions.contains(Reduction::SymmetryInGraphs),
        "{reductions:?}"
    );
    assert!(
        generated < 24,
        "{generated} nodes, where each has twelve successors in the whole task"
    );
    let plan = outcome.into_plan()?;
    assert_eq!((plan.len(), plan.is_shortest()), (3, true));
    Ok(())
}
