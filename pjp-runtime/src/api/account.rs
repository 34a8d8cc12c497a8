//! What happened along a plan, from which explanations are built.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::error::Error;
use super::untyped_run::UntypedRun;
use crate::belief::Start;
use crate::budget;
use crate::code::{AnyFormula, AnyTerm, Lister, Steps};
use crate::explain::{
    Explanation, Failure, GoalPart, Happened, Mention, Mentions, Motive, Revision, Timeline, story,
};
use crate::task::{Observability, Time, Truth, VarId, step_of};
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

/// What some steps are taken for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Replayed {
    /// A step applies only if its actors have a motive.
    AsPlan,
    /// A step needs no motive.
    AsHistory,
}

impl Account {
    /// Replays `plan` from `start`, as far as it applies.
    pub fn new(
        start: &Start,
        plan: &Steps,
        goal: &dyn AnyFormula,
        replayed: Replayed,
    ) -> Result<Self, Error> {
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
        let applied = plan.iter().try_for_each(|step| {
            motives.push(match run.apply_motivated(&step) {
                Err(Error::Invalid(failure))
                    if replayed == Replayed::AsHistory && failure.unmotivated.is_some() =>
                {
                    run.apply(&step).map(|()| Vec::new())
                }
                motivated => motivated,
            }?);
            happenings.push(Happened::new(&run.world.signature, &run.buffers.happened()));
            actions.push(Some(step_of(
                step.iter().map(|&action| run.world.code.name(action)).collect(),
            )));
            Ok(())
        });
        let failure = match applied.and_then(|()| run.require(goal)) {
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

    /// Also shows what each agent believes of each variable that is not public, and each public variable that has
    /// changed, up to `limit` further rows. Gives how many are left out.
    pub fn show_everyone(&mut self, limit: usize) -> usize {
        let (run, mut shown) =
            (&self.run, self.asked.take().unwrap_or_else(|| self.of_goal.clone()));
        let (signature, varied) =
            (&run.world.signature, run.past.index().variation(&run.past).varied);
        let is_of_goal = |var: &VarId| self.of_goal.iter().any(|own| own.var == *var);
        let (first, rest): (Vec<_>, Vec<_>) = signature.ids().partition(is_of_goal);
        let mut further = first.into_iter().chain(rest).flat_map(|var| {
            let is_public = signature.function(var).observability == Observability::Public
                || signature.is_accumulator(var);
            let beliefs = signature.believers().filter(move |_| !is_public).map(|link| vec![link]);
            let real =
                [Vec::new()].into_iter().filter(|_| is_public).filter(|_| varied[var.index()]);
            real.collect::<Vec<_>>()
                .into_iter()
                .chain(beliefs)
                .map(move |chain| Mention { chain, var })
        });
        let is_answered = |own: &Mention| run.present().read(&own.chain, own.var).is_ok();
        shown.extend(further.by_ref().take(limit).filter(is_answered));
        let left_out = further.count();
        self.asked = Some(shown);
        left_out
    }

    /// The rows as they stood at `now`, and after them the real row of each further variable that their reasons name.
    fn rows(&self, now: Time) -> Result<Vec<(Timeline, Vec<&'static str>)>, Error> {
        let mentions = self.mentions();
        let mut rows = self.run.rows(&mentions, now)?;
        let mut cited: Vec<_> =
            rows.iter().flat_map(|(row, _)| row.cited.iter().copied()).collect();
        cited.sort_unstable();
        cited.dedup();
        cited.retain(|&var| mentions.iter().all(|own| own.var != var));
        let real: Vec<_> =
            cited.into_iter().map(|var| Mention { chain: Vec::new(), var }).collect();
        rows.extend(self.run.rows(&real, now)?);
        Ok(rows)
    }

    /// The `rows` with the value that each cell had at its own time, before any hindsight.
    fn as_they_stood<'r>(&self, rows: &'r [Timeline]) -> Result<Cow<'r, [Timeline]>, Error> {
        let (run, mut rows) = (&self.run, Cow::Borrowed(rows));
        if !run.world.semantics.properties().revises_past {
            return Ok(rows);
        }
        for (row, Mention { chain, var }) in rows.to_mut().iter_mut().zip(self.mentions()) {
            for (cell, time) in row.cells.iter_mut().zip(run.past.times()) {
                budget::check(0).map_err(Error::stopped)?;
                let value = run.answered(run.timepoint(time, time).read(&chain, var))?;
                cell.value = run.world.signature.value(var, value);
            }
        }
        Ok(rows)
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
        let rows: Vec<_> = self.rows(now)?.into_iter().map(|(row, _)| row).collect();
        Ok(Explanation {
            story: story(&self.as_they_stood(&rows)?, start, &self.motives[..=last]),
            start,
            actions: self.actions[..=last].to_vec(),
            happenings: self.happenings[..=last].to_vec(),
            motives: self.motives[..=last].to_vec(),
            rows,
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
            let rows = self.rows(run.past.now())?.into_iter();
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
