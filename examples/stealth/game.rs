//! The rules of the game, and how a guard chooses his step.

use std::error::Error;
use std::time::Duration;

use pjp::files::{Goal, Loaded, Loader, Source, Task};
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
        Ok(Self {
            run: task.problem().start(),
            task,
            guards: names,
            patience: Duration::from_millis(5),
        })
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
        for (number, guard) in (0..).zip(&self.guards) {
            hand_over(&mut run, guard)?;
            let problem = self.task.problem().with_history(&run).as_agent(self.task.agent(guard)?);
            let search = Search::new().time_limit(self.patience).threads(1);
            let outcome = problem.with_goal(self.aim(&run, guard, number)?).search(&search)?;
            let stay = self.task.action(&format!("step {guard} stay"))?;
            run.apply(outcome.plan().and_then(|plan| plan.first()).unwrap_or(&stay))?;
        }
        hand_over(&mut run, "thief")?;
        self.run = run;
        Ok(())
    }

    /// A guard goes to where he believes the thief is. With no idea, he paces his column.
    fn aim(&self, run: &Run<Task>, guard: &str, number: u8) -> Result<Goal> {
        let round = run.time().0 / (2 * self.guards.len() + 3);
        let end = if (round / 4).is_multiple_of(2) { 0 } else { 4 };
        let (x, y) = self.suspicion(run, guard)?.unwrap_or((post(number), end));
        Ok(self.task.goal(&format!("(and (= (x {guard}) {x}) (= (y {guard}) {y}))"))?)
    }

    fn suspicion(&self, run: &Run<Task>, guard: &str) -> Result<Option<Cell>> {
        let beliefs = run.believed_by([self.task.agent(guard)?]);
        cell("thief", |variable| beliefs.get(variable))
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

    /// The floor, with `?` where a guard believes the thief to be.
    pub fn picture(&self) -> Result<String> {
        let (thief, guards) = self.places()?;
        let suspected = self
            .guards
            .iter()
            .map(|guard| self.suspicion(&self.run, guard))
            .collect::<Result<Vec<_>>>()?;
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

/// The column that a guard paces.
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

fn hand_over(run: &mut Run<Task>, agent: &str) -> Result<()> {
    let mut state = run.state();
    state.set("turn", agent)?;
    Ok(run.observe(&state)?)
}
