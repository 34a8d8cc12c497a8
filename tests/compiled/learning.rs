//! The robust and learned predictors on the paper's tasks.

use pjp::files::{Loaded, Source};

/// A problem of `examples/grapevine`, with agents who predict what is said by `predictor`.
fn predicting(domain: &str, problem: &str, predictor: &str) -> Loaded {
    let open =
        |name: &str| Source::open(format!("examples/grapevine/{name}.pddl")).expect("an example");
    let rule = format!("(:rules (static (said sa) :predict {predictor}))");
    Loaded::from_sources([open(domain), open(problem), Source::new("rule", &rule)])
        .expect("a well-formed task")
}

/// What b believes after `plan`, the truth, and the model that b uses.
fn belief_of_b(task: &Loaded, plan: &str) -> (String, String, Option<String>) {
    let plan = task.read_plan(&Source::new("plan", plan)).expect("known actions");
    let query = task.query(r#"(- (@jp ("b[b]") (said sa)) (truth sa))"#).expect("a query");
    let rows = task.problem().explainer(&plan).expect("no group").show(&query).explanation().rows;
    let last = |row: usize| format!("{:.4}", rows[row].cells[plan.len()].value);
    (last(1), last(2), rows[1].model.clone())
}

#[test]
fn robust_predictors_see_through_the_lie_of_example_2() {
    for predictor in ["ransac", "three_sigma", "auto"] {
        let task = predicting("domain-sabotage", "sabotage-1st_poly", predictor);
        assert_eq!(belief_of_b(&task, crate::EXAMPLE_2).0, "12", "{predictor}");
    }
}

#[test]
fn auto_finds_the_rule() {
    let hearings = ["share a sa, stop"; 4].join(", ") + ", move c";
    for (problem, model) in [("g1", "1st_poly"), ("g6", "2nd_poly"), ("g7", "power"), ("g8", "sin")]
    {
        let task = predicting("domain", problem, "auto");
        for plan in [hearings.clone(), hearings.clone() + ", move c"] {
            let (believed, truth, chosen) = belief_of_b(&task, &plan);
            assert_eq!((believed, chosen.as_deref()), (truth, Some(model)), "{problem}");
        }
    }
}

#[test]
fn explain_names_the_choice_of_auto() {
    let task = predicting("domain", "g6", "auto");
    let plan = task
        .read_plan(&Source::new("plan", &["share a sa, stop"; 3].join(",")))
        .expect("known actions");
    assert!(
        task.problem()
            .explain(&plan)
            .expect("no group")
            .to_string()
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .contains("(auto chose 2nd_poly)")
    );
}
