//! A newcomer believes what it would in a history that starts when it comes.

use pjp::Value;
use pjp::tracking::Keep;

use crate::enumeration::for_seeds;
use crate::evaluation::agree;
use crate::forgetting::reloaded;
use crate::generate;

#[test]
fn a_newcomer_has_the_beliefs_of_a_history_that_starts_when_it_comes() {
    for_seeds(100, |seed| {
        let mut sample = generate::telling_task(seed, false);
        // Predictors that read the time itself answer otherwise in a history that starts later.
        if sample.literal().model.signature.is_clocked() {
            return Ok(false);
        }
        let (steps, mut history) = sample.walk(sample.literal().start(), 3);
        let (mut run, newcomer) = (sample.after(&steps)?, sample.loaded.agent("b")?);
        let query = sample.belief().replacen(r#"(""#, r#"("b[b] "#, 1);
        let asked =
            sample.loaded.goal(&format!("(= {query} jp.none)")).expect("a well-formed formula");
        let keep = Keep::depth(1).and(asked);
        if sample.random.bool() {
            run.forget(keep.clone().window(sample.random.usize(..3)))?;
        }
        run.introduce(newcomer)?;
        if let Some(before) = steps
            .len()
            .checked_sub(1)
            .and_then(|time| run.as_of(time))
            .filter(|_| run.as_of(0).is_some())
        {
            assert_eq!(before.believed_by([newcomer]).get("cat")?, Value::None, "seed {seed}");
        }
        history.drain(..steps.len());
        history[0].actions.clear();
        for _ in 0..3 {
            match sample.random.u8(..4) {
                0 => run = reloaded(&sample, &run)?,
                1 => run.forget(keep.clone())?,
                _ => {}
            }
            if !agree(&sample, &query, run.as_of(run.time()).expect("the present"), &history, seed)
            {
                return Ok(false);
            }
            // The real states come from the run, since the others remember more than the newcomer's history has.
            let tick = sample.tick();
            if run.apply_together(&sample.actions(&tick)).is_ok() {
                history.push(sample.literal_state(&run, tick)?);
            }
        }
        Ok(true)
    });
}
