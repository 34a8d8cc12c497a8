//! Policies of compiled tasks: finding, saving, judging and following them.

use std::time::Duration;

use pjp::files::{Loaded, Source};
use pjp::policies::Policy;
use pjp::{Error, Limit, Search, Strategy};

use self::house::{Action, Agent::Rob, Room, Variable};

pjp::domain!("examples/house.pddl");
pjp::domain!("tests/cases/policy/open-die.pddl");
pjp::domain!("tests/cases/contingent/small.pddl");

#[test]
fn a_policy_is_the_same_from_both_back_ends_and_in_slices() -> Result<(), Box<dyn std::error::Error>>
{
    let policy = house::problem().assert_cheapest_policy(7.0);
    assert_eq!(
        Loaded::from_sources([Source::open("examples/house.pddl")?])?.problem().policy()?,
        policy
    );
    let mut search = house::problem().begin_policy_search(&Search::new());
    assert!(search.run_nodes(1)?.is_none());
    while search.run_nodes(1)?.is_none() {}
    assert_eq!(search.run_nodes(1)?.and_then(|outcome| outcome.policy.as_ref()), Some(&policy));
    open_die::problem().assert_cheapest_policy(2.0);
    Ok(())
}

#[test]
fn a_policy_comes_back_from_text_and_from_each_format() -> Result<(), Box<dyn std::error::Error>> {
    let policy =
        house::problem().search_policy(&Search::new().strategy(Strategy::Fast))?.into_policy()?;
    assert_eq!(serde_json::from_str::<Policy>(&serde_json::to_string(&policy)?)?, policy);
    assert_eq!(postcard::from_bytes::<Policy>(&postcard::to_allocvec(&policy)?)?, policy);
    let read: Policy = policy.to_string().parse()?;
    house::problem().assert_valid_policy(&read);
    assert_eq!(read.to_string(), policy.to_string());
    Ok(())
}

#[test]
fn an_invalid_policy_names_the_possibility_and_the_steps() -> Result<(), Error> {
    let Err(Error::InvalidPolicy(failure)) =
        house::problem().validate_policy(&"(go study) (take) (go hall)".parse()?)
    else {
        panic!("the mug may be elsewhere")
    };
    assert_eq!(failure.steps, ["go study"]);
    assert!(failure.to_string().starts_with("the policy fails where (mug) = "), "{failure}");
    assert!(matches!(
        house::problem().validate_policy(&"(fly)".parse()?),
        Err(Error::Policy { .. })
    ));
    Ok(())
}

#[test]
fn an_observation_that_no_branch_expects_is_named_and_a_new_policy_can_be_made() -> Result<(), Error>
{
    let (problem, mut run) = (house::problem(), house::problem().start());
    let mut follower = problem.follow(&problem.policy()?)?;
    // The mug has been moved, and is in none of the three rooms.
    let error = loop {
        run.sense_as(Rob, follower.action().expect("the mug is not found"), &[])?;
        if let Err(error) = follower.advance(&run) {
            break error;
        }
    };
    assert!(error.to_string().contains("rob does not observe (mug)"), "{error}");
    assert!(problem.with_history(&run).policy()?.nodes().len() > 1);
    Ok(())
}

#[test]
fn a_reading_that_the_agent_cannot_have_changes_nothing() {
    let mut run = house::problem().start();
    assert!(
        run.sense_as(Rob, Action::Go(Room::Study), &[(Variable::Mug, "attic".into())]).is_err()
    );
    assert!(run.sense_as(Rob, Action::Go(Room::Study), &[(Variable::Mug, 3.0.into())]).is_err());
    assert_eq!(run.time().0, 0);
}

#[test]
fn where_there_is_no_policy_the_advice_says_why() -> Result<(), Error> {
    let blind = p::problem().with_actions(|action| matches!(action, p::Action::Grab(_)));
    blind.assert_no_policy();
    let advice = blind.search_policy(&Search::new())?.advice.unwrap_or_default();
    assert!(advice.contains("apart") && advice.contains("(pen-in top)"), "{advice}");
    assert!(
        p::problem()
            .search(&Search::new())?
            .advice
            .is_some_and(|advice| advice.contains("`policy`"))
    );
    Ok(())
}

#[test]
fn limits_stop_a_search_for_a_policy() -> Result<(), Error> {
    for (search, limit) in [
        (Search::new().max_depth(2), Limit::Depth),
        (Search::new().time_limit(Duration::ZERO), Limit::Time),
    ] {
        assert_eq!(house::problem().search_policy(&search)?.stopped, Some(limit));
    }
    assert!(matches!(
        house::problem().with_possibility_limit(1).policy(),
        Err(Error::TooManyPossibilities { .. })
    ));
    Ok(())
}
