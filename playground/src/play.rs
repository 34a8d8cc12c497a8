//! A task in which steps are taken by hand. A step is passed as its text, such as `(open basket)`.

use std::collections::HashSet;
use std::time::Duration;

use pjp::files::{GroundAction, Loaded, Source, Task};
use pjp::{Error, Run, Search};
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

/// A list of actions shows up to this many. Any other can be typed.
const LISTED_ACTIONS: usize = 200;

/// The table has up to this many rows besides those that the goal mentions.
const FURTHER_ROWS: usize = 40;

/// Each character's best motives are shown, up to this many.
const LISTED_MOTIVES: usize = 3;

/// The page waits this long for the motives of one character.
const TIME_FOR_MOTIVES: Duration = Duration::from_millis(500);

/// A task that has been read.
#[wasm_bindgen]
pub struct Game {
    pub(crate) task: Loaded,
}

#[wasm_bindgen]
impl Game {
    /// Reads the task.
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str) -> Result<Self, JsError> {
        Ok(Self { task: Loaded::from_sources([Source::new("task", text)])? })
    }

    /// The steps of a plan that is written in any of the ways that the command reads.
    #[wasm_bindgen(js_name = readPlan)]
    pub fn read_plan(&self, text: &str) -> Result<Vec<String>, JsError> {
        let written = |step: Vec<GroundAction>| match &step[..] {
            [only] => written(only),
            several => {
                format!("(and {})", several.iter().map(written).collect::<Vec<_>>().join(" "))
            }
        };
        Ok(self.task.read_steps(&Source::new("plan", text))?.into_iter().map(written).collect())
    }

    /// Takes the `steps` as far as they apply, and explains those.
    pub fn replay(&self, steps: Vec<String>) -> Result<String, JsError> {
        let (problem, mut taken) = (self.task.problem(), Vec::new());
        let mut run = problem.after(&[])?;
        let refusal = steps.iter().find_map(|step| match self.take(&mut run, step) {
            Ok(actions) => {
                taken.push(actions);
                None
            }
            Err(message) => Some(message),
        });
        let mut explainer = problem.explainer_of_history(&taken)?;
        let left_out = explainer.show_everyone(FURTHER_ROWS);
        let rows = explainer.try_as_of(0)?.rows;
        let belief = rows.iter().find(|row| row.perspective.starts_with('b')).map(|row| {
            let query = format!("(@jp (\"{}\") {})", row.perspective, row.variable);
            json!({ "query": query, "meaning": format!("what {} of {}", row.label, row.variable) })
        });
        let real =
            || Some(json!({ "query": self.task.variables().next()?, "meaning": "its real value" }));
        Ok(json!({
            "taken": taken.len(),
            "refusal": refusal,
            "page": pjp_page::render(self.task.name(), &explainer)?,
            "rowsLeftOut": left_out,
            "agents": self.task.agents().collect::<Vec<_>>(),
            "example": belief.or_else(real),
        })
        .to_string())
    }

    /// What can be done after the `steps`, and what each character would do.
    pub fn choices(&self, steps: Vec<String>) -> Result<String, JsError> {
        let (problem, run) = (self.task.problem(), self.after(&steps)?);
        let applicable = run.applicable()?;
        let mut others = problem.try_actions()?;
        let applying: HashSet<_> = applicable.iter().collect();
        others.retain(|action| !applying.contains(action));
        let listed = |all: &[GroundAction]| {
            let steps: Vec<_> = all.iter().take(LISTED_ACTIONS).map(written).collect();
            json!({ "more": all.len() - steps.len(), "steps": steps })
        };
        let wants = &problem.signature().wants;
        let has_wants =
            |&(position, _): &(usize, _)| wants.iter().any(|own| own.agent.index() == position);
        let characters = self.task.agents().enumerate().filter(has_wants);
        let motives = characters.map(|(_, name)| self.motives(&run, name));
        Ok(json!({
            "isGoalMet": run.truth(&self.task.declared_goal())?.is_true(),
            "applicable": listed(&applicable),
            "others": listed(&others),
            "motives": motives.collect::<Result<Vec<_>, _>>()?.concat(),
        })
        .to_string())
    }

    /// Why `step` does not apply after the `steps`, unless it does.
    pub fn refusal(&self, steps: Vec<String>, step: &str) -> Result<Option<String>, JsError> {
        Ok(self.take(&mut self.after(&steps)?, step).err())
    }

    /// The value of a term or a formula after the `steps`.
    pub fn ask(&self, steps: Vec<String>, query: &str) -> Result<String, JsError> {
        Ok(self.after(&steps)?.value(&self.task.query(query)?)?.to_string())
    }
}

impl Game {
    /// The run after `steps` that all apply.
    pub(crate) fn after(&self, steps: &[String]) -> Result<Run<Task>, JsError> {
        let steps = self.task.read_steps(&Source::new("plan", &steps.join("\n")))?;
        Ok(self.task.problem().after_steps(steps)?)
    }

    /// Takes one `step` on `run`, and gives its actions.
    fn take(&self, run: &mut Run<Task>, step: &str) -> Result<Vec<GroundAction>, String> {
        let read = self.task.read_steps(&Source::new("step", step));
        let actions = read.map_err(|error| error.to_string())?.concat();
        run.apply_together(&actions).map_err(|error| error.to_string())?;
        Ok(actions)
    }

    /// What the agent of this `name` would do, in sentences, each with its step if it has one.
    fn motives(&self, run: &Run<Task>, name: &str) -> Result<Vec<Value>, Error> {
        let search = Search::new().time_limit(TIME_FOR_MOTIVES);
        let only = |text: String| vec![json!({ "step": null, "text": text })];
        Ok(match run.search_motives([], self.task.agent(name)?, &search) {
            Ok(all) if all.is_empty() => only(format!("{name} has no motive for any step.")),
            Ok(all) => all
                .iter()
                .take(LISTED_MOTIVES)
                .map(|own| json!({ "step": written(&own.action), "text": own.to_string() }))
                .collect(),
            Err(Error::Stopped { .. }) => {
                only(format!("The motives of {name} take too long to work out here."))
            }
            Err(error) => return Err(error),
        })
    }
}

pub(crate) fn written(action: &GroundAction) -> String {
    format!("({action})")
}
