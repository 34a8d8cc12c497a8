//! Where plans are made and judged: in the real world, or in an agent's view of it.

use std::cell::Cell;
use std::sync::Arc;

use foldhash::HashSet;

use super::as_agent::{as_agent, perspective, planning_world};
use super::roots::Roots;
use crate::belief::chains::Chains;
use crate::belief::past::Past;
use crate::belief::unanswered::Unanswered;
use crate::belief::walk::Walk;
use crate::budget::{self, Limit};
use crate::task::{AgentId, Domain, Formula, Group, Link, Row, RuleKind, VarId};
use crate::world::World;

/// A real history, and who plans on it.
#[derive(Clone)]
pub(crate) struct Outset<D> {
    pub world: Arc<World<D>>,
    pub past: Past,
    /// The agent whose perspective is planned on.
    pub agent: Option<AgentId>,
    /// Whether a plan need work in only one of that agent's possibilities.
    pub hopeful: bool,
}

/// What plans continue.
#[derive(Clone)]
pub(crate) struct Setting<D> {
    pub world: Arc<World<D>>,
    /// The history, or the first of several.
    pub past: Past,
    /// Set if there are several, or if steps or the goal read a graph of possibilities.
    pub roots: Option<Roots>,
}

impl<D: Domain> Outset<D> {
    /// The setting of plans that need the possibilities along `chains`.
    pub fn setting(&self, chains: &Chains) -> Result<Setting<D>, Unanswered> {
        let (world, past) = (Arc::clone(&self.world), self.past.clone());
        let roots = || {
            Roots::new(&world, &past, self.agent, chains)
                .map(|roots| Roots { hopeful: self.hopeful, ..roots })
        };
        Ok(match (self.agent, world.has_possibilities) {
            (Some(agent), false) => {
                let (world, past) = as_agent(&world, &past, agent)?;
                Setting { world: Arc::new(world), past, roots: None }
            }
            (Some(agent), true) => {
                let roots = roots()?;
                Setting {
                    world: Arc::new(planning_world(&world, agent, &roots.variation.missing)),
                    past: roots.past(0),
                    roots: Some(roots).filter(|roots| roots.len() > 1 || !chains.is_empty()),
                }
            }
            (None, true) if !chains.is_empty() => Setting { roots: Some(roots()?), world, past },
            (None, _) => Setting { world, past, roots: None },
        })
    }

    /// Follows `steps` more of the history for that setting, if more than that is left. Says whether it was.
    pub fn catch_up(&self, chains: &Chains, steps: usize) -> Result<bool, Unanswered> {
        let (Self { world, past, agent, .. }, index) = (self, self.past.index());
        if world.has_possibilities && (agent.is_some() || !chains.is_empty()) {
            let Some(_) = past.within_reach(steps, || None) else { return Ok(false) };
            let asked = agent.map_or_else(
                || chains.clone(),
                |agent| chains.inside(Link::belief(Group::of(agent))),
            );
            let time = past
                .within_reach(steps, || Some(index.graph_cache.lock().as_ref()?.latest(&asked)?.0));
            time.map_or(Ok(false), |time| past.with_possibilities(world, &asked, time, |_, _| true))
        } else if let Some(agent) = agent.filter(|_| !world.semantics.properties().revises_past) {
            let time =
                past.within_reach(steps, || Some(index.perspectives.lock().get(&agent)?.0.len()));
            time.map_or(Ok(false), |time| {
                perspective(world, past, agent, time)
                    .map(|own| _ = own.index().variation(&own))
                    .map(|()| true)
            })
        } else {
            Ok(false)
        }
    }

    /// The chains of possibilities that plans of these `actions` for `goal` need.
    pub fn chains(&self, actions: &[D::Action], goal: &impl Formula<D>) -> Chains {
        if !self.world.has_possibilities {
            return Chains::default();
        }
        Chains::of_steps(&self.world, actions, |lister| {
            _ = goal.parts(&self.world.domain, lister, |_, ()| true);
        })
    }
}

impl<D: Domain> Setting<D> {
    pub fn walk(&self) -> Walk<'_, D> {
        Walk::new(&self.world, &self.past, self.roots.as_ref())
    }

    /// The ground actions that are `wanted`, less some that can never apply.
    pub fn actions(&self, wanted: impl Fn(&D::Action) -> bool) -> Result<Vec<D::Action>, Limit> {
        let (World { domain, signature, .. }, mut actions) = (&*self.world, Vec::new());
        list_actions(domain, self.past.last(), &mut actions, &wanted)?;
        let Some(roots) = self.roots.as_ref().filter(|roots| roots.len() > 1) else {
            return Ok(actions);
        };
        // A listing reads what never changes, which may still differ between possibilities.
        let (varied, pictures) = (&roots.variation.varied, &roots.snapshot.pictures);
        let is_read = |var: &VarId| {
            let function = signature.function(*var);
            varied[var.index()]
                && !(function.written || function.momentary)
                && signature.rule(*var).kind == RuleKind::Static
                && signature.uncertain.binary_search(var).is_err()
        };
        let read: Vec<_> = signature.ids().filter(is_read).collect();
        let words = |action: &D::Action| {
            let mut words = Vec::new();
            domain.encode(action, &mut words);
            words
        };
        let (mut states, mut known) = (HashSet::default(), HashSet::default());
        for (position, &root) in
            roots.snapshot.graph.roots.iter().enumerate().take_while(|_| !read.is_empty())
        {
            let values: Vec<_> = read
                .iter()
                .map(|&var| pictures.value(roots.snapshot.graph.picture(root), var).to_bits())
                .collect();
            if states.insert(values) {
                known.extend(actions[known.len()..].iter().map(words));
                list_actions(domain, &roots.state(position), &mut actions, |action| {
                    wanted(action) && known.insert(words(action))
                })?;
            }
        }
        Ok(actions)
    }

    /// The history that decides whether `plan` is one: the first in which it fails, or if it is
    /// hopeful the first in which it works.
    pub fn decisive(&self, plan: &[D::Action], goal: &impl Formula<D>) -> Result<Past, Unanswered> {
        if let Some(roots) = self.roots.as_ref().filter(|roots| roots.len() > 1) {
            let mut walk = self.walk();
            for (position, &root) in roots.snapshot.graph.roots.iter().enumerate() {
                walk.restart_at(root);
                if walk.is_plan(plan, goal)? == roots.hopeful {
                    return Ok(roots.past(position));
                }
            }
        }
        Ok(self.past.clone())
    }
}

/// Adds to `actions` those that are `wanted` and may apply from `state` on.
pub(crate) fn list_actions<D: Domain>(
    domain: &D,
    state: &[f64],
    actions: &mut Vec<D::Action>,
    mut wanted: impl FnMut(&D::Action) -> bool,
) -> Result<(), Limit> {
    let (listed, mut checked) = (Cell::new(size_of_val(&**actions)), Ok(()));
    let go_on = |bytes: usize| {
        let bytes = bytes + listed.get();
        checked = budget::check(bytes).and_then(|()| budget::check_room(bytes));
        checked.is_ok()
    };
    domain.actions(Row(state), go_on, |action| {
        if wanted(&action) {
            actions.push(action);
            listed.set(size_of_val(&**actions));
        }
    });
    checked
}
