//! The module of one problem.

use pjp_syntax::model::Model;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::emitter::{Emitter, Surroundings};
use super::expressions::texts;
use crate::names::Names;

/// The module of one problem, and what must stand beside it.
pub fn task(model: &Model, module: &Ident, surroundings: &Surroundings<'_>) -> TokenStream {
    let Surroundings { attributes, warnings, source, .. } = surroundings;
    let emitter = Emitter { model, names: &Names::new(model, TokenStream::new()) };
    let outside = Emitter { model, names: &Names::new(model, quote!(#module::)) };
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
            use ::pjp::__private::{self as __pjp, Logic as _};

            #warnings
            #(#items)*

            macro_rules! __query {
                ($($tokens:tt)*) => { ::pjp::__private::query! { #source $($tokens)* } };
            }
            pub(crate) use __query;
        }
        #externs
    }
}

/// Modules that hold nothing but the `errors`. rustc says no more about what is missing from them,
/// so one mistake in a domain is one error.
pub fn failure(modules: &[Ident], errors: &TokenStream) -> TokenStream {
    let mut distinct: Vec<&Ident> = Vec::new();
    for module in modules {
        distinct.extend((!distinct.contains(&module)).then_some(module));
    }
    let Some((first, others)) = distinct.split_first() else { return errors.clone() };
    quote! {
        pub mod #first {
            #errors
            macro_rules! __query {
                ($role:tt [$($path:tt)*] $($tokens:tt)*) => { $($path)*::formula() };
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
        let custom = self.custom_methods();
        let (happenings, inferences) = (self.happenings(), self.inferences());
        quote! {
            /// The compiled task. It names this task in types such as `pjp::Run<Task>`.
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
            pub struct Task;

            #functions
            #conditions

            impl ::pjp::Domain for Task {
                type Action = Action;

                #methods
                #happenings
                #observes
                #inferences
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
