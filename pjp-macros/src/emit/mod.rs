//! Checked models to Rust items, one file for each kind of item.

mod actions;
mod enums;
mod expressions;
mod externs;
mod queries;
mod signature;
mod state;
mod visibility;

use pjp_syntax::model::Model;
use proc_macro2::{Group, Ident, Literal, TokenStream};
use quote::{ToTokens, quote};
use syn::Attribute;

pub use self::queries::{formula, term};

use crate::names::Names;

/// What a module needs from the macro call, besides its model.
pub struct Surroundings<'a> {
    pub attributes: Vec<&'a Attribute>,
    pub warnings: TokenStream,
    /// The task as text, for `formula!`. It does not reach the binary.
    pub source: String,
    pub expressions: &'a [Group],
}

/// Generates the code of one task.
#[derive(Clone, Copy)]
struct Emitter<'a> {
    model: &'a Model,
    names: &'a Names,
}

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
        let goal_texts = expressions::texts(&self.model.goal);
        let custom = self.custom_methods();
        quote! {
            /// The compiled task. It names this task in types such as `pjp::Run<Task>`.
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
            pub struct Task;

            #functions
            #conditions

            impl ::pjp::Domain for Task {
                type Action = Action;

                #methods
                #observes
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

fn index(index: usize) -> Literal {
    Literal::usize_unsuffixed(index)
}

fn float(value: f64) -> TokenStream {
    match value {
        f64::MAX => quote!(f64::MAX),
        f64::MIN => quote!(f64::MIN),
        _ => Literal::f64_unsuffixed(value).into_token_stream(),
    }
}

fn float_or_none(value: Option<f64>) -> TokenStream {
    value.map_or_else(|| quote!(__pjp::NONE), float)
}

/// The path of a variant of one of the runtime's enums, which `Debug` spells as Rust does.
fn variant(ty: &str, value: impl std::fmt::Debug) -> TokenStream {
    format!("__pjp::{ty}::{value:?}").parse().expect("a derived `Debug` writes Rust")
}

/// The attributes that derive serde's traits, where that feature is on.
fn serde_derives() -> Option<TokenStream> {
    cfg!(feature = "serde").then(|| {
        quote! {
            #[derive(__pjp::serde::Serialize, __pjp::serde::Deserialize)]
            #[serde(crate = "::pjp::__private::serde")]
        }
    })
}

/// The attribute that gives a field or variant its name in the language when it is serialised.
fn serde_name(name: &str) -> Option<TokenStream> {
    cfg!(feature = "serde").then(|| quote!(#[serde(rename = #name)]))
}
