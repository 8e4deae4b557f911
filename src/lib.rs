//! A parser generator for input that is only nearly right.
//!
//! A grammar says what is right and also, with a weight, what is nearly right. An input gets a
//! [`Degree`] in [0, 1]: the best, over all its derivations, of the combined weights.
//!
//! ```
//! fuzzy_grammar::fuzzy_grammar! {
//!     grammar scanned: Product {
//!         pub numbers -> Vec<u32> = first:number rest:(comma number)* => { [vec![first], rest].concat() };
//!         comma = ',' | '.' @ 0.7 "a point for a comma" fix ",";
//!         number -> u32 = digits:['0'..='9']{1,9} => { digits.parse().unwrap() };
//!         '0' = 'O' @ 0.8;
//!     }
//! }
//!
//! let parse = scanned::numbers().parse("1O.25")?;
//! assert_eq!(parse.degree(), 0.56);
//! assert_eq!(parse.mistakes()[1].message(), "a point for a comma");
//! assert_eq!(parse.repaired(), "10,25");
//! assert_eq!(parse.value(), [10, 25]);
//! # Ok::<(), fuzzy_grammar::Error>(())
//! ```
//!
//! [`fuzzy_grammar!`] and [`include_fuzzy_grammar!`] turn a grammar into a module, with a function
//! for each `pub` rule that makes a [`Recognizer`]. That gives, from the least work to the most:
//!
//! | Call | Gives |
//! |---|---|
//! | [`degree`](Recognizer::degree) | How nearly right the input is |
//! | [`parse`](Recognizer::parse) | The best derivation: a [`Parse`], with its [`Mistake`]s, repaired text, [`Tree`] and value |
//! | [`forest`](Recognizer::forest) | All derivations: a [`Forest`], to count, rank, or sum in a [`Semiring`] |
//!
//! The package's `docs` folder has a tutorial and the reference for the grammar language.
//!
//! # Code for any rule
//!
//! [`Rule`] lists the bounds that a generic function needs.
//!
//! ```
//! use fuzzy_grammar::{Evaluate, Recognizer, Rule};
//!
//! fn read<'input, R, T>(recognizer: &mut Recognizer<R>, text: &'input str) -> Option<T>
//! where
//!     R: Rule<Input = str> + Evaluate<'input, T>,
//! {
//!     Some(recognizer.parse(text).ok()?.value())
//! }
//!
//! fuzzy_grammar::fuzzy_grammar! {
//!     grammar answers {
//!         pub answer -> bool = ("yes" | "yep" @ 0.9) => { true } | "no" => { false };
//!     }
//! }
//!
//! assert_eq!(read(&mut answers::answer(), "yep"), Some(true));
//! ```
//!
//! # Features
//!
//! - `std` (default) chooses vector instructions at run time, and stores large tables packed.
//!   Without it the crate is `no_std`, and needs `alloc`.
//! - `dynamic` adds the module `dynamic`: grammars read at run time, and the papers' engines.
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
#[cfg(feature = "dynamic")]
pub mod dynamic;

pub use fuzzy_forest::{Child, Choice, Count, Magnitude, Semiring, SharedNode, semiring};
pub use fuzzy_macros::{fuzzy_grammar, include_fuzzy_grammar};
pub use fuzzy_runtime::{Algebra, Degree, ErrorKind, Limits, Verdict};
pub use fuzzy_search::{
    Accepts, Error, Evaluate, Forest, Mistake, Node, Parse, Piece, Recognizer, Repairs, Rule, Text,
    Tree,
};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(all(doctest, feature = "dynamic"))]
#[doc = include_str!("../docs/command.md")]
struct Command;

#[cfg(doctest)]
#[doc = include_str!("../docs/forests.md")]
struct Forests;

#[cfg(doctest)]
#[doc = include_str!("../docs/ranking.md")]
struct Ranking;

#[cfg(doctest)]
#[doc = include_str!("../docs/language.md")]
struct Language;

#[cfg(doctest)]
#[doc = include_str!("../docs/tutorial.md")]
struct Tutorial;

#[cfg(doctest)]
#[doc = include_str!("../docs/limits.md")]
struct LimitsPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/performance.md")]
struct Performance;
