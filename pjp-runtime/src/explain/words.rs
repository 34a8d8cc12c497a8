//! Perspectives and values as a reader is shown them.

use crate::task::{Link, Signature, Stance, Value};

/// A sentence lists up to this many values.
const VALUES_IN_TEXT: usize = 12;

/// Two decimals are enough, unless they hide a difference.
const FEWEST_DECIMALS: usize = 2;

/// With this many decimals in its exponential form, no two numbers look alike.
const MOST_DECIMALS: usize = 17;

/// A number below this gets at least [`DECIMALS_IF_SMALL`] decimals.
const SMALL: f64 = 0.1;
const DECIMALS_IF_SMALL: usize = 6;

/// A chain of observers in words. For `b[b] b[c]` the parts are `b thinks `, `c` and `believes`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Observers {
    pub outer: String,
    /// The observer of the link before the last.
    pub before: String,
    pub last: String,
    pub is_belief: bool,
    /// Whether `last` names several who each believe or see the same.
    is_plural: bool,
}

impl Observers {
    pub fn new(signature: &Signature, chain: &[Link]) -> Self {
        let name = |link: &Link| match &signature.agent_names(link.observer.members())[..] {
            [only] => only.clone(),
            several => format!("the group of {}", several.join(" and ")),
        };
        let Some((last, outer)) = chain.split_last() else { return Self::default() };
        let opening = |link: &Link| match link.stance {
            Stance::Belief => format!("{} thinks ", name(link)),
            Stance::Observation => format!("{} sees that ", name(link)),
        };
        Self {
            outer: outer.iter().map(opening).collect(),
            before: outer.last().map(name).unwrap_or_default(),
            last: name(last),
            is_belief: last.stance == Stance::Belief,
            is_plural: false,
        }
    }

    /// `b thinks c believes`, or nothing for the real world.
    pub fn label(&self) -> String {
        let verb = if self.is_belief {
            self.verb("believes", "believe")
        } else {
            self.verb("sees", "see")
        };
        if self.last.is_empty() {
            String::new()
        } else {
            format!("{}{} {verb}", self.outer, self.last)
        }
    }

    /// The form of a verb whose subject is `last`.
    pub fn verb(&self, singular: &'static str, plural: &'static str) -> &'static str {
        if self.is_plural { plural } else { singular }
    }

    pub fn is_first_order(&self) -> bool {
        self.outer.is_empty() && self.is_belief
    }

    /// Whether the two chains differ only in their last observer.
    pub fn are_beside(&self, other: &Self) -> bool {
        (&self.outer, self.is_belief) == (&other.outer, other.is_belief)
    }
}

/// Some chains that are beside one another, as one whose last observer is `a, b and c`.
pub(super) fn together<'o>(chains: impl Iterator<Item = &'o Observers>) -> Observers {
    let chains: Vec<_> = chains.collect();
    let names: Vec<_> = chains.iter().map(|own| own.last.clone()).collect();
    Observers { last: joined(&names, "and"), is_plural: names.len() > 1, ..chains[0].clone() }
}

/// `a, b and c`, with this `conjunction`.
fn joined(words: &[String], conjunction: &str) -> String {
    match words.split_last() {
        Some((last, others @ [_, ..])) => format!("{} {conjunction} {last}", others.join(", ")),
        _ => words.concat(),
    }
}

/// How many decimals the numbers of one variable are shown with.
#[derive(Clone, Copy, Debug)]
pub struct Decimals(usize);

impl Decimals {
    /// The fewest with which any two of the `values` look different if they are `tolerance` or more apart.
    pub(crate) fn telling_apart<'v>(
        values: impl Iterator<Item = &'v Value>,
        tolerance: f64,
    ) -> Self {
        let mut numbers: Vec<_> = values.filter_map(Value::as_number).collect();
        numbers.sort_unstable_by(f64::total_cmp);
        numbers.dedup_by(|next, kept| *next - *kept < tolerance);
        let are_apart = |own: &Self| {
            let texts = numbers.iter().map(|&number| own.show(&Value::Number(number)));
            texts.collect::<Vec<_>>().array_windows().all(|[low, high]| low != high)
        };
        (FEWEST_DECIMALS..MOST_DECIMALS).map(Self).find(are_apart).unwrap_or(Self(MOST_DECIMALS))
    }

    /// The text of `value`.
    #[must_use]
    pub fn show(self, value: &Value) -> String {
        let is_small = value.as_number().is_some_and(|number| number.abs() < SMALL);
        format!("{value:.*}", if is_small { self.0.max(DECIMALS_IF_SMALL) } else { self.0 })
    }

    /// Some values as `a, b or c`, cut short if they are many.
    pub(super) fn list(self, values: &[Value]) -> String {
        let mut words: Vec<_> =
            values.iter().take(VALUES_IN_TEXT).map(|own| self.show(own)).collect();
        if values.len() > words.len() {
            words.push(format!("one of {} more", values.len() - words.len()));
        }
        joined(&words, "or")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(numbers: &[f64]) -> Vec<String> {
        let values: Vec<_> = numbers.iter().copied().map(Value::Number).collect();
        let decimals = Decimals::telling_apart(values.iter(), 5e-7);
        values.iter().map(|value| decimals.show(value)).collect()
    }

    #[test]
    fn numbers_that_differ_look_different() {
        assert_eq!(shown(&[1.001, 1.004, 19.0 / 3.0]), ["1.001", "1.004", "6.333"]);
        assert_eq!(shown(&[1_234_567_890.0, 1_234_570_890.0]), ["1234567890", "1234570890"]);
        assert_eq!(shown(&[1.0001e20, 1.0002e20]), ["1.0001e20", "1.0002e20"]);
    }

    #[test]
    fn rounding_errors_add_no_decimals() {
        assert_eq!(shown(&[6.0, 6.000_000_001, 19.0 / 3.0]), ["6", "6", "6.33"]);
    }
}
