//! Runs through serde.

use pjp::{Error, Run, SavedRun, Semantics};
use serde_json::json;

use crate::g1::{self, Agent::*, Secret::Sa};
use crate::programs::party;

#[test]
fn a_run_comes_back_with_its_beliefs_and_settings() -> Result<(), Box<dyn std::error::Error>> {
    for semantics in [Semantics::Pjp, Semantics::Jp, Semantics::Forward] {
        let problem = g1::problem()
            .with_semantics(semantics)
            .with_coefficients(g1::Variable::Truth(Sa), &[0.1, 1.0 / 3.0])?;
        let mut run = problem.after(&crate::plan("share a sa, stop, share a sa, stop, move c"))?;
        let mut back: Run<g1::Task> = serde_json::from_str(&serde_json::to_string(&run)?)?;
        for run in [&mut run, &mut back] {
            run.apply(g1::Action::Move(B))?;
        }
        assert_eq!((back.state(), back.time()), (run.state(), run.time()));
        assert_eq!(
            format!("{:?}", back.believed_by([A, C])),
            format!("{:?}", run.believed_by([A, C]))
        );
    }
    Ok(())
}

#[test]
fn a_damaged_or_foreign_save_is_refused() -> Result<(), Box<dyn std::error::Error>> {
    let task = party(&["a", "b"]);
    let saved = serde_json::to_value(task.problem().after(&task.problem().solve()?)?)?;
    let restore = |task: &pjp::files::Loaded, saved| {
        task.problem().restore(&serde_json::from_value::<SavedRun>(saved).expect("the right shape"))
    };
    assert!(restore(&party(&["b", "a"]), saved.clone()).is_ok());

    let edited = |pointer, value| {
        let mut saved = saved.clone();
        *saved.pointer_mut(pointer).expect("a field") = value;
        saved
    };
    for (task, saved, cause) in [
        (&task, edited("/states/1/0/1", json!("false")), "damaged"),
        (&task, edited("/states", json!([])), "damaged"),
        (&task, json!({}), "damaged"),
        (&task, edited("/version", json!(99)), "format 99"),
        (&party(&["a", "b", "c"]), saved.clone(), "it lacks (ready c)"),
        (&party(&["a"]), saved.clone(), "it has (ready b)"),
    ] {
        let error = restore(task, saved).expect_err(cause);
        assert!(
            matches!(error, Error::Save { .. }) && error.to_string().contains(cause),
            "{error}"
        );
    }
    assert!(
        serde_json::from_value::<Run<g1::Task>>(saved)
            .is_err_and(|error| error.to_string().contains("another task"))
    );
    Ok(())
}

/// Asserts that `value` comes back from a format with no names, and from one with and without.
fn comes_back<T: serde::Serialize + serde::de::DeserializeOwned + PartialEq + std::fmt::Debug>(
    value: &T,
) {
    let compact = postcard::to_allocvec(&(value, 7_u8)).expect("it serialises");
    let (back, after): (T, u8) = postcard::from_bytes(&compact).expect("postcard");
    assert_eq!((&back, after), (value, 7));
    for bytes in [rmp_serde::to_vec(value), rmp_serde::to_vec_named(value)] {
        assert_eq!(
            &rmp_serde::from_slice::<T>(&bytes.expect("it serialises")).expect("MessagePack"),
            value
        );
    }
}

#[test]
fn every_type_comes_back_from_binary_formats() -> Result<(), Box<dyn std::error::Error>> {
    let priced = crate::back_ends::bribe::unseen::problem();
    let dear = priced.search(&pjp::Search::new().ignore_metric())?.into_plan()?;
    assert!(dear.cost() != dear.len() as f64 && !dear.is_cheapest());
    comes_back(&dear);
    comes_back(&priced.solve()?);

    let plan = g1::problem().solve()?;
    let run = g1::problem().after(&plan)?;
    comes_back(&plan);
    comes_back(&(
        run.state(),
        A,
        g1::Symbol::Sa,
        g1::Variable::Truth(Sa),
        run.time(),
        pjp::Truth::Unknown,
    ));
    comes_back(&postcard::from_bytes::<SavedRun>(&postcard::to_allocvec(&run)?)?);
    comes_back(&serde_json::from_str::<pjp::Observation>(r#"{"time":1,"value":0.1}"#)?);
    assert_eq!(
        postcard::from_bytes::<Run<g1::Task>>(&postcard::to_allocvec(&run)?)?.state(),
        run.state()
    );

    // These are only ever written.
    let explanation = g1::problem().explain(&plan[..1])?;
    let written: serde_json::Value =
        rmp_serde::from_slice(&rmp_serde::to_vec_named(&explanation)?)?;
    assert_eq!(written, serde_json::to_value(&explanation)?);
    Ok(())
}
