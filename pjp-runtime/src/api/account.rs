//! What happened along a plan, from which explanations are built.

use std::collections::BTreeMap;

use super::error::Error;
use super::untyped_run::UntypedRun;
use crate::belief::Start;
use crate::budget;
use crate::code::{AnyFormula, AnyTerm, Lister, Steps};
use crate::explain::{
    Explanation, Failure, GoalPart, Happened, Mention, Mentions, Motive, Revision,
};
use crate::task::{Time, Truth, joined};
use crate::world::Happenings;

/// A replayed plan, and what is to be shown of it. Its lists have an entry for each time of the run.
#[derive(Clone)]
pub(super) struct Account {
    pub run: UntypedRun,
    pub actions: Vec<Option<String>>,
    happenings: Vec<Happened>,
    motives: Vec<Vec<Motive<String>>>,
    goal: BTreeMap<usize, Conjunct>,
    failure: Option<Failure>,
    /// What the goal mentions, and what is shown in place of that.
    of_goal: Vec<Mention>,
    asked: Option<Vec<Mention>>,
}

/// A part of the goal, with its value at each time.
#[derive(Clone)]
struct Conjunct {
    text: String,
    truths: Vec<Truth>,
}

impl Account {
    /// Replays `plan` from `start`, as far as it applies.
    pub fn new(start: &Start, plan: &Steps, goal: &dyn AnyFormula) -> Result<Self, Error> {
        let mut run = start.judging_run(plan, goal, true)?;
        let events =
            start.initial.as_ref().map(|initial| initial.fired.clone()).unwrap_or_default();
        let mut happenings = vec![Happened::default(); run.past.now().0 - run.past.first().0];
        happenings.push(Happened::new(
            &run.world.signature,
            &Happenings { events, processes: Vec::new() },
        ));
        let (mut actions, mut motives) =
            (vec![None; happenings.len()], vec![Vec::new(); happenings.len()]);
        let replayed = plan.iter().try_for_each(|step| {
            motives.push(run.apply_motivated(&step)?);
            happenings.push(Happened::new(&run.world.signature, &run.buffers.happened()));
            actions.push(Some(joined(
                step.iter().map(|&action| run.world.code.name(action)).collect(),
            )));
            Ok(())
        });
        let failure = match replayed.and_then(|()| run.require(goal)) {
            Ok(()) => None,
            Err(Error::Invalid(failure)) => Some(*failure),
            Err(error) => return Err(error),
        };

        let mut conjuncts = BTreeMap::new();
        for (position, time) in run.past.times().enumerate() {
            budget::check(0).map_err(Error::stopped)?;
            run.answered(run.timepoint(time, time).parts(goal, &mut |part, truth| {
                let new =
                    || Conjunct { text: goal.text(part), truths: vec![Truth::True; actions.len()] };
                let least = &mut conjuncts.entry(part).or_insert_with(new).truths[position];
                *least = truth.min(*least);
                true
            }))?;
        }
        let of_goal = answerable(&run, |lister| goal.list_all(lister))?;
        Ok(Self {
            run,
            actions,
            happenings,
            motives,
            goal: conjuncts,
            failure,
            of_goal,
            asked: None,
        })
    }

    /// Shows what `term` mentions. The first call replaces what the goal mentions.
    pub fn show(&mut self, term: &dyn AnyTerm) -> Result<(), Error> {
        let mentions = answerable(&self.run, |lister| term.list(lister))?;
        self.asked.get_or_insert_default().extend(mentions);
        Ok(())
    }

    /// The explanation as it stood at `time`, or at the nearest time of the run.
    pub fn as_of(&self, time: Time) -> Result<Explanation, Error> {
        let start = self.run.past.first();
        let now = time.clamp(start, self.run.past.now());
        let last = now.0 - start.0;
        let part = |Conjunct { text, truths }: &Conjunct| {
            let truths = truths[..=last].to_vec();
            let since = truths.iter().rposition(|truth| !truth.is_true()).map_or(0, |t| t + 1);
            GoalPart {
                text: text.clone(),
                truths,
                true_since: (since <= last).then_some(Time(start.0 + since)),
            }
        };
        Ok(Explanation {
            start,
            actions: self.actions[..=last].to_vec(),
            happenings: self.happenings[..=last].to_vec(),
            motives: self.motives[..=last].to_vec(),
            rows: self.run.rows(&self.mentions(), now)?.into_iter().map(|(row, _)| row).collect(),
            goal: self.goal.values().map(part).collect(),
            failure: self.failure.clone().filter(|_| last + 1 == self.actions.len()),
            believed_by: self
                .run
                .world
                .signature
                .agent_names(self.run.world.believed_by.iter().copied()),
        })
    }

    /// For each row, what each step changes in it.
    pub fn revisions(&self) -> Result<Vec<Vec<Revision>>, Error> {
        let (run, mentions) = (&self.run, self.mentions());
        if !run.world.semantics.properties().revises_past {
            let rows = run.rows(&mentions, run.past.now())?.into_iter();
            return Ok(rows.map(|(row, models)| Revision::of_each_step(row, &models)).collect());
        }
        let mut all = vec![(Vec::new(), Vec::new()); mentions.len()];
        for time in run.past.times() {
            for ((revisions, before), (row, _)) in all.iter_mut().zip(run.rows(&mentions, time)?) {
                revisions.push(Revision::between(before, &row));
                *before = row.cells;
            }
        }
        Ok(all.into_iter().map(|(revisions, _)| revisions).collect())
    }

    /// The mention of each row: grouped by variable, each group led by the real world.
    fn mentions(&self) -> Vec<Mention> {
        let mut rows: Vec<Mention> = Vec::new();
        for mention in self.asked.as_ref().unwrap_or(&self.of_goal) {
            for row in [Mention { chain: Vec::new(), var: mention.var }, mention.clone()] {
                if !rows.contains(&row) {
                    let last = rows.iter().rposition(|other| other.var == row.var);
                    rows.insert(last.map_or(rows.len(), |last| last + 1), row);
                }
            }
        }
        rows
    }
}

/// What `list` mentions, if `run` can tell what that has been at each time.
fn answerable(run: &UntypedRun, list: impl FnOnce(Lister<'_>)) -> Result<Vec<Mention>, Error> {
    let mentions = Mentions::default();
    list(mentions.root());
    let mentions = mentions.take();
    for Mention { chain, var } in &mentions {
        run.answered(run.present().read(chain, *var))?;
    }
    Ok(mentions)
}
