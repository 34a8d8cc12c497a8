//! The motives on a run are those that the literal evaluator lists, also where the work is stopped again and again.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use pjp::files::{GroundAction, Task};
use pjp::tracking::Keep;
use pjp::wants::Motive;
use pjp::{Error, Limit, Run};
use pjp_runtime::budget::{self, Budget};
use pjp_runtime::{Reduction, SymbolId};

use crate::enumeration::rounded;
use crate::literal::{Literal, Reason, Sequence};
use crate::sample::Sample;
use crate::trial::{Planner, Trial};
use crate::verdict::{NotPassed, check_all, require};
use crate::wants;

/// A budget that lets so many checks pass.
struct Checks(AtomicUsize);

impl Budget for Checks {
    fn check(&self, _: usize) -> Result<(), Limit> {
        self.0
            .try_update(Relaxed, Relaxed, |left| left.checked_sub(1))
            .map(drop)
            .map_err(|_| Limit::Time)
    }

    fn limits_memory(&self) -> bool {
        false
    }
}

/// The answer of `ask`, which is stopped ever later until it has one.
fn in_slices<T>(ask: impl Fn() -> Result<T, Error>) -> Result<T, Error> {
    let mut answers = (0..).map(|checks| budget::within(Arc::new(Checks(checks.into())), &ask));
    answers
        .find(|answer| !matches!(answer, Err(Error::Stopped { .. })))
        .expect("the list has no end")
}

/// Fails unless the `motives` are the first steps of the `reasons`, each with a best one, and in that order.
fn compare(
    literal: Literal<'_>,
    motives: &[Motive<GroundAction>],
    reasons: &[Rc<Vec<Reason>>],
) -> Result<(), NotPassed> {
    let names =
        |reason: &Reason| reason.steps.iter().map(|step| literal.name(step)).collect::<Vec<_>>();
    let reasons = || reasons.iter().flat_map(|own| own.iter()).filter(|reason| reason.is_agreed);
    let merit =
        |reason: &Reason| ((-reason.gain * 1e6).round() as i64, literal.length(&reason.steps));
    let mut best = BTreeMap::new();
    for reason in reasons() {
        let least = best.entry(literal.name(&reason.steps[0])).or_insert(merit(reason));
        *least = merit(reason).min(*least);
    }
    let mut expected: Vec<_> = best.into_iter().map(|(name, merit)| (merit, name)).collect();
    expected.sort();
    let motives: Vec<_> = motives.iter().cloned().map(Motive::named).collect();
    require!(
        motives.iter().map(|own| &own.action).eq(expected.iter().map(|own| &own.1)),
        "{motives:?}, against {expected:?}"
    );
    for (motive, (least, _)) in motives.iter().zip(expected) {
        let is_it = |reason: &Reason| {
            merit(reason) == least
                && names(reason) == motive.reason
                && rounded(reason.gain) == rounded(motive.gain)
        };
        require!(
            reasons().any(is_it) && !motive.wants.is_empty(),
            "{motive:?} is no best reason, which has {least:?}"
        );
    }
    Ok(())
}

fn check_moment(
    sample: &Sample,
    history: &Sequence,
    run: &Run<Task>,
    chain: &[&str],
) -> Result<(), NotPassed> {
    let symbols: Vec<_> = chain.iter().map(|name| SymbolId((*name == "b").into())).collect();
    let (literal, outers) = if chain.is_empty() {
        (sample.literal(), vec![history.clone()])
    } else {
        sample.literal().as_chain(&symbols, history)
    };
    let chain =
        chain.iter().map(|name| sample.loaded.agent(name)).collect::<Result<Vec<_>, _>>()?;
    for (symbol, name) in [(SymbolId(0), "a"), (SymbolId(1), "b")] {
        let reasons: Vec<_> = outers
            .iter()
            .map(|outer| literal.reasons(symbol, outer, literal.model.signature.foresight.depth))
            .collect();
        if sample.has_given_up() {
            return Err(NotPassed::GivenUp);
        }
        let agent = sample.loaded.agent(name)?;
        compare(literal, &in_slices(|| run.expected_motives(chain.clone(), agent))?, &reasons)?;
        let mut forgetful = run.clone();
        forgetful.forget(Keep::all_chains())?;
        match forgetful.expected_motives(chain.clone(), agent) {
            // A run keeps no belief inside an observation, and none of a pooled group.
            Err(Error::Forgotten)
                if ["pooled", "db[", "knows", "sees", "k[", "s["]
                    .iter()
                    .any(|word| sample.text.contains(word)) => {}
            motives => compare(literal, &motives?, &reasons)?,
        }
    }
    Ok(())
}

fn check(trial: &Trial) -> Result<BTreeSet<Reduction>, NotPassed> {
    let sample = &Sample::read(&trial.text).ok_or(NotPassed::Malformed)?;
    sample.loaded.chain("a b").map_err(|_| NotPassed::Malformed)?;
    let chain: &[_] = match trial.planner {
        Planner::World | Planner::HopefulAgent => &[],
        Planner::Agent => &["a"],
        Planner::Chain | Planner::HopefulChain => &["a", "b"],
    };
    // One run answers after each step, so later answers use what earlier ones have left.
    let (literal, mut run) = (sample.literal(), sample.problem().start());
    let mut history = literal.start();
    check_moment(sample, &history, &run, chain)?;
    for name in &trial.after {
        let step = literal
            .steps()
            .into_iter()
            .find(|step| literal.name(step) == *name)
            .ok_or(NotPassed::Malformed)?;
        history = literal.apply(&history, &step).ok_or(NotPassed::Malformed)?;
        run.apply(sample.action(&step))?;
        check_moment(sample, &history, &run, chain)?;
    }
    Ok(BTreeSet::new())
}

#[test]
fn motives_are_those_of_plain_enumeration() {
    check_all(
        check,
        200,
        |seed| [wants::coin, wants::coin, wants::any, wants::house][seed as usize % 4],
        &[],
    );
}
