//! The enums and tables of a compiled task.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// A generated enum of agents, objects or symbols.
pub trait Named: Copy + 'static {
    /// The task's enum of all symbols.
    type Symbol;

    /// Every variant, in order.
    const VARIANTS: &'static [Self];
    /// The name of each.
    const NAMES: &'static [&'static str];
    /// The symbol of each, in ascending order.
    const SYMBOLS: &'static [u32];
    /// The first symbol, if the others follow it with no gap, as they mostly do.
    const RUN: Option<u32> = match *Self::SYMBOLS {
        [first, .., last] if (last - first) as usize >= Self::SYMBOLS.len() => None,
        [first, ..] => Some(first),
        [] => None,
    };

    /// The variant's position.
    fn position(self) -> usize;

    /// The variant's name in the language.
    #[inline]
    fn name(self) -> &'static str {
        Self::NAMES[self.position()]
    }

    /// The variant's symbol.
    #[inline]
    fn symbol(self) -> u32 {
        Self::RUN
            .map_or_else(|| Self::SYMBOLS[self.position()], |first| first + self.position() as u32)
    }

    /// The variant with this symbol, which there must be.
    #[inline]
    #[must_use]
    fn of(symbol: u32) -> Self {
        let search = || Self::SYMBOLS.partition_point(|&other| other < symbol);
        Self::VARIANTS[Self::RUN.map_or_else(search, |first| (symbol - first) as usize)]
    }

    /// The same object in another enum, which must have it.
    #[inline]
    fn cast<T: Named>(self) -> T {
        T::of(self.symbol())
    }
}

/// One value for each of the `N` variants of `K`: a field of a generated `State`.
///
/// A function of two arguments is a table of tables, as in `state.owns[agent][secret]`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Table<K, V, const N: usize>([V; N], PhantomData<K>);

impl<K: Named, V, const N: usize> Table<K, V, N> {
    /// The table with `value(key)` for each key.
    pub fn from_fn(mut value: impl FnMut(K) -> V) -> Self {
        Self(std::array::from_fn(|position| value(K::VARIANTS[position])), PhantomData)
    }

    /// The keys with their values.
    pub fn iter(&self) -> impl Iterator<Item = (K, &V)> {
        K::VARIANTS.iter().copied().zip(&self.0)
    }
}

impl<K: Named, V, const N: usize> Index<K> for Table<K, V, N> {
    type Output = V;

    fn index(&self, key: K) -> &V {
        &self.0[key.position()]
    }
}

impl<K: Named, V, const N: usize> IndexMut<K> for Table<K, V, N> {
    fn index_mut(&mut self, key: K) -> &mut V {
        &mut self.0[key.position()]
    }
}

impl<K: Named + fmt::Debug, V: fmt::Debug, const N: usize> fmt::Debug for Table<K, V, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

/// A table is a map from the names of its keys, so saved states survive a change of order.
#[cfg(feature = "serde")]
mod serialisation {
    use std::collections::BTreeMap;
    use std::fmt::Display;

    use serde::de::Error as _;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Named, PhantomData, Table};

    impl<K: Named + Serialize, V: Serialize, const N: usize> Serialize for Table<K, V, N> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_map(self.iter())
        }
    }

    impl<'de, K, V, const N: usize> Deserialize<'de> for Table<K, V, N>
    where
        K: Named + Ord + Display + Deserialize<'de>,
        V: Deserialize<'de>,
    {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let mut entries = BTreeMap::<K, V>::deserialize(deserializer)?;
            let missing = |key| D::Error::custom(format_args!("no value for `{key}`"));
            let values =
                K::VARIANTS.iter().map(|key| entries.remove(key).ok_or_else(|| missing(key)));
            let values = values.collect::<Result<Vec<_>, _>>()?.try_into();
            Ok(Self(values.map_err(|_| D::Error::custom("wrong number of keys"))?, PhantomData))
        }
    }
}
