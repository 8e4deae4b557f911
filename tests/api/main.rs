//! The promises of the public API, as a user of the macros meets them.

mod allocation;
mod degrees;
mod depth;
mod edits;
mod errors;
mod generic;
mod inputs;
mod json;
mod limits;
mod parses;
mod recognizers;
mod ties;
mod tokens;

use std::ops::Range;

use fuzzy_grammar::{Mistake, fuzzy_grammar, include_fuzzy_grammar};

include_fuzzy_grammar!("tests/grammars/json_forgiving.fuzzy");
include_fuzzy_grammar!("tests/grammars/json_ambiguous.fuzzy");

fuzzy_grammar! {
    /// Brackets, with two kinds of slip.
    pub grammar brackets: Product {
        pub text = (square | round)*;
        square = '[' text (']' | ')' @ 0.9 "wrong closing bracket" fix "]"
                               | eof @ 0.1 "never closed" fix "]");
        round = '(' text ')';
    }
}

/// The span, message and replacement of each mistake.
fn listed(mistakes: &[Mistake]) -> Vec<(Range<usize>, &str, Option<&str>)> {
    mistakes.iter().map(|one| (one.span(), one.message(), one.replacement())).collect()
}

/// Up to `length` symbols of `alphabet`.
fn random_text(rng: &mut fastrand::Rng, alphabet: &str, length: usize) -> String {
    let alphabet: Vec<char> = alphabet.chars().collect();
    (0..rng.usize(..=length)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
}
