//! The assertions, and what they say when they fail.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pjp::formula;

use crate::{g1, plan};

fn message<T>(assertion: impl FnOnce() -> T) -> String {
    let panic = catch_unwind(AssertUnwindSafe(assertion)).err().expect("the assertion fails");
    *panic.downcast().expect("a formatted message")
}

#[test]
fn true_assertions_pass() {
    let plan = g1::problem().assert_shortest(4);
    g1::problem().assert_valid(&plan);
    g1::problem()
        .assert_holds_after(&plan, formula!(g1, (believes c (believes a (= (said sa) 7)))));
    g1::problem().with_goal(formula!(g1, (and (= (room a) 1) (= (room a) 2)))).assert_unsolvable();
}

#[test]
fn false_assertions_show_the_steps_and_the_beliefs() {
    let problem = g1::problem();
    insta::assert_snapshot!("shortest", message(|| problem.assert_shortest(3)));
    insta::assert_snapshot!(
        "valid",
        message(|| problem.assert_valid(&plan("share a sa, stop, pass_on b sc")))
    );
    let belief = formula!(g1, (believes c (= (said sa) 5)));
    insta::assert_snapshot!(
        "holds_after",
        message(|| problem.assert_holds_after(&plan("move c, share a sa"), belief))
    );
    assert!(
        message(|| problem.assert_unsolvable())
            .starts_with("expected no plan, but there is one\n  1: (share a sa)")
    );
}
