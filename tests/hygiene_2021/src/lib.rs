//! Generated code in a strict `no_std` crate of edition 2021 that renames its dependency.
#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, missing_debug_implementations, unreachable_pub)]
#![deny(rust_2018_idioms, unused_qualifications, unused_results, clippy::pedantic)]

/// A token.
#[derive(Clone, Copy, Debug)]
pub enum Token {
    /// A number.
    Number(u8),
    /// `+`.
    Plus,
}

renamed::fuzzy_grammar! {
    /// Takes the direct path.
    #[grammar(crate = renamed)]
    pub grammar direct: Product {
        /// How many numbers there are.
        pub count -> usize = '[' all:(number (',' | ' ' @ 0.5 fix ","))* ']' => { all.len() };
        pub number -> Option<u8> = sign:('+' => { 1 })? digits:['0'..='9']+ => {
            digits.parse::<u8>().ok()?.checked_mul(sign.unwrap_or(1))
        };
    }

    #[grammar(crate = ::renamed)]
    pub grammar ambiguous: Lukasiewicz for [u8] {
        #[edits(missing = 0.9, extra = 0.9, wrong = 0.9, swapped = 0.9)]
        pub text = text text | "ab" | b'\xff';
    }

    #[grammar(crate = renamed)]
    pub grammar sums for [Token] {
        pub sum -> usize = terms:sum Token::Plus Token::Number => { terms + 1 } | Token::Number => { 1 };
    }
}

#[test]
fn the_grammars_work() {
    assert_eq!(direct::count().parse("[1 +2,]").unwrap().value(), 2);
    assert!(ambiguous::text().degree(b"ba\xff").unwrap() > 0.85);
    let tokens = [Token::Number(1), Token::Plus, Token::Number(2)];
    assert_eq!(sums::sum().parse(&tokens).unwrap().value(), 2);
}
