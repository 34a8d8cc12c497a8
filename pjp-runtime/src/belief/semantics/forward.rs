//! `forward`: an agent carries one picture from step to step, and never revises the past.
//!
//! Its definition is incremental already, so it has only one form.

use foldhash::HashMap;

use super::properties::Properties;
use crate::belief::forward::{Phases, Picture, Private, Scene, Sight};
use crate::task::{Group, Time};
use crate::transition::Motion;

pub(super) const PROPERTIES: Properties =
    Properties { predicts: true, revises_past: false, joint: true };

/// Memory for bringing the pictures of one coverage up to date.
#[derive(Clone, Default)]
pub(crate) struct Scratch {
    previous: Vec<f64>,
    observation: Vec<f64>,
    /// For each observer so far, the private variables that it can ever observe.
    visible: HashMap<Group, Vec<Private>>,
    sight: Sight,
    motion: Motion,
}

/// Brings `picture` up to `scene`.
#[inline]
pub(super) fn advance(scene: &Scene<'_>, picture: &mut Picture, scratch: &mut Scratch) {
    let Scene { world, coverage, observer, time, unassigned, .. } = *scene;
    let Scratch { previous, observation, visible, sight, motion } = scratch;
    let (phases, notes) =
        (Phases { world, coverage, observer, time, is_first: time == Time(0) }, &mut |_, _| {});
    if phases.simulates() {
        previous.clone_from(&picture.values);
    }
    phases.expect(picture, previous, motion, notes);
    phases.finish_expecting(picture, &[], motion, notes);

    scene.look(visible.entry(observer).or_insert_with(|| scene.visible()), sight, |private| {
        scene.is_seen_by(observer, private)
    });
    if phases.is_first {
        scene.add_initial_beliefs(&[], sight);
    }
    scene.add_inferences(observation, sight);
    scene.copy_public(&mut picture.values);
    phases.perceive(picture, sight, notes);

    let private = coverage.private.iter().map(|private| private.var);
    let unseen = private.filter(|var| !sight.has_seen(*var) && !unassigned.contains(var));
    phases.drop_missed(
        picture,
        sight,
        &unseen,
        |var, values| world.sees(observer, var, values),
        notes,
    );
}
