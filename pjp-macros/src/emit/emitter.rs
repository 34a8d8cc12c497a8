//! What all parts of the generated code are made from.

use pjp_syntax::model::Hole;
use pjp_syntax::model::Model;
use proc_macro2::TokenTree;
use proc_macro2::{Group, TokenStream};
use syn::Attribute;

use crate::names::Names;

/// What a module needs from the macro call, besides its model.
pub struct Surroundings<'a> {
    /// The path of the `pjp` crate, under whatever name the user depends on it.
    pub root: &'a TokenTree,
    pub attributes: Vec<&'a Attribute>,
    pub warnings: TokenStream,
    /// The task as text, for `formula!`. It does not reach the binary.
    pub source: String,
    pub expressions: &'a [Group],
}

/// Generates the code of one task.
#[derive(Clone, Copy)]
pub(super) struct Emitter<'a> {
    pub model: &'a Model,
    pub names: &'a Names,
    /// The Rust values, in a query.
    pub holes: &'a [Hole],
}
