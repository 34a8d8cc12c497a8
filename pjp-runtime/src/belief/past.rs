//! A history that runs and problems share until one of them extends it.

use std::sync::Arc;

use super::history::History;
use super::index::Index;

/// A history with its index. It reads as the history, and a clone costs nothing.
#[derive(Clone)]
pub(crate) struct Past {
    pub(super) history: Arc<History>,
    pub(super) index: Arc<Index>,
}

impl Past {
    pub fn new(history: History) -> Self {
        Self { history: Arc::new(history), index: Arc::default() }
    }

    #[inline]
    pub fn index(&self) -> &Index {
        &self.index
    }

    /// The history, to add states to, and its index.
    #[inline]
    pub fn grow(&mut self) -> (&mut History, &Index) {
        (Arc::make_mut(&mut self.history), Arc::make_mut(&mut self.index))
    }

    /// The same history, to be read under other semantics.
    pub fn without_index(&self) -> Self {
        Self { history: Arc::clone(&self.history), index: Arc::default() }
    }
}

impl std::ops::Deref for Past {
    type Target = History;

    #[inline]
    fn deref(&self) -> &History {
        &self.history
    }
}
