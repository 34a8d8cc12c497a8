//! A random task together with the options of a search: as whom, after what, and with which actions.

use std::fmt;

use pjp::files::{GroundAction, Task};
use pjp::{Error, Problem};
use pjp_runtime::SymbolId;

use crate::generate::Generator;
use crate::literal::{Literal, Sequence, Step};
use crate::sample::Sample;
use crate::searches::goal;

/// What the generators write where the goal is still to be drawn.
const NO_GOAL: &str = "(:goal (and))";
/// A drawn goal is mostly true after a walk of about this many steps.
const GOAL_DEPTH: usize = 3;

/// On whose view of the world a plan is made. The agent is always `a`, and the chain `a b`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Planner {
    World,
    Agent,
    HopefulAgent,
    Chain,
    HopefulChain,
}

impl Planner {
    pub fn is_hopeful(self) -> bool {
        matches!(self, Self::HopefulAgent | Self::HopefulChain)
    }
}

#[derive(Clone)]
pub struct Trial {
    /// The task, with its goal.
    pub text: String,
    pub planner: Planner,
    /// The steps of `--after`.
    pub after: Vec<String>,
    /// No action that has this word as its name or as an argument is used.
    pub excluded: Option<String>,
}

impl Trial {
    pub fn draw(generator: Generator, seed: u64) -> Self {
        let mut sample = generator(seed, seed.is_multiple_of(3));
        let planner = match [Planner::World, Planner::World, Planner::Agent, Planner::HopefulAgent]
            [sample.random.usize(..4)]
        {
            Planner::Agent if seed % 7 < 2 => Planner::Chain,
            Planner::HopefulAgent if seed % 7 < 2 => Planner::HopefulChain,
            planner => planner,
        };
        let length = [0, 0, 1, 2][sample.random.usize(..4)];
        let (steps, _) = sample.walk(sample.literal().start(), length);
        let after = steps.iter().map(|step| sample.literal().name(step)).collect();
        let names: Vec<_> =
            sample.literal().steps().iter().map(|step| sample.literal().name(step)).collect();
        let words: Vec<_> = names.iter().flat_map(|name| name.split(' ')).collect();
        let excluded = (sample.random.u8(..4) == 0)
            .then(|| words[sample.random.usize(..words.len())].to_owned());
        let mut trial = Self { text: sample.text.clone(), planner, after, excluded };
        if trial.text.contains(NO_GOAL) {
            let mut starts = trial.starts(&sample).map(|starts| starts.1).unwrap_or_default();
            let start = if starts.is_empty() {
                sample.literal().start()
            } else {
                starts.swap_remove(sample.random.usize(..starts.len()))
            };
            let goal =
                sample.goal.map_or_else(|| goal(&mut sample, &start, GOAL_DEPTH), str::to_owned);
            trial.text = trial.text.replace(NO_GOAL, &format!("(:goal {goal})"));
        }
        trial
    }

    fn allows(excluded: Option<&str>, action: &str) -> bool {
        action.split(' ').all(|word| Some(word) != excluded)
    }

    /// The steps that a plan may take, for the literal evaluator.
    pub fn steps(&self, literal: Literal<'_>) -> Vec<Step> {
        let mut steps = literal.steps();
        steps.retain(|step| Self::allows(self.excluded.as_deref(), &literal.name(step)));
        steps
    }

    /// The histories that a plan starts from, and how it is evaluated there. `None` if a step of
    /// `after` does not apply.
    pub fn starts<'a>(&self, sample: &'a Sample) -> Option<(Literal<'a>, Vec<Sequence>)> {
        let literal = sample.literal();
        let history = self.after.iter().try_fold(literal.start(), |history, name| {
            literal
                .apply(&history, literal.steps().iter().find(|step| literal.name(step) == *name)?)
        })?;
        Some(match self.planner {
            Planner::World => (literal, vec![history]),
            Planner::Agent | Planner::HopefulAgent => literal.as_chain(&[SymbolId(0)], &history),
            Planner::Chain | Planner::HopefulChain => {
                literal.as_chain(&[SymbolId(0), SymbolId(1)], &history)
            }
        })
    }

    /// The same for pjp itself.
    pub fn problem(&self, sample: &Sample) -> Result<Problem<Task>, Error> {
        let action = |name: &String| sample.loaded.action(name).expect("a known action");
        let run = sample.problem().after(&self.after.iter().map(action).collect::<Vec<_>>())?;
        let excluded = self.excluded.clone();
        let problem =
            sample.problem().with_history(&run).with_actions(move |action: &GroundAction| {
                Self::allows(excluded.as_deref(), &action.to_string())
            });
        Ok(match self.planner {
            Planner::World => problem,
            Planner::Agent => problem.as_agent(sample.loaded.agent("a")?),
            Planner::HopefulAgent => problem.as_hopeful_agent(sample.loaded.agent("a")?),
            Planner::Chain => problem.as_chain(sample.loaded.chain("a b")?),
            Planner::HopefulChain => problem.as_hopeful_chain(sample.loaded.chain("a b")?),
        })
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { text, planner, after, excluded } = self;
        write!(f, "; planner: {planner:?}, after: {after:?}, excluded: {excluded:?}\n{text}")
    }
}
