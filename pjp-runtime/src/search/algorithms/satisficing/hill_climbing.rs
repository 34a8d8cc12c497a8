//! Taking the goal in parts.
//!
//! This is enforced hill-climbing (Hoffmann and Nebel 2001). From the best node so far it takes the step
//! that meets the most parts. If none meets any, it goes on from the first better node that it finds on the
//! [`Plateau`].

use std::cmp::Reverse;

use super::nodes::Nodes;
use super::plateau::{Plateau, Try, Visit};
use crate::search::algorithms::driver::{Advance, Algorithm};
use crate::search::heuristics::RelaxedPlans;
use crate::search::keys::{Edge, Key};
use crate::search::limits::{Halt, Monitor, TUNING};
use crate::search::space::{OpenNode, Survey};
use crate::task::MoveId;

/// What makes one node better than another.
pub(crate) enum Measure {
    /// The weight of its unmet parts. The parts on which a climb got stuck weigh more in the next, as in
    /// the breakout method (Morris 1993).
    Weights(Vec<u32>),
    /// How far the parts are met in the order in which the goal lists them.
    InOrder,
}

impl Measure {
    /// The less the better. The first call is about the start.
    fn of(&mut self, unmet: &[u32]) -> u64 {
        let Self::Weights(weights) = self else {
            return unmet.iter().min().map_or(0, |&first| u64::from(!first));
        };
        let (count, is_start) =
            (unmet.iter().max().map_or(0, |&last| last as usize + 1), weights.is_empty());
        weights.resize(count.max(weights.len()), TUNING.kept_part);
        for &part in unmet.iter().filter(|_| is_start) {
            weights[part as usize] = 1;
        }
        unmet.iter().map(|&part| u64::from(weights[part as usize])).sum()
    }

    fn blame(&mut self, unmet: &[u32]) {
        if let Self::Weights(weights) = self {
            for &part in unmet {
                weights[part as usize] = weights[part as usize].saturating_add(TUNING.kept_part);
            }
        }
    }
}

/// The best node so far.
struct Best {
    visit: Visit,
    measure: u64,
    survey: Survey,
}

/// The successors of the best node, while they are compared.
struct Comparison {
    /// The moves that are left, the least tried last.
    moves: Vec<MoveId>,
    /// How many are built at once. It doubles, so that little is wasted when an early one will do.
    batch: usize,
    /// How many more parts the best successor meets, with its key.
    gain: u32,
    leader: Option<(Vec<u8>, Edge)>,
}

pub(crate) struct HillClimbing<'a> {
    nodes: Nodes<'a>,
    measure: &'a mut Measure,
    relaxed: Option<&'a mut RelaxedPlans>,
    survey: Survey,
    best: Option<Best>,
    comparison: Option<Comparison>,
    /// The greatest gain so far, and whether it has been had twice. A step with such a gain is taken at once.
    record: u32,
    is_usual: bool,
    plateau: Plateau,
    /// The depth of the successors.
    depth: u32,
    /// How many tries it may make without progress, and how many it has made.
    patience: u64,
    in_vain: u64,
}

impl<'a> HillClimbing<'a> {
    /// The search ends by itself when it is stuck.
    pub fn new(
        nodes: Nodes<'a>,
        measure: &'a mut Measure,
        relaxed: Option<&'a mut RelaxedPlans>,
        patience: u64,
    ) -> Self {
        let plateau = Plateau::new(nodes.spaces.analysis.moves.len());
        let (survey, best, comparison) = Default::default();
        Self {
            nodes,
            measure,
            relaxed,
            survey,
            best,
            comparison,
            record: 0,
            is_usual: false,
            plateau,
            depth: 0,
            patience,
            in_vain: 0,
        }
    }

    /// Whether it ran out of patience, and not of nodes.
    pub fn was_stuck(&self) -> bool {
        !self.plateau.is_empty()
    }

    /// Goes on from a node if it is the best. If not, its moves are tried, unless it is worse and others wait.
    fn open(&mut self, visit: Visit, is_last_resort: bool) -> Result<(), Halt> {
        self.nodes.survey(visit.waiting, visit.depth, &mut self.survey)?;
        let measure = self.measure.of(&self.survey.unmet);
        match &self.best {
            Some(best) if measure > best.measure && !is_last_resort => {
                self.plateau.defer(visit, true);
            }
            Some(best) if measure >= best.measure => self.plateau.queue(visit, &self.survey.moves),
            _ => self.go_on_from(visit, measure),
        }
        Ok(())
    }

    fn go_on_from(&mut self, visit: Visit, measure: u64) {
        // The moves that led here have done their part, and so wait until the others have had their tries.
        let (store, before) =
            (&self.nodes.store, self.best.as_ref().map(|best| best.visit.waiting.node));
        for step in store.ancestry(visit.waiting.node).take_while(|&step| Some(step) != before) {
            self.plateau.tries[store.edge(step).by.index()] += 1;
        }
        self.plateau.clear();
        let mut moves = if let Measure::InOrder = self.measure {
            Vec::new()
        } else {
            self.survey.moves.clone()
        };
        moves.sort_unstable_by_key(|&by| Reverse((self.plateau.tries[by.index()], by)));
        self.comparison = Some(Comparison { moves, batch: 1, gain: 0, leader: None });
        (self.best, self.in_vain) =
            (Some(Best { visit, measure, survey: std::mem::take(&mut self.survey) }), 0);
    }

    /// Looks at the successors of the best node that have just been built, and builds more or goes on.
    fn compare(
        &mut self,
        mut comparison: Comparison,
        from: Visit,
        monitor: &mut Monitor<'_>,
    ) -> Result<(), Halt> {
        let successors = &self.nodes.successors;
        for child in &successors.children {
            if child.unmet + comparison.gain < from.waiting.unmet {
                comparison.gain = from.waiting.unmet - child.unmet;
                comparison.leader = Some((successors.key(child).bytes.to_vec(), child.edge));
            }
        }
        let Comparison { ref mut moves, batch, gain, .. } = comparison;
        self.depth = from.depth + 1;
        if !(moves.is_empty() || (self.is_usual && gain >= self.record)) {
            let tried = moves.drain(moves.len().saturating_sub(batch)..).rev();
            self.nodes.expand_by(
                from.waiting,
                from.depth,
                tried.inspect(|&by| self.plateau.tries[by.index()] += 1),
            );
            self.comparison =
                Some(Comparison { batch: TUNING.compared_at_once.min(2 * batch), ..comparison });
            return Ok(());
        }
        self.nodes.successors.clear();
        if let Some(node) =
            comparison.leader.and_then(|(key, edge)| self.nodes.store.add(Key::of(&key), edge, 0))
        {
            self.is_usual = gain == self.record || (self.is_usual && gain < self.record);
            self.record = self.record.max(gain);
            self.consider(OpenNode { node, unmet: from.waiting.unmet - gain })?;
        }
        if let (None, Some(best)) = (&self.comparison, &self.best) {
            if let Some(relaxed) = &mut self.relaxed {
                monitor.spend(relaxed.effort());
                relaxed.length(self.nodes.store.key(from.waiting.node));
                self.plateau.prefer(&relaxed.preferred);
            }
            self.plateau.queue(from, &best.survey.moves);
        }
        Ok(())
    }

    /// Takes in a new node at the depth of the successors.
    fn consider(&mut self, waiting: OpenNode) -> Result<(), Halt> {
        let (visit, store) = (Visit { waiting, depth: self.depth }, &self.nodes.store);
        match &self.best {
            _ if self.depth as usize >= self.nodes.max_depth => {}
            Some(best)
                if !self
                    .plateau
                    .is_novel(store.key(waiting.node), store.key(best.visit.waiting.node))
                    && waiting.unmet >= best.visit.waiting.unmet =>
            {
                self.plateau.defer(visit, false);
            }
            _ => self.open(visit, false)?,
        }
        Ok(())
    }
}

impl Algorithm for HillClimbing<'_> {
    fn step(&mut self, monitor: &mut Monitor<'_>) -> Result<Advance, Halt> {
        self.nodes.account(monitor, self.plateau.bytes())?;
        let children = &self.nodes.successors.children;
        if let Some(goal) = children
            .iter()
            .position(|child| child.unmet == 0)
            .and_then(|position| self.nodes.store_successor(position))
        {
            return self.nodes.plan(goal.node);
        }
        if let (Some(comparison), Some(best)) = (self.comparison.take(), &self.best) {
            return self.compare(comparison, best.visit, monitor).map(|()| Advance::Unfinished);
        }
        for position in 0..self.nodes.successors.children.len() {
            self.nodes
                .store_successor(position)
                .map_or(Ok(()), |waiting| self.consider(waiting))?;
        }
        self.nodes.successors.clear();
        let Some(best) = &self.best else { return Ok(Advance::Exhausted) };
        self.in_vain += 1;
        let is_patient = self.in_vain
            <= self.patience.max(TUNING.tries_per_move * best.survey.moves.len() as u64);
        match (self.comparison.is_none() && is_patient).then(|| self.plateau.next_try()).flatten() {
            Some(Try::Move(by, visit)) => {
                self.depth = visit.depth + 1;
                self.nodes.expand_by(visit.waiting, visit.depth, [by]);
            }
            Some(Try::Deferred(visit)) => self.open(visit, true)?,
            None if self.comparison.is_some() => {}
            None => {
                self.measure.blame(&best.survey.unmet);
                return Ok(Advance::Exhausted);
            }
        }
        Ok(Advance::Unfinished)
    }
}
