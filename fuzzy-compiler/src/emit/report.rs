//! Code that makes the Rust compiler print a diagnostic.

extern crate proc_macro;

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;

/// An error that is underlined from the first span to the last.
pub fn error(message: &str, (first, last): (Span, Span)) -> TokenStream {
    let mut call = quote_spanned!(first=> ::core::compile_error!);
    call.extend(quote_spanned!(last=> { #message }));
    call
}

/// A warning. On stable Rust, only the use of a deprecated item gives one with a text of our own.
pub fn warning(message: &str, span: Span) -> TokenStream {
    let used = quote_spanned!(span=> fuzzy_grammar_warning);
    quote::quote! {
        const _: () = {
            #[deprecated(note = #message)]
            const fn fuzzy_grammar_warning() {}
            #used();
        };
    }
}

/// The line at which `span` starts, which is only known while a macro runs.
pub fn line(span: Span) -> Option<usize> {
    proc_macro::is_available().then(|| span.unwrap().line())
}
