//! `State`, `Variable` and `Beliefs`: the typed views of a task's variables.

use pjp_runtime::{Function, FunctionId, Range, TypeId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::emitter::Emitter;
use super::enums::tuple;
use super::expressions::slot;
use super::tokens::{index, serde_derives, serde_name};

impl Emitter<'_> {
    pub(super) fn state(self) -> TokenStream {
        let functions = || self.model.signature.functions.iter().zip((0..).map(FunctionId::new));
        let fields = &self.names.fields;
        let declarations = functions().map(|(function, id)| self.field(function, id));
        let locators = functions().map(|(function, id)| self.locator(function, id));
        let (variants, arms): (Vec<_>, Vec<_>) =
            functions().map(|(function, id)| self.variable(function, id)).unzip();
        // With a function left out of `:visibility` no belief is defined, so none can be asked for.
        let accessors = functions()
            .filter(|_| self.model.is_covered())
            .map(|(function, id)| self.accessor(function, id));
        let (count, serde) = (index(self.model.signature.variables.len()), serde_derives());
        quote! {
            /// The value of every variable at one time.
            #[derive(Clone, Debug, PartialEq)]
            #serde
            pub struct State {
                #(#declarations,)*
            }

            /// A state variable.
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            #serde
            pub enum Variable {
                #(#variants,)*
            }

            #[doc(hidden)]
            pub mod __variables {
                use super::*;

                #(#locators)*
            }

            /// What a chain of agents believes. Each method gives `None` where there is no belief.
            #[derive(Clone)]
            pub struct Beliefs<'a>(__pjp::Viewpoint<'a, Task>);

            impl ::core::fmt::Debug for Beliefs<'_> {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    ::core::fmt::Debug::fmt(&self.0, f)
                }
            }

            impl Beliefs<'_> {
                #(#accessors)*
            }

            impl __pjp::Compiled for Task {
                type Agent = Agent;
                type State = State;
                type Variable = Variable;
                type Beliefs<'a> = Beliefs<'a>;

                fn agent(&self, agent: Agent) -> ::core::option::Option<__pjp::AgentId> {
                    ::core::option::Option::Some(__pjp::AgentId(__pjp::Named::symbol(agent)))
                }

                fn typed_agent(&self, agent: __pjp::AgentId) -> Agent {
                    __pjp::Named::of(agent.0)
                }

                fn variable(&self, variable: Variable) -> ::core::option::Option<__pjp::VarId> {
                    match variable {
                        #(#arms,)*
                    }
                }

                fn pack(&self, state: &State) -> ::core::option::Option<__pjp::Vec<f64>> {
                    let mut values = __pjp::Vec::with_capacity(#count);
                    #(__pjp::Stored::pack(&state.#fields, &mut values);)*
                    ::core::option::Option::Some(values)
                }

                fn unpack(&self, values: &[f64]) -> State {
                    let values = &mut values.iter().copied();
                    State { #(#fields: __pjp::Stored::unpack(values),)* }
                }

                fn beliefs(viewpoint: __pjp::Viewpoint<'_, Self>) -> Beliefs<'_> {
                    Beliefs(viewpoint)
                }
            }
        }
    }

    fn written(self, function: &Function) -> String {
        let types =
            function.parameters.iter().map(|ty| format!(" {}", self.model.types[ty.index()]));
        format!("`({}{})`", function.name, types.collect::<String>())
    }

    /// The slots of a function's arguments, and their types.
    fn arguments(self, function: &Function) -> (Vec<Ident>, Vec<TokenStream>) {
        function
            .parameters
            .iter()
            .enumerate()
            .map(|(at, &ty)| (slot(at), self.names.ty(ty)))
            .unzip()
    }

    fn field(self, function: &Function, id: FunctionId) -> TokenStream {
        let doc = format!(
            "{}: `{}`.",
            self.written(function),
            self.model.signature.describe(&function.range)
        );
        let value = scalar(&function.range);
        let value = if function.optional { quote!(::core::option::Option<#value>) } else { value };
        let ty = function.parameters.iter().rfold(value, |values, &key| {
            let (count, key) = (index(self.model.members(key).len()), self.names.ty(key));
            quote!(__pjp::Table<#key, #values, #count>)
        });
        let (name, rename) = (&self.names.fields[id.index()], serde_name(&function.name));
        quote!(#[doc = #doc] #rename pub #name: #ty)
    }

    /// The variant of `Variable`, and the match arm that numbers it.
    fn variable(self, function: &Function, id: FunctionId) -> (TokenStream, TokenStream) {
        let (variant, locator) = (&self.names.variables[id.index()], self.names.locator(id));
        let (slots, types) = self.arguments(function);
        let (doc, rename) = (self.written(function), serde_name(&function.name));
        let (fields, pattern) = (tuple(types.iter()), tuple(slots.iter()));
        (
            quote!(#[doc = #doc] #rename #variant #fields),
            quote!(Variable::#variant #pattern => ::core::option::Option::Some(#locator(#(#slots),*))),
        )
    }

    fn locator(self, function: &Function, id: FunctionId) -> TokenStream {
        let (name, first) = (&self.names.fields[id.index()], index(function.first.index()));
        let (slots, types) = self.arguments(function);
        let strides = self.strides(&function.parameters);
        quote! {
            #[inline]
            pub fn #name(#(#slots: #types),*) -> __pjp::VarId {
                __pjp::VarId::new(#first #(+ #strides * __pjp::Named::position(#slots))*)
            }
        }
    }

    /// How far apart the variables lie that differ by one in each argument.
    pub(super) fn strides(self, parameters: &[TypeId]) -> Vec<proc_macro2::Literal> {
        let sizes: Vec<_> = parameters.iter().map(|&ty| self.model.members(ty).len()).collect();
        let stride =
            |at: usize| if sizes.contains(&0) { 1 } else { sizes[at + 1..].iter().product() };
        (0..sizes.len()).map(stride).map(index).collect()
    }

    fn accessor(self, function: &Function, id: FunctionId) -> TokenStream {
        let (name, locator) = (&self.names.fields[id.index()], self.names.locator(id));
        let (slots, types) = self.arguments(function);
        let (doc, ty) =
            (format!("The believed value of {}.", self.written(function)), scalar(&function.range));
        quote! {
            #[doc = #doc]
            #[must_use]
            pub fn #name(&self #(, #slots: #types)*) -> ::core::option::Option<#ty> {
                __pjp::Scalar::unless_none(self.0.get(#locator(#(#slots),*)))
            }
        }
    }
}

fn scalar(range: &Range) -> TokenStream {
    match range {
        Range::Boolean => quote!(bool),
        Range::Integer { .. } => quote!(i64),
        Range::Real { .. } => quote!(f64),
        Range::Symbols(_) => quote!(Symbol),
    }
}
