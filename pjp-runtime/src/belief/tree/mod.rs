//! The belief model for search that keeps one picture for each chain of observers.

mod model;
mod reader;
mod structure;

pub(crate) use self::model::TreeModel;
pub(crate) use self::structure::{Arrival, PictureTree, TreeNode, TreeShape};
