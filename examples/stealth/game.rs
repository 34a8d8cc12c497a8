//! The rules of the game. The guards act from their wants, which `floor.pddl` gives.

use std::error::Error;
use std::time::Duration;

use pjp::files::{Loaded, Loader, Source, Task};
use pjp::tracking::Keep;
use pjp::{Run, SavedRun, Search, Value};

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Cell = (u8, u8);

const EXIT: Cell = (8, 4);

pub struct Game {
    task: Loaded,
    run: Run<Task>,
    guards: Vec<String>,
    /// How long a guard may think.
    pub patience: Duration,
}

impl Game {
    pub fn new(guards: u8) -> Result<Self> {
        let names: Vec<_> = (1..=guards).map(|number| format!("g{number}")).collect();
        let mut loader = Loader::new([Source::new("floor.pddl", include_str!("floor.pddl"))])
            .condition("(in-sight ?dx ?dy - number)", |gap| {
                Some(gap[0].as_number()?.hypot(gap[1].as_number()?) <= 2.0)
            });
        for (number, name) in (0..).zip(&names) {
            loader = loader
                .agent(name, "guard")
                .value(&format!("x {name}"), post(number))
                .value(&format!("y {name}"), 4);
        }
        let task = loader.load()?;
        let mut run = task.problem().start();
        run.forget(Keep::depth(2).window(0))?;
        Ok(Self { run, task, guards: names, patience: Duration::from_millis(200) })
    }

    pub fn save(&self) -> Result<String> {
        Ok(serde_json::to_string(&self.run)?)
    }

    pub fn resume(&mut self, saved: &str) -> Result<()> {
        self.run = self.task.problem().restore(&serde_json::from_str::<SavedRun>(saved)?)?;
        Ok(())
    }

    /// The thief takes two actions, and then each guard takes a step. A bad one changes nothing.
    pub fn play(&mut self, actions: [String; 2]) -> Result<()> {
        let mut run = self.run.clone();
        for action in actions {
            run.apply(self.task.action(&action)?)?;
        }
        for guard in &self.guards {
            // A guard who has no motive, or is still thinking, stays where he is.
            match run.search_motives(
                [],
                self.task.agent(guard)?,
                &Search::new().time_limit(self.patience),
            ) {
                Ok(motives) => motives.first().map_or(Ok(()), |best| run.apply(&best.action))?,
                Err(pjp::Error::Stopped { .. }) => {}
                Err(error) => return Err(error.into()),
            }
        }
        self.run = run;
        Ok(())
    }

    /// The cells where some guard thinks that the thief may be.
    fn suspected(&self) -> Result<Vec<Option<Cell>>> {
        let mut cells = Vec::new();
        for guard in &self.guards {
            for picture in self.run.possibilities([self.task.agent(guard)?])? {
                cells.push(cell("thief", |variable| picture.get(variable))?);
            }
        }
        Ok(cells)
    }

    /// How the game has ended, if it has.
    pub fn ending(&self) -> Result<Option<&'static str>> {
        let (thief, guards) = self.places()?;
        Ok(if guards.contains(&thief) {
            Some("You are caught.")
        } else {
            (thief == Some(EXIT)).then_some("You are out.")
        })
    }

    fn places(&self) -> Result<(Option<Cell>, Vec<Option<Cell>>)> {
        let state = self.run.state();
        let place = |agent: &str| cell(agent, |variable| state.get(variable));
        Ok((place("thief")?, self.guards.iter().map(|guard| place(guard)).collect::<Result<_>>()?))
    }

    /// The floor, with `?` where a guard thinks that the thief may be.
    pub fn picture(&self) -> Result<String> {
        let (thief, guards) = self.places()?;
        let suspected = self.suspected()?;
        let mark = |here| match here {
            _ if guards.contains(&here) => 'G',
            _ if thief == here => '@',
            _ if suspected.contains(&here) => '?',
            Some(EXIT) => '>',
            _ => '.',
        };
        Ok((0..=EXIT.1)
            .flat_map(|y| (0..=EXIT.0).map(move |x| mark(Some((x, y)))).chain(['\n']))
            .collect())
    }
}

/// The column that a guard starts in.
fn post(number: u8) -> u8 {
    [5, 7, 3][usize::from(number) % 3]
}

fn cell(
    agent: &str,
    get: impl Fn(&str) -> std::result::Result<Value, pjp::Error>,
) -> Result<Option<Cell>> {
    let coordinate = |axis| {
        get(&format!("{axis} {agent}")).map(|value| value.as_number().map(|number| number as u8))
    };
    Ok(coordinate("x")?.zip(coordinate("y")?))
}
