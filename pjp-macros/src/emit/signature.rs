//! `problem()`: the tables of a task, and its initial state.

use pjp_runtime::{
    ActionSchema, Actor, AgentId, Constraint, Cost, Count, Foresight, Function, FunctionId,
    Inference, Metric, OpenFacts, Prediction, Prior, Range, Schema, TypeId, VarId, VariableRule,
    Want,
};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::emitter::Emitter;
use super::tokens::{Variant, float, float_or_none, index};

impl Emitter<'_> {
    pub(super) fn problem(self) -> TokenStream {
        let signature = &self.model.signature;
        let (name, agents) = (&signature.name, index(signature.agents));
        let types = (0..signature.types.len()).map(|ty| self.names.ty(TypeId::new(ty)));
        let functions = signature.functions.iter().map(function);
        let rules = signature.rules.iter().map(rule);
        let variables = signature.variables.iter().map(|variable| {
            let [function, rule] =
                [variable.function.0, variable.rule].map(Literal::u32_unsuffixed);
            quote!((#function, #rule))
        });
        let (schemas, actions) =
            (signature.schemas.iter().map(schema), signature.actions.iter().map(action));
        let inferences = signature.inferences.iter().map(|Inference { function: FunctionId(function), text, forgets }| {
            quote!(__pjp::Inference { function: __pjp::FunctionId(#function), text: #text.into(), forgets: #forgets })
        });
        let priors = signature.priors.iter().map(|&Prior { ref chain, var: VarId(var), value }| {
            let (chain, value) = (agents_of(chain), option(value.map(float)));
            quote!(__pjp::Prior { chain: #chain, var: __pjp::VarId(#var), value: #value })
        });
        let constraints = signature.constraints.iter().map(|Constraint { chain, text }| {
            let chain = agents_of(chain);
            quote!(__pjp::Constraint { chain: #chain, text: #text.into() })
        });
        let wants = signature.wants.iter().map(want);
        let Foresight { steps, depth, caution } = signature.foresight;
        let uncertain = signature.uncertain.iter().map(|var| var.0);
        let (nesting, semantics) = (&signature.nesting, signature.semantics.name());
        let (metric, open_facts) =
            (metric(&signature.metric), option(signature.open_facts.as_ref().map(open_facts)));
        let initial = self.model.initial.iter().map(|&value| float_or_none(value));
        quote! {
            /// The problem as it was declared.
            pub fn problem() -> __pjp::Problem<Task> {
                const VARIABLES: &[(u32, u32)] = &[#(#variables),*];
                const INITIAL: &[f64] = &[#(#initial),*];
                let symbols = |ids: &[u32]| ids.iter().map(|&id| __pjp::SymbolId(id)).collect();
                let variable = |&(function, rule)| __pjp::Variable { function: __pjp::FunctionId(function), rule };
                let signature = __pjp::Signature {
                    name: #name.into(),
                    symbols: <Symbol as __pjp::Named>::NAMES.iter().map(|&name| name.into()).collect(),
                    agents: #agents,
                    types: [#(symbols(<#types as __pjp::Named>::SYMBOLS)),*].into(),
                    functions: [#(#functions),*].into(),
                    variables: VARIABLES.iter().map(variable).collect(),
                    rules: [#(#rules),*].into(),
                    schemas: [#(#schemas),*].into(),
                    nesting: [#(#nesting),*].into(),
                    overall_nesting: ::core::option::Option::None,
                    semantics: __pjp::Semantics::named(#semantics).unwrap_or_default(),
                    inferences: [#(#inferences),*].into(),
                    priors: [#(#priors),*].into(),
                    actions: [#(#actions),*].into(),
                    uncertain: [#(__pjp::VarId(#uncertain)),*].into(),
                    constraints: [#(#constraints),*].into(),
                    open_facts: #open_facts,
                    wants: [#(#wants),*].into(),
                    foresight: __pjp::Foresight { steps: #steps, depth: #depth, caution: #caution },
                    metric: #metric,
                };
                __pjp::Problem::new(Task, signature, INITIAL.into())
            }

            impl __pjp::Declared for Task {
                fn problem() -> __pjp::Problem<Self> {
                    problem()
                }
            }
        }
    }
}

fn agents_of(chain: &[AgentId]) -> TokenStream {
    let agents = chain.iter().map(|agent| agent.0);
    quote!([#(__pjp::AgentId(#agents)),*].into())
}

fn types_of(parameters: &[TypeId]) -> TokenStream {
    let types = parameters.iter().map(|ty| index(ty.index()));
    quote!([#(__pjp::TypeId(#types)),*].into())
}

fn schema(Schema { name, parameters, is_event, is_epistemic }: &Schema) -> TokenStream {
    let parameters = types_of(parameters);
    quote!(__pjp::Schema { name: #name.into(), parameters: #parameters, is_event: #is_event, is_epistemic: #is_epistemic })
}

fn action(
    ActionSchema {
        name,
        parameters,
        written_parts,
        is_witnessed,
        is_epistemic,
        telling,
        actors,
        is_wait,
    }: &ActionSchema,
) -> TokenStream {
    let (parameters, telling) = (types_of(parameters), telling.path());
    let actors = actors.iter().map(|actor| match actor {
        Actor::Parameter(position) => quote!(__pjp::Actor::Parameter(#position)),
        Actor::Agent(AgentId(agent)) => quote!(__pjp::Actor::Agent(__pjp::AgentId(#agent))),
    });
    quote! {
        __pjp::ActionSchema {
            name: #name.into(),
            parameters: #parameters,
            written_parts: #written_parts,
            is_witnessed: #is_witnessed,
            telling: #telling,
            is_epistemic: #is_epistemic,
            actors: [#(#actors),*].into(),
            is_wait: #is_wait,
        }
    }
}

fn want(
    Want { agent: AgentId(agent), weight, text, is_formula, is_epistemic }: &Want,
) -> TokenStream {
    let weight = float(*weight);
    quote! {
        __pjp::Want {
            agent: __pjp::AgentId(#agent),
            weight: #weight,
            text: #text.into(),
            is_formula: #is_formula,
            is_epistemic: #is_epistemic,
        }
    }
}

fn function(function: &Function) -> TokenStream {
    let Function {
        name,
        parameters,
        first,
        range,
        observability,
        optional,
        repaired,
        written,
        momentary,
        known_at_start,
        perceived,
        sight_reads,
        read_by_effects,
        read_by_witnesses,
        ..
    } = function;
    let parameters = types_of(parameters);
    let sight_reads = sight_reads.iter().map(|function| function.0);
    let (first, observability) = (index(first.index()), observability.path());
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
            parameters: #parameters,
            first: __pjp::VarId(#first),
            range: __pjp::Range::#range,
            observability: #observability,
            optional: #optional,
            repaired: #repaired,
            written: #written,
            momentary: #momentary,
            known_at_start: #known_at_start,
            perceived: #perceived,
            sight_reads: [#(__pjp::FunctionId(#sight_reads)),*].into(),
            read_by_effects: #read_by_effects,
            read_by_witnesses: #read_by_witnesses,
            entries: ::core::option::Option::None,
        }
    }
}

fn metric(metric: &Metric) -> TokenStream {
    let Cost { accumulators, per_step, constant, rises_given } = match metric {
        Metric::Length => return quote!(__pjp::Metric::Length),
        Metric::Ignored => return quote!(__pjp::Metric::Ignored),
        Metric::Minimize(cost) => cost,
    };
    let accumulators = accumulators.iter().map(|&(VarId(var), weight)| {
        let weight = float(weight);
        quote!((__pjp::VarId(#var), #weight))
    });
    let rises_given = option(rises_given.as_ref().map(|functions| {
        let functions = functions.iter().map(|function| function.0);
        quote!([#(__pjp::FunctionId(#functions)),*].into())
    }));
    let [per_step, constant] = [*per_step, *constant].map(float);
    quote! {
        __pjp::Metric::Minimize(__pjp::Cost {
            accumulators: [#(#accumulators),*].into(),
            per_step: #per_step,
            constant: #constant,
            rises_given: #rises_given,
        })
    }
}

fn rule(rule: &VariableRule) -> TokenStream {
    let (kind, shared) = (rule.kind.path(), prediction(&rule.prediction));
    let coefficients = rule.coefficients.iter().copied().map(float);
    let exceptions = rule.exceptions.iter().map(|(agent, own)| {
        let (agent, own) = (index(agent.index()), prediction(own));
        quote!((__pjp::AgentId(#agent), #own))
    });
    quote! {
        __pjp::VariableRule {
            kind: #kind,
            coefficients: [#(#coefficients),*].into(),
            prediction: #shared,
            exceptions: [#(#exceptions),*].into(),
        }
    }
}

fn prediction(prediction: &Prediction) -> TokenStream {
    let kind = prediction.kind.path();
    let known = prediction.known.iter().map(|known| option(known.map(float)));
    let simulates = prediction.simulates;
    quote!(__pjp::Prediction { kind: #kind, known: [#(#known),*].into(), simulates: #simulates })
}

fn option(value: Option<TokenStream>) -> TokenStream {
    value.map_or_else(
        || quote!(::core::option::Option::None),
        |value| quote!(::core::option::Option::Some(#value)),
    )
}

fn open_facts(OpenFacts { facts, counts }: &OpenFacts) -> TokenStream {
    let facts = facts.iter().map(|fact| fact.0);
    let counts = counts.iter().map(|Count { least, most, inputs, is_required }| quote!((#least, #most, &[#(#inputs),*], #is_required)));
    quote!({
        const FACTS: &[u32] = &[#(#facts),*];
        const COUNTS: &[(u32, u32, &[u32], bool)] = &[#(#counts),*];
        __pjp::OpenFacts {
            facts: FACTS.iter().map(|&fact| __pjp::VarId(fact)).collect(),
            counts: COUNTS.iter().map(|&(least, most, inputs, is_required)| __pjp::Count { least, most, inputs: inputs.into(), is_required }).collect(),
        }
    })
}
