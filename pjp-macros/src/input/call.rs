//! What a macro call holds: inline forms, paths of files, attributes and Rust expressions.

use std::path::PathBuf;

use pjp_syntax::model::Model;
use pjp_syntax::{Diagnostics, Limits, Node, Problem, Source};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, LitStr, Token};

use super::pieces::INLINE;
use super::{formatting, pieces, words};

struct File {
    literal: LitStr,
    path: PathBuf,
    source: Source,
}

#[derive(Default)]
pub struct Input {
    pub forms: Vec<Node>,
    /// What stands in each pair of braces.
    pub expressions: Vec<proc_macro2::Group>,
    /// The place of each inline token.
    spans: Vec<Span>,
    files: Vec<File>,
    /// Each attribute, with the position of the inline form after it if there is one.
    attributes: Vec<(Attribute, Option<usize>)>,
}

impl Input {
    /// Reads the input of `domain!`. It fails only if a file cannot be read.
    pub fn of_domain(tokens: TokenStream, diagnostics: &mut Diagnostics) -> syn::Result<Self> {
        let mut input = Self::default();
        let mut inline = Vec::new();
        let items = |stream: ParseStream<'_>| {
            while !stream.is_empty() {
                let attributes = stream.call(Attribute::parse_outer)?;
                let form = (!stream.peek(LitStr)).then_some(inline.len());
                input.attributes.extend(attributes.into_iter().map(|attribute| (attribute, form)));
                match form {
                    Some(_) => inline.push(stream.parse::<TokenTree>()?),
                    None => input.files.push(File::open(stream.parse()?)?),
                }
                stream.parse::<Option<Token![,]>>()?;
            }
            Ok(())
        };
        items.parse2(tokens)?;
        input.read(inline.into_iter().collect(), None, diagnostics);
        for (file, id) in input.files.iter().zip(INLINE + 1..) {
            input.forms.extend(pjp_syntax::parse_text(
                &file.source,
                id,
                Limits::MACRO.nesting,
                diagnostics,
            ));
        }
        Ok(input)
    }

    /// Reads a formula about a task.
    pub fn of_query(tokens: TokenStream, task: &Model, diagnostics: &mut Diagnostics) -> Self {
        let mut input = Self::default();
        input.read(tokens, Some(task), diagnostics);
        input
    }

    fn read(&mut self, tokens: TokenStream, task: Option<&Model>, diagnostics: &mut Diagnostics) {
        let pieces = pieces::flatten(tokens, &mut self.expressions, diagnostics);
        self.spans = pieces.iter().map(|piece| piece.span).collect();
        let mut tokens = words::rejoin(&pieces, task.map_or(&[], |task| &task.types), diagnostics);
        if let Some(task) = task {
            tokens = formatting::undo(&tokens, &pieces, task);
        }
        self.forms = pjp_syntax::parse(tokens, Limits::MACRO.nesting, diagnostics);
    }

    /// Where the inline input starts, for an error about all of it.
    pub fn place(&self) -> Span {
        self.spans.first().copied().unwrap_or_else(Span::call_site)
    }

    /// The file that `span` is in, if it is in one.
    pub fn file(&self, span: pjp_syntax::Span) -> Option<&Source> {
        Some(&self.files.get(span.source.checked_sub(INLINE + 1)?)?.source)
    }

    /// The first and the last Rust token of `span`. For a file, that is its path.
    pub fn locate(&self, span: pjp_syntax::Span) -> (Span, Span) {
        let token = |position: usize| match span.source.checked_sub(INLINE + 1) {
            Some(file) => self.files[file].literal.span(),
            None => self.spans.get(position).copied().unwrap_or_else(Span::call_site),
        };
        (token(span.start), token(span.end.saturating_sub(1).max(span.start)))
    }

    /// The attributes for the module of `problem`: those before it, and those before anything
    /// that is not a problem. A doc comment belongs only to the problem after it.
    pub fn attributes_of(&self, problem: &Problem) -> Vec<&Attribute> {
        let applies = |(attribute, form): &&(Attribute, Option<usize>)| match form
            .and_then(|form| self.forms.get(form))
            .filter(|form| form.is_problem())
        {
            Some(form) => defines(form, problem),
            None => !attribute.path().is_ident("doc"),
        };
        self.attributes.iter().filter(applies).map(|(attribute, _)| attribute).collect()
    }

    /// Items that make Cargo build again when a file changes. They add nothing to the binary.
    pub fn dependencies(&self) -> TokenStream {
        let paths = self.files.iter().map(|file| file.path.to_string_lossy());
        quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*)
    }
}

impl File {
    fn open(literal: LitStr) -> syn::Result<Self> {
        let root = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
        let read = std::path::absolute(root.join(literal.value())).and_then(|path| {
            Ok((Source::read(literal.value(), std::fs::File::open(&path)?)?, path))
        });
        let (source, path) = read.map_err(|error| {
            let help = "help: a path is relative to the directory of Cargo.toml";
            syn::Error::new(
                literal.span(),
                format!("cannot read `{}`: {error}\n{help}", literal.value()),
            )
        })?;
        Ok(Self { literal, path, source })
    }
}

/// Whether `form` is the definition of `problem`.
pub fn defines(form: &Node, problem: &Problem) -> bool {
    form.span.covers(problem.at)
}
