//! The calls to the Rust code that a domain names.
//!
//! They stand beside the module and not in it, so that they see what the macro call sees, even
//! inside a function.

use pjp_syntax::model::{Role, Sort};
use proc_macro2::{Group, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::emitter::{Emitter, Surroundings};
use super::expressions::shim;
use super::tokens::index;

impl Emitter<'_> {
    pub(super) fn externs(self, surroundings: &Surroundings<'_>) -> Option<TokenStream> {
        let module = &self.names.module;
        let shims = self.model.externs.iter().enumerate().filter_map(|(id, entry)| {
            Some(self.shim(id, &entry.role, &surroundings.expressions[entry.code?]))
        });
        let conditions =
            surroundings.attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
        let root = surroundings.root;
        (!self.model.externs.is_empty()).then(|| {
            quote! {
                #(#conditions)*
                const _: () = {
                    use #root::__private as __pjp;
                    impl #module Task { #(#shims)* }
                };
            }
        })
    }

    fn shim(self, id: usize, role: &Role, code: &Group) -> TokenStream {
        // A wrong signature is reported at the user's code, and no lint takes the rest for theirs.
        let span = Span::mixed_site().located_at(code.span());
        let (name, code) = (shim(id), code.stream());
        let (sorts, result) = match role {
            Role::Rule => {
                return quote_spanned! {span=>
                    #[inline]
                    pub(crate) fn #name(coefficients: &[f64], time: __pjp::Time) -> f64 {
                        __pjp::Rule::value(&{ #code }, coefficients, time)
                    }
                };
            }
            Role::Predictor => {
                return quote_spanned! {span=>
                    #[inline]
                    pub(crate) fn #name(
                        observations: &[__pjp::Observation],
                        known: &[::core::option::Option<f64>],
                        time: __pjp::Time,
                    ) -> ::core::option::Option<f64> {
                        __pjp::Predictor::predict(&{ #code }, observations, known, time)
                    }
                };
            }
            Role::Term(sorts) => (sorts, quote_spanned!(span=> f64)),
            Role::Condition(sorts) => (sorts, quote_spanned!(span=> bool)),
        };
        let values: Vec<_> =
            (0..sorts.len()).map(|at| format_ident!("value{at}", span = span)).collect();
        let arguments = sorts.iter().zip(&values).map(|(&sort, value)| {
            let ty = self.sort(sort);
            if let Sort::Object(_) = sort {
                quote_spanned!(span=> <#ty as __pjp::Scalar>::from_value(#value))
            } else {
                quote_spanned! {span=>
                    __pjp::Parameter::<#ty>::receive(__pjp::Scalar::unless_none(#value))?
                }
            }
        });
        let count = index(sorts.len());
        quote_spanned! {span=>
            #[inline]
            pub(crate) fn #name([#(#values),*]: [f64; #count]) -> f64 {
                let function = { #code };
                let call = || ::core::option::Option::Some(function(#(#arguments),*));
                call().map_or(f64::NAN, __pjp::Answer::<#result>::value)
            }
        }
    }

    /// The Rust type of a sort.
    pub(super) fn sort(self, sort: Sort) -> TokenStream {
        let module = &self.names.module;
        match sort {
            Sort::Number => quote!(f64),
            Sort::Symbol => quote!(#module Symbol),
            Sort::Truth => quote!(__pjp::Truth),
            Sort::Object(ty) => self.names.ty(ty),
            Sort::Agents => quote!(__pjp::Group),
        }
    }

    /// The methods of `Domain` that reach the user's code.
    pub(super) fn custom_methods(self) -> TokenStream {
        let of_role = |has_role: fn(&Role) -> bool| -> (Vec<_>, Vec<_>) {
            let ids =
                (0..self.model.externs.len()).filter(|&id| has_role(&self.model.externs[id].role));
            ids.map(|id| (index(id), shim(id))).unzip()
        };
        let mut methods = TokenStream::new();
        let (ids, shims) = of_role(|role| matches!(role, Role::Term(_) | Role::Condition(_)));
        if !ids.is_empty() {
            methods.extend(quote! {
                #[inline]
                fn call(&self, id: u32, arguments: &[f64]) -> f64 {
                    match id {
                        #(#ids => Self::#shims(__pjp::arguments(arguments)),)*
                        _ => __pjp::NONE,
                    }
                }
            });
        }
        let (ids, shims) = of_role(|role| *role == Role::Rule);
        if !ids.is_empty() {
            methods.extend(quote! {
                fn custom_rule(&self, id: u32, coefficients: &[f64], time: __pjp::Time) -> f64 {
                    match id {
                        #(#ids => Self::#shims(coefficients, time),)*
                        _ => __pjp::NONE,
                    }
                }
            });
        }
        let (ids, shims) = of_role(|role| *role == Role::Predictor);
        if !ids.is_empty() {
            methods.extend(quote! {
                fn custom_prediction(
                    &self,
                    id: u32,
                    observations: &[__pjp::Observation],
                    known: &[::core::option::Option<f64>],
                    time: __pjp::Time,
                ) -> ::core::option::Option<f64> {
                    match id {
                        #(#ids => Self::#shims(observations, known, time),)*
                        _ => ::core::option::Option::None,
                    }
                }
            });
        }
        methods
    }
}
