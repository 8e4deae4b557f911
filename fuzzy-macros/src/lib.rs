//! The macros of `fuzzy-grammar`. Depend on that crate, not on this one.

use proc_macro::TokenStream;

/// Compiles one or more fuzzy grammars.
///
/// Each grammar becomes a module. Each `pub` rule becomes a function there, which returns a
/// `Recognizer`.
#[proc_macro]
pub fn fuzzy_grammar(input: TokenStream) -> TokenStream {
    fuzzy_compiler::expand(input.into()).into()
}

/// Compiles the grammars of a `.fuzzy` file, which has the same text as [`fuzzy_grammar!`] takes.
///
/// The path starts at the folder that holds the crate's `Cargo.toml`. Editing the file rebuilds
/// the crate. It may be UTF-8, UTF-16 with a byte-order mark, or Windows-1252, with LF or CRLF.
#[proc_macro]
pub fn include_fuzzy_grammar(input: TokenStream) -> TokenStream {
    fuzzy_compiler::expand_file(input.into()).into()
}
