//! The frame that a search starts from, and the estimates that are built from it.

use super::estimator::Estimator;
use super::frame::{EVERYTHING, Frame, List};
use super::layout::Layout;
use super::tracking::Tracking;
use crate::belief::{Cache, Perspectives};
use crate::search::analysis::{Orbit, SearchTask, Slice};
use crate::search::limits::{Halt, Limits};
use crate::task::{Concrete, Domain, NONE, Step, Time, VarId};

/// What every space is made from.
pub(crate) struct Reduced<'a, D: Domain, G> {
    pub task: &'a SearchTask<'a, D, G>,
    pub slice: &'a Slice,
    /// The frame of the last state of the past, with every part marked as changed.
    pub start: Frame,
}

impl<'a, D: Domain, G> Reduced<'a, D, G> {
    pub fn new(
        task: &'a SearchTask<'a, D, G>,
        slice: &'a Slice,
        limits: &Limits<'_>,
    ) -> Result<Self, Halt> {
        let (&SearchTask { world, past, .. }, summaries) = (task, &slice.summaries);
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
                    .step_into(Step::belief(tracker.observer))
                    .read(tracker.var);
                tracker.positions().for_each(|position| start.row[position] = believed);
            }
            cache.take_error()?;
        } else {
            for (time, state) in past.rows().enumerate().filter(|_| !summaries.trackers.is_empty())
            {
                if time % 256 == 255 {
                    limits.check(0)?;
                }
                start.row[..variables].copy_from_slice(state);
                (start.time, start.grown) = (Time(time), false);
                tracking.update(&mut start, EVERYTHING);
                start.touched.clear();
            }
        }
        start.row[..variables].copy_from_slice(past.last());
        world.signature.ids().for_each(|var| slice.normalise(&mut start.row, var));
        start.touch_everything();
        Ok(Self { task, slice, start })
    }

    pub(super) fn tracking(&self) -> Tracking<'a, D> {
        Tracking { world: self.task.world, summaries: &self.slice.summaries, unassigned: &[] }
    }

    /// The variables that are part of a key.
    pub(super) fn stored(&self) -> Vec<VarId> {
        self.task
            .world
            .signature
            .ids()
            .filter(|var| self.slice.needs()[var.index()].is_stored())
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
            self.slice.normalise(&mut frame.row, var);
        }
    }

    /// The cost that plans start from, or 0 if none is minimised.
    pub fn spent(&self) -> f64 {
        let past = self.task.past;
        self.slice.objective.as_ref().map_or(0.0, |own| own.cost.of(past.last(), past.now()))
    }

    /// Whether no plan passes through `frame`, because a belief has formed that the goal forbids.
    #[inline]
    pub(super) fn is_dead_end(&self, frame: &Frame) -> bool {
        let tracking = self.tracking();
        let formed = |&tracker: &usize| {
            let tracker = &tracking.summaries.trackers[tracker];
            !tracking.at(frame, tracker.view).read(tracker.var).is_nan()
        };
        self.slice.is_goal_false() || self.slice.forbidden.iter().any(formed)
    }

    pub(super) fn estimator(
        &self,
        layout: &Layout,
        orbits: &[Orbit],
        limits: &Limits<'_>,
    ) -> Result<Estimator, Halt> {
        // Its tables have only what one start leads to.
        if self.task.has_several_starts() {
            return Ok(Estimator::default());
        }
        let (tracking, mut frame) = (self.tracking(), self.start.clone());
        let mut refresh = |row: &mut Vec<f64>, trackers: &[usize]| {
            std::mem::swap(row, &mut frame.row);
            tracking.refresh(&mut frame, trackers);
            std::mem::swap(row, &mut frame.row);
        };
        let databases = self.slice.databases(
            &self.task.world.signature,
            (&self.start.row, orbits),
            &mut refresh,
            limits,
        )?;
        Ok(Estimator::new(&databases, layout))
    }
}
