//! A running game, in which each of eight characters is asked for its motives in each tick, and may take its best step.
//!
//! Half of the time it wanders instead. Otherwise the game would soon repeat itself, and every answer would be known.

use std::time::Instant;

use manor::{Action, Agent};
use pjp::Error;
use pjp::tracking::Keep;

pjp::domain!("tasks/manor.pddl");

const TICKS: usize = 200;

fn main() -> Result<(), Error> {
    let (mut run, mut random) = (manor::problem().start(), fastrand::Rng::with_seed(1));
    run.forget(Keep::depth(2).window(16))?;
    let (mut times, mut motivated) = (Vec::new(), 0);
    for &agent in Agent::ALL.iter().cycle().take(TICKS * Agent::ALL.len()) {
        let began = Instant::now();
        let motives = run.motives(agent)?;
        times.push(began.elapsed());
        if random.bool() && motives.first().is_some_and(|best| run.apply(best.action).is_ok()) {
            motivated += 1;
        } else {
            let mut walks = run.applicable()?;
            walks.retain(|action| matches!(*action, Action::Go(own, ..) if own == agent));
            run.apply(walks[random.usize(..walks.len())])?;
        }
    }
    times.sort();
    let [median, high, most] =
        [50, 99, 100].map(|percent| times[(times.len() - 1) * percent / 100]);
    println!(
        "{} calls, of which {motivated} gave the step taken: median {median:.2?}, 99th percentile {high:.2?}, most {most:.2?}",
        times.len()
    );
    Ok(())
}
