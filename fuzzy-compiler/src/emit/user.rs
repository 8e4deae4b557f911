//! Copies the user's own names and Rust code from a grammar's source into generated code.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;

use super::locate::{self, Fragment, Located, Locator};
use super::report;
use crate::diagnostic::Place;
use crate::syntax::{Grammar, Tokens};

/// The keywords of every edition that may be raw identifiers.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";

/// A grammar with its source.
#[derive(Clone, Copy)]
pub struct UserCode<'a> {
    pub tokens: &'a Tokens,
    pub grammar: &'a Grammar,
    /// This is present if the source is a file, whose tokens have no spans of their own.
    pub locator: Option<&'a Locator>,
}

impl UserCode<'_> {
    /// The type, block, path or item at `place`.
    pub fn code(self, place: Place) -> TokenStream {
        self.tokens.rust(place).unwrap_or_else(|| {
            let message = "a type, block or `use` item of this grammar has a malformed token";
            report::error(message, (Span::call_site(), Span::call_site()))
        })
    }

    /// Wraps `code` so that Rust's errors in it name the fragment at `place`.
    pub fn locate(self, fragment: Fragment, place: Place, code: TokenStream) -> Located {
        match self.locator {
            Some(locator) => locate::wrap(&locator.name(self.grammar, fragment, place), code),
            None => Located { definition: TokenStream::new(), code },
        }
    }

    /// The type of the tokens, which is at `place`.
    pub fn token_type(self, place: Place) -> Located {
        self.locate(Fragment::TokenType, place, self.code(place))
    }

    /// The attributes at `places`.
    pub fn attributes(self, places: &[Place]) -> TokenStream {
        places.iter().filter_map(|&place| self.tokens.rust(place)).collect()
    }

    pub fn span(self, place: Place) -> Span {
        self.tokens.spans(place).map_or_else(Span::call_site, |(first, _)| first)
    }

    /// The identifier for `name`. A keyword becomes raw, or gets a trailing `_` if it cannot be
    /// raw.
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

    /// Puts the grammar's `use` items before `items`.
    pub fn with_imports(self, mut items: TokenStream) -> TokenStream {
        /// Each import that is wrapped in a macro counts toward the compiler's recursion limit.
        const MOST_LOCATED: usize = 24;
        for (index, &place) in self.grammar.uses.iter().enumerate().rev() {
            let import = self.import(place);
            items = match self.locator.filter(|_| index < MOST_LOCATED) {
                Some(locator) => {
                    let name = locator.name(self.grammar, Fragment::Import, place);
                    locate::wrap_import(&name, &import, &items)
                }
                None => quote!(#import #items),
            };
        }
        items
    }

    /// The `use` item at `place`. The user writes it as if inside the module, but it is emitted
    /// beside the module, so a leading `super` becomes `self`.
    fn import(self, place: Place) -> TokenStream {
        let trees = self.code(place).into_iter().enumerate().map(|(index, tree)| match tree {
            TokenTree::Ident(name) if index == 1 && name == "super" => {
                Ident::new("self", name.span()).into()
            }
            other => other,
        });
        trees.collect()
    }
}
