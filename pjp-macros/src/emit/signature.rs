//! `problem()`: the tables of a task, and its initial state.

use pjp_runtime::{Function, Law, Prediction, Range};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::{Emitter, float, float_or_none, index, variant};

impl Emitter<'_> {
    pub(super) fn problem(self) -> TokenStream {
        let signature = &self.model.signature;
        let agents = index(signature.agents);
        let types =
            (0..signature.types.len()).map(|ty| self.names.ty(pjp_runtime::TypeId::new(ty)));
        let functions = signature.functions.iter().map(function);
        let laws = signature.laws.iter().map(law);
        let variables = signature.variables.iter().map(|variable| {
            let [function, law] = [variable.function.0, variable.law].map(Literal::u32_unsuffixed);
            quote!((#function, #law))
        });
        let initial = self.model.initial.iter().map(|&value| float_or_none(value));
        quote! {
            /// The problem as it was declared.
            pub fn problem() -> ::pjp::Problem<Task> {
                const VARIABLES: &[(u32, u32)] = &[#(#variables),*];
                const INITIAL: &[f64] = &[#(#initial),*];
                let symbols = |ids: &[u32]| ids.iter().map(|&id| __pjp::SymbolId(id)).collect();
                let variable = |&(function, law)| __pjp::Variable { function: __pjp::FunctionId(function), law };
                let signature = __pjp::Signature {
                    symbols: <Symbol as __pjp::Named>::NAMES.iter().map(|&name| name.into()).collect(),
                    agents: #agents,
                    types: [#(symbols(<#types as __pjp::Named>::SYMBOLS)),*].into(),
                    functions: [#(#functions),*].into(),
                    variables: VARIABLES.iter().map(variable).collect(),
                    laws: [#(#laws),*].into(),
                };
                ::pjp::Problem::new(Task, signature, INITIAL.into())
            }
        }
    }
}

fn function(function: &Function) -> TokenStream {
    let Function { name, parameters, first, range, governance } = function;
    let parameters = parameters.iter().map(|ty| index(ty.index()));
    let (first, governance) = (index(first.index()), variant("Governance", governance));
    let range = match range {
        Range::Boolean => quote!(Boolean),
        &Range::Integer { low, high } => {
            let [low, high] = [low, high].map(float);
            quote!(Integer { low: #low, high: #high })
        }
        &Range::Real { low, high, tolerance } => {
            let [low, high, tolerance] = [low, high, tolerance].map(float);
            quote!(Real { low: #low, high: #high, tolerance: #tolerance })
        }
        Range::Symbols(symbols) => {
            let symbols = symbols.iter().map(|symbol| index(symbol.index()));
            quote!(Symbols(symbols(&[#(#symbols),*])))
        }
    };
    quote! {
        __pjp::Function {
            name: #name.into(),
            parameters: [#(__pjp::TypeId(#parameters)),*].into(),
            first: __pjp::VarId(#first),
            range: __pjp::Range::#range,
            governance: #governance,
        }
    }
}

fn law(law: &Law) -> TokenStream {
    let (kind, shared) = (variant("RuleKind", law.kind), prediction(&law.prediction));
    let coefficients = law.coefficients.iter().copied().map(float);
    let exceptions = law.exceptions.iter().map(|(agent, own)| {
        let (agent, own) = (index(agent.index()), prediction(own));
        quote!((__pjp::AgentId(#agent), #own))
    });
    quote! {
        __pjp::Law {
            kind: #kind,
            coefficients: [#(#coefficients),*].into(),
            prediction: #shared,
            exceptions: [#(#exceptions),*].into(),
        }
    }
}

fn prediction(prediction: &Prediction) -> TokenStream {
    let kind = variant("PredictorKind", prediction.kind);
    let known = prediction.known.iter().map(|known| {
        if let Some(value) = known.map(float) {
            quote!(::core::option::Option::Some(#value))
        } else {
            quote!(::core::option::Option::None)
        }
    });
    quote!(__pjp::Prediction { kind: #kind, known: [#(#known),*].into() })
}
