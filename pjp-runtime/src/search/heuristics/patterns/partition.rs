//! Adding up the distances of several projections without counting a step twice.
//!
//! This is saturated cost partitioning (Seipp, Keller and Helmert 2020). The projections take turns, and
//! each keeps only as much of a move's cost as its distances need, leaving the rest to the next.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::sync::Arc;

use foldhash::HashMap;

use super::potential::Costs;
use super::projection::Projection;
use crate::budget::Limit;
use crate::search::limits::{Limits, TUNING};

/// The number of ways in which the costs of moves are shared out. The bound is the best of them.
pub(crate) const ORDERS: usize = 8;
/// The share of a state from which the goal cannot be reached.
pub(crate) const DEAD: u8 = u8::MAX;

/// For each projection, the distance of each of its states.
type Distances = Vec<Arc<[u32]>>;

/// What a projection makes of the costs that its moves have left.
struct Turn {
    distances: Arc<[u32]>,
    /// The costs that they then have.
    left: Costs,
}

/// Shares out costs among some projections.
pub(super) struct Partitioner<'a> {
    projections: &'a [Projection],
    /// For each projection, its turns so far. Most orders offer it the same as an earlier one did.
    turns: Vec<HashMap<Costs, Turn>>,
}

impl<'a> Partitioner<'a> {
    pub fn new(projections: &'a [Projection]) -> Self {
        Self { projections, turns: projections.iter().map(|_| HashMap::default()).collect() }
    }

    /// The bound at the start, with the projections in the order of their yields.
    pub fn first_bound(&mut self, costs: &[u8]) -> u32 {
        let yields = self.yields(costs);
        bound_at_start(&self.distances(costs, &yields))
    }

    /// For each projection and state, its share of the estimate under each order.
    pub async fn shares(
        &mut self,
        costs: &[u8],
        limits: &Limits<'_>,
    ) -> Result<Vec<Vec<[u8; ORDERS]>>, Limit> {
        let (yields, mut candidates) = (self.yields(costs), Vec::new());
        for seed in 0..TUNING.tried_orders {
            limits.pause(0).await?;
            // The first order is that of the yields, and each later one is shuffled more.
            let mut random = fastrand::Rng::with_seed(seed);
            let spread = (seed as f64 / 3.0).exp2();
            let keys: Vec<f64> = yields.iter().map(|own| own * spread.powf(random.f64())).collect();
            candidates.push(self.distances(costs, &keys));
        }
        candidates.sort_by_cached_key(|all| Reverse(bound_at_start(all)));
        candidates.dedup();

        let of = |(position, own): (usize, &Projection)| {
            let distances: [&[u32]; ORDERS] =
                std::array::from_fn(|order| &*candidates[order % candidates.len()][position]);
            let share =
                |distance| if distance == u32::MAX { DEAD } else { TUNING.far.min(distance) as u8 };
            (0..own.states.len()).map(|state| distances.map(|all| share(all[state]))).collect()
        };
        Ok(self.projections.iter().enumerate().map(of).collect())
    }

    /// For each projection, how much it gains for the costs that it takes from the others.
    fn yields(&mut self, costs: &[u8]) -> Vec<f64> {
        let total = |costs: &[u8]| costs.iter().map(|&cost| u32::from(cost)).sum::<u32>();
        let count = self.projections.len();
        let yield_of = |position| {
            let mut left = costs.to_vec();
            let distance = self.turn(position, &mut left)[0].min(TUNING.far);
            (f64::from(distance) + 0.1) / f64::from(1 + total(costs) - total(&left))
        };
        (0..count).map(yield_of).collect()
    }

    /// The distances if the projections with the greatest `keys` go first.
    fn distances(&mut self, costs: &[u8], keys: &[f64]) -> Distances {
        let mut order: Vec<usize> = (0..keys.len()).collect();
        order.sort_by(|&a, &b| keys[b].total_cmp(&keys[a]));
        let (mut left, mut distances) = (costs.to_vec(), vec![Arc::default(); keys.len()]);
        for position in order {
            distances[position] = self.turn(position, &mut left);
        }
        distances
    }

    /// As [`take`], for the projection at `position`.
    fn turn(&mut self, position: usize, costs: &mut Costs) -> Arc<[u32]> {
        let projection = &self.projections[position];
        let own = |costs: &Costs| projection.moves.iter().map(|&by| costs[by.index()]).collect();
        let Turn { distances, left } =
            self.turns[position].entry(own(costs)).or_insert_with(|| Turn {
                distances: take(projection, costs).into(),
                left: own(costs),
            });
        projection.moves.iter().zip(left).for_each(|(&by, left)| costs[by.index()] = *left);
        Arc::clone(distances)
    }
}

fn bound_at_start(distances: &Distances) -> u32 {
    distances.iter().map(|own| own[0].min(TUNING.far)).sum()
}

/// The distances to the goal under `costs`, which then lose what those distances need.
fn take(projection: &Projection, costs: &mut Costs) -> Vec<u32> {
    let Projection { goals, edges, arrivals, .. } = projection;
    let mut distances: Vec<u32> =
        goals.iter().map(|&goal| if goal { 0 } else { u32::MAX }).collect();
    let mut queue: VecDeque<u32> =
        (0..).zip(goals).filter(|(_, goal)| **goal).map(|found| found.0).collect();
    while let Some(state) = queue.pop_front() {
        for edge in &edges[arrivals[state as usize]..arrivals[state as usize + 1]] {
            let cost = costs[edge.by.index()];
            let distance = distances[state as usize] + u32::from(cost);
            if distance < distances[edge.from as usize] {
                distances[edge.from as usize] = distance;
                if cost > 0 { queue.push_back(edge.from) } else { queue.push_front(edge.from) }
            }
        }
    }
    let offered = costs.clone();
    for edge in edges {
        let needed = distances[edge.from as usize].saturating_sub(distances[edge.to as usize]);
        let left = &mut costs[edge.by.index()];
        *left = (*left).min(offered[edge.by.index()] - needed as u8);
    }
    distances
}
