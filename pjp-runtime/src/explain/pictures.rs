//! The row of a belief, where each observer has one picture that follows from the states.

use super::cells::Cells;
use crate::belief::{
    Arrival, Chains, Coverage, PictureTree, Scene, Scratch, TreeShape, Unanswered,
};
use crate::budget;
use crate::task::{Domain, Link, Time};

impl<D: Domain> Cells<'_, D> {
    /// Replays the picture at the end of `chain` from time 0 to `now`, with the cause of each value.
    pub fn replay_picture(
        &mut self,
        outer: &[Link],
        last: Link,
        now: Time,
    ) -> Result<(), Unanswered> {
        let Self { world, history, var, .. } = *self;
        let (chains, coverage) = (&Chains::single(outer), &Coverage::of_everything(world));
        let shape = TreeShape { chains, coverage };
        let (mut graph, mut scratch) =
            (PictureTree::blank(&world.signature, shape), Scratch::default());
        let mut picture = graph.innermost().clone();
        for time in (0..=now.0).map(Time) {
            budget::check(0)?;
            graph.advance(
                world,
                shape,
                Arrival { state: history.row(time), unassigned: &[] },
                &mut scratch,
            )?;
            let scene = Scene {
                world,
                coverage,
                observer: last.observer,
                outer: &graph.innermost().values,
                time,
                unassigned: &[],
            };
            let mut cause = None;
            scene.advance(&mut picture, &mut scratch, &mut |noted, own| {
                cause = Some(own).filter(|_| noted == var).or(cause);
            });
            self.push(time, picture.values[var.index()], cause);
        }
        Ok(())
    }
}
