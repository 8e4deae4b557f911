//! A parser generator for input that is only nearly right.
#![no_std]

#[cfg(feature = "dynamic")]
extern crate std;

#[cfg(feature = "dynamic")]
pub mod dynamic;

pub use fuzzy_macros::{fuzzy_grammar, include_fuzzy_grammar};
pub use fuzzy_runtime::*;

#[cfg(doctest)]
#[doc = include_str!("../docs/language.md")]
struct Language;

#[cfg(doctest)]
#[doc = include_str!("../docs/tutorial.md")]
struct Tutorial;
