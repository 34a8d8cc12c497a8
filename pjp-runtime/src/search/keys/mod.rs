//! The bytes that stand for a history, and the store of nodes that is keyed by them.

mod frame;
mod layout;
mod store;

pub(crate) use self::frame::{Frame, List};
pub(crate) use self::layout::Layout;
pub(crate) use self::store::{Edge, Key, NodeId, Store};
