//! Any bytes as NLTK's `.cfg` and `.pcfg`: loaded and run.

#![no_main]

use fuzzy_fuzz::{compare, load, split};
use fuzzy_grammar::dynamic::Notation;

libfuzzer_sys::fuzz_target!(|case: &[u8]| {
    let (text, inputs) = split(case);
    for notation in [Notation::Cfg, Notation::Pcfg] {
        load(&text, notation).iter().for_each(|grammar| compare(grammar, &inputs));
    }
});
