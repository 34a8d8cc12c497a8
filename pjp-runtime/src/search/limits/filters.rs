//! Which actions a search may use.

use std::any::Any;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use crate::code::Action;

type Filter = dyn Fn(&dyn Any) -> bool + Send + Sync;

/// Tests that an action must all pass. They hide its type, so that a problem needs no bound to hold them.
#[derive(Clone, Default)]
pub(crate) struct Filters(Vec<Arc<Filter>>);

// A filter is only asked, so a panic in it leaves nothing half done.
impl UnwindSafe for Filters {}
impl RefUnwindSafe for Filters {}

impl Filters {
    pub fn add<A: 'static>(&mut self, filter: impl Fn(&A) -> bool + Send + Sync + 'static) {
        self.0.push(Arc::new(move |action| action.downcast_ref().is_some_and(&filter)));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn accept(&self, action: &Action) -> bool {
        self.0.iter().all(|filter| filter(action))
    }
}
