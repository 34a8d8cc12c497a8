//! Adding up the distances of several projections without counting a step twice.
//!
//! This is saturated cost partitioning. The projections take turns, and each keeps only as much of
//! a move's cost as its distances need, leaving the rest to the next.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::potential::Costs;
use super::projection::Projection;
use crate::search::limits::{Limit, Limits};

/// The number of ways in which the costs of moves are shared out. The bound is the best of them.
pub(crate) const ORDERS: usize = 8;
/// The share of a state from which the goal cannot be reached.
pub(crate) const DEAD: u8 = u8::MAX;

/// How many orders are tried, of which the best are kept.
const CANDIDATES: u64 = 24;
/// Distances are cut off here, well below [`DEAD`].
const FAR: u32 = 200;

/// For each projection, the distance of each of its states.
type Distances = Vec<Vec<u32>>;

/// Shares out some costs among some projections.
pub(super) struct Partitioner<'a> {
    projections: &'a [Projection],
    costs: &'a [u8],
    /// For each projection, how much it gains for the costs that it takes from the others.
    yields: Vec<f64>,
}

impl<'a> Partitioner<'a> {
    pub fn new(projections: &'a [Projection], costs: &'a [u8]) -> Self {
        let total = |costs: &[u8]| costs.iter().map(|&cost| u32::from(cost)).sum::<u32>();
        let yield_of = |projection| {
            let mut left = costs.to_vec();
            let distance = take(projection, &mut left)[0].min(FAR);
            (f64::from(distance) + 0.1) / f64::from(1 + total(costs) - total(&left))
        };
        Self { projections, costs, yields: projections.iter().map(yield_of).collect() }
    }

    /// The bound at the start, with the projections in the order of their yields.
    pub fn first_bound(&self) -> u32 {
        bound_at_start(&self.distances(0))
    }

    /// For each projection and state, its share of the estimate under each order.
    pub fn shares(&self, limits: &Limits<'_>) -> Result<Vec<Vec<[u8; ORDERS]>>, Limit> {
        let mut candidates: Vec<_> = (0..CANDIDATES)
            .map(|seed| limits.check(0).map(|()| self.distances(seed)))
            .collect::<Result<_, _>>()?;
        candidates.sort_by_cached_key(|all| Reverse(bound_at_start(all)));
        candidates.dedup();

        let share = |position: usize, state: usize| {
            std::array::from_fn(|order| {
                match candidates[order % candidates.len()][position][state] {
                    u32::MAX => DEAD,
                    distance => distance.min(FAR) as u8,
                }
            })
        };
        let of = |(position, own): (usize, &Projection)| {
            (0..own.states.len()).map(|state| share(position, state)).collect()
        };
        Ok(self.projections.iter().enumerate().map(of).collect())
    }

    /// Seed 0 gives the order of the yields, and each later one is shuffled more.
    fn distances(&self, seed: u64) -> Distances {
        let mut random = fastrand::Rng::with_seed(seed);
        let spread = (seed as f64 / 3.0).exp2() - 1.0;
        let keys: Vec<f64> =
            self.yields.iter().map(|own| own * (1.0 + spread).powf(random.f64())).collect();
        let mut order: Vec<usize> = (0..keys.len()).collect();
        order.sort_by(|&a, &b| keys[b].total_cmp(&keys[a]));
        let (mut left, mut distances) = (self.costs.to_vec(), vec![Vec::new(); keys.len()]);
        for position in order {
            distances[position] = take(&self.projections[position], &mut left);
        }
        distances
    }
}

fn bound_at_start(distances: &Distances) -> u32 {
    distances.iter().map(|own| own[0].min(FAR)).sum()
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
            let cost = costs[edge.by as usize];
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
        let left = &mut costs[edge.by as usize];
        *left = (*left).min(offered[edge.by as usize] - needed as u8);
    }
    distances
}
