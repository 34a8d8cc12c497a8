//! Effects in a mind: passing them from a perspective into its observers, and taking them in.
//!
//! A *message* is one ground write of an action on its way in. It passes one hearer at a time, wherever the
//! condition before that hearer is true. The last hearer takes the write in.

use smallvec::SmallVec;

use super::actions::NumberedActions;
use super::caches::{Hearing, InForce, ListId, Percept, SightId};
use super::engine::Engine;
use super::reader::GraphReader;
use super::sight::SightKey;
use super::step::GraphStep;
use super::structure::Continuation;
use crate::belief::forward::{Cause, TakenIn};
use crate::code::{BeliefNode, Structure, View, Write};
use crate::task::{MindEffect, NONE, Stance, Target, Truth};

/// What stands for the link of a sight that extends another.
const NO_LINK: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Message {
    /// The number of its action, and its position among that action's effects in minds.
    action: ListId,
    effect: u32,
    /// How many hearers it has passed into.
    level: u32,
}

impl Message {
    fn words(self) -> [u32; 3] {
        [self.action, self.effect, self.level]
    }
}

/// The effects in minds of one step, with the graph before it, on which they are read.
#[derive(Clone, Copy)]
pub(super) struct Teller<'a> {
    pub step: GraphStep<'a>,
    pub actions: &'a NumberedActions,
    pub before: &'a GraphReader<'a>,
}

impl Teller<'_> {
    /// Calls `visit` with each message whose `words` these are, and with its effect.
    fn for_each<'v>(
        self,
        words: &[u32],
        mut visit: impl FnMut(Message, &MindEffect<'_, View<'v>>),
    ) {
        let runs = words.as_chunks::<3>().0.chunk_by(|a, b| a[0] == b[0] && a[1] < b[1]);
        for mut run in runs {
            let mut position = 0;
            self.step.world.code.mind_effects(self.actions.get(self.step, run[0][0]), &mut |own| {
                if let Some((&[action, effect, level], rest)) = run.split_first()
                    && effect == position
                {
                    visit(Message { action, effect, level }, &own);
                    run = rest;
                }
                position += 1;
            });
        }
    }

    /// What the observer of `inside` takes from the step of the perspective that continues `node`, and has these
    /// effects `in_force`.
    #[inline(always)]
    #[allow(clippy::inline_always, reason = "passing its arguments costs as much as its body")]
    pub fn percept(
        &self,
        engine: &mut Engine,
        node: BeliefNode,
        in_force: InForce,
        inside: &SightKey,
    ) -> Percept {
        let sight = engine.sight(&self.step, inside);
        let mut percept = Percept { sight, in_force: InForce::default(), earlier: None };
        if in_force.actions != 0 {
            let outer = self.before.graph.picture(node);
            percept.in_force.actions =
                engine.witnessed(&self.step, self.actions, (outer, in_force.actions), inside);
            if percept.in_force.actions != 0 {
                percept.earlier = Some(engine.earlier_sight(&self.step, inside, outer));
            }
        }
        if self.actions.tell
            && in_force != InForce::default()
            && inside.link.stance == Stance::Belief
        {
            percept.in_force.messages = self.pass(engine, node, in_force, *inside);
        }
        percept
    }

    /// The messages that are passed to the observer of `inside`, from the perspective that continues `node` and
    /// has these effects `in_force`.
    #[inline(never)]
    fn pass(
        self,
        engine: &mut Engine,
        node: BeliefNode,
        in_force: InForce,
        inside: SightKey,
    ) -> ListId {
        let key = (self.before.graph.picture(node), in_force);
        if let Some(known) = engine.caches.passed.get(key, inside.number) {
            return known;
        }
        self.before.is_consulted.set(false);
        let structure = self.before.with(&engine.pictures);
        let (at, mut passed) = (structure.at(node), SmallVec::<[u32; 12]>::new());
        let mut offer = |message: Message, effect: &MindEffect<'_, _>| {
            let level = message.level as usize;
            if effect.hearers.get(level).is_some_and(|hearers| hearers.meets(inside.link.observer))
                && Truth::is_true((effect.when)(level, at))
            {
                passed.extend(Message { level: message.level + 1, ..message }.words());
            }
        };
        for &action in engine.caches.lists.get(in_force.actions) {
            let mut next = Message { action, effect: 0, level: 0 };
            self.step.world.code.mind_effects(self.actions.get(self.step, action), &mut |effect| {
                offer(next, &effect);
                next.effect += 1;
            });
        }
        self.for_each(engine.caches.lists.get(in_force.messages), offer);
        let passed = engine.list_of(passed.into_iter());
        if !self.before.is_consulted.get() {
            engine.caches.passed.insert(key, inside.number, passed);
        }
        passed
    }

    /// The sight of `hearing`, with what its messages write in the possibility that continues `node`.
    pub fn tell(self, engine: &mut Engine, node: BeliefNode, hearing: Hearing) -> SightId {
        if let Some(&known) = engine.caches.told.get(&hearing).filter(|_| engine.notes.0.is_none())
        {
            return known;
        }
        self.before.is_consulted.set(false);
        let told =
            self.writes(engine, Continuation { before: node, picture: hearing.start }, hearing);
        let sight = if told.is_empty() {
            hearing.sight
        } else {
            let mut sight = engine.caches.sight(hearing.sight).clone();
            sight.taken_in.extend(told);
            engine.intern_sight([NO_LINK, hearing.sight], &sight)
        };
        if !self.before.is_consulted.get() {
            engine.caches.told.insert(hearing, sight);
        }
        sight
    }

    /// The values that the messages of `hearing` give, in order. They read `start`, and change what is expected.
    fn writes(self, engine: &mut Engine, start: Continuation, hearing: Hearing) -> Vec<TakenIn> {
        let (signature, mut told) = (&self.step.world.signature, Vec::<TakenIn>::new());
        engine.with_draft(start.picture, self.step.previous_time(), |engine, previous| {
            let structure = self.before.with(&engine.pictures);
            let at = structure.at(start.before).revised(&previous.values);
            self.for_each(engine.caches.lists.get(hearing.messages), |message, effect| {
                let (level, &MindEffect { var, operation, forgets, .. }) =
                    (message.level as usize, effect);
                // What pictures do not store is public, and sight overrides what is said of it.
                if level < effect.hearers.len()
                    || !engine.pictures.stores(var)
                    || !(effect.when)(level, at).is_true()
                {
                    return;
                }
                let earlier = told.iter().rfind(|own| own.var == var).map(|own| own.value);
                let current =
                    earlier.unwrap_or_else(|| engine.pictures.value(hearing.expected, var));
                let (target, range) = (
                    Target { var, operation, hearsay: false, deletes: false },
                    signature.range(var),
                );
                let value =
                    Write::changing(target, (effect.value)(at), current).result(range, current);
                if forgets || range.contains(value) {
                    let cause = Cause::Told(self.actions.position(message.action));
                    told.push(TakenIn { var, value: if forgets { NONE } else { value }, cause });
                }
            });
        });
        told
    }
}
