//! The facts that the `:init` of contingent or conformant PDDL leaves open, and the ways to settle them.

use super::ids::VarId;

/// Facts, and the formulas that tie them together. Each has a *position*: the facts first, and then the counts.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct OpenFacts {
    /// In the order in which the formulas mention them, so that a wrong choice shows early.
    pub facts: Vec<VarId>,
    /// The formulas and their parts.
    pub counts: Vec<Count>,
}

/// A formula that holds if so many of its inputs do. `and`, `or`, `not` and `oneof` are all of this form.
#[derive(Clone, Debug, PartialEq)]
pub struct Count {
    /// The fewest inputs that hold.
    pub least: u32,
    /// The most inputs that hold.
    pub most: u32,
    /// The position of each input.
    pub inputs: Vec<u32>,
    /// Whether it is an entry of `:init`, and not only a part of one.
    pub is_required: bool,
}

/// What one move of a `Settling` has come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Settled {
    /// Every fact has a value, and every formula holds.
    Way,
    /// A fact can have neither value, given those before it.
    DeadEnd,
}

/// Goes through the ways to settle some [`OpenFacts`], by backtracking.
pub struct Settling<'a> {
    open: &'a OpenFacts,
    /// For each fact, the value that it must have, if any.
    given: Vec<Option<bool>>,
    /// For each position, the counts that it is an input of, and its value once that is decided.
    readers: Vec<Vec<u32>>,
    values: Vec<Option<bool>>,
    /// For each count, how many of its inputs are false and how many true.
    tallies: Vec<[u32; 2]>,
    /// The positions that have values, in the order in which they got them.
    trail: Vec<u32>,
    choices: Vec<Choice>,
}

/// The choice of a value for one fact.
struct Choice {
    /// The length of the trail before it.
    mark: usize,
    /// How many of false and true have been tried, and whether one of those broke no formula.
    tried: u8,
    has_fit: bool,
}

impl OpenFacts {
    /// The ways in which each fact has the value that is `given` for it, if any.
    pub fn settling(&self, given: impl Fn(VarId) -> Option<bool>) -> Settling<'_> {
        let positions = self.facts.len() + self.counts.len();
        let mut readers = vec![Vec::new(); positions];
        for (id, count) in (0..).zip(&self.counts) {
            count.inputs.iter().for_each(|&input| readers[input as usize].push(id));
        }
        let mut settling = Settling {
            open: self,
            given: self.facts.iter().map(|&fact| given(fact)).collect(),
            readers,
            values: vec![None; positions],
            tallies: vec![[0; 2]; self.counts.len()],
            trail: Vec::new(),
            choices: Vec::new(),
        };
        if (0..self.counts.len()).all(|count| settling.decide(count)) && settling.propagate(0) {
            settling.open_choice();
        }
        settling
    }
}

impl Settling<'_> {
    /// Each fact with its value, after a [`Settled::Way`].
    pub fn way(&self) -> impl Iterator<Item = (VarId, bool)> {
        self.open.facts.iter().zip(&self.values).map(|(&fact, &value)| (fact, value == Some(true)))
    }

    fn open_choice(&mut self) {
        self.choices.push(Choice { mark: self.trail.len(), tried: 0, has_fit: false });
    }

    fn set(&mut self, position: usize, value: bool) {
        self.values[position] = Some(value);
        self.trail.push(position as u32);
    }

    /// Gives a count its value, if its inputs so far decide that. Says whether it may still be as required.
    fn decide(&mut self, id: usize) -> bool {
        let (count, [falses, trues]) = (&self.open.counts[id], self.tallies[id]);
        let (position, possible) = (self.open.facts.len() + id, count.inputs.len() as u32 - falses);
        let fails = trues > count.most || possible < count.least;
        if self.values[position].is_none()
            && (fails || (trues >= count.least && possible <= count.most))
        {
            self.set(position, !fails);
        }
        !(fails && count.is_required)
    }

    /// Tallies the trail from `mark` on. Says whether every formula may still hold.
    fn propagate(&mut self, mut mark: usize) -> bool {
        let mut may_hold = true;
        while let Some(position) = self.trail.get(mark).map(|&position| position as usize) {
            for reader in 0..self.readers[position].len() {
                let id = self.readers[position][reader] as usize;
                self.tallies[id][usize::from(self.values[position] == Some(true))] += 1;
                may_hold &= self.decide(id);
            }
            mark += 1;
        }
        may_hold
    }

    fn undo(&mut self, mark: usize) {
        for position in self.trail.drain(mark..).map(|position| position as usize) {
            let value = usize::from(self.values[position].take() == Some(true));
            self.readers[position].iter().for_each(|&id| self.tallies[id as usize][value] -= 1);
        }
    }
}

impl Iterator for Settling<'_> {
    type Item = Settled;

    fn next(&mut self) -> Option<Settled> {
        loop {
            let fact = self.choices.len().checked_sub(1)?;
            if fact == self.open.facts.len() {
                self.choices.pop();
                return Some(Settled::Way);
            }
            let Choice { mark, tried, has_fit } = self.choices[fact];
            self.undo(mark);
            if tried == 2 {
                self.choices.pop();
                if has_fit {
                    continue;
                }
                return Some(Settled::DeadEnd);
            }
            self.choices[fact].tried += 1;
            let value = tried == 1;
            if self.given[fact].is_none_or(|given| given == value) {
                self.set(fact, value);
                if self.propagate(mark) {
                    self.choices[fact].has_fit = true;
                    self.open_choice();
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ways_are_those_of_a_truth_table() {
        const FACTS: u32 = 5;
        for seed in 0..500 {
            let mut random = fastrand::Rng::with_seed(seed);
            let count = |position| {
                let inputs: Vec<_> = (0..random.u32(..4)).map(|_| random.u32(..position)).collect();
                let least = random.u32(..2);
                Count { least, most: random.u32(least..4), inputs, is_required: random.bool() }
            };
            let open = OpenFacts {
                facts: (0..FACTS).map(VarId).collect(),
                counts: (FACTS..FACTS + 4).map(count).collect(),
            };
            let is_way = |facts: &Vec<bool>| {
                let mut values = facts.clone();
                open.counts.iter().all(|count| {
                    let trues =
                        count.inputs.iter().filter(|&&input| values[input as usize]).count();
                    let holds = (count.least..=count.most).contains(&(trues as u32));
                    values.push(holds);
                    holds || !count.is_required
                })
            };
            let rows = (0..1 << FACTS)
                .map(|row| (0..FACTS).rev().map(|bit| row >> bit & 1 == 1).collect());
            let expected: Vec<Vec<_>> = rows.filter(is_way).filter(|way| way[2]).collect();

            let (mut settling, mut found) =
                (open.settling(|fact| (fact.0 == 2).then_some(true)), Vec::new());
            while let Some(settled) = settling.next() {
                if settled == Settled::Way {
                    found.push(settling.way().map(|(_, value)| value).collect::<Vec<_>>());
                }
            }
            assert_eq!(found, expected, "seed {seed}");
        }
    }
}
