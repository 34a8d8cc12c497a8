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
        (!self.model.externs.is_empty())
            .then(|| quote!(#(#conditions)* impl #module Task { #(#shims)* }))
    }

    fn shim(self, id: usize, role: &Role, code: &Group) -> TokenStream {
        // A wrong signature is reported at the user's code, and no lint takes the rest for theirs.
        let span = Span::mixed_site().located_at(code.span());
        let (name, code) = (shim(id), code.stream());
        let (sorts, result) = match role {
            Role::Rule => {
                return quote_spanned! {span=>
                    #[inline]
                    pub(crate) fn #name(coefficients: &[f64], time: ::pjp::Time) -> f64 {
                        ::pjp::Rule::value(&{ #code }, coefficients, time)
                    }
                };
            }
            Role::Predictor => {
                return quote_spanned! {span=>
                    #[inline]
                    pub(crate) fn #name(
                        observations: &[::pjp::Observation],
                        known: &[::core::option::Option<f64>],
                        time: ::pjp::Time,
                    ) -> ::core::option::Option<f64> {
                        ::pjp::Predictor::predict(&{ #code }, observations, known, time)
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
            if let Sort::Object(_) = sort { quote_spanned!(span=> <#ty as ::pjp::__private::Scalar>::from_value(#value)) } else { quote_spanned! {span=>
                ::pjp::__private::Parameter::<#ty>::receive(::pjp::__private::Scalar::unless_none(#value))?
            } }
        });
        let count = index(sorts.len());
        quote_spanned! {span=>
            #[inline]
            pub(crate) fn #name([#(#values),*]: [f64; #count]) -> f64 {
                let function = { #code };
                let call = || ::core::option::Option::Some(function(#(#arguments),*));
                call().map_or(f64::NAN, ::pjp::__private::Answer::<#result>::value)
            }
        }
    }

    /// The Rust type of a sort.
    pub(super) fn sort(self, sort: Sort) -> TokenStream {
        let module = &self.names.module;
        match sort {
            Sort::Number => quote!(f64),
            Sort::Symbol => quote!(#module Symbol),
            Sort::Truth => quote!(::pjp::Truth),
            Sort::Object(ty) => self.names.ty(ty),
        }
    }

    /// The methods of `Domain` that reach the user's rules and predictors.
    pub(super) fn custom_methods(self) -> TokenStream {
        let of_role = |role: Role| -> (Vec<_>, Vec<_>) {
            let ids =
                (0..self.model.externs.len()).filter(|&id| self.model.externs[id].role == role);
            ids.map(|id| (index(id), shim(id))).unzip()
        };
        let mut methods = TokenStream::new();
        let (ids, shims) = of_role(Role::Rule);
        methods.extend((!ids.is_empty()).then(|| {
            quote! {
                fn custom_rule(&self, id: u32, coefficients: &[f64], time: ::pjp::Time) -> f64 {
                    match id {
                        #(#ids => Self::#shims(coefficients, time),)*
                        _ => __pjp::NONE,
                    }
                }
            }
        }));
        let (ids, shims) = of_role(Role::Predictor);
        methods.extend((!ids.is_empty()).then(|| {
            quote! {
                fn custom_prediction(
                    &self,
                    id: u32,
                    observations: &[::pjp::Observation],
                    known: &[::core::option::Option<f64>],
                    time: ::pjp::Time,
                ) -> ::core::option::Option<f64> {
                    match id {
                        #(#ids => Self::#shims(observations, known, time),)*
                        _ => ::core::option::Option::None,
                    }
                }
            }
        }));
        methods
    }
}
