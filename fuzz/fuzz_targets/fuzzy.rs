//! Any bytes as a `.fuzzy` file: decoded, loaded, planned, turned into Rust, and run.

#![no_main]

use fuzzy_fuzz::{compare, load, split};
use fuzzy_grammar::dynamic::Notation;

libfuzzer_sys::fuzz_target!(|case: &[u8]| {
    let (text, inputs) = split(case);
    for grammar in load(&text, Notation::Fuzzy).iter().take(2) {
        let _ = grammar.rust();
        let _ = grammar.start().conflicts(2);
        compare(grammar, &inputs);
    }
});
