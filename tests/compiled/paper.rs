//! The paper's tables and examples.

use crate::back_ends::any;
use crate::g1::Agent::{A, B, C};
use crate::g1::Secret::Sa;
use crate::*;

#[test]
fn table_1() -> Result<(), pjp::Error> {
    let misled = [3.0, 4.0, 5.0, 6.0, 6.33, 6.67, 7.0, 7.33];
    let following = [3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0];
    // The paper's f_b(f_a(s)) is what a believes that b believes.
    let rows: [(&[g1::Agent], _); 6] = [
        (&[B], misled),
        (&[C], following),
        (&[A, B], misled),
        (&[C, B], following),
        (&[A, C], following),
        (&[B, C], following),
    ];
    let run = g1::problem().after(&plan(EXAMPLE_1))?;
    for (chain, expected) in rows {
        let cell =
            |time| rounded(run.looking_back_at(time)?.believed_by(chain.iter().copied()).said(Sa));
        assert_eq!(std::array::from_fn(cell), expected.map(Some), "{chain:?}");
    }
    Ok(())
}

#[test]
fn table_1_is_what_explain_shows() -> Result<(), pjp::Error> {
    let believed = |outer: g1::Agent, inner: g1::Agent| pjp::term!(g1, (@jp ("b[{outer}] b[{inner}]") (said sa)));
    let mut explainer =
        g1::problem().explainer(&plan(EXAMPLE_1))?.show(&pjp::term!(g1, (+ (truth sa) (fib a))));
    for who in [B, C] {
        explainer = explainer.show(&pjp::term!(g1, (@jp ("s[{who}]") (said sa))));
    }
    for who in [B, C] {
        explainer = explainer.show(&pjp::term!(g1, (@jp ("b[{who}]") (said sa))));
    }
    for (outer, inner) in [(A, B), (C, B), (A, C), (B, C)] {
        explainer = explainer.show(&believed(outer, inner));
    }
    insta::assert_snapshot!(explainer.explanation());
    Ok(())
}

#[test]
fn table_2() {
    any(&g0::problem()).assert_shortest(2);
    any(&g1::problem()).assert_shortest(4);
    any(&g2::problem()).assert_shortest(4);
    any(&g3::problem()).assert_shortest(4);
    any(&g4::problem()).assert_shortest(7);
    any(&g5::problem()).assert_shortest(7);
    any(&g6::problem()).assert_shortest(6);
    any(&g7::problem()).assert_shortest(2);
    any(&g8::problem()).assert_shortest(6);
}

#[test]
fn example_2() -> Result<(), pjp::Error> {
    macro_rules! belief_of_b {
        ($task:ident) => {
            rounded(
                $task::problem()
                    .after(&plan(EXAMPLE_2))?
                    .believed_by([$task::Agent::B])
                    .said($task::Secret::Sa),
            )
        };
    }
    assert_eq!(belief_of_b!(sabotage_dom_1st_poly), Some(12.0));
    assert_eq!(belief_of_b!(sabotage_linear_reg), Some(20.24));
    assert_eq!(belief_of_b!(sabotage_1st_poly), Some(24.0));
    Ok(())
}
