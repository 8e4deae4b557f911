//! The user's own names and Rust code, as they go into generated code.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

use super::report;
use crate::diagnostic::Place;
use crate::syntax::{Grammar, Tokens};

/// The keywords of every edition that may be raw identifiers.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";

/// A grammar with its source.
#[derive(Clone, Copy)]
pub struct User<'a> {
    pub tokens: &'a Tokens,
    pub grammar: &'a Grammar,
}

impl User<'_> {
    /// The type, block, path or item at `place`.
    pub fn code(self, place: Place) -> TokenStream {
        self.tokens.rust(place).unwrap_or_else(|| {
            let message = "a type, block or `use` item of this grammar has a malformed token";
            report::error(message, (Span::call_site(), Span::call_site()))
        })
    }

    /// The attributes at `places`.
    pub fn attributes(self, places: &[Place]) -> TokenStream {
        places.iter().filter_map(|&place| self.tokens.rust(place)).collect()
    }

    pub fn span(self, place: Place) -> Span {
        self.tokens.spans(place).map_or_else(Span::call_site, |(first, _)| first)
    }

    /// `name` as Rust allows it: raw if it is a keyword, and with `_` after what cannot be raw.
    pub fn ident(self, name: &str, place: Place) -> Ident {
        let span = self.span(place);
        match name {
            "_" | "self" | "Self" | "super" | "crate" => Ident::new(&format!("{name}_"), span),
            _ if KEYWORDS.split(' ').any(|keyword| keyword == name) => Ident::new_raw(name, span),
            _ => Ident::new(name, span),
        }
    }

    /// The name of the grammar's module.
    pub fn module(self) -> Ident {
        self.ident(&self.grammar.name.text, self.grammar.name.place)
    }

    /// The path to `fuzzy-grammar` from the module around the macro.
    pub fn krate(self) -> TokenStream {
        let custom = self.grammar.attributes.crate_path.map(|place| self.code(place));
        custom.unwrap_or_else(|| quote!(::fuzzy_grammar))
    }

    /// The `use` items, which are written as if inside the module and take effect beside it.
    pub fn imports(self) -> TokenStream {
        let mut imports = TokenStream::new();
        for &place in &self.grammar.uses {
            imports.extend(self.code(place).into_iter().enumerate().map(
                |(index, tree)| match tree {
                    TokenTree::Ident(name) if index == 1 && name == "super" => {
                        Ident::new("self", name.span()).into()
                    }
                    other => other,
                },
            ));
        }
        imports
    }
}
