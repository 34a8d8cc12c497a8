//! The module of one problem.

use pjp_syntax::model::Model;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::emitter::{Emitter, Surroundings};
use super::expressions::texts;
use crate::names::Names;

/// The module of one problem, and what must stand beside it.
pub fn task(model: &Model, module: &Ident, surroundings: &Surroundings<'_>) -> TokenStream {
    let Surroundings { root, attributes, warnings, source, .. } = surroundings;
    let emitter = Emitter { model, names: &Names::new(model, TokenStream::new()), holes: &[] };
    let outside = Emitter { names: &Names::new(model, quote!(#module::)), ..emitter };
    let exported = exported_name(source);
    let documented = attributes.iter().any(|attribute| attribute.path().is_ident("doc"));
    let doc = format!("The problem `{}` of the domain `{}`.", model.name, model.domain);
    let doc = (!documented).then(|| quote!(#[doc = #doc]));

    let items = [
        emitter.enums(),
        emitter.action_enum(),
        emitter.state(),
        emitter.problem(),
        emitter.domain(),
    ];
    let externs = outside.externs(surroundings);
    quote! {
        #doc
        #(#attributes)*
        pub mod #module {
            use #root::__private::{self as __pjp, Logic as _};

            #warnings
            #(#items)*

            #[doc(hidden)]
            #[macro_export]
            macro_rules! #exported {
                ($root:tt $($tokens:tt)*) => { $root::__private::query! { #source $root $($tokens)* } };
            }
            #[doc(hidden)]
            pub use #exported as __query;
        }
        #externs
    }
}

/// The name of the macro through which `formula!` reaches a task. For other crates to use it, it is
/// exported at the root of its crate, where it must differ from that of every other task.
fn exported_name(source: &str) -> Ident {
    static EXPANSIONS: AtomicUsize = AtomicUsize::new(0);
    let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(source);
    format_ident!("__pjp_query_{hash:x}_{}", EXPANSIONS.fetch_add(1, Ordering::Relaxed))
}

/// Modules that hold nothing but the `errors`. rustc says no more about what is missing from them,
/// so one mistake in a domain is one error.
pub fn failure(modules: &[Ident], errors: &TokenStream) -> TokenStream {
    let mut distinct: Vec<&Ident> = Vec::new();
    for module in modules {
        if !distinct.contains(&module) {
            distinct.push(module);
        }
    }
    let Some((first, others)) = distinct.split_first() else { return errors.clone() };
    quote! {
        pub mod #first {
            #errors
            macro_rules! __query {
                ($root:tt $role:tt [$($path:tt)*] $($tokens:tt)*) => { $($path)*::formula() };
            }
            pub(crate) use __query;
        }
        #(pub use #first as #others;)*
    }
}

impl Emitter<'_> {
    /// `Task`, and its implementation of the runtime's trait.
    fn domain(self) -> TokenStream {
        let (functions, methods) = self.actions();
        let (conditions, observes) = self.visibility();
        let goal = self.condition(&self.model.goal);
        let goal_texts = texts(&self.model.goal);
        let (custom, witnesses, constraints) =
            (self.custom_methods(), self.witnesses(), self.constraints());
        let (happenings, inferences, minds, wants) =
            (self.happenings(), self.inferences(), self.mind_effects(), self.wants());
        quote! {
            /// The compiled task. It names this task in types such as `pjp::Run<Task>`.
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
            pub struct Task;

            #functions
            #conditions

            impl __pjp::Domain for Task {
                type Action = Action;

                #methods
                #minds
                #wants
                #happenings
                #observes
                #inferences
                #witnesses
                #constraints
                #custom

                #[inline]
                fn goal<__L: __pjp::Logic>(&self, at: __L, mut holds: impl ::core::ops::FnMut(usize, __L::Truth) -> bool) -> bool {
                    #goal
                }

                fn goal_text(&self, part: usize) -> __pjp::String {
                    __pjp::instantiate(#goal_texts[part], &[])
                }
            }
        }
    }
}
