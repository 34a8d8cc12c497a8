//! A random task, with random walks in it and random queries about it.

use std::cell::Cell;
use std::fmt::Write as _;

use fastrand::Rng;
use pjp::Semantics;
use pjp::files::{GroundAction, Loaded, Source};
use pjp_runtime::SymbolId;
use pjp_syntax::model::Term;
use pjp_syntax::{Diagnostics, Host, Limits, Node, Task};

use crate::extras::pick;
use crate::literal::{self, Known, KnownReasons, Literal, Sequence, State, Step};

thread_local! {
/// How often the literal evaluator has given up in the test that runs on this thread.
pub static GIVEN_UP: Cell<usize> = const { Cell::new(0) };
}

/// What queries about a task are made of.
#[derive(Default)]
pub struct Vocabulary {
    pub agents: &'static [&'static str],
    pub groups: bool,
    /// Whether they may ask what is possible.
    pub is_unsure: bool,
    pub facts: Vec<&'static str>,
    pub variables: Vec<&'static str>,
}

/// A task, and the means to ask about it.
pub struct Sample {
    pub random: Rng,
    pub text: String,
    pub semantics: Semantics,
    pub loaded: Loaded,
    pub gave_up: Cell<bool>,
    /// A goal that goes with the task, if it is not to be drawn.
    pub goal: Option<&'static str>,
    known: Known,
    known_reasons: KnownReasons,
    task: Task,
    words: Vocabulary,
}

impl Sample {
    pub fn new(random: Rng, text: String, semantics: Semantics, words: Vocabulary) -> Self {
        let sample = Self::read(&text).unwrap_or_else(|| {
            panic!("{}\n{text}", pjp::files::check([Source::new("random", &text)]))
        });
        Self { random, text, semantics, words, ..sample }
    }

    /// The task in `text`, if it is well formed. No queries can be drawn about it.
    pub fn read(text: &str) -> Option<Self> {
        let loaded = Loaded::from_sources([Source::new("random", text)]).ok()?;
        let task = pjp_syntax::check(&parse(text), Host::Replay, &mut Diagnostics::default())
            .pop()?
            .task?;
        Some(Self {
            random: Rng::with_seed(0),
            text: text.to_owned(),
            semantics: task.model().signature.semantics,
            loaded,
            gave_up: Cell::new(false),
            goal: None,
            known: Known::default(),
            known_reasons: KnownReasons::default(),
            task,
            words: Vocabulary::default(),
        })
    }

    /// The same words and goal, for another task.
    pub fn with_text(self, text: String) -> Self {
        Self::new(self.random, text, self.semantics, self.words).with_goal(self.goal)
    }

    pub fn with_goal(self, goal: Option<&'static str>) -> Self {
        Self { goal, ..self }
    }

    pub fn literal(&self) -> Literal<'_> {
        Literal {
            model: self.task.model(),
            semantics: self.semantics,
            gave_up: &self.gave_up,
            unassigned: &[],
            nesting: u32::MAX,
            simulating: false,
            is_planning: false,
            chain: [None; 3],
            revised: None,
            planner: None,
            known: &self.known,
            known_reasons: &self.known_reasons,
        }
    }

    pub fn problem(&self) -> pjp::Problem<pjp::files::Task> {
        self.loaded.problem().with_possibility_limit(2000)
    }

    /// The run that takes these `steps`.
    pub fn after(&self, steps: &[Step]) -> Result<pjp::Run<pjp::files::Task>, pjp::Error> {
        self.problem().after(&self.actions(steps))
    }

    /// Whether the literal evaluator has given up since this was last asked. It then starts afresh.
    pub fn has_given_up(&self) -> bool {
        let has_given_up = self.gave_up.take();
        if has_given_up {
            self.known.take();
            self.known_reasons.take();
            GIVEN_UP.set(GIVEN_UP.get() + 1);
        }
        has_given_up
    }

    pub fn term(&self, query: &str) -> Term {
        let checked = pjp_syntax::check_term(
            self.task.model(),
            &parse(query)[0],
            false,
            &mut Diagnostics::default(),
        );
        checked.unwrap_or_else(|| panic!("{query} is malformed")).body.0
    }

    pub fn action(&self, step: &Step) -> GroundAction {
        self.loaded.action(&self.literal().name(step)).expect("a known action")
    }

    /// Up to `length` random steps from `history`, and the history after them.
    pub fn walk(&mut self, mut history: Sequence, length: usize) -> (Vec<Step>, Sequence) {
        let (mut steps, mut walked) = (self.literal().steps(), Vec::new());
        for _ in 0..length {
            self.random.shuffle(&mut steps);
            let next =
                steps.iter().find_map(|step| Some((step, self.literal().apply(&history, step)?)));
            let Some((step, next)) = next.filter(|_| !self.gave_up.get()) else { break };
            walked.push(step.clone());
            history = next;
        }
        (walked, history)
    }

    /// Up to three random actions for one step, and mostly one. They need not apply.
    pub fn tick(&mut self) -> Vec<Step> {
        let (steps, count) =
            (self.literal().steps(), [0, 1, 1, 1, 1, 1, 2, 2, 3][self.random.usize(..9)]);
        (0..count).map(|_| steps[self.random.usize(..steps.len())].clone()).collect()
    }

    /// A random step of any number of actions from `history`, and the history after it.
    pub fn applying_tick(&mut self, history: &Sequence) -> Option<(Vec<GroundAction>, Sequence)> {
        (0..8).find_map(|_| {
            let tick = self.tick();
            let next = self.literal().apply_together(history, &tick)?;
            Some((self.actions(&tick), next))
        })
    }

    /// The present state of `run`, which these `actions` led to.
    pub fn literal_state(
        &self,
        run: &pjp::Run<pjp::files::Task>,
        actions: Vec<Step>,
    ) -> Result<State, pjp::Error> {
        let (signature, real) = (&self.task.model().signature, run.state());
        let symbol =
            |name: &str| signature.symbols.iter().position(|own| own == name).map(SymbolId::new);
        let cell = |var| {
            let stored = signature.stored(var, &real.get(&signature.name(var))?, symbol);
            Ok(literal::Cell::of(stored.filter(|value| !value.is_nan())))
        };
        let mut state = signature.ids().map(cell).collect::<Result<State, pjp::Error>>()?;
        state.actions = actions;
        Ok(state)
    }

    pub fn actions(&self, steps: &[Step]) -> Vec<GroundAction> {
        steps.iter().map(|step| self.action(step)).collect()
    }

    fn agent(&mut self) -> &'static str {
        // Leaving the later agents out of queries makes them interchangeable.
        let among = if self.random.u8(..6) == 0 { self.words.agents.len() } else { 2 };
        pick(&mut self.random, &self.words.agents[..among])
    }

    /// A believed value, nested up to four deep.
    pub fn belief(&mut self) -> String {
        let mut chain = String::new();
        for _ in 0..[1, 1, 2, 2, 2, 3, 3, 4][self.random.usize(..8)] {
            let _ = match self.random.u8(..16) {
                0 => write!(chain, "s[{}] ", self.agent()),
                1 if self.words.groups => write!(chain, "db[a,b] "),
                _ => write!(chain, "b[{}] ", self.agent()),
            };
        }
        format!(r#"(@jp ("{chain}") {})"#, pick(&mut self.random, &self.words.variables))
    }

    /// A formula with up to `depth` epistemic operators inside one another.
    pub fn formula(&mut self, depth: u8) -> String {
        if depth == 0 {
            return pick(&mut self.random, &self.words.facts).to_owned();
        }
        let who = match self.random.u8(..6) {
            0..3 if self.words.groups => {
                format!("({} a b)", pick(&mut self.random, &["all", "pooled", "common"]))
            }
            _ => self.agent().to_owned(),
        };
        let inner = self.formula(depth - 1);
        match self.random.u8(..if self.words.is_unsure && !who.contains("common") {
            17
        } else {
            12
        }) {
            12 | 13 => format!("(possible {who} {inner})"),
            14 => format!("(possible {who} (not {inner}))"),
            15 => format!("(believes-whether {who} {inner})"),
            16 => format!(
                "(believes-whether {who} {})",
                pick(&mut self.random, &self.words.variables)
            ),
            0 => format!("(not (believes {who} {inner}))"),
            1 => format!("(unknown (believes {who} {inner}))"),
            2 => format!("(or {} (believes {who} {inner}))", self.formula(0)),
            3 | 4 => format!("(knows {who} {inner})"),
            5 => format!("(sees {who} {inner})"),
            6 => format!("(sees {who} {})", pick(&mut self.random, &self.words.variables)),
            _ => format!("(believes {who} {inner})"),
        }
    }

    pub fn query(&mut self) -> String {
        let depth = self.random.u8(..4);
        if self.random.u8(..3) == 0 { self.formula(depth) } else { self.belief() }
    }
}

pub fn parse(text: &str) -> Vec<Node> {
    pjp_syntax::parse_text(
        &pjp_syntax::Source::new("", text),
        0,
        Limits::FILES.nesting,
        &mut Diagnostics::default(),
    )
}
