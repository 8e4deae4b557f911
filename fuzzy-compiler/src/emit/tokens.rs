//! Emits the input type of a grammar over tokens, which maps the user's enum to symbols.

use fuzzy_runtime::{InputKind, word_symbol};
use proc_macro2::TokenStream;
use quote::quote;

use super::locate::{Fragment, Located};
use super::user::UserCode;
use crate::hash::Set;
use crate::lowered::Lowered;
use crate::syntax::Value;

/// The implementations for the module's `Tokens`. They are empty for other kinds of input.
pub fn input(user: UserCode, lowered: Option<&Lowered>) -> TokenStream {
    let Some((InputKind::Tokens, place)) = user.grammar.input else { return TokenStream::new() };
    let Located { definition, code: token } = user.token_type(place);
    let (module, krate) = (user.module(), user.krate());
    let private = quote!(#krate::__private::tokens);
    let mut paths = Set::default();
    let literals =
        user.grammar.literals().into_iter().filter(|literal| paths.insert(&literal.text));
    let arms = literals.filter_map(|literal| {
        let Value::Variant(name) = &literal.value else { return None };
        let symbol = word_symbol(lowered?.vocabulary.binary_search(name).ok()?);
        let path = user.code(literal.place);
        let Located { definition, code } =
            user.locate(Fragment::Terminal(name), literal.place, quote!(#path { .. }));
        Some((definition, quote!(#code => #symbol,)))
    });
    let (terminals, arms): (TokenStream, TokenStream) = arms.unzip();
    // The slice is a private field, so that the token type may be private.
    quote! {
        #definition
        #[derive(::core::clone::Clone, ::core::marker::Copy)]
        #[allow(missing_debug_implementations, unreachable_pub, unnameable_types)]
        pub struct __Held<'input>(&'input [#token]);

        impl #private::Tokens for __Held<'_> {
            fn count(&self) -> ::core::primitive::usize {
                self.0.len()
            }

            #[allow(unreachable_patterns, clippy::unneeded_struct_pattern)]
            fn symbol(&self, __index: ::core::primitive::usize) -> ::core::primitive::char {
                #terminals
                match self.0[__index] {
                    #arms
                    _ => '\0',
                }
            }
        }

        impl #private::Input for #module::Tokens {
            type Held<'input> = __Held<'input>;
            type Text = ::core::primitive::str;

            fn source<'a>(__held: &'a Self::Held<'_>) -> #private::Source<'a> {
                #private::Source::Tokens(__held)
            }

            fn text<'input>(_: Self::Held<'input>) -> &'input Self::Text {
                ""
            }
        }

        impl<'input, __I> #krate::Accepts<'input, __I> for #module::Tokens
        where
            __I: ::core::convert::AsRef<[#token]> + ?::core::marker::Sized,
        {
            fn hold(__input: &'input __I) -> __Held<'input> {
                __Held(::core::convert::AsRef::as_ref(__input))
            }
        }
    }
}
