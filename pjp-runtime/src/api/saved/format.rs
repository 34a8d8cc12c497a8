//! The fields of a saved run. They are a file format: a change needs a new version.

use std::fmt;

/// The format that is written. Every earlier one is still read.
pub(super) const VERSION: u32 = 3;

/// What a [`Run`](crate::Run) serialises as. [`Problem::restore`](crate::Problem::restore) makes a run of
/// it again.
///
/// A run of a compiled task also deserialises directly.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SavedRun {
    pub(super) version: u32,
    pub(super) task: String,
    pub(super) semantics: String,
    pub(super) variables: Vec<String>,
    /// Those that the program set, each with the position of its variable.
    pub(super) coefficients: Vec<(usize, Vec<String>)>,
    pub(super) started: usize,
    /// For each time, the position and the new value of each variable that changed. Values are text,
    /// since not every format gives a float back exactly.
    pub(super) states: Vec<Vec<(usize, String)>>,
    pub(super) checksum: String,
    /// Set from version 2 on.
    pub(super) further: Option<Further>,
    /// Set from version 3 on: each newcomer, with the time at which its beliefs start.
    pub(super) newcomers: Option<Vec<(String, usize)>>,
}

/// What version 2 adds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Further {
    /// The time of the first state.
    pub first: usize,
    /// For each later state the action that led to it, or nothing. From version 3 on it may be several, as
    /// `(go ann hall) (go bob yard)`.
    pub actions: Vec<String>,
    /// Those that the program set: the chain, the position of the variable, and the value.
    pub priors: Vec<(Vec<String>, usize, String)>,
    pub possibility_limit: Option<usize>,
    pub window: Option<usize>,
    /// What was believed at the first time, if the run has forgotten its past.
    pub beliefs: Option<SavedBeliefs>,
}

/// A graph of possibilities. Node 0 is the real state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct SavedBeliefs {
    /// Whether it has every chain of the steps. If not, each step makes one more place.
    pub all_chains: bool,
    /// The place that each leads on from, whether it is into an observation, and the observer's members.
    pub steps: Vec<(u32, bool, Vec<String>)>,
    /// Each different picture once.
    pub pictures: Vec<SavedPicture>,
    /// The picture, the place, and the set for each step from there.
    pub nodes: Vec<(u32, u32, Vec<u32>)>,
    pub sets: Vec<Vec<u32>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct SavedPicture {
    /// 0 with no limit on nesting, 1 past it, and else 2 more than the links left.
    pub allowance: u32,
    /// The position and the value of each variable that it does not have as the real state does.
    pub values: Vec<(usize, String)>,
    /// What predictors keep: the position of a variable, a time and a value.
    pub observations: Vec<(usize, usize, String)>,
}

/// FNV-1a. It is part of the format, so no library's hash can stand in.
struct Checksum(u64);

impl fmt::Write for Checksum {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 = text
            .bytes()
            .fold(self.0, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3));
        Ok(())
    }
}

impl Checksum {
    fn add(&mut self, field: impl fmt::Display) {
        let _ = fmt::write(self, format_args!("{field}\0"));
    }

    fn add_all<T: fmt::Display>(&mut self, fields: impl ExactSizeIterator<Item = T>) {
        self.add(fields.len());
        fields.for_each(|field| self.add(field));
    }

    fn add_values(&mut self, values: &[(usize, String)]) {
        self.add_all(
            values
                .iter()
                .map(|(position, value)| fmt::from_fn(move |f| write!(f, "{position} {value}"))),
        );
    }

    fn add_further(
        &mut self,
        Further { first, actions, priors, possibility_limit, window, beliefs }: &Further,
    ) {
        self.add(first);
        self.add_all(actions.iter());
        self.add_all(
            priors
                .iter()
                .map(|(chain, position, value)| format!("{} {position} {value}", chain.join(" "))),
        );
        for setting in [possibility_limit, window] {
            self.add_all(setting.iter());
        }
        let Some(SavedBeliefs { all_chains, steps, pictures, nodes, sets }) = beliefs else {
            return;
        };
        self.add(all_chains);
        self.add_all(
            steps.iter().map(|(place, observes, members)| {
                format!("{place} {observes} {}", members.join(" "))
            }),
        );
        for SavedPicture { allowance, values, observations } in pictures {
            self.add(allowance);
            self.add_values(values);
            self.add_all(
                observations
                    .iter()
                    .map(|(position, time, value)| format!("{position} {time} {value}")),
            );
        }
        for (picture, place, edges) in nodes {
            self.add(format_args!("{picture} {place}"));
            self.add_all(edges.iter());
        }
        for members in sets {
            self.add_all(members.iter());
        }
    }
}

impl SavedRun {
    /// The checksum of all other fields.
    pub(super) fn checksum(&self) -> String {
        let mut sum = Checksum(0xcbf2_9ce4_8422_2325);
        sum.add(format_args!("{} {} {} {}", self.version, self.task, self.semantics, self.started));
        self.variables.iter().for_each(|name| sum.add(name));
        for (position, numbers) in &self.coefficients {
            sum.add(format_args!("{position} {}", numbers.join(" ")));
        }
        self.states.iter().for_each(|changes| sum.add_values(changes));
        self.further.iter().for_each(|further| sum.add_further(further));
        if let Some(newcomers) = &self.newcomers {
            sum.add_all(newcomers.iter().map(|(agent, time)| format!("{agent} {time}")));
        }
        format!("{:016x}", sum.0)
    }
}
