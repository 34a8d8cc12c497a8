//! The macros of the pjp planner. Depend on `pjp`, which re-exports and documents them.

mod emit;
mod expand;
mod input;
mod names;
mod report;

use proc_macro::TokenStream;

/// Compiles a domain and its problems. `pjp::domain!` ends here.
#[doc(hidden)]
#[proc_macro]
pub fn domain(input: TokenStream) -> TokenStream {
    expand::domain(input.into()).into()
}

/// Compiles a formula or a term against a task. `formula!` and `term!` end here.
#[doc(hidden)]
#[proc_macro]
pub fn query(input: TokenStream) -> TokenStream {
    expand::query(input.into()).into()
}
