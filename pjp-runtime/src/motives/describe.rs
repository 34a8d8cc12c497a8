//! What an agent would do at the end of a history, and why.

use std::sync::Arc;

use super::imagination::{SLACK, worth};
use super::minds::{Minds, Thinker};
use super::reasons::Reason;
use crate::belief::{Chains, Locked, MindId, Occasion, Past, SituationId, Unanswered};
use crate::code::Actions;
use crate::explain::{Motive, Reading};
use crate::task::{AgentId, Group, Link, MoveId, VarId, same};
use crate::world::World;

/// A run forgets what it has worked out once that takes this much, which is a small share of any memory limit in use.
const KEPT_BYTES: usize = 64 << 20;

/// What has been worked out about the motives in some runs of one task. Clones share it.
#[derive(Clone, Default)]
pub(crate) struct KeptMinds(Arc<Locked<Option<Box<Kept>>>>);

struct Kept {
    world: Arc<World>,
    /// The chains that the motives of all agents need, and those of each one.
    all_chains: Chains,
    chains: Vec<Chains>,
    minds: Option<Minds>,
    /// Whether a limit stopped the last question, so that its work must stay.
    is_interrupted: bool,
}

/// A motive, with the steps of its reason as the task's actions.
pub(crate) struct Listed {
    pub motive: Motive<String>,
    pub reason: Actions,
}

/// Whose motives are asked for.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    /// The agents in whose view that is. With none it is the real world's.
    pub chain: &'a [AgentId],
    pub agent: AgentId,
    /// The one step that is asked about, by its words. Without it, all are to which the other actors would agree.
    pub step: Option<&'a [u32]>,
}

impl<'a> Question<'a> {
    /// What would `agent` do, as the `chain` sees it?
    pub fn listing(chain: &'a [AgentId], agent: AgentId) -> Self {
        Self { chain, agent, step: None }
    }
}

/// The mind of an agent, with the state outside it.
struct Outlook {
    mind: MindId,
    outer: Vec<f64>,
}

impl KeptMinds {
    /// The steps that answer `question` at the end of `past`, each with its best reason. The best comes first.
    pub fn list(
        &self,
        world: &Arc<World>,
        past: &Past,
        question @ Question { chain, agent, .. }: Question<'_>,
    ) -> Result<Vec<Listed>, Unanswered> {
        if !world.signature.wanting().contains(agent) {
            return Ok(Vec::new());
        }
        let mut kept = self.0.lock();
        let kept = match &mut *kept {
            Some(kept) if Arc::ptr_eq(&kept.world, world) => kept,
            other => other.insert(Box::new(Kept::new(world)?)),
        };
        if !std::mem::replace(&mut kept.is_interrupted, true) {
            kept.minds.take_if(|minds| minds.bytes() > KEPT_BYTES);
        }
        let outlooks = kept.import(past, chain, agent)?;
        let listed =
            kept.minds.as_mut().expect("it has just imported").list(&outlooks, question)?;
        kept.is_interrupted = false;
        Ok(listed)
    }
}

impl Kept {
    fn new(world: &Arc<World>) -> Result<Self, Unanswered> {
        let of_each = (0..world.signature.agents)
            .map(|agent| Chains::of_motives(world, Group::of(AgentId::new(agent))));
        Ok(Self {
            world: Arc::clone(world),
            all_chains: Chains::of_motives(world, world.signature.wanting())?,
            chains: of_each.collect::<Result<_, _>>()?,
            minds: None,
            is_interrupted: false,
        })
    }

    /// The mind of `agent` in each possibility along `chain`.
    fn import(
        &mut self,
        past: &Past,
        chain: &[AgentId],
        agent: AgentId,
    ) -> Result<Vec<Outlook>, Unanswered> {
        let Self { world, all_chains, chains, minds, .. } = self;
        let links: Vec<_> = chain.iter().map(|&own| Link::belief(Group::of(own))).collect();
        let own = if matches!(all_chains, Chains::All(_)) {
            &*all_chains
        } else {
            &chains[agent.index()]
        };
        past.with_possibilities(world, &own.inside(&links), past.now(), |engine, graph| {
            let pictures = &engine.pictures;
            minds.take_if(|minds| !minds.imagination.situations.fits(pictures));
            let situations = &mut minds
                .get_or_insert_with(|| Minds::new(world, all_chains, pictures))
                .imagination
                .situations;
            let outlook = |node| {
                let occasion = Occasion { graph, pictures, node, now: past.now() };
                Ok(Outlook {
                    mind: situations.import(occasion, agent, past.last())?,
                    outer: occasion.state(),
                })
            };
            graph.reached(&links).into_iter().map(outlook).collect()
        })?
    }
}

/// A reason, with where it holds.
struct Found<'a> {
    reason: Reason,
    at: SituationId,
    outlook: &'a Outlook,
}

impl Minds {
    fn list(
        &mut self,
        outlooks: &[Outlook],
        Question { agent, step, .. }: Question<'_>,
    ) -> Result<Vec<Listed>, Unanswered> {
        let (thinker, mut best) = (self.thinker(agent), Vec::<Found<'_>>::new());
        for outlook in outlooks {
            for at in self.imagination.situations.possibilities(outlook.mind) {
                let reasons = self.reasons(at, thinker)?;
                let is_asked = |own: &&Reason| {
                    step.map_or(own.is_agreed, |words| {
                        self.imagination.moves.find(words) == Some(own.steps[0])
                    })
                };
                for reason in reasons.iter().filter(is_asked) {
                    let found = Found { reason: reason.clone(), at, outlook };
                    match best.iter_mut().find(|known| known.reason.steps[0] == reason.steps[0]) {
                        Some(known) if reason.order(&known.reason).is_lt() => *known = found,
                        Some(_) => {}
                        None => best.push(found),
                    }
                }
            }
        }
        let (moves, code) = (&self.imagination.moves, &self.imagination.world().code);
        best.sort_by_cached_key(|found| code.name(moves.action(found.reason.steps[0])));
        // Gains that are nearly equal have no total order, which `sort_by` would insist on.
        let mut listed = Vec::new();
        while let Some(first) =
            (0..best.len()).min_by(|&a, &b| best[a].reason.order(&best[b].reason))
        {
            listed.push(self.describe(&best.remove(first), thinker)?);
        }
        Ok(listed)
    }

    /// The situation after `steps`, if they apply.
    fn after(
        &mut self,
        at: SituationId,
        steps: &[MoveId],
    ) -> Result<Option<SituationId>, Unanswered> {
        steps.iter().try_fold(Some(at), |at, &by| {
            at.map_or(Ok(None), |at| self.imagination.successor(at, by))
        })
    }

    /// The worth of each want of `agent`.
    fn worths(&mut self, at: SituationId, agent: AgentId) -> Vec<f64> {
        let situations = &mut self.imagination.situations;
        situations.view(at, situations.picture(at), |world, view| {
            world.signature.wants_of(agent).map(|want| worth(world, want, view)).collect()
        })
    }

    /// Whether `reason` would fail, or gain less, if its possibility had this `value` for `var`.
    fn rests_on(
        &mut self,
        Found { reason, at, .. }: &Found<'_>,
        agent: AgentId,
        var: VarId,
        value: f64,
    ) -> Result<bool, Unanswered> {
        let mut state = self.imagination.situations.state(*at);
        state[var.index()] = value;
        let other = self.imagination.situations.with_state(*at, &state)?;
        let mut gain = |start| -> Result<_, Unanswered> {
            let end = self.after(start, &reason.steps)?;
            Ok(end.map_or(f64::MIN, |end| {
                self.imagination.utility(end, agent) - self.imagination.utility(start, agent)
            }))
        };
        Ok(gain(other)? < gain(*at)? - SLACK)
    }

    fn describe(
        &mut self,
        found @ Found { reason, at, outlook }: &Found<'_>,
        thinker: Thinker,
    ) -> Result<Listed, Unanswered> {
        let (agent, situations) = (thinker.agent, &self.imagination.situations);
        let (state, others) = (situations.state(*at), situations.possibilities(outlook.mind));
        let (mut false_beliefs, mut hopes) = (Vec::new(), Vec::new());
        for var in situations
            .pictures()
            .stored()
            .to_vec()
            .into_iter()
            .filter(|var| !state[var.index()].is_nan())
        {
            let (situations, own) = (&self.imagination.situations, state[var.index()]);
            let mut values = others
                .iter()
                .map(|&other| situations.pictures().value(situations.picture(other), var));
            let (list, value) = match values.find(|&value| !same(value, own)) {
                Some(value) => (&mut hopes, value),
                None => (&mut false_beliefs, outlook.outer[var.index()]),
            };
            if !same(value, own)
                && !situations.world.signature.is_accumulator(var)
                && self.rests_on(found, agent, var, value)?
            {
                list.push(Reading::of(&self.imagination.world().signature, var, own));
            }
        }
        let end = self.after(*at, &reason.steps)?.expect("a reason applies");
        let (before, after) = (self.feared(*at, thinker)?, self.feared(end, thinker)?);
        let rises = self
            .worths(before, agent)
            .into_iter()
            .zip(self.worths(after, agent))
            .map(|(before, after)| after > before + SLACK);
        let (World { code, signature, .. }, moves) =
            (self.imagination.world(), &self.imagination.moves);
        let mut actions = code.no_actions();
        reason.steps.iter().for_each(|&by| actions.push(moves.action(by)));
        let names: Vec<_> = actions.iter().map(|action| code.name(action)).collect();
        let motive = Motive {
            agent: signature.symbols[agent.index()].clone(),
            action: names[0].clone(),
            gain: reason.gain,
            reason: names,
            wants: signature
                .wants_of(agent)
                .zip(rises)
                .filter(|own| own.1)
                .map(|((_, want), _)| want.text.clone())
                .collect(),
            false_beliefs,
            hopes,
        };
        Ok(Listed { motive, reason: actions })
    }
}
