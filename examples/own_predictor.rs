//! A rule and a predictor written in Rust. Tea cools towards the temperature of the room, and Ann,
//! who knows that, works out from two sips when it will be just right.

use pjp::{Observation, Time};

/// The gap to the room's temperature shrinks by the same share at each step.
fn cooling(coefficients: &[f64], time: Time) -> f64 {
    let [room, gap, share] = *coefficients else { return f64::NAN };
    room + gap * share.powf(time.as_f64())
}

/// Learns the gap and the share from the last two sips.
fn newton(seen: &[Observation], known: &[Option<f64>], time: Time) -> Option<f64> {
    let (&[.., earlier, later], &[Some(room), ..]) = (seen, known) else { return None };
    let progress =
        (time.as_f64() - later.time.as_f64()) / (later.time.as_f64() - earlier.time.as_f64());
    Some(
        room + (later.value - room)
            * ((later.value - room) / (earlier.value - room)).powf(progress),
    )
}

pjp::domain! {
    (define (domain kitchen)
      (:rust (:rule cooling {cooling}) (:predictor newton {newton}))
      (:predicates (sipping))
      (:functions (heat) (sips))
      (:ranges (heat real [0,100] :decimals 0) (sips integer [0,2]))
      (:rules (cooling (heat) [20, 80, 0.8] [20,,] :predict newton))
      (:visibility (public sipping sips) (observes ?i (heat) (sipping)))
      (:action sip :effect (and (sipping) (increase (sips) 1)))
      (:action wait :effect (not (sipping))))

    (define (problem tea)
      (:agents ann)
      (:init (assign (sips) 0))
      (:goal (and (not (sipping)) (believes ann (< (heat) 50)))))
}

fn main() -> Result<(), pjp::Error> {
    let plan = tea::problem().solve()?;
    println!("{}", tea::problem().explain(&plan)?);

    // The predictor looks only at the last two sips, so it does not honour an earlier one.
    if let Err(violation) =
        pjp::laws::check_predictor(&newton, &[Some(0.0)], pjp::laws::Consistency::Preserving)
    {
        println!("{violation}");
    }
    Ok(())
}

#[test]
fn two_sips_are_enough() -> Result<(), pjp::Error> {
    let run = tea::problem().after(&tea::problem().assert_shortest(5))?;
    let believed = run.believed_by([tea::Agent::Ann]).heat().expect("a belief");
    assert!((believed - run.state().heat).abs() < 1e-9);
    main()
}
