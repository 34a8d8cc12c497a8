//! Adding up the distances of several projections without counting a step twice.
//!
//! This is saturated cost partitioning. Each move costs 1, or 0 if it may be free. The projections take turns, and each
//! keeps the cost of only those moves that bring it nearer its goal, leaving the rest to the next.

use std::collections::VecDeque;

use super::projection::Projection;
use crate::search::limits::{Limit, Limits};

/// How many orders are tried, of which the best are kept.
const CANDIDATES: u64 = 24;
/// Distances are cut off here, well below [`DEAD`].
const FAR: u32 = 200;

/// For each projection and state, its share of the estimate under each order.
pub(super) fn shares(
    projections: &[Projection],
    moves: &[bool],
    limits: &Limits<'_>,
) -> Result<Vec<Vec<[u8; ORDERS]>>, Limit> {
    // A projection goes early if it gains much for the costs that it takes from the others.
    let yields: Vec<f64> = projections
        .iter()
        .map(|projection| {
            let mut charged = moves.to_vec();
            let distance = take(projection, &mut charged)[0].min(FAR);
            (f64::from(distance) + 0.1) / (1 + charged.iter().filter(|&&left| !left).count()) as f64
        })
        .collect();
    let mut candidates: Vec<_> = (0..CANDIDATES)
        .map(|seed| {
            limits.check(0)?;
            let mut random = fastrand::Rng::with_seed(seed);
            // The first order is the greedy one, and each later one is shuffled more.
            let spread = (seed as f64 / 3.0).exp2() - 1.0;
            let keys: Vec<f64> =
                yields.iter().map(|own| own * (1.0 + spread).powf(random.f64())).collect();
            let mut order: Vec<usize> = (0..projections.len()).collect();
            order.sort_by(|&a, &b| keys[b].total_cmp(&keys[a]));
            let (mut charged, mut distances) =
                (moves.to_vec(), vec![Vec::new(); projections.len()]);
            for position in order {
                distances[position] = take(&projections[position], &mut charged);
            }
            Ok(distances)
        })
        .collect::<Result<_, _>>()?;
    candidates.sort_by_cached_key(|all| {
        std::cmp::Reverse(all.iter().map(|own| own[0].min(FAR)).sum::<u32>())
    });
    candidates.dedup();

    let share = |position: usize, state: usize| {
        std::array::from_fn(|order| match candidates[order % candidates.len()][position][state] {
            u32::MAX => DEAD,
            distance => distance.min(FAR) as u8,
        })
    };
    let of = |(position, own): (usize, &Projection)| {
        (0..own.states.len()).map(|state| share(position, state)).collect()
    };
    Ok(projections.iter().enumerate().map(of).collect())
}

/// The distances to the goal when only the `charged` moves cost anything. The moves whose cost
/// those distances need are then no longer charged.
fn take(projection: &Projection, charged: &mut [bool]) -> Vec<u32> {
    let Projection { goals, edges, arrivals, .. } = projection;
    let mut distances: Vec<u32> =
        goals.iter().map(|&goal| if goal { 0 } else { u32::MAX }).collect();
    let mut queue: VecDeque<u32> =
        (0..).zip(goals).filter(|(_, goal)| **goal).map(|found| found.0).collect();
    while let Some(state) = queue.pop_front() {
        for edge in &edges[arrivals[state as usize]..arrivals[state as usize + 1]] {
            let costly = charged[edge.by as usize];
            let distance = distances[state as usize] + u32::from(costly);
            if distance < distances[edge.from as usize] {
                distances[edge.from as usize] = distance;
                if costly { queue.push_back(edge.from) } else { queue.push_front(edge.from) }
            }
        }
    }
    for edge in
        edges.iter().filter(|edge| distances[edge.from as usize] > distances[edge.to as usize])
    {
        charged[edge.by as usize] = false;
    }
    distances
}

/// The number of ways in which the costs of moves are shared out. The bound is the best of them.
pub(crate) const ORDERS: usize = 8;
/// The share of a state from which the goal cannot be reached.
pub(crate) const DEAD: u8 = u8::MAX;
