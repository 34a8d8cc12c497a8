//! Building explanations.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::Arc;

use super::error::{Error, check_own};
use super::run::Run;
use crate::belief::History;
use crate::budget;
use crate::explain::{
    Explanation, Failure, GoalPart, Happened, Mention, Mentions, Revision, Timeline,
};
use crate::task::{Domain, Formula, Happening, Signature, Term, Time, Truth};
use crate::world::Happenings;

/// A replayed plan that can be explained for any beliefs, as they stood at any step.
#[derive(Clone, Debug)]
#[must_use]
pub struct Explainer<D> {
    run: Run<D>,
    account: Account,
}

/// What happened along a plan, and what is to be shown of it.
#[derive(Clone, Debug)]
struct Account {
    /// The time of the first entry.
    start: Time,
    actions: Vec<Option<String>>,
    happenings: Vec<Happened>,
    goal: BTreeMap<usize, Conjunct>,
    failure: Option<Failure>,
    of_goal: Vec<Mention>,
    asked: Option<Vec<Mention>>,
}

/// A part of the goal, with its value at each time.
#[derive(Clone, Debug)]
struct Conjunct {
    text: String,
    truths: Vec<Truth>,
}

impl Account {
    /// An account of the steps of `past`, at whose last time these `events` fired.
    fn new(signature: &Signature, past: &History, events: Vec<Happening>) -> Self {
        let mut happenings = vec![Happened::default(); past.now().0 - past.first().0];
        happenings.push(Happened::new(signature, &Happenings { events, processes: Vec::new() }));
        let actions = vec![None; happenings.len()];
        Self {
            start: past.first(),
            actions,
            happenings,
            goal: BTreeMap::new(),
            failure: None,
            of_goal: Vec::new(),
            asked: None,
        }
    }

    fn note_step(&mut self, signature: &Signature, action: &dyn Display, happened: &Happenings) {
        self.happenings.push(Happened::new(signature, happened));
        self.actions.push(Some(action.to_string()));
    }

    /// Notes the value of one instance of a `part` of the goal.
    fn note_truth(&mut self, part: usize, text: &dyn Fn() -> String, time: usize, truth: Truth) {
        let new = || Conjunct { text: text(), truths: vec![Truth::True; self.actions.len()] };
        let truths = &mut self.goal.entry(part).or_insert_with(new).truths;
        truths[time] = truth.min(truths[time]);
    }

    fn as_of(&self, now: Time, rows: Vec<Timeline>) -> Explanation {
        let last = now.0 - self.start.0;
        let part = |Conjunct { text, truths }: &Conjunct| {
            let truths = truths[..=last].to_vec();
            let since = truths.iter().rposition(|truth| !truth.is_true()).map_or(0, |t| t + 1);
            GoalPart {
                text: text.clone(),
                truths,
                true_since: (since <= last).then_some(Time(self.start.0 + since)),
            }
        };
        Explanation {
            start: self.start,
            actions: self.actions[..=last].to_vec(),
            happenings: self.happenings[..=last].to_vec(),
            rows,
            goal: self.goal.values().map(part).collect(),
            failure: self.failure.clone().filter(|_| last + 1 == self.actions.len()),
        }
    }

    /// The mentions grouped by variable, each group led by the real world.
    fn rows(&self) -> Vec<Mention> {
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

impl<D: Domain> Explainer<D> {
    /// Replays `plan` on `run`, at whose last time these `events` fired.
    #[allow(
        clippy::redundant_closure_for_method_calls,
        reason = "the method is tied to one lifetime"
    )]
    pub(super) fn new(
        mut run: Run<D>,
        events: Vec<Happening>,
        formula: &impl Formula<D>,
        plan: &[D::Action],
    ) -> Result<Self, Error> {
        let world = Arc::clone(&run.world);
        let (domain, signature) = (&world.domain, &world.signature);
        let mut account = Account::new(signature, &run.past, events);
        let replayed = plan.iter().try_for_each(|action| {
            account.note_step(signature, action, &run.step(action, |step| step.happened())?);
            Ok(())
        });
        account.failure = match replayed.and_then(|()| run.present().require(formula)) {
            Ok(()) => None,
            Err(Error::Invalid(failure)) => Some(*failure),
            Err(error) => return Err(error),
        };

        for (time, moment) in run.past.times().filter_map(|time| run.as_of(time)).enumerate() {
            budget::check(0).map_err(Error::stopped)?;
            moment.answered(moment.0.parts(formula, |part, truth| {
                account.note_truth(part, &|| formula.text(domain, part), time, truth);
                true
            }))?;
        }
        let mentions = Mentions::default();
        formula.parts(domain, mentions.root(), |_, ()| true);
        account.of_goal = answerable(&run, &mentions)?;
        Ok(Self { run, account })
    }

    /// Shows what `term` mentions. The first call replaces what the goal mentions.
    ///
    /// # Panics
    ///
    /// Where [`try_show`](Self::try_show) gives an error.
    #[track_caller]
    pub fn show(self, term: &impl Term<D>) -> Self {
        self.try_show(term).unwrap_or_else(|error| panic!("{error}"))
    }

    /// As [`show`](Self::show).
    ///
    /// # Errors
    ///
    /// [`Error::OtherTask`] if `term` is a query of another task, or as for [`Run::value`].
    pub fn try_show(mut self, term: &impl Term<D>) -> Result<Self, Error> {
        check_own(&self.run.world, "query", term.is_about(&self.run.world.domain))?;
        let mentions = Mentions::default();
        term.evaluate(&self.run.world.domain, mentions.root());
        self.account.asked.get_or_insert_default().extend(answerable(&self.run, &mentions)?);
        Ok(self)
    }

    /// The explanation at the end of the plan.
    #[must_use]
    pub fn explanation(&self) -> Explanation {
        self.as_of(self.run.time())
    }

    /// The explanation as it stood at `time`, or at the end if that is earlier.
    ///
    /// # Panics
    ///
    /// If the beliefs do not fit the memory that the system allows the process.
    pub fn as_of(&self, time: impl Into<Time>) -> Explanation {
        let time = time.into();
        // All that is shown has been answered once, so nothing else can fail.
        budget::unlimited(|| self.try_as_of(time)).unwrap_or_else(|error| panic!("{error}"))
    }

    /// As [`as_of`](Self::as_of), within the budgets of the thread.
    #[doc(hidden)]
    pub fn try_as_of(&self, time: impl Into<Time>) -> Result<Explanation, Error> {
        let now = time.into().clamp(self.account.start, self.run.time());
        Ok(self.account.as_of(now, self.rows(now)?.into_iter().map(|(row, _)| row).collect()))
    }

    /// For each row, what each step changes in it.
    #[doc(hidden)]
    pub fn revisions(&self) -> Result<Vec<Vec<Revision>>, Error> {
        if !self.run.world.semantics.properties().revises_past {
            let rows = self.rows(self.run.time())?.into_iter();
            return Ok(rows.map(|(row, models)| Revision::of_each_step(row, &models)).collect());
        }
        let mut all = vec![(Vec::new(), Vec::new()); self.account.rows().len()];
        for time in self.run.past.times() {
            for ((revisions, before), (row, _)) in all.iter_mut().zip(self.rows(time)?) {
                revisions.push(Revision::between(before, &row));
                *before = row.cells;
            }
        }
        Ok(all.into_iter().map(|(revisions, _)| revisions).collect())
    }

    /// Each row as it stood at the time `now`, with its models.
    fn rows(&self, now: Time) -> Result<Vec<(Timeline, Vec<&'static str>)>, Error> {
        self.run.rows(&self.account.rows(), now)
    }
}

/// The `mentions`, if `run` can tell what they have been at each time.
fn answerable<D: Domain>(run: &Run<D>, mentions: &Mentions) -> Result<Vec<Mention>, Error> {
    let (mentions, present) = (mentions.take(), run.present());
    if run.world.has_possibilities || run.world.forgets {
        mentions.iter().try_for_each(|Mention { chain, var }| {
            present.answered(present.0.read(chain, *var)).map(drop)
        })?;
    }
    Ok(mentions)
}
