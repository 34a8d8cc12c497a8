//! Where plans are made and judged: in the real world, or in an agent's view of it.

use std::cell::Cell;
use std::sync::Arc;

use foldhash::HashSet;

use super::as_agent::{as_agent, perspective};
use super::origin::Start;
use super::present::Inside;
use super::roots::Roots;
use crate::belief::chains::Chains;
use crate::belief::choice::Choice;
use crate::belief::past::Past;
use crate::belief::planned::planning_world;
use crate::belief::unanswered::Unanswered;
use crate::belief::walk::Walk;
use crate::budget::{self, Limit};
use crate::code::{Action, Actions, AnyFormula, Steps};
use crate::task::{AgentId, Row, VarId};
use crate::world::World;

/// What plans continue: the real history, or what the planning agent takes it to be.
#[derive(Clone)]
pub(crate) struct StartSituation {
    pub world: Arc<World>,
    /// The history, or the first of several.
    pub past: Past,
    /// Set if there are several, or if steps or the goal read a graph of possibilities.
    pub roots: Option<Roots>,
}

impl Start {
    /// The chains of possibilities that plans of these `actions` for `goal` need.
    pub fn chains(&self, actions: &Actions, goal: Option<&dyn AnyFormula>) -> Chains {
        let of_goal =
            || Chains::of(|lister| goal.into_iter().for_each(|goal| goal.list_all(lister)));
        Choice::new(&self.world, || of_goal().with_steps(&self.world, actions.iter())).into_chains()
    }

    /// Where the planner's beliefs along `chains` are found.
    fn choice(&self, chains: &Chains) -> Choice {
        Choice::new(&self.world, || chains.inside(&self.planner.links()))
    }

    /// What plans continue that need the possibilities along `chains`.
    pub fn situation(&self, chains: &Chains) -> Result<StartSituation, Unanswered> {
        let (world, past) = (Arc::clone(&self.world), self.past.clone());
        let roots = match self.choice(chains) {
            Choice::History => None,
            Choice::Graph(asked) => Some(Roots::new(self, &asked, chains)?),
        };
        Ok(match roots {
            _ if self.planner.is_world() => StartSituation { world, past, roots },
            None => {
                let (world, past) = as_agent(&world, &past, &self.planner)?;
                StartSituation { world: Arc::new(world), past, roots: None }
            }
            Some(roots) => StartSituation {
                world: Arc::new(planning_world(
                    &world,
                    &self.planner.chain,
                    &roots.variation.missing,
                )),
                past: roots.past(0),
                roots: Some(roots).filter(|roots| roots.len() > 1 || !chains.is_empty()),
            },
        })
    }

    /// What a search with no possibilities continues. After a long history that may be the present alone.
    pub fn search_situation(&self) -> Result<StartSituation, Unanswered> {
        let Some(inside) = Inside::new(self) else { return self.situation(&Chains::default()) };
        let (world, past) = inside.present(self)?;
        Ok(StartSituation { world: Arc::new(world), past, roots: None })
    }

    /// This start for a policy of `agent`, who is the last of the planner's chain if that has any.
    pub fn for_policy(&self, agent: AgentId) -> Self {
        let mut start = self.clone();
        start.planner.is_hopeful = false;
        if start.planner.is_world() {
            start.planner.chain.push(agent);
        }
        if !start.world.has_possibilities {
            Arc::make_mut(&mut start.world).has_possibilities = true;
            start.past = start.past.without_index();
        }
        start
    }

    /// The roots of `situation`, which is of a start [for a policy](Self::for_policy), also where it has only one.
    pub fn all_roots(&self, situation: &StartSituation) -> Result<Roots, Unanswered> {
        let only = || Roots::new(self, &Chains::single(&self.planner.links()), &Chains::default());
        situation.roots.clone().map_or_else(only, Ok)
    }

    /// Follows `steps` more of the history for that situation, if more than that is left. Says whether it was.
    pub fn catch_up(&self, chains: &Chains, steps: usize) -> Result<bool, Unanswered> {
        let (Self { world, past, planner, .. }, index) = (self, self.past.index());
        if past.within_reach(steps, || None).is_none() {
            return Ok(false);
        }
        if let Some(inside) = Inside::new(self) {
            return inside.follow(chains, steps);
        }
        match self.choice(chains) {
            Choice::Graph(asked) => {
                let time = past.within_reach(steps, || {
                    Some(index.graph_cache.lock().as_ref()?.latest(&asked)?.0)
                });
                time.map_or(Ok(false), |time| {
                    past.with_possibilities(world, &asked, time, |_, _| true)
                })
            }
            Choice::History
                if !planner.is_world() && !world.semantics.properties().revises_past =>
            {
                let time = past.within_reach(steps, || {
                    Some(index.perspectives.lock().get(&planner.chain)?.0.len())
                });
                let Some(time) = time else { return Ok(false) };
                let own = perspective(world, past, planner, time)?;
                own.index().variation(&own);
                Ok(true)
            }
            Choice::History => Ok(false),
        }
    }
}

impl StartSituation {
    /// A walk from here. With a `root`, from that alone.
    pub fn walk(&self, root: Option<usize>) -> Result<Walk<'_>, Unanswered> {
        Walk::new(&self.world, &self.past, self.roots.as_ref().map(Roots::graph), root)
    }

    /// The ground actions that are `wanted`, less some that can never apply.
    pub fn actions(&self, wanted: &dyn Fn(&Action) -> bool) -> Result<Actions, Limit> {
        let (World { code, signature, .. }, mut actions) =
            (&*self.world, self.world.code.no_actions());
        list_actions(&self.world, self.past.last(), &mut actions, &mut |action| wanted(action))?;
        let Some(roots) = self.roots.as_ref().filter(|roots| roots.len() > 1) else {
            return Ok(actions);
        };
        // A listing reads what never changes, which may still differ between possibilities.
        let (varied, pictures) = (&roots.variation.varied, &roots.snapshot.pictures);
        let is_read = |&var: &VarId| varied[var.index()] && signature.is_fixed(var);
        let read: Vec<_> = signature.ids().filter(is_read).collect();
        let words = |action: &Action| {
            let mut words = Vec::new();
            code.encode(action, &mut words);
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
                known.extend(actions.iter().skip(known.len()).map(words));
                list_actions(&self.world, &roots.state(position), &mut actions, &mut |action| {
                    wanted(action) && known.insert(words(action))
                })?;
            }
        }
        Ok(actions)
    }

    /// The history that decides whether `plan` is one: the first in which it fails, or if it is
    /// hopeful the first in which it works.
    pub fn decisive(&self, plan: &Steps, goal: &dyn AnyFormula) -> Result<Past, Unanswered> {
        if let Some(roots) = self.roots.as_ref().filter(|roots| roots.len() > 1) {
            let mut walk = self.walk(Some(0))?;
            for position in 0..roots.len() {
                walk.restart(Some(position))?;
                if walk.is_plan(plan.iter(), goal)? == roots.hopeful {
                    return Ok(roots.past(position));
                }
            }
        }
        Ok(self.past.clone())
    }
}

/// Adds to `actions` those that are `wanted` and may apply from `state` on.
fn list_actions(
    world: &World,
    state: &[f64],
    actions: &mut Actions,
    wanted: &mut dyn FnMut(&Action) -> bool,
) -> Result<(), Limit> {
    let (listed, mut checked) = (Cell::new(actions.bytes()), Ok(()));
    let go_on = &mut |bytes: usize| {
        let bytes = bytes + listed.get();
        checked = budget::check(bytes).and_then(|()| budget::check_room(bytes));
        checked.is_ok()
    };
    world.code.actions(Row(state), go_on, &mut |action| {
        if wanted(action) {
            actions.push(action);
            listed.set(listed.get() + size_of_val(action));
        }
    });
    checked
}
