//! Ruling out most moves at once, by the values of the variables that preconditions test most.

use foldhash::HashMap;
use smallvec::SmallVec;
use std::cmp::Reverse;

use super::circuit::{Ground, GroundAction, Wire};
use crate::search::limits::{Reduction, Search, TUNING};
use crate::task::{MoveId, Signature, VarId};

/// For each value of some variables, a bit for each move that the value allows.
pub(crate) struct PreconditionIndex {
    variables: Vec<Indexed>,
    masks: Vec<u64>,
    everything: Vec<u64>,
}

/// A variable that has a mask for each of its values.
#[derive(Clone, Copy)]
struct Indexed {
    var: VarId,
    low: f64,
    values: usize,
    /// The position of the mask for `low`.
    start: usize,
}

impl PreconditionIndex {
    /// The index, and for each action the conjuncts that it does not decide.
    pub(super) fn new(
        ground: &Ground,
        actions: &[GroundAction],
        signature: &Signature,
        search: &Search,
    ) -> (Self, Vec<Vec<Wire>>) {
        let circuit = ground.circuit();
        let words = actions.len().div_ceil(64);
        let mut everything = vec![u64::MAX; words];
        if let Some(last) = everything.last_mut() {
            *last >>= 64 * words - actions.len();
        }
        let mut uses: HashMap<VarId, usize> = HashMap::default();
        for test in actions.iter().flat_map(|a| &a.precondition).filter_map(|&c| circuit.test(c)) {
            *uses.entry(test.var).or_default() += 1;
        }
        let mut popular: Vec<_> = uses.into_iter().collect();
        popular.sort_unstable_by_key(|&(var, uses)| (Reverse(uses), var));

        let mut preconditions = Self { variables: Vec::new(), masks: Vec::new(), everything };
        let mut indexed = HashMap::default();
        let most =
            if search.allows(Reduction::PreconditionIndex) { TUNING.indexed_variables } else { 0 };
        for (var, _) in popular.into_iter().take(most) {
            let (range, start) = (signature.range(var), preconditions.masks.len());
            let (low, high) = range.bounds();
            if !range.is_real()
                && !ground.missing[var.index()]
                && high - low < TUNING.indexed_values
                && start < TUNING.index_words
            {
                let values = (high - low) as usize + 1;
                (0..values)
                    .for_each(|_| preconditions.masks.extend_from_slice(&preconditions.everything));
                preconditions.variables.push(Indexed { var, low, values, start });
                indexed.insert(var, Indexed { var, low, values, start });
            }
        }
        let mut rest = vec![Vec::new(); actions.len()];
        for (position, (action, rest)) in actions.iter().zip(&mut rest).enumerate() {
            for &conjunct in &action.precondition {
                let test = circuit.test(conjunct);
                let Some((test, &Indexed { low, values, start, .. })) =
                    test.and_then(|t| Some((t, indexed.get(&t.var)?)))
                else {
                    rest.push(conjunct);
                    continue;
                };
                for value in (0..values).filter(|&value| !test.on(low + value as f64).is_true()) {
                    preconditions.masks[start + value * words + position / 64] &=
                        !(1 << (position % 64));
                }
            }
        }
        (preconditions, rest)
    }

    /// Whether it rules out no move.
    pub fn is_empty(&self) -> bool {
        self.variables.is_empty()
    }

    /// Where the masks start that `state` selects.
    #[inline]
    fn masks(&self, state: &[f64]) -> impl Iterator<Item = usize> {
        let words = self.everything.len();
        self.variables.iter().map(move |&Indexed { var, low, start, .. }| {
            start + (state[var.index()] - low) as u8 as usize * words
        })
    }

    /// Whether the move at this `position` passes in `state`.
    pub fn passes(&self, state: &[f64], by: MoveId) -> bool {
        let position = by.index();
        self.masks(state).all(|mask| self.masks[mask + position / 64] >> (position % 64) & 1 == 1)
    }

    /// Sets `moves` to the positions of those that pass in `state`, in ascending order.
    #[inline]
    pub fn candidates(&self, state: &[f64], moves: &mut Vec<MoveId>) {
        let masks: SmallVec<[usize; TUNING.indexed_variables]> = self.masks(state).collect();
        moves.clear();
        for (word, &all) in self.everything.iter().enumerate() {
            let mut bits = masks.iter().fold(all, |bits, mask| bits & self.masks[mask + word]);
            while bits != 0 {
                moves.push(MoveId::new(64 * word + bits.trailing_zeros() as usize));
                bits &= bits - 1;
            }
        }
    }
}
