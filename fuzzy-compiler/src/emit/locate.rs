//! Makes Rust's own errors in a grammar file name the rule and the line.
//!
//! On stable Rust no span can point into such a file, so every error stands on the macro call. But
//! the compiler notes the name of the macro that an error comes from. So each piece of the user's
//! Rust becomes the body of a macro that is named after its place, and the note reads "this error
//! originates in the macro `block_in_rule_sum_at_line_4`".

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use crate::diagnostic::Place;
use crate::syntax::Grammar;

/// What a piece of the user's Rust is.
#[derive(Clone, Copy)]
pub enum Fragment<'a> {
    Block,
    /// An item whose value is passed on, and must have the type of its alternative.
    Item,
    Type,
    /// The path of a token's variant, with the name of that variant.
    Terminal(&'a str),
    TokenType,
    Import,
}

/// Code that stands for a piece of the user's Rust.
pub struct Located {
    /// The macro, which must come before the code. It is empty if the code has spans of its own.
    pub definition: TokenStream,
    pub code: TokenStream,
}

/// Names the places of one file.
pub struct Locator {
    /// The offset at which each line but the first starts.
    line_starts: Vec<usize>,
}

impl Locator {
    pub fn new(text: &str) -> Self {
        Self { line_starts: text.match_indices('\n').map(|(offset, _)| offset + 1).collect() }
    }

    /// The name of the macro for the fragment at `place`.
    pub fn name(&self, grammar: &Grammar, fragment: Fragment, place: Place) -> Ident {
        let line = 1 + self.line_starts.partition_point(|&start| start <= place.start);
        // Local rules come after their parent's right-hand side, so the fragment belongs to the
        // last rule whose name comes before it.
        let before = grammar.rules.partition_point(|rule| rule.name.place.start <= place.start);
        let rule = match grammar.rules.iter().take(before).next_back() {
            Some(rule) if rule.rewrites.is_none() => format!("rule_{}", rule.name.text),
            _ => "rewritten_terminal".into(),
        };
        match fragment {
            Fragment::Block => format_ident!("block_in_{rule}_at_line_{line}"),
            Fragment::Item => format_ident!("item_in_{rule}_at_line_{line}"),
            Fragment::Type => format_ident!("type_of_{rule}_at_line_{line}"),
            Fragment::Terminal(variant) => {
                format_ident!("token_{variant}_in_{rule}_at_line_{line}")
            }
            Fragment::TokenType => format_ident!("token_type_at_line_{line}"),
            Fragment::Import => format_ident!("use_item_at_line_{line}"),
        }
    }
}

/// A macro called `name` that expands to `code`, and its call.
pub fn wrap(name: &Ident, code: TokenStream) -> Located {
    let code = without_dollars(code);
    let definition = quote!(macro_rules! #name { ($__dollar:tt) => { #code }; });
    Located { definition, code: quote!(#name!($)) }
}

/// The `use` item `import` in a macro called `name`, followed by the items `rest`.
///
/// They pass through the macro, since a name that a macro imports may shadow an outer one only for
/// code from the same expansion.
pub fn wrap_import(name: &Ident, import: &TokenStream, rest: &TokenStream) -> TokenStream {
    quote! {
        macro_rules! #name { ($($__rest:tt)*) => { #import $($__rest)* }; }
        #name! { #rest }
    }
}

/// Replaces each `$` in `code` by a metavariable, so that a block can define macros of its own.
fn without_dollars(code: TokenStream) -> TokenStream {
    let replace = |tree| match tree {
        TokenTree::Punct(punct) if punct.as_char() == '$' => quote!($__dollar),
        TokenTree::Group(group) => {
            TokenTree::from(Group::new(group.delimiter(), without_dollars(group.stream()))).into()
        }
        other => TokenStream::from(other),
    };
    code.into_iter().map(replace).collect()
}
