//! The values in perspectives that have been worked out.

use std::cell::RefCell;

use foldhash::HashMap;

use crate::belief::common::COMMON_LIMIT;
use crate::belief::past::TreeCache;
use crate::belief::unanswered::Unanswered;
use crate::belief::views::{ViewId, Views};
use crate::budget;
use crate::task::{Time, VarId};

/// What has been worked out about the perspectives of one history.
#[derive(Default)]
pub(crate) struct Cache(pub(super) RefCell<Tables>);

#[derive(Default)]
pub(super) struct Tables {
    pub views: Views,
    /// Where in `cells` each whole column starts.
    pub columns: HashMap<(ViewId, VarId), usize>,
    pub cells: Vec<f64>,
    /// Cells that were computed without their column.
    pub points: HashMap<(ViewId, VarId, Time), f64>,
    /// Where in `cells` each whole picture starts.
    pub pictures: HashMap<(ViewId, Time), usize>,
    /// Stands in for the graphs of an index.
    pub trees: Option<Box<TreeCache>>,
    /// Why some value could not be worked out.
    pub error: Option<Unanswered>,
}

impl Cache {
    /// Forgets all values, for use with a history that shares only the first `states`. Memory is kept.
    #[inline]
    pub fn clear(&mut self, states: usize) {
        let tables = self.0.get_mut();
        tables.columns.clear();
        tables.cells.clear();
        tables.points.clear();
        if let Some(trees) = &mut tables.trees {
            trees.truncate(states);
        }
        tables.pictures.clear();
        if tables.views.len() > COMMON_LIMIT {
            tables.views = Views::default();
        }
    }

    /// Fails unless work may go on with this cache, and with this many `further` bytes beside it.
    pub(super) fn check_limits(&self, further: usize) -> Result<(), Unanswered> {
        /// A view, or an entry of a table with its share of the free room, roughly.
        const ENTRY: usize = 96;
        let Tables { views, columns, cells, points, pictures, .. } = &*self.0.borrow();
        let bytes = further
            + size_of_val(&**cells)
            + ENTRY * (views.len() + columns.len() + points.len() + pictures.len());
        budget::check(bytes)?;
        Ok(budget::check_room(bytes)?)
    }

    /// Fails if any value computed since the last call was a guess.
    #[inline]
    pub fn take_error(&self) -> Result<(), Unanswered> {
        self.0.borrow_mut().error.take().map_or(Ok(()), Err)
    }
}
