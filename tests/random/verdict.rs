//! Checking a trial for each seed, and showing the failures shrunk.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};

use pjp::Error;
use pjp_runtime::Reduction;

use crate::generate::Generator;
use crate::shrink::shrink;
use crate::trial::Trial;

/// How many failures are shrunk and shown.
const SHOWN: usize = 3;

/// Gives the reductions that were used, if a trial passes.
type Check = fn(&Trial) -> Result<BTreeSet<Reduction>, NotPassed>;

/// Why a trial did not pass.
#[derive(Debug)]
pub enum NotPassed {
    /// Shrinking has made it malformed.
    Malformed,
    GivenUp,
    Failed(String),
}

impl From<Error> for NotPassed {
    fn from(error: Error) -> Self {
        if crate::is_too_large(&error) { Self::GivenUp } else { Self::Failed(error.to_string()) }
    }
}

macro_rules! require {
    ($condition:expr, $($message:tt)*) => {
        if !$condition {
            return Err(NotPassed::Failed(format!($($message)*)));
        }
    };
}

pub(crate) use require;

/// What `check` gives, where a panic is a failure.
fn verdict(check: Check, trial: &Trial) -> Result<BTreeSet<Reduction>, NotPassed> {
    catch_unwind(AssertUnwindSafe(|| check(trial)))
        .unwrap_or_else(|_| Err(NotPassed::Failed("a panic".into())))
}

/// Checks a trial for each seed. Each of the `expected` reductions must be used in one.
pub fn check_all(check: Check, all: u64, generator: fn(u64) -> Generator, expected: &[Reduction]) {
    let (seeds, mut given_up, mut failed) = (crate::seeds(all), 0, Vec::new());
    let mut counts: BTreeMap<Reduction, usize> = BTreeMap::new();
    for seed in seeds.clone() {
        let trial = Trial::draw(generator(seed), seed);
        match verdict(check, &trial) {
            Ok(used) => {
                for reduction in used {
                    *counts.entry(reduction).or_default() += 1;
                }
            }
            Err(NotPassed::GivenUp) => given_up += 1,
            Err(_) => failed.push((seed, trial)),
        }
    }
    for (seed, trial) in failed.iter().take(SHOWN) {
        let small =
            shrink(trial.clone(), |own| matches!(verdict(check, own), Err(NotPassed::Failed(_))));
        if let Err(NotPassed::Failed(message)) = verdict(check, &small) {
            println!("seed {seed}: {message}\n{small}\n");
        }
    }
    assert!(
        failed.is_empty(),
        "these seeds fail: {:?}",
        failed.iter().map(|own| own.0).collect::<Vec<_>>()
    );
    crate::report_given_up(given_up, seeds.clone().count());
    println!("the trials that used each reduction: {counts:?}");
    let unused: Vec<_> = expected.iter().filter(|own| !counts.contains_key(own)).collect();
    assert!(unused.is_empty() || seeds != (0..seeds.end.max(all)), "no trial used {unused:?}");
}
