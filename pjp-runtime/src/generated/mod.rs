//! Small pieces that generated code calls.

mod narrow;
mod table;

use std::borrow::Borrow;
use std::fmt;

pub use self::narrow::Narrow;
pub use self::table::{Named, Table};
use crate::task::{AgentId, Group, NONE, Truth, finite};

/// A Rust type that a variable's value is stored as.
pub trait Stored: Sized {
    /// Appends its variables.
    fn pack(&self, values: &mut Vec<f64>);
    /// Reads its variables.
    fn unpack(values: &mut impl Iterator<Item = f64>) -> Self;
}

impl<T: Scalar> Stored for T {
    fn pack(&self, values: &mut Vec<f64>) {
        values.push(self.to_value());
    }

    fn unpack(values: &mut impl Iterator<Item = f64>) -> Self {
        Self::from_value(values.next().unwrap_or_default())
    }
}

impl<T: Scalar> Stored for Option<T> {
    fn pack(&self, values: &mut Vec<f64>) {
        // Infinity is in no range, so a `Some` of NaN is refused and not taken for `None`.
        let number =
            |value: T| Some(value.to_value()).filter(|v| !v.is_nan()).unwrap_or(f64::INFINITY);
        values.push(self.map_or(NONE, number));
    }

    fn unpack(values: &mut impl Iterator<Item = f64>) -> Self {
        values.next().and_then(T::unless_none)
    }
}

impl<K: Named, V: Stored, const N: usize> Stored for Table<K, V, N> {
    fn pack(&self, values: &mut Vec<f64>) {
        self.iter().for_each(|(_, value)| value.pack(values));
    }

    fn unpack(values: &mut impl Iterator<Item = f64>) -> Self {
        Self::from_fn(|_| V::unpack(values))
    }
}

/// A Rust type for one value that is not none.
pub trait Scalar: Copy {
    /// As the runtime stores it.
    fn to_value(self) -> f64;
    /// From a stored value that is not none.
    fn from_value(value: f64) -> Self;

    /// From any stored value.
    #[must_use]
    fn unless_none(value: f64) -> Option<Self> {
        (!value.is_nan()).then(|| Self::from_value(value))
    }
}

impl<T: Named> Scalar for T {
    #[inline]
    fn to_value(self) -> f64 {
        self.symbol().into()
    }

    #[inline]
    fn from_value(value: f64) -> Self {
        Self::of(value as u32)
    }
}

impl Scalar for f64 {
    fn to_value(self) -> f64 {
        self
    }

    fn from_value(value: f64) -> Self {
        value
    }
}

impl Scalar for i64 {
    fn to_value(self) -> f64 {
        self as f64
    }

    fn from_value(value: f64) -> Self {
        value as Self
    }
}

impl Scalar for bool {
    fn to_value(self) -> f64 {
        self.into()
    }

    fn from_value(value: f64) -> Self {
        value == 1.0
    }
}

impl Scalar for Truth {
    fn to_value(self) -> f64 {
        f64::from(self as u8) / 2.0
    }

    fn from_value(value: f64) -> Self {
        if value == 0.5 { Self::Unknown } else { Self::from(value == 1.0) }
    }
}

/// A Rust number that can stand in a formula.
#[diagnostic::on_unimplemented(message = "a number is needed here, and `{Self}` is not one")]
pub trait Number {
    /// As the runtime stores it. Infinity is none.
    fn value(self) -> f64;
}

macro_rules! numbers {
    ($($type:ty)*) => {$(
        impl Number for $type {
            #[allow(clippy::cast_lossless, reason = "one body for all the types")]
            fn value(self) -> f64 {
                finite(self as f64)
            }
        }
    )*};
}

numbers!(f32 f64 i8 i16 i32 i64 isize u8 u16 u32 u64 usize);

/// A parameter of the user's function, for which the domain passes a `T`.
#[diagnostic::on_unimplemented(
    message = "the domain passes `{T}` to this function, which takes `{Self}`",
    note = "take `{T}`, or `Option<{T}>` to be called on none too"
)]
pub trait Parameter<T>: Sized {
    /// `None` if the function must not be called.
    fn receive(argument: Option<T>) -> Option<Self>;
}

impl<T> Parameter<T> for T {
    fn receive(argument: Option<T>) -> Option<Self> {
        argument
    }
}

impl<T> Parameter<T> for Option<T> {
    fn receive(argument: Option<T>) -> Option<Self> {
        Some(argument)
    }
}

/// The result of the user's function, where the domain needs a `T`.
#[diagnostic::on_unimplemented(
    message = "the domain needs `{T}` from this function, which returns `{Self}`",
    note = "return `{T}`, or `Option<{T}>` to be able to answer none"
)]
pub trait Answer<T> {
    /// As the runtime stores it.
    fn value(self) -> f64;
}

impl<T: Scalar> Answer<T> for T {
    fn value(self) -> f64 {
        self.to_value()
    }
}

impl<T: Scalar> Answer<T> for Option<T> {
    fn value(self) -> f64 {
        self.map_or(NONE, T::to_value)
    }
}

/// Text that names no action, agent, object or symbol of the task.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError(String);

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ParseError {}

/// The variant called `word`. `what` says what it should be.
///
/// # Errors
///
/// If there is none.
pub fn parse_variant<T: Named>(word: &str, what: &str) -> Result<T, ParseError> {
    parse_name(word, what, T::NAMES).map(|position| T::VARIANTS[position])
}

fn parse_name(word: &str, what: &str, names: &[&str]) -> Result<usize, ParseError> {
    let lower = word.trim().to_lowercase();
    let by_key = || names.iter().position(|name| caseless(name) == caseless(&lower));
    names.iter().position(|name| *name == lower).or_else(by_key).ok_or_else(|| {
        let more = if names.len() > 12 { ", ..." } else { "" };
        let some = names[..names.len().min(12)].join(", ");
        ParseError(format!("`{word}` is not {what}; expected one of: {some}{more}"))
    })
}

/// Reads `share a sa` or `(share a sa)` as the position of an action and its arguments.
///
/// # Errors
///
/// If it names no action, or has the wrong number of arguments.
pub fn parse_action<'t>(
    text: &'t str,
    names: &[&str],
    arities: &[usize],
) -> Result<(usize, Vec<&'t str>), ParseError> {
    let text = text.trim();
    let text = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(text);
    let mut words = text.split_whitespace();
    let action = parse_name(words.next().unwrap_or_default(), "an action", names)?;
    let (arguments, arity): (Vec<_>, _) = (words.collect(), arities[action]);
    if arguments.len() == arity {
        Ok((action, arguments))
    } else {
        let (name, given) = (names[action], arguments.len());
        Err(ParseError(format!("`{name}` takes {arity} argument(s), not {given}")))
    }
}

/// The text of a condition with each of the `parameters` replaced by its object.
#[must_use]
pub fn instantiate(text: &str, parameters: &[(&str, &str)]) -> String {
    let is_delimiter = |c: char| c.is_whitespace() || "()[],\"".contains(c);
    let pieces = text.split_inclusive(is_delimiter).map(|piece| {
        let (word, rest) = piece.split_at(piece.find(is_delimiter).unwrap_or(piece.len()));
        [parameters.iter().find(|(name, _)| *name == word).map_or(word, |found| found.1), rest]
    });
    pieces.flatten().collect()
}

/// The group of the agents with these symbols.
#[inline]
#[must_use]
pub fn group<const N: usize>(members: [u32; N]) -> Group {
    members.into_iter().map(AgentId).collect()
}

/// What all spellings of a name that differ only in case have in common, such as `strasse` for
/// `straße`.
#[must_use]
pub fn caseless(name: &str) -> String {
    name.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect()
}

/// A Rust value that stands for members of a group: an agent `A`, or some of them. `Kind` only
/// keeps the two apart.
#[diagnostic::on_unimplemented(
    message = "an agent, or a slice or an iterator of agents, is needed here, and `{Self}` is neither"
)]
pub trait Members<A, Kind> {
    /// The members, in order.
    fn group(self) -> Group;
}

impl<A: Named, T: Into<A>> Members<A, [(); 1]> for T {
    fn group(self) -> Group {
        Group::of(AgentId(self.into().symbol()))
    }
}

impl<A: Named, I: IntoIterator<Item: Borrow<A>>> Members<A, [(); 2]> for I {
    fn group(self) -> Group {
        self.into_iter().map(|member| AgentId(member.borrow().symbol())).collect()
    }
}

/// `first` and then the members of `second`.
#[inline]
#[must_use]
pub fn join(first: Group, second: Group) -> Group {
    second.in_order().fold(first, Group::with)
}

/// The names of the members of `group`.
#[must_use]
pub fn member_names<A: Named>(group: Group) -> String {
    group.in_order().map(|agent| A::of(agent.0).name()).collect::<Vec<_>>().join(" ")
}

/// The arguments of the user's function, as many as it takes.
///
/// # Panics
///
/// If there are more or fewer, which the checker rules out.
#[inline]
#[must_use]
pub fn arguments<const N: usize>(values: &[f64]) -> [f64; N] {
    values.try_into().expect("the checker has counted the arguments")
}

/// One argument of the variable at `offset` within its function.
#[inline]
#[must_use]
pub fn argument<T: Named>(offset: usize, stride: usize) -> T {
    T::VARIANTS[offset / stride % T::VARIANTS.len()]
}
