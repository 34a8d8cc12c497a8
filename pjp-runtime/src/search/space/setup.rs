//! The frame that a search starts from, and the estimates that are built from it.

use super::goal::Parts;
use super::summaries::Tracking;
use crate::belief::{Cache, Perspectives};
use crate::search::analysis::{Analysis, Task};
use crate::search::heuristics::{Databases, Heuristic, Scope};
use crate::search::keys::{Frame, Layout, List};
use crate::search::limits::{Halt, Limits, Reduction, TUNING};
use crate::search::symmetry::Symmetries;
use crate::task::{NONE, Time, TrackerId, VarId};
use crate::transition::Transition;

/// What every space is made from.
pub(crate) struct SpaceSetup<'a> {
    pub task: &'a Task<'a>,
    pub analysis: &'a Analysis,
    /// The frame of the last state of the past, with every part marked as changed.
    pub frame: Frame,
}

impl<'a> SpaceSetup<'a> {
    pub async fn new(
        task: &'a Task<'a>,
        analysis: &'a Analysis,
        limits: &Limits<'_>,
    ) -> Result<Self, Halt> {
        let (&Task { world, past, .. }, summaries) = (task, &analysis.summaries);
        let (tracking, variables) =
            (Tracking { world, summaries, unassigned: &[] }, past.last().len());
        let (row, lists) = (vec![NONE; summaries.width], vec![List::new(); summaries.lists]);
        let mut start = Frame { row, lists, time: past.now(), touched: Vec::new(), grown: false };
        if world.semantics.properties().joint {
            let cache = Cache::default();
            let perspectives = Perspectives::new(world, past, &cache).within(past.context());
            for tracker in &summaries.trackers {
                let believed = perspectives
                    .present()
                    .through(&summaries.views.chain(tracker.view))
                    .read(tracker.var);
                tracker.positions().for_each(|position| start.row[position] = believed);
            }
            cache.take_error()?;
        } else {
            for time in 0..if summaries.trackers.is_empty() { 0 } else { past.len() } {
                if (time + 1).is_multiple_of(TUNING.states_per_pause) {
                    limits.pause(0).await?;
                }
                start.row[..variables].copy_from_slice(past.row(Time(time)));
                (start.time, start.grown) = (Time(time), false);
                tracking.refresh(&mut start, summaries.ids());
                start.touched.clear();
            }
        }
        start.row[..variables].copy_from_slice(past.last());
        world.signature.ids().for_each(|var| analysis.normalise(&mut start.row, var));
        start.touch_everything();
        Ok(Self { task, analysis, frame: start })
    }

    /// A transition that runs only the effects, processes and events that matter.
    pub(super) fn transition(&self) -> Transition<'a> {
        Transition::new(self.task.world)
            .restricted(self.analysis.tracked(), &self.analysis.happenings)
    }

    pub(super) fn tracking(&self) -> Tracking<'a> {
        Tracking { world: self.task.world, summaries: &self.analysis.summaries, unassigned: &[] }
    }

    #[inline]
    pub(super) fn parts(&self) -> Parts<'a> {
        Parts { goal: self.task.goal, subgoals: &self.analysis.subgoals }
    }

    /// The variables that are part of a key.
    pub(super) fn stored(&self) -> Vec<VarId> {
        self.task
            .world
            .signature
            .ids()
            .filter(|var| self.analysis.needs()[var.index()].is_stored())
            .collect()
    }

    /// Gives each `stored` variable of `frame` what stands for its `value`.
    #[inline]
    pub(super) fn set_state(
        &self,
        frame: &mut Frame,
        stored: &[VarId],
        value: impl Fn(VarId) -> f64,
    ) {
        for &var in stored {
            frame.row[var.index()] = value(var);
            self.analysis.normalise(&mut frame.row, var);
        }
    }

    /// The cost that plans start from, or 0 if none is minimised.
    pub fn spent(&self) -> f64 {
        let past = self.task.past;
        self.analysis.objective.as_ref().map_or(0.0, |own| own.cost.of(past.last(), past.now()))
    }

    /// Whether no plan passes through `frame`, because a belief has formed that the goal forbids.
    #[inline]
    pub(super) fn is_dead_end(&self, frame: &Frame) -> bool {
        let tracking = self.tracking();
        let formed = |&tracker: &TrackerId| {
            let tracker = &tracking.summaries.trackers[tracker.index()];
            !tracking.at(frame, tracker.view).read(tracker.var).is_nan()
        };
        self.analysis.is_goal_false() || self.analysis.forbidden.iter().any(formed)
    }

    /// A lower bound on the steps left, for the keys of a space with these `symmetries`. Its projections may take this much `work`.
    pub async fn heuristic(
        &self,
        symmetries: &Symmetries,
        work: usize,
        limits: &Limits<'_>,
    ) -> Result<Heuristic, Halt> {
        let (signature, analysis) = (&self.task.world.signature, self.analysis);
        let layout = &Layout::new(signature, analysis, symmetries);
        let heuristic = |databases: &Databases| {
            let gaps = if limits.search.allows(Reduction::Gaps) {
                analysis.gaps(signature)
            } else {
                Vec::new()
            };
            Heuristic::new(databases, gaps, signature, layout)
        };
        // A projection has only what one start leads to.
        if self.task.roots.is_some_and(|roots| roots.len() > 1)
            || !limits.search.allows(Reduction::Patterns)
        {
            return Ok(heuristic(&Databases::default()));
        }
        let (tracking, mut frame) = (self.tracking(), self.frame.clone());
        let mut refresh = |row: &mut Vec<f64>, trackers: &[TrackerId]| {
            std::mem::swap(row, &mut frame.row);
            tracking.refresh(&mut frame, trackers.iter().copied());
            frame.touched.clear();
            std::mem::swap(row, &mut frame.row);
        };
        let scope = Scope { signature, start: &self.frame.row, symmetries, work };
        let databases = analysis.databases(scope, &mut refresh, limits).await?;
        Ok(heuristic(&databases))
    }
}
