//! A parser generator for input that is only nearly right.
#![no_std]

pub use fuzzy_macros::{fuzzy_grammar, include_fuzzy_grammar};
pub use fuzzy_runtime::*;
