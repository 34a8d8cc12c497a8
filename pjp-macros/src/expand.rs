//! The macros as ordinary functions: read, check, emit.

use pjp_syntax::{Diagnostics, Host, Limits, Node, Problem, Severity, Source};
use proc_macro2::TokenTree;
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::{Ident, LitStr};

use crate::emit;
use crate::input::{Input, defines};
use crate::names::Names;
use crate::report::report;

/// Expands `root tokens`, where `root` is the path of the `pjp` crate.
pub fn domain(tokens: TokenStream) -> TokenStream {
    let mut tokens = tokens.into_iter();
    let Some(root) = tokens.next() else { return TokenStream::new() };
    let mut diagnostics = Diagnostics::default();
    let input = match Input::of_domain(tokens.collect(), &mut diagnostics) {
        Ok(input) => input,
        Err(error) => return error.into_compile_error(),
    };
    let problems = pjp_syntax::check(&input.forms, Host::Macro, &mut diagnostics);
    let modules: Vec<Ident> =
        problems.iter().map(|problem| crate::names::module(&problem.name)).collect();
    for (position, problem) in problems.iter().enumerate() {
        if modules[..position].contains(&modules[position]) {
            diagnostics.error(
                problem.at,
                format!("two problems would both be the module `{}`", modules[position]),
            );
        }
    }
    let failed = diagnostics.errors() > 0;
    let mut remarks = report(
        &diagnostics.finish(),
        &input,
        if failed { Severity::Error } else { Severity::Warning },
    );

    let mut output = input.dependencies();
    if failed {
        output.extend(emit::failure(&modules, &remarks));
        return output;
    }
    for (problem, module) in problems.iter().zip(&modules) {
        let Some(task) = &problem.task else { continue };
        let surroundings = emit::Surroundings {
            root: &root,
            attributes: input.attributes_of(problem),
            warnings: std::mem::take(&mut remarks),
            source: source_of(problem, &problems, &input.forms),
            expressions: &input.expressions,
        };
        output.extend(emit::task(task.model(), module, &surroundings));
    }
    output
}

/// The text of one task, which `formula!` reads again to learn its names and types.
fn source_of(problem: &Problem, all: &[Problem], forms: &[Node]) -> String {
    let is_another =
        |form: &Node| all.iter().any(|other| other.at != problem.at && defines(form, other));
    forms.iter().filter(|form| !is_another(form)).map(ToString::to_string).collect()
}

/// Expands `"source" root formula [path] tokens`, or the same with `term`.
pub fn query(tokens: TokenStream) -> TokenStream {
    let header = |stream: ParseStream<'_>| {
        let (source, root, role): (LitStr, TokenTree, Ident) =
            (stream.parse()?, stream.parse()?, stream.parse()?);
        let path;
        syn::bracketed!(path in stream);
        Ok((source, root, role, path.parse()?, stream.parse()?))
    };
    let expanded = header.parse2(tokens).and_then(|(source, root, role, path, tokens)| {
        expand_query(&source.value(), role == "term", &root, &path, tokens)
    });
    expanded.unwrap_or_else(syn::Error::into_compile_error)
}

fn expand_query(
    source: &str,
    is_term: bool,
    root: &TokenTree,
    path: &TokenStream,
    tokens: TokenStream,
) -> syn::Result<TokenStream> {
    let mut diagnostics = Diagnostics::default();
    let forms = pjp_syntax::parse_text(
        &Source::new("", source),
        0,
        Limits::MACRO.nesting,
        &mut diagnostics,
    );
    let task = pjp_syntax::check(&forms, Host::Replay, &mut diagnostics)
        .pop()
        .and_then(|problem| problem.task);
    let task = task.ok_or_else(|| {
        syn::Error::new(Span::call_site(), "this task has a name with quotes or parentheses in it, so it takes no further formulas")
    })?;
    let model = task.model();

    let mut diagnostics = Diagnostics::default();
    let input = Input::of_query(tokens, model, &mut diagnostics);
    let names = Names::new(model, quote!(#path::));
    let output = match &input.forms[..] {
        [node] if is_term => pjp_syntax::check_term(model, node, true, &mut diagnostics)
            .map(|term| emit::term(model, &names, &term, &input)),
        [node] => pjp_syntax::check_formula(model, node, true, &mut diagnostics)
            .map(|formula| emit::formula(model, &names, &formula, &input)),
        [] if diagnostics.errors() == 0 => {
            return Err(syn::Error::new(Span::call_site(), "expected a formula or a term"));
        }
        [] => None,
        [_, second, ..] => {
            diagnostics
                .error(second.span, "expected one expression, and this is a second")
                .help("join formulas with `(and ...)`");
            None
        }
    };
    let severity = if output.is_some() { Severity::Warning } else { Severity::Error };
    let remarks = report(&diagnostics.finish(), &input, severity);
    // A name that is missing from a module with an error has no type, and so causes no more errors.
    let output = output.unwrap_or_else(|| quote!(failed::formula()));
    Ok(if severity == Severity::Error {
        quote!({ mod failed { #remarks } #output })
    } else {
        let body = quote!(use #root::__private as __pjp; #remarks #output);
        quote_spanned!(input.place()=> { #body })
    })
}

#[cfg(test)]
mod tests;
