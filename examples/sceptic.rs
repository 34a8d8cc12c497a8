//! Agents who reason differently. A trader quotes a price that rises by one at each step, and then
//! lies once. Tom follows the last two quotes. Sara, a sceptic, follows the majority.

pjp::domain! {
    (define (domain market)
      (:predicates (quoting))
      (:functions (price) (quote))
      (:rules
        (1st_poly (price) [1,10])
        (static (quote) :predict 1st_poly (:for sara :predict ransac)))
      (:visibility (public quoting) (hidden price) (observes ?i (quote) (quoting)))
      (:action tell :effect (and (quoting) (assign (quote) (price))))
      (:action lie :effect (and (quoting) (assign (quote) (+ (price) 5))))
      (:action pause :effect (not (quoting))))

    (define (problem rumour)
      (:agents tom sara)
      (:init (assign (quote) 0))
      (:goal (and (not (quoting))
                  (= (@jp ("b[sara]") (quote)) (price))
                  (> (@jp ("b[tom]") (quote)) (price)))))
}

fn main() -> Result<(), pjp::Error> {
    let plan = rumour::problem().solve()?;
    println!("{}", rumour::problem().explain(&plan)?);
    Ok(())
}

#[test]
fn the_same_words_leave_different_beliefs() -> Result<(), pjp::Error> {
    use rumour::Action::{Lie, Pause, Tell};
    use rumour::Agent::{Sara, Tom};

    let plan = rumour::problem().assert_shortest(5);
    assert_eq!(*plan, [Tell, Tell, Tell, Lie, Pause]);
    let run = rumour::problem().after(&plan)?;
    let believed = |chain: &[rumour::Agent]| run.believed_by(chain.iter().copied()).quote();
    assert_eq!((believed(&[Sara]), believed(&[Tom])), (Some(15.0), Some(25.0)));
    // Each knows how the other reasons.
    assert_eq!((believed(&[Tom, Sara]), believed(&[Sara, Tom])), (Some(15.0), Some(25.0)));
    main()
}
