//! The belief model for search that keeps one picture for each chain of observers.

mod reader;
mod structure;

pub(crate) use self::reader::TreeReader;
pub(crate) use self::structure::{Arrival, PictureTree, TreeNode, TreeShape};
