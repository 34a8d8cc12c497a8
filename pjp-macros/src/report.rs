//! Diagnostics as rustc errors and warnings.

use std::fmt::Write as _;

use pjp_syntax::{Diagnostic, Severity, Source};
use proc_macro2::TokenStream;
use quote::quote_spanned;

use crate::input::Input;

/// How many characters of a file's line to show on either side of the mistake.
const CONTEXT: usize = 80;

/// Items that make rustc report the `diagnostics` of one severity.
pub fn report(diagnostics: &[Diagnostic], input: &Input, severity: Severity) -> TokenStream {
    let wanted = diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity);
    wanted.map(|diagnostic| item(diagnostic, input)).collect()
}

fn item(diagnostic: &Diagnostic, input: &Input) -> TokenStream {
    let mut message = diagnostic.message.clone();
    if let Some(source) = input.file(diagnostic.span) {
        message += &excerpt(source, diagnostic.span);
    }
    if let Some(help) = &diagnostic.help {
        let _ = write!(message, "\nhelp: {help}");
    }
    let (first, last) = input.locate(diagnostic.span);
    if diagnostic.severity == Severity::Error {
        let ends: TokenStream =
            [first, last].map(|span| quote_spanned!(span=> _)).into_iter().collect();
        return syn::Error::new_spanned(ends, message).into_compile_error();
    }
    // Deprecation is the only way for a macro to warn on stable Rust.
    let usage = quote_spanned!(first=> WARNING);
    quote::quote! {
        const _: () = {
            #[deprecated(note = #message)]
            const WARNING: () = ();
            #usage
        };
    }
}

/// The place of `span` in a file, and its line with a mark under it.
fn excerpt(source: &Source, span: pjp_syntax::Span) -> String {
    let (line, column) = source.position(span.start);
    let skipped = (column - 1).saturating_sub(CONTEXT);
    let shown = source.line(line).chars().skip(skipped).take(2 * CONTEXT);
    let text: String = shown.map(|c| if c.is_control() { ' ' } else { c }).collect();
    let marked = source.text().get(span.start..span.end).and_then(|text| text.lines().next());
    let marks = "^".repeat(marked.map_or(0, |text| text.chars().count()).clamp(1, CONTEXT));
    let (gutter, indent) = (" ".repeat(line.to_string().len()), " ".repeat(column - 1 - skipped));
    format!(
        "\n{gutter}--> {}:{line}:{column}\n{line} | {text}\n{gutter} | {indent}{marks}",
        source.name
    )
}
