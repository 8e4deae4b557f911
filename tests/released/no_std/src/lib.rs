//! The API of release 0.1.0 in a crate that has only `core` and `alloc`.
//!
//! A build of the whole workspace turns on the feature `std` for every crate, so this one says
//! little there. Built by itself with `--cfg alone`, it has a panic handler, which is an error as
//! soon as anything links `std`.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

use alloc::string::{String, ToString};
use alloc::vec::Vec;

pub use fuzzy_grammar::semiring::{Alternative, Boolean, Counting, CycleError, Godel, Inside};
pub use fuzzy_grammar::semiring::{Lukasiewicz, Product, Tropical};
pub use fuzzy_grammar::{Accepts, Algebra, Child, Choice, Count, Degree, Error, ErrorKind};
pub use fuzzy_grammar::{Evaluate, Forest, Limits, Magnitude, Mistake, Node, Parse, Piece};
pub use fuzzy_grammar::{Recognizer, Rule, Semiring, SharedNode, Text, Tree, Verdict};

#[cfg(alone)]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}

/// What the grammar over tokens reads.
#[derive(Debug)]
pub enum Token {
    /// A number.
    Number(u8),
    /// `+`.
    Plus,
}

fuzzy_grammar::include_fuzzy_grammar!("src/list.fuzzy");

fuzzy_grammar::fuzzy_grammar! {
    /// Bytes, read ambiguously and with edits.
    pub grammar pairs: Lukasiewicz for [u8] {
        #[edits(missing = 0.9, extra = 0.8, wrong = 0.7, swapped = 0.95)]
        pub s = s s | b"a\xff";
    }

    /// Words.
    pub grammar orders for words {
        pub s = "lights" ("on" | "up" @ 0.5 fix "on");
    }

    /// Tokens, read ambiguously.
    pub grammar sums: Product for [Token] {
        pub s -> usize = a:s Token::Plus b:s @ 0.5 => { a + b } | Token::Number => { 1 };
    }
}

/// All that is said of a list.
#[derive(Debug, PartialEq)]
pub struct Report {
    /// The logarithm of its degree, which needs no `libm`.
    pub ln: f64,
    /// Its degree in words.
    pub verdict: Verdict,
    /// The message of each mistake.
    pub mistakes: Vec<String>,
    /// The repaired text.
    pub repaired: String,
    /// The number of nodes in its tree.
    pub nodes: usize,
    /// Its numbers.
    pub value: Vec<u8>,
}

/// Reads a list.
///
/// # Errors
///
/// If `text` is none.
pub fn report(text: &str) -> Result<Report, Error> {
    let parse = list::numbers().at_least(0.1).limits(Limits::new()).parse(text)?;
    Ok(Report {
        ln: parse.degree().ln(),
        verdict: parse.degree().verdict(0.2, 0.2),
        mistakes: parse.mistakes().iter().map(|mistake| mistake.message().to_string()).collect(),
        repaired: parse.repaired().into_owned(),
        nodes: parse.tree().nodes().len(),
        value: parse.value(),
    })
}

/// The number of ways to read a sum, and the least cost of one.
///
/// # Errors
///
/// If `tokens` are no sum. Both types of error implement the trait of `core`.
pub fn readings(
    tokens: &[Token],
) -> Result<(Count, f64), alloc::boxed::Box<dyn core::error::Error>> {
    let forest = sums::s().forest(tokens)?;
    Ok((forest.count(), forest.decorate(&Tropical)?))
}
